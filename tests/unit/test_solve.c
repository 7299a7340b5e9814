/* The sparse matrix and its direct solver. */
#include "solve/solver.h"
#include "support/check.h"

enum { SIZE = 30 };

/* A chain of unit springs, given spring by spring from its far end, and one more to the ground. */
static xf_sparse chain(double ground)
{
    xf_triplet triplets[3 * SIZE] = {{0, 0, ground}};
    size_t count = 1;
    for (int i = SIZE - 1; i > 0; i--) {
        triplets[count++] = (xf_triplet){i, i, 1};
        triplets[count++] = (xf_triplet){i, i - 1, -1};
        triplets[count++] = (xf_triplet){i - 1, i - 1, 1};
    }
    xf_sparse matrix = {0};
    xf_error error = {0};
    assert_ok(xf_sparse_from_triplets(&matrix, SIZE, triplets, count, &error), &error);
    return matrix;
}

static void triplets_are_summed_into_sorted_columns(void **state)
{
    (void)state;
    xf_sparse matrix = chain(1);
    assert_int_equal(matrix.start[SIZE], 2 * SIZE - 1);
    for (int column = 0; column < SIZE; column++) {
        assert_int_equal(matrix.row[matrix.start[column]], column);
        assert_near(matrix.value[matrix.start[column]], column < SIZE - 1 ? 2 : 1, 0);
    }
    xf_sparse_free(&matrix);
}

static void a_product_uses_both_triangles_and_added_entries(void **state)
{
    (void)state;
    xf_sparse matrix = chain(1);
    assert_true(xf_sparse_add(&matrix, 5, 4, 10));
    assert_false(xf_sparse_add(&matrix, 6, 4, 10));
    double x[SIZE], y[SIZE];
    for (int i = 0; i < SIZE; i++)
        x[i] = y[i] = i * i;
    xf_sparse_multiply(&matrix, x, y);
    for (int i = 1; i < SIZE - 1; i++)
        assert_near(y[i], -2 + (i == 4 ? 250 : i == 5 ? 160 : 0), 0);
    xf_sparse_free(&matrix);
}

/* Solves the chain if it proves definite, and returns whether it did. */
static bool solve_chain(double ground, double *vectors, int count)
{
    xf_sparse matrix = chain(ground);
    xf_error error = {0};
    void *solver = NULL;
    bool definite = true;
    assert_ok(
        xf_cholmod_solver.prepare(&solver, &(xf_system){.matrix = &matrix}, &definite, &error),
        &error);
    if (definite)
        assert_ok(xf_cholmod_solver.solve(solver, vectors, count, &error), &error);
    xf_cholmod_solver.release(solver);
    xf_sparse_free(&matrix);
    return definite;
}

static void several_loads_are_solved_at_once(void **state)
{
    (void)state;
    double vectors[2 * SIZE] = {[SIZE - 1] = 1, [SIZE] = 3};
    assert_true(solve_chain(0.5, vectors, 2));
    for (int i = 0; i < SIZE; i++) {
        assert_near(vectors[i], 2 + i, 1e-11);
        assert_near(vectors[SIZE + i], 6, 1e-11);
    }
}

static void indefinite_and_singular_matrices_are_reported(void **state)
{
    (void)state;
    double load[SIZE] = {1};
    assert_false(solve_chain(-0.01, load, 1));
    assert_false(solve_chain(0, load, 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triplets_are_summed_into_sorted_columns),
        cmocka_unit_test(a_product_uses_both_triangles_and_added_entries),
        cmocka_unit_test(several_loads_are_solved_at_once),
        cmocka_unit_test(indefinite_and_singular_matrices_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
