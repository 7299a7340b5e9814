/* Which vertices share a cell, and an elimination order for them. */
#ifndef XF_MESH_GRAPH_H
#define XF_MESH_GRAPH_H

#include "mesh/mesh.h"

/* The neighbours of vertex v are neighbours[start[v] .. start[v + 1]), without v, in any order. */
typedef struct {
    int count;
    size_t *start;
    int *neighbours;
    const unsigned char *weights; /* how many times the usual unknowns each has; null: once */
} xf_graph;

xf_status xf_mesh_graph(const xf_mesh *mesh, xf_graph *graph, xf_pool *pool, xf_error *error);

/* Nested dissection from coordinates: order[k] is the k-th vertex to eliminate. Each half comes
   whole before its separator. */
xf_status xf_mesh_dissect(const xf_mesh *mesh, const xf_graph *graph, int *order, xf_error *error);

#endif
