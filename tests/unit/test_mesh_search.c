#include "mesh/search.h"

#include "support/sample_meshes.h"

static xf_vec grade(xf_vec x)
{
    return xf_vec_of(pow(1e6, x.c[0]), pow(1e6, x.c[1]), 1e3 * x.c[2]);
}

static bool count_visit(void *user, int cell)
{
    ((int *)user)[cell]++;
    return true;
}

static void a_visit_meets_the_cells_that_a_scan_does(void **state)
{
    (void)state;
    xf_mesh mesh = sample_mesh((sample_recipe){XF_QUAD, {30, 30}, grade, .shuffled = true});
    uint64_t seed = 1;
    for (int trial = 0; trial < 20; trial++) {
        const xf_vec x = grade(sample_reference_point(XF_QUAD, &seed));
        const xf_box box = {x, xf_scale(5, x)};
        int visits[900] = {0};
        xf_mesh_visit(&mesh, box, count_visit, visits);
        for (int cell = 0; cell < mesh.cell_count; cell++) {
            xf_vec corners[XF_MAX_CORNERS];
            const xf_box own = xf_box_of(corners, xf_mesh_corners(&mesh, cell, corners));
            assert_int_equal(visits[cell], xf_boxes_meet(&own, &box));
        }
    }
    xf_mesh_free(&mesh);
}

static void points_are_located_in_curved_cells_and_their_skeletons(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int variant = 0; variant < 2 * XF_SHAPE_COUNT; variant++) {
        const xf_shape shape = (xf_shape)(variant / 2);
        const bool skeleton = variant % 2;
        xf_mesh mesh = sample_mesh((sample_recipe){shape, {3, 5, 2}, sample_pipe, true, 0.1, true});
        for (int cell = 0; cell < mesh.cell_count; cell++) {
            xf_map map;
            xf_map_init(&map, &mesh, cell);
            const xf_vec xi = sample_reference_point(shape, &seed);
            const xf_vec x = (skeleton ? xf_map_skeleton_point : xf_map_point)(&map, xi, NULL);
            xf_vec found;
            assert_int_equal(xf_mesh_locate(&mesh, x, skeleton, &found), cell);
            assert_near(xf_distance(found, xi), 0, 1e-12);
        }
        xf_mesh_free(&mesh);
    }
}

static void only_round_off_outside_counts_as_inside(void **state)
{
    (void)state;
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++) {
        xf_vec (*turn)(xf_vec) = shape < XF_TET ? sample_turn_in_plane : sample_turn;
        xf_mesh mesh = sample_mesh((sample_recipe){(xf_shape)shape, {7, 2, 2}, .move = turn});
        xf_vec xi;
        assert_true(xf_mesh_locate(&mesh, turn(xf_vec_of(-5e-13, 0.3, 0)), false, &xi) >= 0);
        assert_int_equal(xf_mesh_locate(&mesh, turn(xf_vec_of(-5e-12, 0.3, 0)), false, &xi), -1);
        xf_mesh_free(&mesh);
    }
}

static void the_nearest_boundary_point_of_a_turned_box_is_exact(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++) {
        xf_vec (*turn)(xf_vec) = shape < XF_TET ? sample_turn_in_plane : sample_turn;
        xf_mesh mesh =
            sample_mesh((sample_recipe){(xf_shape)shape, {6, 5, 4}, turn, .jitter = 0.2});
        for (int trial = 0; trial < 100; trial++) {
            xf_vec x = {{0}};
            xf_vec beyond = {{0}};
            double depth = INFINITY;
            for (int a = 0; a < mesh.dim; a++) {
                x.c[a] = random_between(&seed, -0.3, 1.3);
                beyond.c[a] = x.c[a] - xf_clamp(x.c[a], 0, 1);
                depth = fmin(depth, fmin(x.c[a], 1 - x.c[a]));
            }
            const xf_boundary_point nearest = xf_mesh_nearest_boundary(&mesh, turn(x));
            assert_near(nearest.distance, fmax(depth, xf_norm(beyond)), 1e-13);
            assert_near(xf_distance(nearest.point, turn(x)), nearest.distance, 1e-13);
        }
        xf_mesh_free(&mesh);
    }
}

static double bulge_near(const xf_mesh *mesh, xf_vec x)
{
    return xf_mesh_facet_bulge(mesh, xf_mesh_nearest_boundary(mesh, x).face);
}

