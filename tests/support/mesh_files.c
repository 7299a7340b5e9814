#include "support/mesh_files.h"

#include <stdio.h>
#include <string.h>

#include "mesh/map.h"

static void keep_warning(void *user, const char *text)
{
    loaded_mesh *loaded = user;
    const size_t used = strlen(loaded->warnings);
    snprintf(loaded->warnings + used, sizeof loaded->warnings - used, "%s\n", text);
    loaded->warning_count++;
}

static xf_listener start(loaded_mesh *loaded)
{
    *loaded = (loaded_mesh){0};
    return (xf_listener){.warning = keep_warning, .user = loaded};
}

xf_status try_mesh_file(loaded_mesh *loaded, const char *path, int dim)
{
    const xf_listener listener = start(loaded);
    return xf_mesh_read(&loaded->mesh, path, dim, &listener, &loaded->error);
}

static xf_status try_mesh_text(loaded_mesh *loaded, const char *text, int dim)
{
    const xf_listener listener = start(loaded);
    return xf_mesh_parse(&loaded->mesh, text, strlen(text), dim, &listener, &loaded->error);
}

void load_mesh_file(loaded_mesh *loaded, const char *path, int dim)
{
    assert_ok(try_mesh_file(loaded, path, dim), &loaded->error);
}

void load_mesh_text(loaded_mesh *loaded, const char *text, int dim)
{
    assert_ok(try_mesh_text(loaded, text, dim), &loaded->error);
}

void assert_mesh_refused(const char *text, int dim, const char *part)
{
    loaded_mesh loaded;
    const xf_status status = try_mesh_text(&loaded, text, dim);
    xf_mesh_free(&loaded.mesh);
    assert_contains(loaded.error.message, part);
    assert_int_equal(status, XF_BAD_INPUT);
}

const xf_group *loaded_group(const loaded_mesh *loaded, const char *name, bool is_region)
{
    const xf_group *group = xf_mesh_group(&loaded->mesh, name, is_region);
    if (!group)
        fail_msg("no group \"%s\"", name);
    return group;
}

xf_box loaded_group_box(const loaded_mesh *loaded, const char *name)
{
    const xf_group *group = loaded_group(loaded, name, false);
    xf_box box = xf_box_empty();
    for (int i = 0; i < group->count; i++) {
        xf_vec corners[4];
        for (int k = xf_mesh_face_corners(&loaded->mesh, group->items[i], corners); k-- > 0;)
            xf_box_include(&box, corners[k]);
    }
    return box;
}

/* Gauss' three points along each axis; a simplex is a collapsed cube. */
static double cell_volume(const xf_map *map)
{
    const double points[3] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)};
    const double weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    const xf_shape_info *info = &xf_shapes[map->shape];
    double volume = 0;
    for (int p = 0; p < (info->dim == 2 ? 9 : 27); p++) {
        xf_vec xi = {{0}};
        double weight = 1;
        double room = 1;
        for (int a = 0, digits = p; a < info->dim; a++, digits /= 3) {
            xi.c[a] = room * points[digits % 3];
            weight *= room * weights[digits % 3];
            room -= info->simplex ? xi.c[a] : 0;
        }
        xf_mat tangents;
        xf_map_point(map, xi, &tangents);
        volume += weight * xf_determinant(&tangents);
    }
    return volume;
}

double loaded_volume(const loaded_mesh *loaded)
{
    double volume = 0;
    for (int c = 0; c < loaded->mesh.cell_count; c++) {
        xf_map map;
        xf_map_init(&map, &loaded->mesh, c);
        volume += cell_volume(&map);
    }
    return volume;
}

void assert_same_cells(const xf_mesh *a, const xf_mesh *b)
{
    assert_int_equal(a->vertex_count, b->vertex_count);
    assert_int_equal(a->cell_count, b->cell_count);
    for (int v = 0; v < a->vertex_count; v++)
        assert_near(xf_distance(a->vertices[v], b->vertices[v]), 0, 1e-12);
    assert_memory_equal(a->cells, b->cells, (size_t)a->cell_count * sizeof *a->cells);
    for (int c = 0; c < a->cell_count; c++) {
        const int first = a->cells[c].curved;
        const int count = first < 0 ? 0 : xf_shape_nodes(a->cells[c].shape, 2, NULL);
        for (int n = first; n < first + count; n++)
            assert_near(xf_distance(a->curved_nodes[n], b->curved_nodes[n]), 0, 1e-12);
    }
}

const char *small_file(const char *path, size_t *size)
{
    static char bytes[1 << 16];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    *size = fread(bytes, 1, sizeof bytes - 1, file);
    fclose(file);
    assert_true(*size < sizeof bytes - 1);
    bytes[*size] = '\0';
    return bytes;
}
