/* Refuses cracks that cross or touch inside the body: junctions are not modelled. */
#include "crack/cracks.h"
#include "crack/planar.h"
#include "mesh/search.h"

static bool in_body(const xf_mesh *mesh, xf_vec x)
{
    xf_vec xi;
    return xf_mesh_locate(mesh, x, true, &xi) >= 0;
}

static bool polylines_touch(const xf_crack *a, const xf_crack *b, const xf_mesh *mesh, double gap,
                            xf_vec *where)
{
    for (int i = 0; i + 1 < a->point_count; i++) {
        const xf_vec *first = &a->points[i];
        const xf_box near = xf_box_widen(xf_box_of(first, 2), gap);
        for (int j = a == b ? i + 1 : 0; j + 1 < b->point_count; j++) {
            const xf_vec *second = &b->points[j];
            const xf_box other = xf_box_of(second, 2);
            if (!xf_boxes_meet(&near, &other))
                continue;
            *where = second[0];
            /* Neighbours share a point; they touch if the crack doubles back. */
            const double distance =
                a == b && j == i + 1
                    ? xf_min(xf_segment_distance(first[0], first[1], second[1]),
                             xf_segment_distance(second[0], second[1], first[0]))
                    : xf_segments_distance(first[0], first[1], second[0], second[1], where);
            if (distance <= gap && in_body(mesh, *where))
                return true;
        }
    }
    return false;
}

/* Whether some point of the segment from -> to, in b's coordinates and plane, is on b and in the
 * body. */
static bool stretch_on_crack(const xf_crack *b, xf_vec from, xf_vec to, const xf_mesh *mesh,
                             double gap, xf_vec *where)
{
    enum { SAMPLES = 64 };
    from.c[2] = to.c[2] = 0;
    for (int k = 0; k <= SAMPLES + b->point_count; k++) {
        xf_vec x = xf_lerp(from, to, (double)k / SAMPLES);
        const int edge = k - SAMPLES - 1;
        const bool on =
            edge < 0 ? xf_crack_covers(b, x, gap)
                     : xf_segments_distance(from, to, b->points[edge],
                                            b->points[(edge + 1) % b->point_count], &x) <= gap;
        *where = xf_crack_global(b, x);
        if (on && in_body(mesh, *where))
            return true;
    }
    return false;
}

/* Whether a's section by b's plane reaches b. */
static bool outline_touches(const xf_crack *a, const xf_crack *b, const xf_mesh *mesh, double gap,
                            xf_vec *where)
{
    enum { MOST_PIERCINGS = 64 };
    xf_vec piercings[MOST_PIERCINGS];
    int count = 0;
    for (int i = 0; i < a->point_count; i++) {
        const xf_vec from = xf_crack_local(b, xf_crack_global(a, a->points[i]));
        const xf_vec to =
            xf_crack_local(b, xf_crack_global(a, a->points[(i + 1) % a->point_count]));
        const bool starts_on = fabs(from.c[2]) <= gap;
        if (starts_on &&
            stretch_on_crack(b, from, fabs(to.c[2]) <= gap ? to : from, mesh, gap, where))
            return true;
        if ((starts_on || from.c[2] * to.c[2] < 0) && count < MOST_PIERCINGS)
            piercings[count++] =
                starts_on ? from : xf_lerp(from, to, from.c[2] / (from.c[2] - to.c[2]));
    }
    if (xf_norm(xf_cross(a->axes.row[2], b->axes.row[2])) * a->length <= gap)
        return false;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) {
            bool spans_a = true;
            for (int k = 1; k < 8; k++)
                spans_a = spans_a &&
                          xf_crack_covers(
                              a,
                              xf_crack_local(a, xf_crack_global(b, xf_lerp(piercings[i],
                                                                           piercings[j], k / 8.0))),
                              gap);
            if (spans_a && stretch_on_crack(b, piercings[i], piercings[j], mesh, gap, where))
                return true;
        }
    return false;
}

xf_status xf_cracks_check_apart(const xf_cracks *cracks, const xf_mesh *mesh, xf_error *error)
{
    const double gap = 100 * mesh->round_off;
    for (int i = 0; i < cracks->crack_count; i++) {
        const xf_crack *a = &cracks->cracks[i];
        const xf_box near = xf_box_widen(a->box, gap);
        for (int j = cracks->dim == 2 ? i : i + 1; j < cracks->crack_count; j++) {
            const xf_crack *b = &cracks->cracks[j];
            xf_vec where = {{0}};
            if (!xf_boxes_meet(&near, &b->box))
                continue;
            if (cracks->dim == 2 ? !polylines_touch(a, b, mesh, gap, &where)
                                 : !outline_touches(a, b, mesh, gap, &where) &&
                                       !outline_touches(b, a, mesh, gap, &where))
                continue;
            if (i == j)
                return xf_fail(error, XF_BAD_INPUT,
                               "cracks[%d] crosses or touches itself at %s; junctions are not "
                               "modelled, so move its points apart",
                               i, xf_point_name(cracks->dim, where).text);
            return xf_fail(error, XF_BAD_INPUT,
                           "cracks[%d] and cracks[%d] cross or touch at %s; junctions are not "
                           "modelled, so move them apart or join them into one crack",
                           i, j, xf_point_name(cracks->dim, where).text);
        }
    }
    return XF_OK;
}
