#include "support/sample_meshes.h"

static void *allocate(xf_mesh *mesh, int count, size_t size)
{
    xf_error error = {0};
    void *block = xf_pool_alloc(&mesh->pool, (size_t)count, size, &error);
    assert_non_null(block);
    return block;
}

static int *permutation(xf_mesh *mesh, int count, uint64_t *seed)
{
    int *order = allocate(mesh, count, sizeof *order);
    for (int i = 0; i < count; i++) {
        const int j = (int)random_between(seed, 0, i + 1);
        order[i] = order[j];
        order[j] = i;
    }
    return order;
}

static void shuffle(xf_mesh *mesh, uint64_t *seed)
{
    static const int turned[XF_SHAPE_COUNT][XF_MAX_CORNERS] = {
        {1, 2, 0}, {1, 2, 3, 0}, {1, 2, 0, 3}, {1, 2, 3, 0, 5, 6, 7, 4}};
    const int *vertex_to = permutation(mesh, mesh->vertex_count, seed);
    const int *cell_to = permutation(mesh, mesh->cell_count, seed);
    xf_vec *vertices = allocate(mesh, mesh->vertex_count, sizeof *vertices);
    xf_cell *cells = allocate(mesh, mesh->cell_count, sizeof *cells);
    for (int v = 0; v < mesh->vertex_count; v++)
        vertices[vertex_to[v]] = mesh->vertices[v];
    for (int c = 0; c < mesh->cell_count; c++) {
        const xf_cell *old = &mesh->cells[c];
        const bool turn = random_between(seed, 0, 1) < 0.5;
        cells[cell_to[c]] = *old;
        for (int i = 0; i < xf_shapes[old->shape].corner_count; i++)
            cells[cell_to[c]].vertex[i] = vertex_to[old->vertex[turn ? turned[old->shape][i] : i]];
    }
    mesh->vertices = vertices;
    mesh->cells = cells;
}

static void jitter(xf_mesh *mesh, const sample_recipe *recipe, uint64_t *seed)
{
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int a = 0; a < mesh->dim; a++) {
            double *x = &mesh->vertices[v].c[a];
            if (*x != 0 && *x != 1)
                *x += random_between(seed, -recipe->jitter, recipe->jitter) / recipe->cells[a];
        }
}

static void add_groups(xf_mesh *mesh)
{
    xf_group *groups = mesh->groups = allocate(mesh, 2, sizeof *groups);
    mesh->group_count = 2;
    groups[0] = (xf_group){"Start", false, allocate(mesh, mesh->cell_count, sizeof(int)), 0};
    groups[1] = (xf_group){"Half", true, allocate(mesh, mesh->cell_count, sizeof(int)), 0};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        xf_vec corners[XF_MAX_CORNERS];
        if (xf_mean(corners, xf_mesh_corners(mesh, cell, corners)).c[0] < 0.5)
            groups[1].items[groups[1].count++] = cell;
        for (int f = 0; f < xf_shapes[mesh->cells[cell].shape].face_count; f++)
            if (xf_mean(corners, xf_mesh_face_corners(mesh, xf_face_id(cell, f), corners)).c[0] ==
                0)
                groups[0].items[groups[0].count++] = xf_face_id(cell, f);
    }
}

static void curve(xf_mesh *mesh, const sample_recipe *recipe)
{
    xf_vec nodes[XF_MAX_CURVED_NODES];
    const int count = xf_shape_nodes(recipe->shape, 2, nodes);
    mesh->curved_nodes = allocate(mesh, count * mesh->cell_count, sizeof(xf_vec));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        xf_map map;
        xf_map_init(&map, mesh, cell);
        mesh->cells[cell].curved = count * cell;
        for (int n = 0; n < count; n++)
            mesh->curved_nodes[count * cell + n] = recipe->move(xf_map_point(&map, nodes[n], NULL));
    }
}

xf_mesh sample_mesh(sample_recipe recipe)
{
    xf_mesh mesh;
    xf_error error = {0};
    uint64_t seed = 1;
    const xf_box unit = {{{0, 0, 0}}, {{1, 1, 1}}};
    assert_ok(xf_mesh_box(&mesh, recipe.shape, unit, recipe.cells, &error), &error);
    jitter(&mesh, &recipe, &seed);
    if (recipe.shuffled)
        shuffle(&mesh, &seed);
    add_groups(&mesh);
    if (recipe.curved)
        curve(&mesh, &recipe);
    for (int v = 0; recipe.move && v < mesh.vertex_count; v++)
        mesh.vertices[v] = recipe.move(mesh.vertices[v]);
    assert_ok(xf_mesh_finish(&mesh, &error), &error);
    return mesh;
}

xf_vec sample_pipe(xf_vec x)
{
    const double angle = XF_PI / 2 * x.c[1];
    return xf_vec_of((1 + x.c[0]) * cos(angle), (1 + x.c[0]) * sin(angle), x.c[2]);
}

xf_vec sample_turn(xf_vec x)
{
    static const xf_mat sevenths = {{{{2, 3, 6}}, {{3, -6, 2}}, {{6, 2, -3}}}};
    return xf_scale(1.0 / 7, xf_apply(&sevenths, x));
}

xf_vec sample_turn_in_plane(xf_vec x)
{
    return xf_step(xf_scale(12.0 / 13, x), 5.0 / 13, xf_left(x));
}

double sample_cell_volume(const xf_mesh *mesh, int cell)
{
    const double points[3] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)};
    const double weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    xf_map map;
    xf_map_init(&map, mesh, cell);
    double volume = 0;
    for (int p = 0; p < (mesh->dim == 2 ? 9 : 27); p++) {
        xf_vec xi = {{0}};
        double weight = 1;
        double room = 1; /* a simplex is a collapsed cube */
        for (int a = 0, digits = p; a < mesh->dim; a++, digits /= 3) {
            xi.c[a] = room * points[digits % 3];
            weight *= room * weights[digits % 3];
            room -= xf_shapes[map.shape].simplex ? xi.c[a] : 0;
        }
        xf_mat tangents;
        xf_map_skeleton_point(&map, xi, &tangents);
        assert_true(xf_determinant(&tangents) > 0);
        xf_map_point(&map, xi, &tangents);
        assert_true(xf_determinant(&tangents) > 0);
        volume += weight * xf_determinant(&tangents);
    }
    return volume;
}

double sample_volume(const xf_mesh *mesh)
{
    double volume = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        volume += sample_cell_volume(mesh, cell);
    return volume;
}

double sample_area(const xf_mesh *mesh, const int *faces, int count)
{
    double area = 0;
    for (int i = 0; i < count; i++) {
        xf_vec x[4];
        const int corners = xf_mesh_face_corners(mesh, faces[i], x);
        area += corners == 2 ? xf_distance(x[0], x[1]) : 0;
        for (int c = 2; c < corners; c++)
            area += xf_norm(xf_cross(xf_sub(x[c - 1], x[0]), xf_sub(x[c], x[0]))) / 2;
    }
    return area;
}

xf_vec sample_reference_point(xf_shape shape, uint64_t *seed)
{
    xf_vec xi = {{0}};
    do
        for (int a = 0; a < xf_shapes[shape].dim; a++)
            xi.c[a] = random_between(seed, 0, 1);
    while (xf_shape_depth(shape, 0, xi) < 0);
    return xi;
}
