#include "crack/section.h"

#include "crack/frame.h"
#include "crack/planar.h"

static void cut_edges(const xf_crack *crack, xf_vec *corners, int corner_count,
                      const int (*edges)[2], int edge_count, double snap, xf_section *section)
{
    double height[XF_MAX_CORNERS] = {0};
    section->count = 0;
    for (int i = 0; i < corner_count; i++) {
        corners[i] = xf_crack_local(crack, corners[i]);
        height[i] = fabs(corners[i].c[2]) > snap ? corners[i].c[2] : 0;
        corners[i].c[2] = 0;
        if (height[i] == 0)
            section->points[section->count++] = corners[i];
    }
    for (int e = 0; e < edge_count; e++) {
        const int a = edges[e][0], b = edges[e][1];
        if (height[a] * height[b] < 0)
            section->points[section->count++] =
                xf_lerp(corners[a], corners[b], height[a] / (height[a] - height[b]));
    }
    if (section->count > 2)
        xf_polygon_sort(section->points, section->count);
}

void xf_section_of_cell(const xf_crack *crack, const xf_mesh *mesh, int cell, double snap,
                        xf_section *section)
{
    const xf_shape_info *info = &xf_shapes[mesh->cells[cell].shape];
    xf_vec corners[XF_MAX_CORNERS];
    const int count = xf_mesh_corners(mesh, cell, corners);
    cut_edges(crack, corners, count, info->edges, info->edge_count, snap, section);
}

void xf_section_of_face(const xf_crack *crack, const xf_mesh *mesh, int face, double snap,
                        xf_section *section)
{
    xf_vec corners[4];
    const int count = xf_mesh_face_corners(mesh, face, corners);
    cut_edges(crack, corners, count, xf_shapes[count == 3 ? XF_TRI : XF_QUAD].edges, count, snap,
              section);
}

/* The ellipse passes through the section if that has points both inside and outside it. */
static bool meets_ellipse(const xf_section *section, const xf_piece *piece, double snap)
{
    const double *radii = piece->crack->entry->radii;
    const xf_vec centre = {{0}};
    xf_vec scaled[XF_MAX_SECTION];
    double farthest = 0;
    for (int i = 0; i < section->count; i++) {
        scaled[i] =
            xf_vec_of(section->points[i].c[0] / radii[0], section->points[i].c[1] / radii[1], 0);
        farthest = xf_max(farthest, xf_norm(scaled[i]));
    }
    const double margin = snap / xf_min(radii[0], radii[1]);
    if (farthest < 1 - margin ||
        xf_polygon_distance(scaled, section->count, centre, centre) > 1 + margin)
        return false;
    /* That part of the ellipse may belong to another piece. */
    const xf_vec middle = xf_crack_global(piece->crack, xf_mean(section->points, section->count));
    double reach = snap;
    for (int i = 0; i < section->count; i++)
        reach =
            xf_max(reach, xf_distance(middle, xf_crack_global(piece->crack, section->points[i])));
    return xf_piece_distance(piece, middle) <= reach + snap;
}

bool xf_section_meets(const xf_section *section, const xf_piece *piece, double snap)
{
    if (section->count == 0)
        return false;
    if (piece->curved)
        return meets_ellipse(section, piece, snap);
    xf_vec ends[2];
    for (int i = 0; i < 2; i++) {
        ends[i] = xf_crack_local(piece->crack, piece->ends[i]);
        ends[i].c[2] = 0;
    }
    return xf_polygon_distance(section->points, section->count, ends[0], ends[1]) <= snap;
}
