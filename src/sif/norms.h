/* Errors against an exact field, and differences between two solutions. */
#ifndef XF_SIF_NORMS_H
#define XF_SIF_NORMS_H

#include "elastic/rigid.h"

/* The relative errors in L2 and in the H1 semi-norm. First moves the field by the free rigid motion
   that brings it nearest to the exact one. */
xf_status xf_error_norms(const xf_problem *problem, const xf_rigid_body *bodies, double *unknowns,
                         double *error_l2, double *error_h1, xf_error *error);

/* Fields on two spaces of one cut mesh, `count` of each, one after the other. */
typedef struct {
    const xf_problem *problem;
    const double *fields;
} xf_field_set;

/* norms[count * cell + k]: the energy norm in each cell of the difference between the k-th fields.
 */
xf_status xf_difference_norms(xf_field_set low, xf_field_set high, int count, double *norms,
                              xf_error *error);

#endif
