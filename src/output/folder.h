/* The result folder. New files wait in a hidden folder inside it, and replace all the results of
   an earlier run at once, or not at all.

   A file is known as ours by its first line or two, so nothing else is ever touched: a table by
   its name and header, any other file by a comment that holds its own name. */
#ifndef XF_OUTPUT_FOLDER_H
#define XF_OUTPUT_FOLDER_H

#include <stdio.h>

#include "base/status.h"

/* It serves one thread at a time. Several processes may use one path: the last to commit wins. */
typedef struct xf_folder xf_folder;

/* Creates the folder and its parents if need be, proves that it can be written, and clears up
   after any run that was killed there. On failure `*folder` is null. */
xf_status xf_folder_open(xf_folder **folder, const char *path, xf_error *error);

/* Fails if a file that is not ours has this name. */
xf_status xf_folder_check_name(const xf_folder *folder, const char *name, xf_error *error);

/* Starts a new file; null on failure. `name` is plain ASCII with no "/" or "--".
   A .html file comes with its doctype already written, and a .svg, .vtu or .pvd file with its XML
   declaration (UTF-8): go on with the root element. Writes need no checks, since
   xf_folder_close_file finds any failure. One file is open at a time. */
FILE *xf_folder_create(xf_folder *folder, const char *name, xf_error *error);
/* Closes the file whatever happens. After a failure the folder refuses to commit. */
xf_status xf_folder_close_file(xf_folder *folder, FILE *file, xf_error *error);

/* Starts a file that is visible at once, and stays if the run is stopped; a commit removes it.
   The caller closes it with fclose. */
FILE *xf_folder_stream(xf_folder *folder, const char *name, xf_error *error);

/* Puts the new files in the place of the earlier results. On failure those stay. */
xf_status xf_folder_commit(xf_folder *folder, xf_error *error);
/* Drops whatever was not committed, and frees the folder: the last call, on every path. Accepts
   null. */
void xf_folder_discard(xf_folder *folder);

/* Drops the new files, for a signal handler that is about to end the process. Not during a commit.
 */
void xf_folder_interrupt(xf_folder *folder);

#endif
