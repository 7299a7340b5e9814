/* Formulas over named parameters and, for fields, the position x, y, z. */
#ifndef XF_BASE_FORMULA_H
#define XF_BASE_FORMULA_H

#include "base/status.h"
#include "base/vec.h"

typedef struct xf_formula xf_formula;

/* A scalar that may vary in space: `constant` when `formula` is null. {0} is the zero field. */
typedef struct {
    double constant;
    xf_formula *formula;
} xf_field;

/* Safe from any thread. May return NaN or infinity: the caller refuses those and names the point.
 */
double xf_field_value(const xf_field *field, xf_vec x);

/* Whether a `where` condition holds at x. Its comparisons allow for coordinates that are off by
   `round_off`. */
bool xf_field_holds(const xf_field *condition, xf_vec x, double round_off);

#endif
