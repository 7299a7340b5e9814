#include "integrate/scheme.h"

#include <string.h>

static const xf_scheme *const schemes[XF_INTEGRATION_COUNT] = {
    [XF_GAUSS] = &xf_gauss_scheme,
    [XF_CONSTANT] = &xf_constant_scheme,
    [XF_LINEAR] = &xf_linear_scheme,
};

xf_status xf_integrate(xf_integration integration, xf_element *element, xf_gradients *out,
                       xf_error *error)
{
    out->count = 0;
    out->evaluations = 0;
    return schemes[integration]->integrate(element, out, error);
}

xf_status xf_gradients_extend(xf_gradients *out, const xf_element *element, int count,
                              xf_error *error)
{
    const size_t width = (size_t)element->function_count * (size_t)element->dim;
    XF_RESERVE(out->weights, out->count + count, &out->scratch.rule.pool, error);
    XF_RESERVE(out->gradients, width * (size_t)(out->count + count), &out->scratch.rule.pool,
               error);
    memset(out->gradients + width * (size_t)out->count, 0,
           sizeof *out->gradients * width * (size_t)count);
    out->count += count;
    return XF_OK;
}

void xf_gradients_free(xf_gradients *gradients)
{
    xf_points_free(&gradients->scratch);
    *gradients = (xf_gradients){0};
}
