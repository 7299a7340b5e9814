#include "mesh/mesh.h"

#include "support/sample_meshes.h"

static const xf_box awkward = {{{0.1, -0.7, 1e3}}, {{0.3, 0.7, 1e3 + 0.1}}};

static void a_box_has_its_volume_and_surface(void **state)
{
    (void)state;
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++) {
        xf_mesh mesh = sample_mesh((sample_recipe){(xf_shape)shape, .cells = {3, 4, 5}});
        assert_int_equal(mesh.cell_count, ((int[]){24, 12, 360, 60})[shape]);
        assert_near(sample_volume(&mesh), 1, 1e-13);
        assert_near(sample_area(&mesh, mesh.boundary, mesh.boundary_count), 2 * mesh.dim, 1e-13);
        xf_mesh_free(&mesh);
    }
}

static void a_box_ends_exactly_and_is_symmetric(void **state)
{
    (void)state;
    xf_mesh mesh;
    xf_error error = {0};
    assert_ok(xf_mesh_box(&mesh, XF_HEX, awkward, (int[]){3, 6, 7}, &error), &error);
    assert_memory_equal(&mesh.box, &awkward, sizeof awkward);
    for (int j = 0; j <= 6; j++)
        assert_near(mesh.vertices[4 * j].c[1], -mesh.vertices[4 * (6 - j)].c[1], 0);
    xf_mesh_free(&mesh);
}

static void check_refused(xf_mesh *mesh, xf_status status, xf_error *error, const char *part)
{
    assert_int_equal(status, XF_BAD_INPUT);
    assert_contains(error->message, part);
    xf_error_clear(error);
    xf_mesh_free(mesh);
}

static void impossible_boxes_are_refused(void **state)
{
    (void)state;
    xf_mesh mesh;
    xf_error error = {0};
    const xf_box flat = {{{0, 1, 0}}, {{1, 1, 0}}};
    check_refused(&mesh, xf_mesh_box(&mesh, XF_TET, awkward, (int[]){2000, 2000, 2000}, &error),
                  &error, "4.8e+10 cells");
    check_refused(&mesh, xf_mesh_box(&mesh, XF_QUAD, awkward, (int[]){2, 0, 0}, &error), &error,
                  "0 cells along y");
    check_refused(&mesh, xf_mesh_box(&mesh, XF_QUAD, flat, (int[]){2, 2, 0}, &error), &error,
                  "no width at y = 1");
}

static void matched_faces_coincide_and_face_each_other(void **state)
{
    (void)state;
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++) {
        xf_mesh mesh = sample_mesh((sample_recipe){(xf_shape)shape, {3, 4, 5}, .shuffled = true});
        assert_int_equal(mesh.boundary_count, ((int[]){14, 14, 188, 94})[shape]);
        for (int face = 0; face < xf_face_id(mesh.cell_count, 0); face++) {
            const int other = mesh.across[face];
            if (other < 0)
                continue;
            xf_vec a[4];
            xf_vec b[4];
            const int count = xf_mesh_face_corners(&mesh, face, a);
            xf_mesh_face_corners(&mesh, other, b);
            assert_int_equal(mesh.across[other], face);
            assert_near(xf_distance(xf_mean(a, count), xf_mean(b, count)), 0, 1e-15);
            assert_near(xf_dot(xf_mesh_face_normal(&mesh, face), xf_mesh_face_normal(&mesh, other)),
                        -1, 1e-14);
        }
        xf_mesh_free(&mesh);
    }
}

static void many_cells_may_meet_at_a_vertex(void **state)
{
    (void)state;
    enum { COUNT = 500 };
    xf_vec vertices[COUNT + 1] = {{{0}}};
    xf_cell cells[COUNT];
    for (int i = 0; i < COUNT; i++) {
        vertices[i + 1] = sample_pipe(xf_vec_of(0, 4.0 * i / COUNT, 0));
        cells[i] = (xf_cell){XF_TRI, -1, {0, i + 1, (i + 1) % COUNT + 1}};
    }
    xf_mesh mesh = {2, vertices, COUNT + 1, cells, .cell_count = COUNT};
    xf_error error = {0};
    assert_ok(xf_mesh_finish(&mesh, &error), &error);
    assert_int_equal(mesh.boundary_count, COUNT);
    xf_mesh_free(&mesh);
}

static void overlapping_cells_are_refused_with_their_place(void **state)
{
    (void)state;
    xf_vec vertices[] = {{{0, 0}}, {{1, 0}}, {{0, 1}}, {{1, 1}}, {{0, -1}}};
    xf_cell cells[] = {{XF_TRI, -1, {0, 1, 2}}, {XF_TRI, -1, {0, 1, 3}}, {XF_TRI, -1, {1, 0, 4}}};
    xf_error error = {0};
    xf_mesh mesh = {2, vertices, 4, cells, .cell_count = 2};
    check_refused(&mesh, xf_mesh_finish(&mesh, &error), &error,
                  "same side of the edge at (0.5, 0)");
    mesh = (xf_mesh){2, vertices, 5, cells, .cell_count = 3};
    check_refused(&mesh, xf_mesh_finish(&mesh, &error), &error, "two cells share the edge at (0.5");
}

static void a_group_is_found_in_other_case_unless_ambiguous(void **state)
{
    (void)state;
    xf_group groups[] = {{.name = "Top"}, {.name = "TOP"}, {.name = "top", .is_region = true}};
    const xf_mesh mesh = {.groups = groups, .group_count = 3};
    assert_ptr_equal(xf_mesh_group(&mesh, "TOP", false), &groups[1]);
    assert_ptr_equal(xf_mesh_group(&mesh, "TOP", true), &groups[2]);
    assert_null(xf_mesh_group(&mesh, "top", false));
    assert_null(xf_mesh_group(&mesh, "to", true));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_has_its_volume_and_surface),
        cmocka_unit_test(a_box_ends_exactly_and_is_symmetric),
        cmocka_unit_test(impossible_boxes_are_refused),
        cmocka_unit_test(matched_faces_coincide_and_face_each_other),
        cmocka_unit_test(many_cells_may_meet_at_a_vertex),
        cmocka_unit_test(overlapping_cells_are_refused_with_their_place),
        cmocka_unit_test(a_group_is_found_in_other_case_unless_ambiguous),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
