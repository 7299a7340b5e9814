/* Cholesky factorisation across the ranks, by MUMPS. */
#ifndef XF_MPI_FACTOR_H
#define XF_MPI_FACTOR_H

#include <petscmat.h>

#include "base/status.h"

/* Makes a factor for MatSolve, or clears `definite`. The outcome is the same on all ranks. Destroy
   the factor in any case. */
xf_status xf_factor_create(Mat matrix, Mat *factor, bool *definite, xf_error *error);

#endif
