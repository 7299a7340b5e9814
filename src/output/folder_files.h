/* The files of a result folder: which are ours, and moving them. Folders are open descriptors.
   Nothing here allocates, and all but xf_files_write_mark is safe in a signal handler. */
#ifndef XF_OUTPUT_FOLDER_FILES_H
#define XF_OUTPUT_FOLDER_FILES_H

#include <stdbool.h>
#include <stdio.h>

/* Starts a page, plot or field file with its prolog and the comment that marks it as ours. */
void xf_files_write_mark(FILE *file, const char *name);
bool xf_files_is_ours(int folder, const char *name);

/* Opens a folder inside another, but not through a link; -1 on failure. */
int xf_files_open_folder(int parent, const char *name);

/* Calls `visit` for each entry until one returns an errno value, and returns that or 0. */
typedef int (*xf_entry_visitor)(int folder, const char *name, const void *user);
int xf_files_visit(int folder, xf_entry_visitor visit, const void *user);

/* Moves each file that is ours, but never onto another. Returns 0 or an errno value. */
int xf_files_move_ours(int from, int to);
/* Removes a file, or a folder with all that it holds. */
void xf_files_remove(int parent, const char *name);

#endif
