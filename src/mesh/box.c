#include "mesh/box.h"

#include <float.h>

/* The cells of a grid cell, by its corners: bit a of a corner is its step along axis a. */
static const struct {
    int count;
    int corners[6][XF_MAX_CORNERS];
} patterns[XF_SHAPE_COUNT] = {
    [XF_TRI] = {2, {{0, 1, 3}, {0, 3, 2}}},
    [XF_QUAD] = {1, {{0, 1, 3, 2}}},
    [XF_TET] =
        {6, {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}},
    [XF_HEX] = {1, {{0, 1, 3, 2, 4, 5, 7, 6}}},
};

static int dim_of(xf_shape shape)
{
    return shape == XF_TET || shape == XF_HEX ? 3 : 2;
}

static xf_status check_counts(xf_shape shape, const int cells[3], xf_error *error)
{
    double total = patterns[shape].count;
    for (int a = 0; a < dim_of(shape); a++) {
        if (cells[a] < 1)
            return xf_fail(error, XF_BAD_INPUT, "the box has %d cells along %c; give at least 1",
                           cells[a], 'x' + a);
        total *= cells[a];
    }
    return xf_mesh_check_size(total, error);
}

static xf_status check_lines(const double *lines, int cells, int axis, xf_error *error)
{
    for (int i = 0; i < cells; i++)
        if (!(lines[i + 1] - lines[i] > 16 * DBL_EPSILON * fabs(lines[i])))
            return xf_fail(error, XF_BAD_INPUT,
                           "the box's cells have no width at %c = %.17g; make max larger than "
                           "min, use fewer cells, or move the box toward the origin",
                           'x' + axis, lines[i]);
    return XF_OK;
}

static void connect(xf_mesh *mesh, xf_shape shape, const int cells[3])
{
    const int row = cells[0] + 1;
    const int layer = row * (cells[1] + 1);
    const int corner_count = xf_shapes[shape].corner_count;
    xf_cell first[6] = {{0}};
    for (int p = 0; p < patterns[shape].count; p++) {
        first[p] = (xf_cell){.shape = shape, .curved = -1};
        for (int c = 0; c < corner_count; c++) {
            const int bits = patterns[shape].corners[p][c];
            first[p].vertex[c] = bits % 2 + bits / 2 % 2 * row + bits / 4 * layer;
        }
    }
    xf_cell *cell = mesh->cells;
    for (int line = 0; line < cells[1] * cells[2]; line++) {
        const int start = line % cells[1] * row + line / cells[1] * layer;
        for (int origin = start; origin < start + cells[0]; origin++)
            for (int p = 0; p < patterns[shape].count; p++, cell++) {
                *cell = first[p];
                for (int c = 0; c < corner_count; c++)
                    cell->vertex[c] += origin;
            }
    }
}

xf_status xf_mesh_grid(xf_mesh *mesh, xf_shape shape, const double *const lines[3],
                       const int cells[3], xf_error *error)
{
    const bool solid = dim_of(shape) == 3;
    *mesh = (xf_mesh){.dim = dim_of(shape)};
    XF_TRY(check_counts(shape, cells, error));
    for (int a = 0; a < dim_of(shape); a++)
        XF_TRY(check_lines(lines[a], cells[a], a, error));
    const int counts[3] = {cells[0], cells[1], solid ? cells[2] : 1};
    const int layers = counts[2] + solid;
    mesh->vertex_count = (cells[0] + 1) * (cells[1] + 1) * layers;
    mesh->cell_count = counts[0] * counts[1] * counts[2] * patterns[shape].count;
    XF_NEW(mesh->vertices, mesh->vertex_count, &mesh->pool, error);
    XF_NEW(mesh->cells, mesh->cell_count, &mesh->pool, error);
    xf_vec *vertex = mesh->vertices;
    for (int k = 0; k < layers; k++)
        for (int j = 0; j <= cells[1]; j++)
            for (int i = 0; i <= cells[0]; i++)
                *vertex++ = xf_vec_of(lines[0][i], lines[1][j], solid ? lines[2][k] : 0);
    connect(mesh, shape, counts);
    return xf_mesh_finish(mesh, error);
}

static xf_status space_evenly(double low, double high, int cells, const double **lines,
                              xf_pool *pool, xf_error *error)
{
    double *x = NULL;
    XF_NEW(x, cells + 1, pool, error);
    /* The extra digits leave one rounding, so a symmetric box has symmetric lines. */
    for (int i = 1; i < cells; i++)
        x[i] = (double)(((long double)low * (cells - i) + (long double)high * i) / cells);
    x[0] = low;
    x[cells] = high;
    *lines = x;
    return XF_OK;
}

xf_status xf_mesh_box(xf_mesh *mesh, xf_shape shape, xf_box box, const int cells[3],
                      xf_error *error)
{
    *mesh = (xf_mesh){0};
    xf_pool scratch = {0};
    const double *lines[3] = {0};
    xf_status status = check_counts(shape, cells, error);
    for (int a = 0; status == XF_OK && a < dim_of(shape); a++)
        status = space_evenly(box.min.c[a], box.max.c[a], cells[a], &lines[a], &scratch, error);
    if (status == XF_OK)
        status = xf_mesh_grid(mesh, shape, lines, cells, error);
    xf_pool_free(&scratch);
    return status;
}
