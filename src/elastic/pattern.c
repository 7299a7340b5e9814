#include "elastic/pattern.h"

#include <string.h>

typedef struct {
    size_t *start;
    int *elements;
} incidence;

static xf_status find_incidence(incidence *around, const xf_problem *problem, xf_pool *pool,
                                xf_error *error)
{
    const xf_space *space = problem->space;
    XF_NEW(around->start, space->slot_count + 2, pool, error);
    for (int pass = 0; pass < 2; pass++) {
        for (int e = 0; e < space->element_count; e++) {
            const int *slots = xf_space_slots(space, e);
            for (int n = xf_problem_owns(problem, e) ? xf_space_node_count(space, e) - 1 : -1;
                 n >= 0; n--)
                if (pass == 0)
                    around->start[slots[n] + 2]++;
                else
                    around->elements[around->start[slots[n] + 1]++] = e;
        }
        for (int s = 0; pass == 0 && s < space->slot_count; s++)
            around->start[s + 2] += around->start[s + 1];
        if (pass == 0)
            XF_NEW(around->elements, around->start[space->slot_count + 1], pool, error);
    }
    return XF_OK;
}

static int unknowns_of(const xf_space *space, int slot)
{
    return space->dim * (space->slots[slot + 1].first_function - space->slots[slot].first_function);
}

/* Going through the rows in order leaves each column sorted. The first pass only counts. */
static xf_status couple(xf_pattern *pattern, const xf_space *space, const incidence *around,
                        int *heights, xf_pool *pool, xf_error *error)
{
    int *last_row = NULL;
    XF_NEW(last_row, space->slot_count, pool, error);
    XF_NEW(pattern->start, space->slot_count + 2, &pattern->pool, error);
    for (int pass = 0; pass < 2; pass++) {
        memset(last_row, -1, sizeof *last_row * (size_t)space->slot_count);
        for (int row = 0; row < space->slot_count; row++)
            for (size_t k = around->start[row]; k < around->start[row + 1]; k++) {
                const int *slots = xf_space_slots(space, around->elements[k]);
                for (int n = xf_space_node_count(space, around->elements[k]) - 1; n >= 0; n--) {
                    const int column = slots[n];
                    if (column > row || last_row[column] == row)
                        continue;
                    last_row[column] = row;
                    if (pass == 0) {
                        pattern->start[column + 2]++;
                        continue;
                    }
                    pattern->couplings[pattern->start[column + 1]++] =
                        (struct xf_coupling){row, heights[column]};
                    heights[column] += unknowns_of(space, row);
                }
            }
        for (int s = 0; pass == 0 && s < space->slot_count; s++)
            pattern->start[s + 2] += pattern->start[s + 1];
        if (pass == 0)
            XF_NEW(pattern->couplings, pattern->start[space->slot_count + 1], &pattern->pool,
                   error);
    }
    return XF_OK;
}

static void fill_rows(const xf_pattern *pattern, const xf_space *space, int slot, xf_sparse *matrix)
{
    const int first = space->dim * space->slots[slot].first_function;
    int64_t *rows = &matrix->row[matrix->start[first]];
    int height = 0;
    for (size_t k = pattern->start[slot]; k < pattern->start[slot + 1]; k++) {
        const int other = pattern->couplings[k].slot;
        for (int i = 0; i < unknowns_of(space, other); i++)
            rows[height++] = space->dim * space->slots[other].first_function + i;
    }
    for (int i = 1; height && i < unknowns_of(space, slot); i++)
        memcpy(&matrix->row[matrix->start[first + i]], rows + i,
               sizeof *rows * (size_t)(height - i));
}

static xf_status build(xf_pattern *pattern, xf_sparse *matrix, const xf_problem *problem,
                       xf_pool *pool, xf_error *error)
{
    const xf_space *space = problem->space;
    incidence around = {0};
    int *heights = NULL;
    XF_NEW(heights, space->slot_count, pool, error);
    XF_TRY(find_incidence(&around, problem, pool, error));
    XF_TRY(couple(pattern, space, &around, heights, pool, error));

    XF_NEW(matrix->start, matrix->size + 1, &matrix->pool, error);
    for (int slot = 0, column = 0; slot < space->slot_count; slot++)
        for (int i = 0; i < unknowns_of(space, slot); i++, column++)
            matrix->start[column + 1] =
                matrix->start[column] + (heights[slot] ? heights[slot] - i : 0);
    const double bytes = 16.0 * (double)matrix->start[matrix->size];
    if (bytes > 1e8 && bytes > xf_memory_available())
        return xf_fail(error, XF_FAILED,
                       "out of memory: the matrix of %ld unknowns needs %.3g GB, and %.3g GB is "
                       "free; use fewer cells, or xfemsolve-mpi on several machines",
                       (long)matrix->size, bytes / 1e9, xf_memory_available() / 1e9);
    XF_NEW(matrix->row, matrix->start[matrix->size], &matrix->pool, error);
    XF_NEW(matrix->value, matrix->start[matrix->size], &matrix->pool, error);
#pragma omp parallel for schedule(static) if (space->slot_count > 20000)
    for (int slot = 0; slot < space->slot_count; slot++)
        fill_rows(pattern, space, slot, matrix);
    return XF_OK;
}

xf_status xf_pattern_build(xf_pattern *pattern, xf_sparse *matrix, const xf_problem *problem,
                           xf_error *error)
{
    *pattern = (xf_pattern){0};
    *matrix = (xf_sparse){.size = xf_space_unknowns(problem->space)};
    xf_pool pool = {0};
    const xf_status status = build(pattern, matrix, problem, &pool, error);
    xf_pool_free(&pool);
    return status;
}
