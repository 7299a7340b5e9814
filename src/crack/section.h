/* Where a 3D crack's plane meets a cell or a face. */
#ifndef XF_CRACK_SECTION_H
#define XF_CRACK_SECTION_H

#include "crack/cracks.h"

enum { XF_MAX_SECTION = 20 };

/* A convex polygon in the crack's own coordinates; it may be empty, a point or a segment. */
typedef struct {
    xf_vec points[XF_MAX_SECTION];
    int count;
} xf_section;

/* Corners within `snap` of the plane count as on it. */
void xf_section_of_cell(const xf_crack *crack, const xf_mesh *mesh, int cell, double snap,
                        xf_section *section);
void xf_section_of_face(const xf_crack *crack, const xf_mesh *mesh, int face, double snap,
                        xf_section *section);

/* Whether the piece comes within `snap` of the section. */
bool xf_section_meets(const xf_section *section, const xf_piece *piece, double snap);

#endif
