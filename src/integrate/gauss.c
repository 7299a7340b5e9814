/* True gradients at Gauss points. */
#include "integrate/scheme.h"

static xf_status integrate(xf_element *element, xf_gradients *out, xf_error *error)
{
    xf_points *points = &out->scratch;
    XF_TRY(xf_points_in_volume(points, element, 0, error));
    XF_TRY(xf_gradients_extend(out, element, points->count, error));
    double *next = out->gradients;
    for (int p = 0; p < points->count; p++) {
        xf_sample sample;
        xf_element_evaluate(element, points->items[p].region, points->items[p].xi, true, &sample);
        out->weights[p] = points->items[p].weight * sample.jacobian;
        for (int f = 0; f < element->function_count; f++)
            for (int a = 0; a < element->dim; a++)
                *next++ = sample.gradients[f].c[a];
    }
    out->evaluations = points->count;
    return XF_OK;
}

const xf_scheme xf_gauss_scheme = {integrate};