static void the_facets_of_a_pipe_have_its_sagitta_and_its_ends_none(void **state)
{
    (void)state;
    for (int variant = 0; variant < 2 * XF_SHAPE_COUNT; variant++) {
        const xf_shape shape = (xf_shape)(variant / 2);
        xf_mesh mesh =
            sample_mesh((sample_recipe){shape, {2, 6, 3}, sample_pipe, variant % 2, 0, true});
        for (int i = 0; i < mesh.boundary_count; i++) {
            xf_vec x[4];
            const int count = xf_mesh_face_corners(&mesh, mesh.boundary[i], x);
            const xf_vec centre = xf_mean(x, count);
            const xf_vec normal = xf_mesh_face_normal(&mesh, mesh.boundary[i]);
            const bool round = fabs(normal.c[0] * centre.c[0] + normal.c[1] * centre.c[1]) > 0.5;
            const double sagitta = hypot(x[0].c[0], x[0].c[1]) * (1 - cos(XF_PI / 24));
            if (round || variant % 2 == 0)
                assert_near(xf_mesh_facet_bulge(&mesh, mesh.boundary[i]), round * sagitta,
                            round * 0.01 * sagitta);
        }
        xf_mesh_free(&mesh);
    }
}

static xf_vec ball_shell(xf_vec x)
{
    const xf_vec flat = sample_pipe(xf_vec_of(x.c[0], x.c[1], 0));
    const double latitude = 1.2 * x.c[2];
    return xf_step(xf_scale(cos(latitude), flat), sin(latitude), xf_vec_of(0, 0, 1 + x.c[0]));
}

static void the_facets_of_a_sphere_have_about_its_sagitta(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int shape = XF_TET; shape <= XF_HEX; shape++) {
        xf_mesh mesh = sample_mesh((sample_recipe){(xf_shape)shape, {4, 8, 6}, .move = ball_shell});
        for (int trial = 0; trial < 50; trial++) {
            const xf_vec x = ball_shell(
                xf_vec_of(1, random_between(&seed, 0.05, 0.95), random_between(&seed, 0.05, 0.95)));
            const xf_boundary_point nearest = xf_mesh_nearest_boundary(&mesh, x);
            const double bulge = xf_mesh_facet_bulge(&mesh, nearest.face);
            assert_true(nearest.distance < 2 * bulge);
            assert_true(bulge < 0.03); /* R (0.2^2 + 0.2^2) / 8 = 0.02 at the equator */
        }
        xf_mesh_free(&mesh);
    }
}

enum { PROFILE_FACES = 7 };
static const double *headings; /* in degrees, of unit faces end to end */

static xf_vec profile(xf_vec x)
{
    xf_vec point = {{0, 3 * x.c[1], x.c[2]}};
    for (int i = 0; i < lround(PROFILE_FACES * x.c[0]); i++)
        point = xf_add(
            point, xf_vec_of(cos(headings[i] * XF_PI / 180), sin(headings[i] * XF_PI / 180), 0));
    return point;
}

static void flat_sides_beside_fillets_and_shallow_corners_have_no_bulge(void **state)
{
    (void)state;
    static const struct {
        double headings[PROFILE_FACES];
        const char *kinds; /* flat or round */
    } cases[] = {{{0, 0, 10, 30, 50, 60, 60}, "ffrrrff"},
                 {{0, 0, 0, 20, 20, 20, 40}, "fffffff"},
                 {{0, 0, 0, 30, 60, 60, 60}, "fffffff"},
                 {{-50, -30, -10, 0, 10, 30, 50}, "rrrfrrr"}};
    for (int variant = 0; variant < 4 * XF_SHAPE_COUNT; variant++) {
        headings = cases[variant % 4].headings;
        xf_mesh mesh = sample_mesh((sample_recipe){
            (xf_shape)(variant / 4), {PROFILE_FACES, 2, 1}, profile, .shuffled = true});
        for (int i = 0; i < 2 * PROFILE_FACES; i++) {
            const int face = i / 2;
            const double z = mesh.dim == 3 ? 0.2 + 0.6 * (i % 2) : 0;
            const xf_vec x = xf_lerp(profile(xf_vec_of((double)face / PROFILE_FACES, 0, z)),
                                     profile(xf_vec_of((face + 1.0) / PROFILE_FACES, 0, z)), 0.5);
            const bool round = cases[variant % 4].kinds[face] == 'r';
            assert_near(bulge_near(&mesh, x), round * tan(5 * XF_PI / 180) / 2, round * 1e-3);
        }
        xf_mesh_free(&mesh);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_visit_meets_the_cells_that_a_scan_does),
        cmocka_unit_test(points_are_located_in_curved_cells_and_their_skeletons),
        cmocka_unit_test(only_round_off_outside_counts_as_inside),
        cmocka_unit_test(the_nearest_boundary_point_of_a_turned_box_is_exact),
        cmocka_unit_test(the_facets_of_a_pipe_have_its_sagitta_and_its_ends_none),
        cmocka_unit_test(the_facets_of_a_sphere_have_about_its_sagitta),
        cmocka_unit_test(flat_sides_beside_fillets_and_shallow_corners_have_no_bulge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
