#include "mpi/matrix.h"

#include "mpi/team.h"

typedef struct {
    const xf_sparse *part;
    int dim;
    PetscInt first, end;    /* this rank's rows */
    PetscInt *rank_ends;    /* the end of each rank's */
    double *counts;         /* by function: couplings inside its rank, then outside */
    PetscInt *lengths[2];   /* the same for this rank's rows */
    PetscInt *rows;         /* of one function's columns */
    PetscScalar *by_column; /* and their values */
    xf_pool pool;
} distribution;

static PetscInt first_row(const xf_problem *problem, int rank)
{
    const xf_space *space = problem->space;
    return space->dim * space->slots[xf_problem_first_slot(problem, rank)].first_function;
}

static xf_status allocate(distribution *work, const xf_problem *problem, xf_error *error)
{
    const xf_sparse *part = work->part;
    int64_t tallest = 0;
    for (int64_t j = 0; j < part->size; j++)
        tallest = PetscMax(tallest, part->start[j + 1] - part->start[j]);
    XF_NEW(work->rank_ends, problem->team->size, &work->pool, error);
    for (int rank = 0; rank < problem->team->size; rank++)
        work->rank_ends[rank] = first_row(problem, rank + 1);
    XF_NEW(work->counts, 2 * (part->size / work->dim), &work->pool, error);
    for (int i = 0; i < 2; i++)
        XF_NEW(work->lengths[i], work->end - work->first, &work->pool, error);
    XF_NEW(work->rows, tallest, &work->pool, error);
    XF_NEW(work->by_column, tallest * work->dim, &work->pool, error);
    return XF_OK;
}

/* An entry that two ranks have counts twice, so the lengths are upper bounds. Returns their sum. */
static double measure_rows(distribution *work, const xf_team *team)
{
    const xf_sparse *part = work->part;
    const int dim = work->dim;
    const PetscInt *rank_end = work->rank_ends;
    for (int64_t j = 0; j < part->size; j += dim) {
        while (j >= *rank_end)
            rank_end++;
        for (int64_t k = part->start[j]; k < part->start[j + 1]; k += dim) {
            const int outside = part->row[k] >= *rank_end;
            work->counts[2 * (j / dim) + outside]++;
            work->counts[2 * (part->row[k] / dim) + outside] += part->row[k] != j;
        }
    }
    xf_team_sum(team, work->counts, 2 * (size_t)(part->size / dim));
    const PetscInt own = work->end - work->first, most[2] = {own, (PetscInt)part->size - own};
    double total = 0;
    for (PetscInt i = 0; i < own; i++)
        for (int outside = 0; outside < 2; outside++) {
            const double length = dim * work->counts[2 * ((work->first + i) / dim) + outside];
            work->lengths[outside][i] = (PetscInt)fmin(length, most[outside]);
            total += work->lengths[outside][i];
        }
    return total;
}

/* Adds the columns of the function whose first unknown is j, and their mirror image. */
static void add_function(const distribution *work, int64_t j, Mat matrix)
{
    const xf_sparse *part = work->part;
    const int dim = work->dim;
    const PetscInt height = (PetscInt)(part->start[j + 1] - part->start[j]);
    if (height == 0)
        return;
    for (PetscInt i = 0; i < height; i++)
        work->rows[i] = (PetscInt)part->row[part->start[j] + i];
    for (int a = 0; a < dim; a++)
        for (PetscInt i = 0; i < height; i++)
            work->by_column[a * height + i] =
                part->value[i < a ? part->start[j + i] + a - i : part->start[j + a] + i - a];
    MatSetValues(matrix, dim, work->rows, height, work->rows, work->by_column, ADD_VALUES);
    for (PetscInt i = dim; i < height; i++) {
        PetscScalar row[3];
        for (int a = 0; a < dim; a++)
            row[a] = work->by_column[a * height + i];
        MatSetValues(matrix, 1, &work->rows[i], dim, work->rows, row, ADD_VALUES);
    }
}

static xf_status distribute(distribution *work, const xf_problem *problem, Mat *matrix,
                            xf_error *error)
{
    XF_TRY(xf_mpi_agree(allocate(work, problem, error), error));
    const PetscInt size = (PetscInt)work->part->size, own = work->end - work->first;
    const double entries = measure_rows(work, problem->team);
    XF_TRY(xf_mpi_agree(entries < PETSC_MAX_INT
                            ? XF_OK
                            : xf_fail(error, XF_FAILED,
                                      "one rank's share of the matrix has %.3g entries, more than "
                                      "this PETSc can number; use more ranks",
                                      entries),
                        error));
    XF_TRY(xf_mpi_check_memory(12 * entries, "the matrix of", size, error));
    MatCreate(PETSC_COMM_WORLD, matrix);
    MatSetSizes(*matrix, own, own, size, size);
    MatSetBlockSize(*matrix, work->dim);
    MatSetType(*matrix, MATAIJ);
    MatSeqAIJSetPreallocation(*matrix, 0, work->lengths[0]);
    MatMPIAIJSetPreallocation(*matrix, 0, work->lengths[0], 0, work->lengths[1]);
    for (int64_t j = 0; j < size; j += work->dim)
        add_function(work, j, *matrix);
    MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY);
    MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
    return XF_OK;
}

xf_status xf_matrix_distribute(const xf_system *system, Mat *matrix, Vec *scale, xf_error *error)
{
    const xf_problem *problem = system->problem;
    distribution work = {.part = system->matrix,
                         .dim = problem->space->dim,
                         .first = first_row(problem, problem->team->rank),
                         .end = first_row(problem, problem->team->rank + 1)};
    const xf_status status = distribute(&work, problem, matrix, error);
    xf_pool_free(&work.pool);
    XF_TRY(status);
    MatCreateVecs(*matrix, scale, NULL);
    MatGetDiagonal(*matrix, *scale);
    VecSqrtAbs(*scale);
    VecReciprocal(*scale);
    MatDiagonalScale(*matrix, *scale, *scale);
    MatSetOption(*matrix, MAT_SPD, PETSC_TRUE);
    return XF_OK;
}
