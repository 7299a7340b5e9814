/* The preconditioner: algebraic multigrid on the nodal unknowns, between two exact solves on all
   unknowns near the fronts, where the basis is nearly dependent. */
#ifndef XF_MPI_MULTIGRID_H
#define XF_MPI_MULTIGRID_H

#include <petscksp.h>

#include "solve/solver.h"

/* Start from {0}. */
typedef struct {
    IS nodal, near;
    PC cycle;
    Mat near_rows, near_factor;
    Vec residual, nodal_work[2], near_work[3];
} xf_multigrid;

/* `matrix` and `scale` are those of xf_matrix_distribute. The outcome is the same on all ranks.
   Free it in any case. */
xf_status xf_multigrid_create(xf_multigrid *multigrid, const xf_system *system, Mat matrix,
                              Vec scale, bool *definite, xf_error *error);
void xf_multigrid_apply(const xf_multigrid *multigrid, Vec side, Vec solution);
void xf_multigrid_free(xf_multigrid *multigrid);

#endif
