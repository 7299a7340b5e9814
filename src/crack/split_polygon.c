/* Splits a 2D cell: into convex pieces along the cracks' segments, then into triangles. */
#include "crack/cutter.h"
#include "crack/planar.h"

enum { MOST_CORNERS = 48 };

typedef struct {
    xf_vec corners[MOST_CORNERS + 4]; /* anticlockwise */
    uint32_t faces[MOST_CORNERS + 4]; /* bit f: the corner is on the cell's face f */
    int count;
} polygon;

typedef struct {
    xf_cut *cut;
    xf_cut_cell *cell;
    xf_hit *hits; /* the segments that really touch the cell */
    int hit_count;
    const xf_piece *tip; /* the one that touches the cell, if any */
    polygon *pieces;
    int piece_count;
    xf_pool pool;
} splitting;

static const xf_vec *segment_of(const splitting *work, int hit)
{
    return &work->cut->cracks->cracks[work->hits[hit].crack].points[work->hits[hit].segment];
}

static void append(polygon *piece, xf_vec corner, uint32_t faces)
{
    piece->corners[piece->count] = corner;
    piece->faces[piece->count++] = faces;
}

/* Signed distances of the corners from a segment's line. Those within the snap move onto it. */
static void measure(polygon *piece, const xf_vec *segment, double snap, double *heights)
{
    const xf_vec normal = xf_left(xf_unit(xf_sub(segment[1], segment[0])));
    for (int i = 0; i < piece->count; i++) {
        heights[i] = xf_dot(normal, xf_sub(piece->corners[i], segment[0]));
        if (fabs(heights[i]) <= snap) {
            piece->corners[i] = xf_step(piece->corners[i], -heights[i], normal);
            heights[i] = 0;
        }
    }
}

/* Splits a piece along a segment's whole line. True if the segment itself runs through the inside;
   `chord` is the part of it that does. */
static bool halve(polygon piece, const xf_vec *segment, double snap, polygon halves[2],
                  xf_vec chord[2])
{
    double heights[MOST_CORNERS + 4];
    measure(&piece, segment, snap, heights);
    const xf_vec along = xf_unit(xf_sub(segment[1], segment[0]));
    double from = INFINITY, to = -INFINITY;
    bool sides[2] = {false, false};
    halves[0].count = halves[1].count = 0;
    for (int i = 0; i < piece.count; i++) {
        const int next = (i + 1) % piece.count;
        xf_vec x = piece.corners[i];
        uint32_t faces = piece.faces[i];
        if (heights[i] != 0) {
            sides[heights[i] > 0] = true;
            append(&halves[heights[i] > 0], x, faces);
            if (heights[i] * heights[next] >= 0)
                continue;
            x = xf_lerp(x, piece.corners[next], heights[i] / (heights[i] - heights[next]));
            faces &= piece.faces[next];
        }
        if (halves[0].count > MOST_CORNERS || halves[1].count > MOST_CORNERS)
            break;
        append(&halves[0], x, faces);
        append(&halves[1], x, faces);
        from = xf_min(from, xf_dot(along, xf_sub(x, segment[0])));
        to = xf_max(to, xf_dot(along, xf_sub(x, segment[0])));
    }
    const double length = xf_distance(segment[0], segment[1]);
    chord[0] = from > snap ? xf_step(segment[0], from, along) : segment[0];
    chord[1] = to < length - snap ? xf_step(segment[0], to, along) : segment[1];
    return sides[0] && sides[1] && xf_min(to, length) - xf_max(from, 0) > snap;
}

/* Makes a point of the piece's outline a corner, and returns which; -1 if it is not on it. */
static int insert_corner(polygon *piece, xf_vec x, double snap)
{
    for (int i = 0; i < piece->count; i++)
        if (xf_distance(piece->corners[i], x) <= 2 * snap)
            return i;
    for (int i = 0; i < piece->count && piece->count <= MOST_CORNERS; i++) {
        const int next = (i + 1) % piece->count;
        if (xf_segment_distance(piece->corners[i], piece->corners[next], x) > snap)
            continue;
        const uint32_t faces = piece->faces[i] & piece->faces[next];
        for (int k = piece->count++; k > i + 1; k--) {
            piece->corners[k] = piece->corners[k - 1];
            piece->faces[k] = piece->faces[k - 1];
        }
        piece->corners[i + 1] = x;
        piece->faces[i + 1] = faces;
        return i + 1;
    }
    return -1;
}

