/* What cut.c shares with the files that split one cell, in 2D and in 3D. */
#ifndef XF_CRACK_CUTTER_H
#define XF_CRACK_CUTTER_H

#include "crack/cut.h"

/* A crack that may touch a cell: in 2D one of its segments, or -1 if only its tip is close. */
typedef struct {
    int cell, crack, segment;
} xf_hit;

/* These fill the last of the cut's cells from its hits, which are in order of crack and segment. */
xf_status xf_split_polygon(xf_cut *cut, const xf_hit *hits, int hit_count, xf_error *error);
xf_status xf_split_polyhedron(xf_cut *cut, const xf_hit *hits, int hit_count, xf_error *error);

/* Whether a front is so close to a 3D cell that its sub-cells should meet at the front. */
bool xf_piece_is_close(const xf_piece *piece, const xf_mesh *mesh, int cell);

/* These add to the last of the cut's cells. Dividers come before sub-cells. */
xf_status xf_cut_add_piece(xf_cut *cut, int piece, xf_error *error);
xf_status xf_cut_add_divider(xf_cut *cut, xf_divider divider, xf_error *error);
xf_status xf_cut_add_subcell(xf_cut *cut, xf_subcell subcell, xf_error *error);

#endif
