/* Loads given by formulas may be narrow, or jump. On cells too large for their quadrature to see
   that, both orders would solve for the same wrong load, and agree. So each face and cell is
   sampled densely, and halved until a Gauss rule gives the same sum. */
#include "base/quadrature.h"
#include "integrate/rule.h"
#include "mesh/groups.h"
#include "study/sizing.h"

enum { MOST_SAMPLES = 200000, MOST_PATCHES = 4000, COARSE_POINTS = 4 };

typedef struct {
    xf_sizing *sizing;
    const xf_field *fields;
    int field_count;
    xf_domain_shape *patches;
    int patch_count;
    xf_pool pool;
} survey;

typedef struct {
    xf_vec coarse, fine;
    double magnitude;
} sums;

static xf_shape shape_of(const xf_domain_shape *patch)
{
    return patch->dim == 3 ? (patch->simplex ? XF_TET : XF_HEX)
                           : (patch->simplex ? XF_TRI : XF_QUAD);
}

static xf_domain_shape child_of(const xf_domain_shape *patch, int halvings, int child)
{
    xf_domain_shape out = *patch;
    if (patch->dim > 1)
        xf_shape_child(shape_of(patch), patch->corners, halvings, child, out.corners);
    for (int end = 0; patch->dim == 1 && end < 2; end++)
        out.corners[end] =
            xf_lerp(patch->corners[0], patch->corners[1], ldexp(child + end, -halvings));
    return out;
}

static double size_of(const xf_domain_shape *patch)
{
    const xf_box box = xf_box_of(patch->corners, patch->simplex ? patch->dim + 1 : 1 << patch->dim);
    return xf_distance(box.min, box.max);
}

/* The mean of the fields over a patch. Where they have no value, the loads themselves say so. */
static xf_vec mean_over(const survey *work, const xf_domain_shape *patch, int points)
{
    xf_vec sum = {{0}};
    double total = 0;
    for (int i = 0; i < xf_product_size(patch->dim, points); i++) {
        xf_vec at, x = {{0}};
        const double weight = xf_product_point(patch->dim, patch->simplex, points, i, &at);
        double values[XF_MAX_CORNERS] = {1 - at.c[0], at.c[0]};
        if (patch->dim > 1)
            xf_shape_linear(shape_of(patch), at, values, NULL);
        for (int k = 0; k < XF_MAX_CORNERS; k++)
            x = xf_step(x, values[k], patch->corners[k]);
        for (int a = 0; a < work->field_count; a++) {
            const double value = xf_field_value(&work->fields[a], x);
            sum.c[a] += isfinite(value) ? weight * value : 0;
        }
        total += weight;
    }
    return xf_scale(1 / total, sum);
}

static sums integrate(const survey *work, const xf_domain_shape *patch, int halvings)
{
    const double measure = pow(size_of(patch), patch->dim);
    const int children = 1 << (patch->dim * halvings);
    sums out = {.coarse = xf_scale(measure, mean_over(work, patch, COARSE_POINTS))};
    for (int child = 0; child < children; child++) {
        const xf_domain_shape small = child_of(patch, halvings, child);
        const xf_vec part = xf_scale(measure / children, mean_over(work, &small, 3));
        out.fine = xf_add(out.fine, part);
        out.magnitude += xf_norm(part);
    }
    return out;
}

static xf_status add_patch(survey *work, xf_domain_shape patch, xf_error *error)
{
    XF_RESERVE(work->patches, work->patch_count + 1, &work->pool, error);
    work->patches[work->patch_count++] = patch;
    return XF_OK;
}

