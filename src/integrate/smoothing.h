/* Strain smoothing, which the constant and linear schemes share. */
#ifndef XF_INTEGRATE_SMOOTHING_H
#define XF_INTEGRATE_SMOOTHING_H

#include "integrate/scheme.h"

/* A smoothing cell of an uncut cell: a simplex or a box, by its corners in reference coordinates.
 */
xf_status xf_smooth_reference_cell(xf_element *element, xf_shape shape, const xf_vec *corners,
                                   int degree, xf_gradients *out, xf_error *error);
/* Each sub-cell of a divided cell's element is a smoothing cell. */
xf_status xf_smooth_subcells(xf_element *element, int degree, xf_gradients *out, xf_error *error);

#endif
