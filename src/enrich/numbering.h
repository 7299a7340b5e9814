/* The steps of xf_space_build. Each fills the space's `element_slots` anew. */
#ifndef XF_ENRICH_NUMBERING_H
#define XF_ENRICH_NUMBERING_H

#include "enrich/space.h"

/* With the Lagrange nodes: the vertices first, then the others. Returns their number. */
xf_status xf_number_nodes(xf_space *space, int *node_count, xf_error *error);

/* With nodes and their copies: each further side of a cut support gets a number from `*count` on.
   `split[i]` tells whether number i has such twins. */
xf_status xf_split_nodes(xf_space *space, int *count, bool **split, xf_pool *pool, xf_error *error);

/* fronts[XF_VERTEX_FRONTS * vertex + k]: the fronts that enrich each vertex, or -1. */
xf_status xf_tag_vertices(const xf_cut *cut, xf_enrichment enrichment, int *fronts,
                          xf_error *error);

#endif