static bool holds_clear(const polygon *piece, xf_vec x, double snap)
{
    polygon copy = *piece;
    return insert_corner(&copy, x, snap) < 0 && xf_polygon_holds(piece->corners, piece->count, x);
}

static bool ends_at_tip(const splitting *work, int hit)
{
    const xf_piece *tip = work->tip;
    return tip && work->hits[hit].crack == tip->crack->index &&
           work->hits[hit].segment == (tip->number ? tip->crack->point_count - 2 : 0);
}

/* Splits every piece that a segment runs through. The piece around a tip stays whole, with a corner
   where the crack enters it. */
static xf_status split_pieces(splitting *work, int hit, xf_error *error)
{
    const double snap = work->cut->snap;
    for (int i = work->piece_count - 1; i >= 0; i--) {
        polygon halves[2];
        xf_vec chord[2];
        if (!halve(work->pieces[i], segment_of(work, hit), snap, halves, chord))
            continue;
        if (ends_at_tip(work, hit) && holds_clear(&work->pieces[i], work->tip->ends[0], snap)) {
            insert_corner(&work->pieces[i], chord[!work->tip->number], 2 * snap);
            continue;
        }
        if (halves[0].count >= MOST_CORNERS || halves[1].count >= MOST_CORNERS)
            return xf_fail_coarse(error, chord[0],
                                  "cracks[%d]: too many of its points lie in one cell",
                                  work->hits[hit].crack);
        XF_RESERVE(work->pieces, work->piece_count + 1, &work->pool, error);
        work->pieces[i] = halves[0];
        work->pieces[work->piece_count++] = halves[1];
    }
    return XF_OK;
}

/* A divider is a chain of segments through the inside of the cell that does not end at its tip. */
static xf_status find_dividers(splitting *work, const polygon *whole, xf_error *error)
{
    xf_cut *cut = work->cut;
    xf_divider chain = {0};
    bool has_tip = false;
    for (int hit = 0; hit <= work->hit_count; hit++) {
        polygon halves[2];
        xf_vec chord[2];
        const bool through =
            hit < work->hit_count && halve(*whole, segment_of(work, hit), cut->snap, halves, chord);
        const bool continues = through && chain.crack &&
                               chain.crack->index == work->hits[hit].crack &&
                               holds_clear(whole, chord[0], cut->snap) &&
                               work->hits[hit - 1].segment + 1 == work->hits[hit].segment;
        if (chain.crack && !continues) {
            if (!has_tip)
                XF_TRY(xf_cut_add_divider(cut, chain, error));
            chain.crack = NULL;
        }
        if (!through)
            continue;
        XF_RESERVE(cut->points, cut->point_count + 2, &cut->pool, error);
        if (!continues) {
            chain = (xf_divider){&cut->cracks->cracks[work->hits[hit].crack], cut->point_count, 1};
            cut->points[cut->point_count++] = chord[0];
            has_tip = false;
        }
        cut->points[cut->point_count++] = chord[1];
        chain.point_count++;
        has_tip = has_tip || ends_at_tip(work, hit);
    }
    return XF_OK;
}

static int crack_along(const splitting *work, xf_vec a, xf_vec b)
{
    const double snap = 2 * work->cut->snap;
    for (int hit = 0; hit < work->hit_count; hit++) {
        const xf_vec *segment = segment_of(work, hit);
        if (xf_segment_distance(segment[0], segment[1], a) <= 2 * snap &&
            xf_segment_distance(segment[0], segment[1], b) <= 2 * snap)
            return work->hits[hit].crack;
    }
    return -1;
}

