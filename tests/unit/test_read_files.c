/* Whole files as Gmsh writes them, in every format. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/mesh_files.h"

/* The area between a circle's centre and n parabolas that each pass through three of its points:
   a triangle, and by Archimedes two thirds of chord times height. */
static double sector_area(double radius, double angle, int n)
{
    const double half = angle / n / 2;
    return n * radius * radius * sin(half) * (cos(half) + 4.0 / 3 * (1 - cos(half)));
}

static double ring_area(double angle, int n)
{
    return sector_area(2, angle, n) - sector_area(1, angle, n);
}

static void assert_same_group(const loaded_mesh *a, const loaded_mesh *b, const char *name,
                              bool is_region)
{
    const xf_group *first = loaded_group(a, name, is_region);
    const xf_group *second = loaded_group(b, name, is_region);
    assert_int_equal(first->count, second->count);
    assert_memory_equal(first->items, second->items, (size_t)first->count * sizeof(int));
}

static void every_format_gives_the_same_mesh(void **state)
{
    (void)state;
    static const char *const paths[] = {TEST_MESHES "plate-22.msh",
                                        TEST_MESHES "plate-22-binary.msh",
                                        TEST_MESHES "plate-22-parametric.msh",
                                        TEST_MESHES "plate-40.msh",
                                        TEST_MESHES "plate-41-binary.msh",
                                        TEST_MESHES "plate-41-parametric.msh",
                                        TEST_MESHES "plate.inp"};
    loaded_mesh first;
    load_mesh_file(&first, TEST_MESHES "plate-41.msh", 2);
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        loaded_mesh other;
        load_mesh_file(&other, paths[i], 2);
        assert_same_cells(&first.mesh, &other.mesh);
        assert_same_group(&first, &other, "bore", false);
        assert_same_group(&first, &other, "bottom", false);
        assert_same_group(&first, &other, "upper", true);
        assert_same_group(&first, &other, "body", true);
        xf_mesh_free(&other.mesh);
    }
    xf_mesh_free(&first.mesh);
}

static void curved_plates_have_their_exact_area_and_groups(void **state)
{
    (void)state;
    static const char *const paths[] = {
        TEST_MESHES "plate-41.msh", TEST_MESHES "plate-quad8.msh", TEST_MESHES "plate-quad8.inp",
        TEST_MESHES "plate-22-partitioned.msh", TEST_MESHES "plate-41-partitioned.msh"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        loaded_mesh plate;
        load_mesh_file(&plate, paths[i], 2);
        assert_near(loaded_volume(&plate), ring_area(XF_PI / 2, 6), 1e-8);
        assert_int_equal(loaded_group(&plate, "lower", true)->count, 9);
        assert_int_equal(loaded_group(&plate, "upper", true)->count, 18);
        assert_int_equal(loaded_group(&plate, "bore", false)->count, 6);
        assert_near(loaded_group_box(&plate, "bore").max.c[0], 1, 1e-12);
        int curved = 0;
        for (int c = 0; c < plate.mesh.cell_count; c++)
            curved += plate.mesh.cells[c].curved >= 0;
        assert_int_equal(curved, 2 * 6);
        xf_mesh_free(&plate.mesh);
    }
}

static void curved_solids_have_their_exact_volume_in_both_node_orders(void **state)
{
    (void)state;
    static const char *const paths[][2] = {
        {TEST_MESHES "sector-tet10.msh", TEST_MESHES "sector-tet10.inp"},
        {TEST_MESHES "sector-hex20.msh", TEST_MESHES "sector-hex20.inp"},
        {TEST_MESHES "sector-hex27.msh", TEST_MESHES "sector-hex27.inp"}};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        loaded_mesh gmsh;
        loaded_mesh abaqus;
        load_mesh_file(&gmsh, paths[i][0], 3);
        load_mesh_file(&abaqus, paths[i][1], 3);
        assert_near(loaded_volume(&gmsh), ring_area(XF_PI / 4, 3), 1e-8);
        assert_near(loaded_group_box(&gmsh, "bore").max.c[0], 1, 1e-12);
        assert_same_cells(&gmsh.mesh, &abaqus.mesh);
        assert_same_group(&gmsh, &abaqus, "bore", false);
        assert_int_equal(gmsh.warning_count + abaqus.warning_count, 0);
        xf_mesh_free(&gmsh.mesh);
        xf_mesh_free(&abaqus.mesh);
    }
}

static void groups_without_a_name_go_by_their_number(void **state)
{
    (void)state;
    loaded_mesh plate;
    load_mesh_file(&plate, TEST_MESHES "plate-1.msh", 2);
    assert_near(loaded_volume(&plate), ring_area(XF_PI / 2, 6), 1e-8);
    assert_int_equal(loaded_group(&plate, "3", true)->count, 27);
    assert_int_equal(loaded_group(&plate, "7", false)->count, 6);
    xf_mesh_free(&plate.mesh);
}

static void groups_of_inner_faces_and_of_points_are_left_out(void **state)
{
    (void)state;
    loaded_mesh plate;
    load_mesh_file(&plate, TEST_MESHES "plate-41.msh", 2);
    assert_null(xf_mesh_group(&plate.mesh, "diagonal", false));
    assert_null(xf_mesh_group(&plate.mesh, "corner", false));
    assert_int_equal(plate.warning_count, 1);
    assert_contains(plate.warnings, "groups: diagonal\n");
    xf_mesh_free(&plate.mesh);
}

