/* Formulas over named parameters and, for fields, the position x, y, z. */
#ifndef XF_BASE_FORMULA_H
#define XF_BASE_FORMULA_H

#include "base/memory.h"
#include "base/vec.h"

typedef struct xf_formula xf_formula;

/* A scalar that may vary in space: `constant` when `formula` is null. {0} is the zero field. */
typedef struct {
    double constant;
    xf_formula *formula;
} xf_field;

typedef struct {
    const char *name;
    double value; /* NaN while it is not known */
    bool used;    /* set when a formula names it */
} xf_parameter;

/* The names that a formula may use: the first `visible` of `count` parameters. */
typedef struct {
    xf_parameter *parameters;
    int count, visible;
    bool waits; /* the last formula failed because it names a parameter that is not known yet */
} xf_scope;

typedef enum {
    XF_FORMULA_NUMBER,   /* may not use x, y, z */
    XF_FORMULA_FIELD,    /* for xf_field_value */
    XF_FORMULA_CONDITION /* for xf_field_holds */
} xf_formula_kind;

/* Checks `text` and fixes the parameters' present values in it. Without x, y or z it becomes a
   finite constant, and `pool` is not used. Messages give the fault and the cure, not the place. */
xf_status xf_formula_compile(const char *text, xf_formula_kind kind, xf_scope *scope, xf_pool *pool,
                             xf_field *field, xf_error *error);

/* Refuses a name that formulas could not use for a parameter. */
xf_status xf_formula_check_name(const char *name, xf_error *error);

/* Safe from any thread. May return NaN or infinity: the caller refuses those and names the point.
 */
double xf_field_value(const xf_field *field, xf_vec x);

/* Whether a `where` condition holds at x. Its comparisons allow for coordinates that are off by
   `round_off`: two sides that such a shift could make equal count as equal. */
bool xf_field_holds(const xf_field *condition, xf_vec x, double round_off);

#endif
