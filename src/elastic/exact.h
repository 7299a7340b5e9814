/* Exact elastic fields of a crack. */
#ifndef XF_ELASTIC_EXACT_H
#define XF_ELASTIC_EXACT_H

#include "crack/frame.h"
#include "elastic/material.h"

typedef struct {
    xf_vec value;
    xf_mat gradient; /* row i: of component i */
} xf_displacement;

/* The leading Williams terms for a unit K_I, K_II and K_III, in the tip's own axes. */
void xf_williams_modes(const xf_material *material, const xf_frame *frame, xf_sheet sheet,
                       xf_displacement modes[3]);

/* A case's `exact` field at x, continued smoothly from the nearby point `inside`. */
xf_displacement xf_exact_field(const xf_exact_entry *exact, const xf_material *material, xf_vec x,
                               xf_vec inside);

#endif
