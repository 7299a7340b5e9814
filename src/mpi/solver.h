/* Solves a team's stiffness equations with PETSc. */
#ifndef XF_MPI_SOLVER_H
#define XF_MPI_SOLVER_H

#include "solve/solver.h"

/* Conjugate gradients with multigrid in 3D at order 1; MUMPS for the rest, and where they do not
   converge. PETSc's options may choose otherwise. All ranks make each call, with the same outcome.
 */
extern const xf_solver_type xf_petsc_solver;

#endif