/* Halves the listed patches as far as they need, and empties the list. */
static xf_status resolve(survey *work, xf_error *error)
{
    const int given = work->patch_count, dim = given ? work->patches[0].dim : 1;
    const int later_halvings = dim == 1 ? 5 : 4 - dim;
    const int halvings = (int)xf_clamp(
        log2(MOST_SAMPLES / (dim == 1 ? 30.0 : 1.0) / xf_product_size(dim, 3) / xf_max(given, 1)) /
            dim,
        1, 10);
    sums *first = NULL;
    XF_NEW(first, given, &work->pool, error);
    double total = 0;
    for (int i = 0; i < given; i++) {
        first[i] = integrate(work, &work->patches[i], halvings);
        total += first[i].magnitude;
    }
    const double allowed = 0.05 * work->sizing->run->tolerance * total;
    for (int i = 0; i < work->patch_count; i++) {
        const xf_domain_shape patch = work->patches[i];
        const int depth =
            i < given ? 0 : (int)lround(log2(size_of(&work->patches[0]) / size_of(&patch)));
        const sums found =
            i < given
                ? first[i]
                : integrate(work, &patch, (int)xf_max(halvings - xf_max(depth, 1), later_halvings));
        const bool resolved = xf_distance(found.coarse, found.fine) <= allowed ||
                              size_of(&patch) < 1e5 * work->sizing->body->round_off;
        if (i >= given && (resolved || work->patch_count > given + MOST_PATCHES))
            XF_TRY(
                xf_sizing_add(work->sizing,
                              (xf_spot){xf_mean(patch.corners, patch.simplex ? dim + 1 : 1 << dim),
                                        1.5 * size_of(&patch), false},
                              error));
        for (int child = 0;
             !resolved && work->patch_count <= given + MOST_PATCHES && child < 1 << dim; child++)
            XF_TRY(add_patch(work, child_of(&patch, 1, child), error));
    }
    work->patch_count = 0;
    return XF_OK;
}

static bool watch(survey *work, const xf_field *fields, int count)
{
    work->fields = fields;
    work->field_count = count;
    for (int a = 0; a < count; a++)
        if (fields[a].formula)
            return true;
    return false;
}

static xf_status add_crack(survey *work, const xf_crack *crack, xf_error *error)
{
    for (int i = 0; crack->entry->kind == XF_POLYLINE && i + 1 < crack->point_count; i++)
        XF_TRY(add_patch(work, (xf_domain_shape){1, true, {crack->points[i], crack->points[i + 1]}},
                         error));
    if (crack->entry->kind == XF_POLYLINE)
        return XF_OK;
    const xf_box box = xf_box_of(crack->points, crack->point_count);
    xf_domain_shape rectangle = {.dim = 2};
    for (int i = 0; i < 4; i++)
        rectangle.corners[i] =
            xf_crack_global(crack, xf_vec_of((i == 1 || i == 2 ? box.max : box.min).c[0],
                                             (i < 2 ? box.min : box.max).c[1], 0));
    return add_patch(work, rectangle, error);
}

static xf_status survey_loads(survey *work, xf_error *error)
{
    const xf_case *run = work->sizing->run;
    const xf_mesh *body = work->sizing->body;
    for (int entry = 0; entry < run->boundary_count; entry++) {
        const xf_group *faces =
            watch(work, run->boundary[entry].value, 3) ? xf_entry_group(body, entry) : NULL;
        for (int i = 0; faces && i < faces->count; i++) {
            xf_domain_shape face = {.dim = body->dim - 1};
            face.simplex = xf_mesh_face_corners(body, faces->items[i], face.corners) < 4;
            XF_TRY(add_patch(work, face, error));
        }
        XF_TRY(resolve(work, error));
    }
    for (int i = 0; i < run->crack_count; i++) {
        if (watch(work, &run->cracks[i].pressure, 1))
            XF_TRY(add_crack(work, &work->sizing->cracks.cracks[i], error));
        XF_TRY(resolve(work, error));
    }
    for (int cell = 0; watch(work, run->body_force, 3) && cell < body->cell_count; cell++) {
        xf_domain_shape volume = {.dim = body->dim,
                                  .simplex = xf_shapes[body->cells[cell].shape].simplex};
        xf_mesh_corners(body, cell, volume.corners);
        XF_TRY(add_patch(work, volume, error));
    }
    return resolve(work, error);
}

xf_status xf_sizing_add_loads(xf_sizing *sizing, xf_error *error)
{
    survey work = {.sizing = sizing};
    const xf_status status = survey_loads(&work, error);
    xf_pool_free(&work.pool);
    return status;
}
