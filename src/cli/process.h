/* What the program, unlike the library, may set for its whole process: threads and signals. */
#ifndef XF_CLI_PROCESS_H
#define XF_CLI_PROCESS_H

#include "output/folder.h"

/* The cores that the process may use, by its affinity and its control group's quota. */
int xf_process_cores(void);

/* Makes a closed pipe or a file size limit a failed write, and has Ctrl-C and its kin drop the
   guarded folder's new files before they end the process. */
void xf_process_handle_signals(void);
/* Null guards none; that also obeys a signal which had to wait for a commit. */
void xf_process_guard(xf_folder *folder);

#endif
