/* The direct solver: Cholesky factorisation of the whole matrix, or of its halves side by side. */
#include "solve/solver.h"

#include <omp.h>

#include "solve/halves.h"

enum { LEAST_TO_HALVE = 20000 };

typedef struct {
    xf_factor whole;
    xf_halves halves; /* used if it has a separator */
    xf_pool pool;
} direct;

/* Halves use two cores; in 3D, more than three do better inside the dense blocks. */
static bool is_worth_halving(const xf_system *system)
{
    const int threads = omp_in_parallel() ? 1 : omp_get_max_threads();
    return system->problem && system->matrix->size >= LEAST_TO_HALVE && threads > 1 &&
           (threads < 4 || system->problem->space->dim == 2);
}

static bool fits(double bytes)
{
    return bytes < 1e7 || bytes < xf_memory_available();
}

static xf_status prepare(void **out, const xf_system *system, bool *definite, xf_error *error)
{
    const xf_sparse *matrix = system->matrix;
    xf_pool pool = {0};
    direct *state = NULL;
    XF_NEW(state, 1, &pool, error);
    state->pool = pool;
    *out = state;
    if (is_worth_halving(system) && fits(64.0 * (double)matrix->start[matrix->size]))
        XF_TRY(xf_halves_analyse(&state->halves, matrix, error));
    if (state->halves.separator && fits(xf_halves_bytes(&state->halves))) {
        XF_TRY(xf_halves_compute(&state->halves, matrix, error));
        *definite = state->halves.definite;
        return XF_OK;
    }
    xf_halves_free(&state->halves);
    XF_TRY(xf_factor_analyse(&state->whole, matrix, !system->problem, error));
    const double bytes = xf_factor_bytes(&state->whole);
    if (!fits(bytes))
        return xf_fail(error, XF_FAILED,
                       "out of memory: factorising %ld unknowns needs %.3g GB, and %.3g GB is "
                       "free; use fewer cells, or xfemsolve-mpi, which needs far less",
                       (long)matrix->size, bytes / 1e9, xf_memory_available() / 1e9);
    XF_TRY(xf_factor_compute(&state->whole, matrix, error));
    *definite = state->whole.definite;
    return XF_OK;
}

static xf_status solve(void *user, double *vectors, int count, xf_error *error)
{
    direct *state = user;
    if (state->halves.separator)
        return xf_halves_solve(&state->halves, vectors, count, error);
    return xf_factor_solve(&state->whole, CHOLMOD_A, vectors, count, error);
}

static void release(void *user)
{
    direct *state = user;
    if (!state)
        return;
    xf_factor_free(&state->whole);
    xf_halves_free(&state->halves);
    xf_pool_free(&state->pool);
}

const xf_solver_type xf_cholmod_solver = {prepare, solve, release};
