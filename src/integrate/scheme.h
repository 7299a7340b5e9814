/* An integration scheme answers one question: for this element, what are the weights, and the
   gradients of its functions at those points? Assembly cannot tell the schemes apart. */
#ifndef XF_INTEGRATE_SCHEME_H
#define XF_INTEGRATE_SCHEME_H

#include "integrate/points.h"

/* Start from {0}, and reuse it. */
typedef struct {
    int count;
    double *weights;
    double *gradients; /* by point, then function, then axis */
    long evaluations;  /* of the basis, on outlines too */
    xf_points scratch;
    /* For linear smoothing, once known: row m gives the polynomial that is 1 at point m alone. */
    double interpolants[XF_SHAPE_COUNT][XF_MAX_CORNERS * XF_MAX_CORNERS];
    bool has_interpolants[XF_SHAPE_COUNT];
} xf_gradients;

typedef struct {
    /* Adds the element's points. On an ordinary affine cell the result must be that of the
       reference cell, mapped: assembly asks only for the latter. */
    xf_status (*integrate)(xf_element *element, xf_gradients *out, xf_error *error);
} xf_scheme;

extern const xf_scheme xf_gauss_scheme, xf_constant_scheme, xf_linear_scheme;

/* Replaces the contents of `out` by the element's. */
xf_status xf_integrate(xf_integration integration, xf_element *element, xf_gradients *out,
                       xf_error *error);
/* For schemes: makes room for `count` more points, with zero gradients. */
xf_status xf_gradients_extend(xf_gradients *out, const xf_element *element, int count,
                              xf_error *error);
void xf_gradients_free(xf_gradients *gradients);

#endif
