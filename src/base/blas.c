#include "base/blas.h"

#include <cblas.h>
#include <math.h>
#include <omp.h>

#include "base/memory.h"

/* OpenBLAS's own allocator. A freed buffer stays mapped, for its next call. */
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

enum { MOST_BUFFERS = 32 };
static const double buffer_bytes = 140e6;

static xf_status claim_buffers(xf_error *error)
{
    static int claimed;
    const double room = xf_memory_under_limits();
    if (isinf(room))
        return XF_OK;
    int wanted = omp_get_num_threads();
    if (!omp_in_parallel()) {
        wanted = (int)fmin(omp_get_max_threads(), fmax(1, claimed + room / 4 / buffer_bytes));
        omp_set_num_threads(wanted);
    }
    wanted = wanted < MOST_BUFFERS ? wanted : MOST_BUFFERS;
    if (wanted <= claimed)
        return XF_OK;
    if (room < (wanted - claimed) * buffer_bytes)
        return xf_fail(error, XF_FAILED,
                       "out of memory: the solver needs %.3g GB to start, and %.3g GB is free; "
                       "raise the limit on memory",
                       (wanted - claimed) * buffer_bytes / 1e9, room / 1e9);
    void *buffers[MOST_BUFFERS];
    for (int i = 0; i < wanted; i++)
        buffers[i] = blas_memory_alloc(0);
    for (int i = 0; i < wanted; i++)
        blas_memory_free(buffers[i]);
    claimed = wanted;
    return XF_OK;
}

xf_status xf_blas_prepare(xf_error *error)
{
    xf_status status = XF_OK;
    if (!omp_in_parallel())
        openblas_set_num_threads(1);
#pragma omp critical(xf_blas)
    status = claim_buffers(error);
    return status;
}

bool xf_blas_may_spread(void)
{
    return !omp_in_parallel() &&
           xf_memory_under_limits() > 2 * buffer_bytes * omp_get_max_threads();
}
