/* The pattern of the stiffness matrix. */
#ifndef XF_ELASTIC_PATTERN_H
#define XF_ELASTIC_PATTERN_H

#include "base/sparse.h"
#include "elastic/problem.h"

/* For each slot, the slots from itself on that share an element with it, ascending, and the number
   of rows before each in the slot's first column. */
typedef struct {
    size_t *start;
    struct xf_coupling {
        int slot, rows_before;
    } * couplings;
    xf_pool pool;
} xf_pattern;

/* Makes the pattern of this process's elements, and a zero matrix with it. Free both on failure
 * too. */
xf_status xf_pattern_build(xf_pattern *pattern, xf_sparse *matrix, const xf_problem *problem,
                           xf_error *error);

/* `rows_before` of a pair of slots, row_slot >= column_slot, that are coupled. */
static inline int xf_pattern_offset(const xf_pattern *pattern, int row_slot, int column_slot)
{
    const struct xf_coupling *first = &pattern->couplings[pattern->start[column_slot]];
    for (size_t count = pattern->start[column_slot + 1] - pattern->start[column_slot]; count > 1;
         count -= count / 2)
        first += first[count / 2].slot <= row_slot ? count / 2 : 0;
    return first->rows_before;
}

#endif
