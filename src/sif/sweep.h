/* A threaded loop over elements whose results are gathered in order, so that sums do not depend on
   the number of threads. */
#ifndef XF_SIF_SWEEP_H
#define XF_SIF_SWEEP_H

#include "integrate/points.h"

typedef struct {
    size_t result_size;
    /* Fills a zeroed result; runs on any thread, with that thread's `points`. */
    xf_status (*compute)(void *user, int item, xf_points *points, void *result, xf_error *error);
    /* Runs on one thread, for the items in turn. */
    void (*gather)(void *user, int item, const void *result);
    void *user;
} xf_sweep;

xf_status xf_sweep_run(const xf_sweep *sweep, int item_count, xf_error *error);

#endif
