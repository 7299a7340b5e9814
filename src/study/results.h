/* Everything that a case file's runs found: what the tables and the report show. */
#ifndef XF_STUDY_RESULTS_H
#define XF_STUDY_RESULTS_H

#include "case/document.h"
#include "study/analysis.h"

/* The convergence figures of one point of one run. A value that does not apply is NaN. */
typedef struct {
    double reference[3], error_mode[3], error_k, rate_k;
    double extrapolated[2];
    double within; /* the bound on error_k, where one is checked at this point of this run */
} xf_point_convergence;

typedef enum {
    XF_GROWING,
    XF_STOP_STEPS,
    XF_STOP_TOUGHNESS,
    XF_STOP_THRESHOLD,
    XF_STOP_BOUNDARY,
    XF_STOP_CRACK
} xf_growth_stop;

/* One tip at one step of growth: a row of growth.csv. */
typedef struct {
    int step, crack, point;
    xf_vec x;
    double length, k[2], angle, cycles;
    xf_growth_stop stop;
} xf_growth_row;

typedef struct {
    xf_case input;
    bool finished; /* if not, `failure` says why and the rest is empty */
    const char *failure;
    int series; /* runs that differ only in the refined variable share a series */
    xf_outcome outcome;
    xf_point_convergence *convergence; /* one for each of the outcome's points */
    double rate_l2, rate_h1;
    xf_growth_row *growth; /* by step, then crack, then point */
    int growth_count;
} xf_run;

typedef struct {
    const xf_document *document;
    xf_run *runs;
    int run_count;
    bool has_convergence; /* the case has `study`, `reference` or `exact` */
    xf_pool pool;
} xf_results;

#endif
