/* Solves a team's stiffness equations with PETSc. */
#ifndef XF_MPI_SOLVER_H
#define XF_MPI_SOLVER_H

#include "solve/solver.h"

/* Conjugate gradients with multigrid for 3D models of order 1 or of great size, and MUMPS for the
   rest; where one fails, the other. PETSc's options may choose otherwise. All ranks make each call,
   with the same outcome.
 */
extern const xf_solver_type xf_petsc_solver;

#endif
