/* Sparse solvers for symmetric positive definite systems. */
#ifndef XF_SOLVE_SOLVER_H
#define XF_SOLVE_SOLVER_H

#include "base/sparse.h"
#include "elastic/problem.h"

typedef struct {
    const xf_sparse *matrix; /* it outlives the solver's state */
    /* For a stiffness matrix, which is in elimination order; else both are null. A fixed unknown is
       coupled to no other. */
    const xf_problem *problem;
    const int *fixed_by;
} xf_system;

typedef struct xf_solver_type {
    /* A matrix that proves indefinite is no error: it clears `definite`. Free the state in any
     * case. */
    xf_status (*prepare)(void **state, const xf_system *system, bool *definite, xf_error *error);
    /* Replaces `count` right-hand sides, one after the other, by their solutions. In a team every
       process passes the same and gets the same. */
    xf_status (*solve)(void *state, double *vectors, int count, xf_error *error);
    void (*release)(void *state); /* accepts null */
} xf_solver_type;

extern const xf_solver_type xf_cholmod_solver;

/* An elimination order of a cut mesh's vertices, for a basis of this order. */
xf_status xf_order_vertices(const xf_cut *cut, int order, int *vertex_order, xf_error *error);

#endif
