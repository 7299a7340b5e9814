/* Linear smoothing: an uncut cell is one smoothing cell. */
#include "integrate/smoothing.h"

static xf_status integrate(xf_element *element, xf_gradients *out, xf_error *error)
{
    const xf_shape shape = element->map.shape;
    if (element->cut && element->cut->divided)
        return xf_smooth_subcells(element, 1, out, error);
    return xf_smooth_reference_cell(element, shape, xf_shapes[shape].corners, 1, out, error);
}

const xf_scheme xf_linear_scheme = {integrate};
