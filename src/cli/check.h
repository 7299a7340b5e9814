/* --check: what would run, and on what mesh. */
#ifndef XF_CLI_CHECK_H
#define XF_CLI_CHECK_H

#include <stdio.h>

#include "study/results.h"

/* Marks each run that is refused as failed, and describes the others in `file` unless it is null.
 */
xf_status xf_check_runs(FILE *file, xf_results *results, const xf_context *context,
                        xf_error *error);

#endif
