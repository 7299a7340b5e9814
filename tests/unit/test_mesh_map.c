#include "mesh/map.h"

#include "support/sample_meshes.h"

/* (c . xi + 1)^order, which every cell of that order holds. */
static double power(xf_vec xi, int dim, int order, xf_vec *gradient)
{
    const xf_vec c = {{0.3, -0.7, dim == 3 ? 0.5 : 0}};
    *gradient = xf_scale(order * pow(xf_dot(c, xi) + 1, order - 1), c);
    return pow(xf_dot(c, xi) + 1, order);
}

static void check_reproduces(xf_shape shape, int order, xf_vec xi, const xf_vec *nodes, int count,
                             const double *values, const xf_vec *gradients)
{
    xf_vec gradient_miss;
    double miss = power(xi, xf_shapes[shape].dim, order, &gradient_miss);
    for (int n = 0; n < count; n++) {
        xf_vec unused;
        const double at_node = power(nodes[n], xf_shapes[shape].dim, order, &unused);
        miss -= at_node * values[n];
        gradient_miss = xf_step(gradient_miss, -at_node, gradients[n]);
    }
    assert_near(miss, 0, 1e-12);
    assert_near(xf_norm(gradient_miss), 0, 1e-11);
}

static void lagrange_polynomials_interpolate_and_reproduce_their_order(void **state)
{
    (void)state;
    uint64_t seed = 1;
    xf_vec nodes[XF_MAX_NODES];
    xf_vec gradients[XF_MAX_NODES];
    double values[XF_MAX_NODES];
    for (xf_shape shape = XF_TRI; shape < XF_SHAPE_COUNT; shape++) {
        const xf_vec xi = sample_reference_point(shape, &seed);
        xf_shape_linear(shape, xi, values, gradients);
        check_reproduces(shape, 1, xi, xf_shapes[shape].corners, xf_shapes[shape].corner_count,
                         values, gradients);
        for (int order = 1; order <= XF_MAX_ORDER - (shape == XF_HEX); order++) {
            const int count = xf_shape_nodes(shape, order, nodes);
            xf_shape_lagrange(shape, order, xi, values, gradients);
            check_reproduces(shape, order, xi, nodes, count, values, gradients);
            for (int n = 0; n < count; n++) {
                xf_shape_lagrange(shape, order, nodes[n], values, NULL);
                for (int m = 0; m < count; m++)
                    assert_near(values[m], m == n, 1e-13);
            }
        }
    }
}

static void faces_lie_at_depth_zero_and_look_outward(void **state)
{
    (void)state;
    for (xf_shape shape = XF_TRI; shape < XF_SHAPE_COUNT; shape++) {
        xf_shape_info info = xf_shapes[shape];
        xf_cell cell = {shape, -1, {0, 1, 2, 3, 4, 5, 6, 7}};
        const xf_mesh mesh = {.vertices = info.corners, .cells = &cell};
        for (int f = 0; f < info.face_count; f++)
            for (int i = 0; i < info.face_corner_count; i++) {
                const xf_vec corner = info.corners[info.faces[f][i]];
                assert_near(xf_shape_depth(shape, f, corner), 0, 0);
                assert_true(xf_shape_depth(shape, f,
                                           xf_add(corner, xf_mesh_face_normal(&mesh, f))) < -0.99);
            }
    }
}

static void tangents_are_the_derivatives_of_the_map(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int variant = 0; variant < 2 * XF_SHAPE_COUNT; variant++) {
        const xf_shape shape = (xf_shape)(variant / 2);
        xf_mesh mesh =
            sample_mesh((sample_recipe){shape, {1, 3, 1}, sample_pipe, variant % 2, 0, true});
        xf_map map;
        xf_mat tangents;
        xf_map_init(&map, &mesh, 1);
        const xf_vec xi = sample_reference_point(shape, &seed);
        assert_near(xf_distance(xf_map_invert(&map, xf_map_point(&map, xi, &tangents)), xi), 0,
                    1e-13);
        for (int a = 0; a < mesh.dim; a++) { /* a central difference is exact for a parabola */
            xf_vec step = {{0}};
            step.c[a] = 0.5;
            const xf_vec difference = xf_sub(xf_map_point(&map, xf_add(xi, step), NULL),
                                             xf_map_point(&map, xf_sub(xi, step), NULL));
            assert_near(xf_distance(tangents.row[a], difference), 0, 1e-13);
        }
        xf_mesh_free(&mesh);
    }
}

static void the_bulge_of_an_arc_is_its_sagitta(void **state)
{
    (void)state;
    xf_mesh mesh = sample_mesh((sample_recipe){XF_QUAD, {1, 3}, sample_pipe, .curved = true});
    xf_map map;
    xf_map_init(&map, &mesh, 0);
    assert_near(xf_map_bulge(&map), 2 * (1 - cos(XF_PI / 12)), 1e-15);
    xf_mesh_free(&mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lagrange_polynomials_interpolate_and_reproduce_their_order),
        cmocka_unit_test(faces_lie_at_depth_zero_and_look_outward),
        cmocka_unit_test(tangents_are_the_derivatives_of_the_map),
        cmocka_unit_test(the_bulge_of_an_arc_is_its_sagitta),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
