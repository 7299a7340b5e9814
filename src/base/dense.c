#include "base/dense.h"

#include <cblas.h>
#include <string.h>

/* LAPACK's Fortran interface; a character argument's length comes last. */
void dgesv_(const int *n, const int *nrhs, double *a, const int *lda, int *pivots, double *b,
            const int *ldb, int *info);
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *lda,
            double *eigenvalues, double *work, const int *work_size, int *info, size_t job_length,
            size_t triangle_length);
void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info,
             size_t triangle_length);
void dgelss_(const int *m, const int *n, const int *nrhs, double *a, const int *lda, double *b,
             const int *ldb, double *singular_values, const double *cutoff, int *rank, double *work,
             const int *work_size, int *info);

bool xf_dense_solve(int n, double *matrix, int count, double *sides)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) {
            const double below = matrix[i * n + j];
            matrix[i * n + j] = matrix[j * n + i];
            matrix[j * n + i] = below;
        }
    int pivots[XF_DENSE_SMALL];
    int info = 0;
    dgesv_(&n, &count, matrix, &n, pivots, sides, &n, &info);
    return info == 0;
}

xf_status xf_dense_fit(int n, double *matrix, double *side, double cutoff, xf_error *error)
{
    xf_pool pool = {0};
    const int work_size = 8 * n, one = 1;
    double *work = NULL;
    XF_NEW(work, work_size + n, &pool, error);
    int rank = 0, info = 0;
    dgelss_(&n, &n, &one, matrix, &n, side, &n, work + work_size, &cutoff, &rank, work, &work_size,
            &info);
    xf_pool_free(&pool);
    return info == 0 ? XF_OK : xf_fail(error, XF_FAILED, "a least-squares fit did not converge");
}

bool xf_dense_eigen(int n, double *matrix, double *eigenvalues)
{
    double work[8 * XF_DENSE_SMALL];
    const int work_size = 8 * XF_DENSE_SMALL;
    int info = 0;
    dsyev_("V", "U", &n, matrix, &n, eigenvalues, work, &work_size, &info, 1, 1);
    return info == 0;
}

bool xf_dense_cholesky(int n, double *matrix)
{
    int info = 0;
    dpotrf_("L", &n, matrix, &n, &info, 1);
    return info == 0;
}

void xf_dense_gram(int rows, int columns, const double *matrix, double *gram)
{
    /* A call to BLAS takes a lock, which costs more than a product this small. */
    if (rows * columns * columns > 4000) {
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, columns, rows, 1, matrix, columns, 0,
                    gram, columns);
        return;
    }
    memset(gram, 0, sizeof *gram * (size_t)(columns * columns));
    for (int k = 0; k < rows; k++, matrix += columns)
        for (int i = 0; i < columns; i++)
            for (int j = 0; j <= i; j++)
                gram[i * columns + j] += matrix[i] * matrix[j];
}
