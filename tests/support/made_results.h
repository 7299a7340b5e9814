/* Results with values that a test chooses, in place of solved ones. */
#ifndef XF_TESTS_MADE_RESULTS_H
#define XF_TESTS_MADE_RESULTS_H

#include "study/results.h"

typedef struct {
    xf_document document;
    xf_results results;
    xf_error error;
} made_results;

/* Unfinished results of an unloaded plate whose one crack is named `crack_name` (a JSON string
   without its quotes), with `keys` such as "\"tolerance\": 0.1" added to the case. */
void made_results_create(made_results *made, const char *crack_name, const char *keys);
/* Finishes a run with `count` points at x = 0, 1, ..., each with this K_I and K_II = 0. */
xf_front_result *made_results_finish(made_results *made, int run, double h, int count, double k);
void made_results_free(made_results *made);

#endif
