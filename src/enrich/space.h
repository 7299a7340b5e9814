/* The enriched space and the numbering of its unknowns.

   An element is a cell, or one part of a cell that cracks divide. A slot is a Lagrange node on one
   side of the cracks: where cracks cut a node's support into pieces, the node has a slot for each.
   These span the same functions as shifted Heaviside enrichment.

   A slot's first function is its Lagrange polynomial. The slot of an enriched vertex then has four
   for each front, N (F - F at the vertex), with N of order 1. Function f has the unknowns
   dim * f + component. */
#ifndef XF_ENRICH_SPACE_H
#define XF_ENRICH_SPACE_H

#include "crack/cut.h"

enum { XF_BRANCHES = 4, XF_MOST_BRANCHES = 5, XF_VERTEX_FRONTS = 2 };

/* Which vertices carry branch functions, beside those of the cells that touch a front. */
typedef struct {
    double radius;       /* those this near to any front */
    const double *radii; /* or, if not null, this near to each front */
    int layers;          /* and this many further layers of cells */
    /* Adds a fifth function. In a tip's cell only branch functions jump, so a higher order alone
           leaves the error in the jump as it is, and comparing two orders would not show it. */
    bool richer_jump;
} xf_enrichment;

typedef struct {
    xf_vec x; /* of the node */
    int first_function;
    int body;                     /* bodies are what the cracks leave connected */
    int fronts[XF_VERTEX_FRONTS]; /* -1 where there is none */
    bool split;                   /* its node has other slots */
} xf_slot;

typedef struct {
    const xf_mesh *mesh;
    const xf_cut *cut;
    int dim, order, branch_count;
    bool widely_enriched; /* beyond the cells that touch a front */

    /* Element e < cell_count is part 0 of cell e. The further parts follow, in order of cell. */
    int element_count;
    int *further_cells; /* the cell of element cell_count + i */
    int stride;         /* slots kept for each element */
    int *element_slots; /* in the order of xf_shape_nodes */
    int node_count[XF_SHAPE_COUNT];
    int corner_node[XF_SHAPE_COUNT][XF_MAX_CORNERS];

    xf_slot *slots; /* in elimination order; one more ends the functions */
    int slot_count, function_count, body_count;
    double *shifts; /* by function: F at the vertex */
    xf_pool pool;
} xf_space;

/* `vertex_order` is an elimination order of the mesh's vertices. Free the space on failure too. */
xf_status xf_space_build(xf_space *space, const xf_cut *cut, int order, xf_enrichment enrichment,
                         const int *vertex_order, xf_error *error);
void xf_space_free(xf_space *space);

static inline int xf_space_unknowns(const xf_space *space)
{
    return space->dim * space->function_count;
}
static inline int xf_space_cell(const xf_space *space, int element)
{
    return element < space->mesh->cell_count
               ? element
               : space->further_cells[element - space->mesh->cell_count];
}
static inline int *xf_space_slots(const xf_space *space, int element)
{
    return space->element_slots + (size_t)element * (size_t)space->stride;
}
static inline int xf_space_node_count(const xf_space *space, int element)
{
    return space->node_count[space->mesh->cells[xf_space_cell(space, element)].shape];
}
static inline int xf_space_part_count(const xf_space *space, int cell)
{
    const xf_cut_cell *found = xf_cut_cell_of(space->cut, cell);
    return found ? found->part_count : 1;
}
static inline int xf_space_element(const xf_space *space, int cell, int part)
{
    if (part == 0)
        return cell;
    const int index = space->cut->index[cell];
    return space->mesh->cell_count + space->cut->cells[index].first_part - index + part - 1;
}

#endif