/* A fan from the tip; else from the middle, as in the paper; in a triangle, from a corner. */
static xf_status triangulate(splitting *work, polygon *piece, xf_error *error)
{
    const double snap = work->cut->snap;
    const xf_vec inside = xf_mean(piece->corners, piece->count);
    const int corner_count = piece->count;
    for (int hit = 0; hit < 2 * work->hit_count; hit++)
        insert_corner(piece, segment_of(work, hit / 2)[hit % 2], snap);
    int apex_corner = work->tip ? insert_corner(piece, work->tip->ends[0], snap) : -1;
    const bool around_tip = work->tip && apex_corner < 0 &&
                            xf_polygon_holds(piece->corners, piece->count, work->tip->ends[0]);
    const bool simplex = xf_shapes[work->cut->mesh->cells[work->cell->cell].shape].simplex;
    if (simplex && apex_corner < 0 && !around_tip && piece->count == corner_count)
        apex_corner = 0;
    const xf_vec apex = around_tip        ? work->tip->ends[0]
                        : apex_corner < 0 ? inside
                                          : piece->corners[apex_corner];
    const uint32_t apex_faces = apex_corner < 0 ? 0 : piece->faces[apex_corner];
    for (int i = 0; i < piece->count; i++) {
        const int next = (i + 1) % piece->count;
        const xf_vec a = piece->corners[i], b = piece->corners[next];
        const uint32_t base_faces = piece->faces[i] & piece->faces[next];
        if (i == apex_corner || next == apex_corner || (apex_faces & base_faces) ||
            !(xf_turn(apex, a, b) > 0))
            continue;
        const xf_subcell triangle = {.corners = {apex, a, b},
                                     .face = {xf_first_bit(base_faces),
                                              xf_first_bit(apex_faces & piece->faces[next]),
                                              xf_first_bit(apex_faces & piece->faces[i]), -1},
                                     .crack = {crack_along(work, a, b), crack_along(work, b, apex),
                                               crack_along(work, apex, a), -1}};
        XF_TRY(xf_cut_add_subcell(work->cut, triangle, inside, error));
    }
    return XF_OK;
}

static xf_status find_tip(splitting *work, const polygon *whole, xf_error *error)
{
    const xf_cracks *cracks = work->cut->cracks;
    for (int i = 0; i < cracks->piece_count; i++) {
        const xf_piece *tip = &cracks->pieces[i];
        bool listed = false;
        for (int hit = 0; hit < work->hit_count; hit++)
            listed = listed || work->hits[hit].crack == tip->crack->index;
        if (!listed || xf_polygon_distance(whole->corners, whole->count, tip->ends[0],
                                           tip->ends[0]) > work->cut->snap)
            continue;
        if (work->tip)
            return xf_fail_coarse(error, tip->ends[0],
                                  "cracks[%d]: the tip at %s shares a cell with the tip at %s",
                                  tip->crack->index, xf_point_name(2, tip->ends[0]).text,
                                  xf_point_name(2, work->tip->ends[0]).text);
        work->tip = tip;
        XF_TRY(xf_cut_add_piece(work->cut, i, error));
    }
    return XF_OK;
}

static xf_status split(splitting *work, const xf_hit *hits, int hit_count, xf_error *error)
{
    const xf_mesh *mesh = work->cut->mesh;
    const double snap = work->cut->snap;
    const xf_shape_info *info = &xf_shapes[mesh->cells[work->cell->cell].shape];
    polygon whole = {0};
    whole.count = xf_mesh_corners(mesh, work->cell->cell, whole.corners);
    for (int face = 0; face < info->face_count; face++)
        for (int k = 0; k < 2; k++)
            whole.faces[info->faces[face][k]] |= 1U << face;

    XF_NEW(work->hits, hit_count, &work->pool, error);
    for (int i = 0; i < hit_count; i++) {
        if (hits[i].segment < 0)
            continue;
        work->hits[work->hit_count] = hits[i];
        const xf_vec *segment = segment_of(work, work->hit_count);
        work->hit_count +=
            xf_polygon_distance(whole.corners, whole.count, segment[0], segment[1]) <= snap;
    }
    work->cell->touched = work->hit_count > 0;
    XF_TRY(find_tip(work, &whole, error));
    XF_TRY(find_dividers(work, &whole, error));

    XF_NEW(work->pieces, 2, &work->pool, error);
    work->pieces[work->piece_count++] = whole;
    /* The tip's segment goes last, so that its kink is on the outline of the piece around the tip.
     */
    for (int last = 0; last < 2; last++)
        for (int hit = 0; hit < work->hit_count; hit++)
            if (ends_at_tip(work, hit) == last)
                XF_TRY(split_pieces(work, hit, error));
    for (int i = 0; i < work->piece_count; i++)
        XF_TRY(triangulate(work, &work->pieces[i], error));
    return XF_OK;
}

xf_status xf_split_polygon(xf_cut *cut, const xf_hit *hits, int hit_count, xf_error *error)
{
    splitting work = {.cut = cut, .cell = &cut->cells[cut->cell_count - 1]};
    const xf_status status = split(&work, hits, hit_count, error);
    xf_pool_free(&work.pool);
    return status;
}
