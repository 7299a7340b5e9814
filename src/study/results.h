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
    bool missed;   /* a `within` was missed here */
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
    bool finished;       /* if not, `failure` says why and the rest is empty */
    const char *failure; /* with `finished`: why growth ended early */
    xf_status failure_status;
    const char *missed; /* why a `within` was missed, with the figures; null if none was */
    int series;         /* runs that differ only in the refined variable share a series */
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

/* "steps", "toughness" and so on; empty while the tip grows. */
const char *xf_growth_stop_name(xf_growth_stop stop);

/* Builds the case of every run, none of them finished. The results refer to `document`. Free them
   on failure too. */
xf_status xf_results_create(xf_results *results, const xf_document *document, xf_error *error);
/* Accepts zeroed results. */
void xf_results_free(xf_results *results);

int xf_results_finished_count(const xf_results *results);
/* Marks a run as failed for this reason, and frees what it had found. */
xf_status xf_results_fail_run(xf_results *results, int run, const xf_error *reason,
                              xf_error *error);

/* How a message about a run starts: "run 3 (n = 21, gauss): ", or empty if it is the only one. */
typedef struct {
    char text[256];
} xf_run_label;
xf_run_label xf_results_label(const xf_results *results, int run);

/* The status of the whole study, which is the worst of its runs'. `say` gets a message, in run
   order, for each failure and each missed `tolerance` or `within`; a failure that several runs
   in a row share is said once. */
typedef void (*xf_verdict_visitor)(void *user, xf_status status, const char *message);
xf_status xf_results_verdict(const xf_results *results, xf_verdict_visitor say, void *user);

#endif
