/* The tree of bounding boxes behind search.h; built by xf_mesh_finish. */
#ifndef XF_MESH_TREE_H
#define XF_MESH_TREE_H

#include "mesh/mesh.h"

enum { XF_TREE_DEPTH = 256 }; /* no path from the root is this long */

typedef struct {
    xf_box box;
    /* A leaf holds cells[first .. first + count). Where count is 0, the children are the nodes
       first and first + 1. */
    int first, count;
    bool on_boundary; /* some cell below has a boundary face */
} xf_tree_node;

typedef struct xf_cell_tree {
    xf_tree_node *nodes; /* the root first */
    int *cells;
    double *margins; /* by cell: how far it may stray from its skeleton; null if none is curved */
} xf_cell_tree;

/* Sets `tree`; needs `across`. */
xf_status xf_tree_build(xf_mesh *mesh, xf_pool *scratch, xf_error *error);

/* A box that holds the cell and its skeleton. */
static inline xf_box xf_tree_cell_box(const xf_mesh *mesh, int cell)
{
    const xf_cell *source = &mesh->cells[cell];
    xf_box box = xf_box_empty();
    for (int i = 0; i < xf_shapes[source->shape].corner_count; i++)
        xf_box_include(&box, mesh->vertices[source->vertex[i]]);
    return source->curved < 0 ? box : xf_box_widen(box, mesh->tree->margins[cell]);
}

#endif