static void assert_file_refused(const char *path, int dim, const char *part)
{
    loaded_mesh loaded;
    assert_int_equal(try_mesh_file(&loaded, path, dim), XF_BAD_INPUT);
    assert_memory_equal(loaded.error.message, path, strlen(path));
    assert_contains(loaded.error.message, part);
    xf_mesh_free(&loaded.mesh);
}

static void the_wrong_dimension_gets_the_cure(void **state)
{
    (void)state;
    assert_file_refused(TEST_MESHES "sector-hex20.msh", 2, "\"model\": \"solid\"");
    assert_file_refused(TEST_MESHES "plate.inp", 3, "\"plane_strain\"");
}

static void what_is_no_mesh_is_refused(void **state)
{
    (void)state;
    assert_file_refused(TEST_MESHES "absent.msh", 2, "cannot read");
    assert_file_refused(TEST_MESHES, 2, "not a regular file");
    assert_file_refused(TEST_MESHES "plate.geo", 2, "Gmsh .msh or Abaqus .inp");
    assert_mesh_refused(" \n", 2, "empty");
    assert_mesh_refused("\xFF\xFE$", 2, "UTF-16");
}

/* Cuts the file at many places before `last`, or before its end. */
static void assert_cuts_refused(const char *path, const char *last)
{
    size_t size = 0;
    const char *bytes = small_file(path, &size);
    const size_t end = last ? (size_t)(strstr(bytes, last) - bytes) : size - 1;
    for (size_t cut = 0; cut < end; cut += 7) {
        if (last && cut > 0 && bytes[cut - 1] == '\n')
            continue;
        xf_mesh mesh;
        xf_error error = {0};
        if (xf_mesh_parse(&mesh, bytes, cut, last ? 3 : 2, NULL, &error) != XF_BAD_INPUT)
            fail_msg("%s passes when cut at byte %zu", path, cut);
        xf_mesh_free(&mesh);
    }
}

static void a_truncated_file_is_refused(void **state)
{
    (void)state;
    assert_cuts_refused(TEST_MESHES "plate-1.msh", NULL);
    assert_cuts_refused(TEST_MESHES "plate-22-binary.msh", NULL);
    assert_cuts_refused(TEST_MESHES "plate-41.msh", NULL);
    assert_cuts_refused(TEST_MESHES "plate-41-binary.msh", NULL);
    assert_cuts_refused(TEST_MESHES "sector-hex20.inp", "\n*ELSET");
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    static const char *const paths[] = {TEST_MESHES "plate-22.msh",
                                        TEST_MESHES "plate-41-partitioned.msh",
                                        TEST_MESHES "assembly.inp", TEST_MESHES "included.inp"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            loaded_mesh loaded;
            xf_memory_fail_after(successes);
            const xf_status status = try_mesh_file(&loaded, paths[i], 2);
            failed = xf_memory_fail_after(-1);
            assert_int_equal(status, failed ? XF_FAILED : XF_OK);
            assert_int_equal(status, loaded.error.status);
            xf_mesh_free(&loaded.mesh);
        }
    }
}

static void the_examples_have_their_true_size(void **state)
{
    (void)state;
    const struct {
        const char *path;
        int dim;
        double volume, within;
    } examples[] = {
        {XF_SOURCE_DIR "/cases/meshes/hole.msh", 2, 200 - XF_PI, 1e-8},
        {XF_SOURCE_DIR "/cases/meshes/compact-tension.msh", 2, 62.5 * 60 - 2 * XF_PI * 6.25 * 6.25,
         1e-6},
        {XF_SOURCE_DIR "/cases/meshes/three-hole-beam.msh", 2, 160 - 3 * XF_PI / 16, 1e-7},
        {XF_SOURCE_DIR "/cases/meshes/pipe.msh", 3, 40 * XF_PI * (12.5 * 12.5 - 100), 1e-4}};
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) {
        loaded_mesh loaded;
        load_mesh_file(&loaded, examples[i].path, examples[i].dim);
        assert_near(loaded_volume(&loaded) / examples[i].volume, 1, examples[i].within);
        assert_int_equal(loaded.warning_count, 0);
        xf_mesh_free(&loaded.mesh);
    }
}

/* Every .msh and .inp file in the folder that XF_EXTRA_MESHES names. */
static void extra_meshes_load(void **state)
{
    (void)state;
    const char *folder = getenv("XF_EXTRA_MESHES");
    if (!folder) {
        skip();
        return;
    }
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*.{msh,inp}", folder);
    glob_t found;
    assert_int_equal(glob(pattern, GLOB_BRACE, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        loaded_mesh loaded;
        if (try_mesh_file(&loaded, found.gl_pathv[i], 2) != XF_OK) {
            assert_contains(loaded.error.message, "the mesh is 3D");
            xf_mesh_free(&loaded.mesh);
            load_mesh_file(&loaded, found.gl_pathv[i], 3);
        }
        assert_true(loaded_volume(&loaded) > 0);
        xf_mesh_free(&loaded.mesh);
    }
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_the_same_mesh),
        cmocka_unit_test(curved_plates_have_their_exact_area_and_groups),
        cmocka_unit_test(curved_solids_have_their_exact_volume_in_both_node_orders),
        cmocka_unit_test(groups_without_a_name_go_by_their_number),
        cmocka_unit_test(groups_of_inner_faces_and_of_points_are_left_out),
        cmocka_unit_test(the_wrong_dimension_gets_the_cure),
        cmocka_unit_test(what_is_no_mesh_is_refused),
        cmocka_unit_test(a_truncated_file_is_refused),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(the_examples_have_their_true_size),
        cmocka_unit_test(extra_meshes_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
