/* Supernodal Cholesky factorisation, and orderings, by CHOLMOD. */
#include "solve/solver.h"

#include <cblas.h>
#include <cholmod.h>
#include <omp.h>
#include <string.h>

#include "mesh/graph.h"

typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
    xf_pool pool;
} factorisation;

static void start(cholmod_common *common)
{
    cholmod_l_start(common);
    common->print = 0;
    common->nmethods = 1;
}

static xf_status outcome(const cholmod_common *common, xf_error *error)
{
    if (common->status == CHOLMOD_OUT_OF_MEMORY || common->status == CHOLMOD_TOO_LARGE)
        return xf_fail(error, XF_FAILED,
                       "out of memory in the sparse solver; use fewer cells, or xfemsolve-mpi, "
                       "which needs far less");
    return common->status >= CHOLMOD_OK
               ? XF_OK
               : xf_fail(error, XF_FAILED, "CHOLMOD failed with status %d", common->status);
}

static cholmod_sparse view_of(const xf_sparse *matrix)
{
    const size_t size = (size_t)matrix->size;
    return (cholmod_sparse){.nrow = size,
                            .ncol = size,
                            .nzmax = (size_t)matrix->start[size],
                            .p = matrix->start,
                            .i = matrix->row,
                            .x = matrix->value,
                            .stype = -1,
                            .itype = CHOLMOD_LONG,
                            .xtype = matrix->value ? CHOLMOD_REAL : CHOLMOD_PATTERN,
                            .dtype = CHOLMOD_DOUBLE,
                            .sorted = matrix->value != NULL,
                            .packed = 1};
}

/* CHOLMOD's own four threads only copy, and fight those of BLAS; so it gets none. BLAS gets all
   when the dense blocks are large enough to share. */
static void factorise(factorisation *state, cholmod_sparse *matrix)
{

    const int levels = omp_get_max_active_levels();
    const bool shared = !omp_in_parallel() && state->common.fl > 400 * state->common.lnz;
    if (shared)
        openblas_set_num_threads(omp_get_max_threads());
    omp_set_max_active_levels(0);
    cholmod_l_factorize(matrix, state->factor, &state->common);
    omp_set_max_active_levels(levels);
    if (shared)
        openblas_set_num_threads(1);
}

static xf_status prepare(void **out, const xf_system *system, bool *definite, xf_error *error)
{
    xf_pool pool = {0};
    factorisation *state = NULL;
    XF_NEW(state, 1, &pool, error);
    state->pool = pool;
    *out = state;
    cholmod_common *common = &state->common;
    start(common);
    common->supernodal =
        CHOLMOD_SUPERNODAL; /* which is L L^T: L D L^T would accept an indefinite matrix */
    common->quick_return_if_not_posdef = 1;
    common->method[0].ordering = system->problem ? CHOLMOD_NATURAL : CHOLMOD_AMD;
    common->postorder = !system->problem;
    cholmod_sparse matrix = view_of(system->matrix);
    state->factor = cholmod_l_analyze(&matrix, common);
    XF_TRY(outcome(common, error));

    const double bytes = 8.0 * ((double)state->factor->xsize + (double)state->factor->maxcsize +
                                8.0 * (double)matrix.nrow);
    if (bytes > 1e7 && bytes > xf_memory_available())
        return xf_fail(error, XF_FAILED,
                       "out of memory: factorising %ld unknowns needs %.3g GB, and %.3g GB is "
                       "free; use fewer cells, or xfemsolve-mpi, which needs far less",
                       (long)matrix.nrow, bytes / 1e9, xf_memory_available() / 1e9);
    cholmod_l_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, state->factor, common);
    XF_TRY(outcome(common, error));
    xf_memory_use_huge_pages(state->factor->x, state->factor->xsize * sizeof(double));
    factorise(state, &matrix);
    *definite = common->status != CHOLMOD_NOT_POSDEF;
    return outcome(common, error);
}

static xf_status solve(void *user, double *vectors, int count, xf_error *error)
{
    factorisation *state = user;
    const size_t size = state->factor->n;
    cholmod_dense sides = {.nrow = size,
                           .ncol = (size_t)count,
                           .nzmax = size * (size_t)count,
                           .d = size,
                           .x = vectors,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE};
    cholmod_l_solve2(CHOLMOD_A, state->factor, &sides, NULL, &state->solution, NULL,
                     &state->work[0], &state->work[1], &state->common);
    XF_TRY(outcome(&state->common, error));
    memcpy(vectors, state->solution->x, sizeof *vectors * sides.nzmax);
    return XF_OK;
}

static void release(void *user)
{
    factorisation *state = user;
    if (!state)
        return;
    cholmod_l_free_factor(&state->factor, &state->common);
    cholmod_l_free_dense(&state->solution, &state->common);
    for (int i = 0; i < 2; i++)
        cholmod_l_free_dense(&state->work[i], &state->common);
    cholmod_l_finish(&state->common);
    xf_pool_free(&state->pool);
}

const xf_solver_type xf_cholmod_solver = {prepare, solve, release};

/* Lets minimum degree, and METIS if wanted, compete with the order given, on the fill they cause.
 */
static xf_status improve(const xf_graph *graph, bool with_metis, int *order, xf_pool *pool,
                         xf_error *error)
{
    xf_sparse pattern = {.size = graph->count};
    int64_t *given = NULL;
    XF_NEW(pattern.start, graph->count + 1, pool, error);
    XF_NEW(pattern.row, graph->start[graph->count] / 2, pool, error);
    XF_NEW(given, graph->count, pool, error);
    for (int v = 0; v < graph->count; v++) {
        given[v] = order[v];
        pattern.start[v + 1] = pattern.start[v];
        for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++)
            if (graph->neighbours[k] > v)
                pattern.row[pattern.start[v + 1]++] = graph->neighbours[k];
    }
    cholmod_common common;
    start(&common);
    common.supernodal = CHOLMOD_SIMPLICIAL;
    common.nmethods = with_metis ? 3 : 2;
    common.method[0].ordering = CHOLMOD_GIVEN;
    common.method[1].ordering = CHOLMOD_AMD;
    common.method[2].ordering = CHOLMOD_METIS;
    cholmod_sparse matrix = view_of(&pattern);
    cholmod_factor *factor = NULL;
    /* METIS draws from the process's one random sequence. */
#pragma omp critical(xf_metis)
    factor = cholmod_l_analyze_p(&matrix, (void *)given, NULL, 0, &common);
    for (int k = 0; factor && k < graph->count; k++)
        order[k] = (int)((const int64_t *)factor->Perm)[k];
    const xf_status status = factor ? XF_OK : outcome(&common, error);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
    return status;
}

xf_status xf_order_vertices(const xf_mesh *mesh, int order, int *vertex_order, xf_error *error)
{
    xf_pool pool = {0};
    xf_graph graph = {0};
    xf_status status = xf_mesh_graph(mesh, &graph, &pool, error);
    if (status == XF_OK)
        status = xf_mesh_dissect(mesh, &graph, vertex_order, error);
    /* Planes make the best separators of hexahedra, and in 2D a better order does not repay its
       time, unless each vertex stands for many unknowns. */
    const bool tetrahedra = mesh->cells[0].shape == XF_TET;
    if (status == XF_OK && (tetrahedra || order > 1))
        status = improve(&graph, tetrahedra, vertex_order, &pool, error);
    xf_pool_free(&pool);
    return status;
}
