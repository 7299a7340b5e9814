#include "sif/sweep.h"

#include <string.h>

enum { BATCH_BYTES = 1 << 20, LEAST_BATCH = 256 };

xf_status xf_sweep_run(const xf_sweep *sweep, int item_count, xf_error *error)
{
    const int most = LEAST_BATCH + (int)(BATCH_BYTES / sweep->result_size);
    const int batch = item_count < most ? item_count : most;
    xf_pool pool = {0};
    char *results = NULL;
    XF_NEW(results, (size_t)batch * sweep->result_size, &pool, error);
#pragma omp parallel if (item_count > 16)
    {
        xf_points points = {0};
        for (int first = 0; first < item_count; first += batch) {
            const int count = item_count - first < batch ? item_count - first : batch;
#pragma omp for schedule(dynamic, 1 + count / 64)
            for (int i = 0; i < count; i++) {
                void *result =
                    memset(results + (size_t)i * sweep->result_size, 0, sweep->result_size);
                sweep->compute(sweep->user, first + i, &points, result, error);
            }
#pragma omp single
            for (int i = 0; i < count && error->status == XF_OK; i++)
                sweep->gather(sweep->user, first + i, results + (size_t)i * sweep->result_size);
        }
        xf_points_free(&points);
    }
    xf_pool_free(&pool);
    return error->status;
}
