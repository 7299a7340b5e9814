/* One supernodal Cholesky factorisation by CHOLMOD. */
#ifndef XF_SOLVE_FACTOR_H
#define XF_SOLVE_FACTOR_H

#include <cholmod.h>

#include "base/sparse.h"

/* Start from {0}. */
typedef struct {
    bool started, definite;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
} xf_factor;

/* Finds the factor's structure: in the matrix's own order, or with `reorder` in a better one. */
xf_status xf_factor_analyse(xf_factor *factor, const xf_sparse *matrix, bool reorder,
                            xf_error *error);
/* What computing the analysed factor will take. */
double xf_factor_bytes(const xf_factor *factor);
xf_status xf_factor_compute(xf_factor *factor, const xf_sparse *matrix, xf_error *error);
/* Solves with A, L or L^T (CHOLMOD_A, CHOLMOD_L, CHOLMOD_Lt) for `count` vectors, in place. */
xf_status xf_factor_solve(xf_factor *factor, int system, double *vectors, int count,
                          xf_error *error);
/* Copies the lower triangle of L's last `size` rows and columns into a matrix stored by columns. */
void xf_factor_corner(const xf_factor *factor, int size, double *corner);
void xf_factor_free(xf_factor *factor);

/* For other calls to CHOLMOD: a quiet start, a view of a matrix or pattern, and the last status. */
void xf_cholmod_start(cholmod_common *common);
cholmod_sparse xf_cholmod_view(const xf_sparse *matrix);
xf_status xf_cholmod_outcome(const cholmod_common *common, xf_error *error);

#endif
