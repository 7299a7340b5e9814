/* Errors against the references, their rates, and extrapolated values. */
#ifndef XF_STUDY_CONVERGENCE_H
#define XF_STUDY_CONVERGENCE_H

#include "study/results.h"

/* Sets `convergence`, the rates and `missed` of every finished run. Where several references
   apply to one point, each `within` is checked on its own, and the point's figures take each mode
   from a reference with `near` before one without, then from the later one. */
xf_status xf_convergence_fill(xf_results *results, xf_error *error);

#endif
