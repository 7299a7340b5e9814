/* The threads and buffers of OpenBLAS. */
#ifndef XF_BASE_BLAS_H
#define XF_BASE_BLAS_H

#include "base/status.h"

/* Call before BLAS is used. Our own threads call it, so it is told to start none. It takes a large
   buffer for each thread, and tries for ever if a limit on address space leaves no room: under such
   a limit this claims the buffers now, for as many threads as fit. */
xf_status xf_blas_prepare(xf_error *error);
/* Whether BLAS may start threads of its own. */
bool xf_blas_may_spread(void);

#endif
