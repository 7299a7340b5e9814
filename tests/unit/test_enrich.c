/* The enriched basis: its gradients, and where it jumps. */
#include "enrich/element.h"
#include "mesh/search.h"
#include "support/cracked.h"

static void branch_functions_follow_their_polar_formulas(void **state)
{
    (void)state;
    const double r = 0.3;
    for (int step = -9; step <= 9; step++) {
        const double t = step * 0.5; /* past pi, as behind a kink */
        const xf_frame frame = {.along_e1 = r * cos(t), .along_e2 = r * sin(t)};
        const double s = sqrt(r) * sin(t / 2), c = sqrt(r) * cos(t / 2);
        const double expected[XF_MOST_BRANCHES] = {s, c, s * sin(t), c * sin(t), s * r * cos(t)};
        double values[XF_MOST_BRANCHES];
        xf_branch_functions(&frame, (xf_sheet){cos(t / 2 + 0.4), sin(t / 2 + 0.4)}, values, NULL);
        for (int m = 0; m < XF_MOST_BRANCHES; m++)
            assert_near(values[m], expected[m], 1e-14);
    }
}

static void check_gradients_at(xf_element *element, xf_vec inside)
{
    const int region = xf_element_region_at(element, inside);
    const xf_vec xi = xf_map_invert_skeleton(&element->map, inside);
    xf_sample middle, sides[2];
    xf_element_evaluate(element, region, xi, true, &middle);
    for (int a = 0; a < element->dim; a++) {
        for (int side = 0; side < 2; side++) {
            xf_vec moved = xi;
            moved.c[a] += side ? 1e-6 : -1e-6;
            xf_element_evaluate(element, region, moved, false, &sides[side]);
        }
        for (int f = 0; f < element->function_count; f++)
            assert_near(xf_dot(middle.gradients[f], xf_sub(sides[1].x, sides[0].x)),
                        sides[1].values[f] - sides[0].values[f], 1e-13);
    }
}

static xf_vec bend(xf_vec x)
{
    return xf_vec_of(x.c[0] + 0.1 * x.c[1] * x.c[1], x.c[1] + 0.1 * x.c[0] * x.c[0], x.c[2]);
}

static void gradients_match_differences_on_curved_cells(void **state)
{
    (void)state;
    xf_vec line[3] = {{{-1, 0.4, 0}}, {{0.3, 0.45, 0}}, {{0.57, 0.6, 0}}};
    xf_vec sheet[4] = {{{-1, 0.4, -1}}, {{-1, 0.5, 2}}, {{0.6, 0.6, 2}}, {{0.6, 0.5, -1}}};
    for (xf_shape shape = XF_TRI; shape < XF_SHAPE_COUNT; shape++) {
        const bool plane = xf_shapes[shape].dim == 2;
        cracked_body body;
        cracked_cut(&body, (sample_recipe){shape, {4, 4, 2}, bend, true, 0.1, true},
                    plane ? line : sheet, plane ? 3 : 4);
        cracked_enrich(&body, 2, 0.3);
        int enriched = 0;
        for (int index = 0; index < body.space.element_count; index++) {
            xf_element element;
            xf_element_init(&element, &body.space, index);
            check_gradients_at(&element, xf_element_inside(&body.space, index));
            enriched += element.enrichment_count > 0;
        }
        assert_true(enriched > 4);
        cracked_free(&body);
    }
}

/* A field whose coefficients are arbitrary, but not zero. */
static double field_at(const cracked_body *body, xf_vec x)
{
    xf_vec xi;
    const int cell = xf_mesh_locate(&body->mesh, x, true, &xi);
    assert_true(cell >= 0);
    xf_element element;
    xf_sample sample;
    xf_element_init(&element, &body->space,
                    xf_space_element(&body->space, cell, xf_cut_part_at(&body->cut, cell, x)));
    xf_element_evaluate(&element, xf_element_region_at(&element, x), xi, false, &sample);
    double value = 0;
    for (int f = 0; f < element.function_count; f++)
        value += sample.values[f] * sin(1 + 2.3 * element.functions[f]);
    return value;
}

/* Narrows a -> b to where the field changes most, and returns the change that is left. */
static double narrow(const cracked_body *body, xf_vec *a, xf_vec *b)
{
    for (int halving = 0; halving < 22; halving++) {
        const xf_vec middle = xf_lerp(*a, *b, 0.5);
        const double value = field_at(body, middle);
        *(fabs(value - field_at(body, *a)) > fabs(value - field_at(body, *b)) ? b : a) = middle;
    }
    return fabs(field_at(body, *a) - field_at(body, *b));
}

static void check_jumps(xf_shape shape, xf_vec *points, int count)
{
    cracked_body body;
    cracked_cut(&body, (sample_recipe){shape, {10, 10}, .jitter = 0.1}, points, count);
    cracked_enrich(&body, 1, 0.6);
    enum { LINES = 14, STEPS = 70 };
    for (int i = 0; i < 2 * LINES * STEPS; i++) {
        const int axis = i % 2, line = i / 2 % LINES, step = i / 2 / LINES;
        xf_vec a = {{0}};
        a.c[axis] = (step + 0.13) / (STEPS + 1);
        a.c[1 - axis] = (line + 0.41) / LINES;
        xf_vec b = a;
        b.c[axis] += 1.0 / (STEPS + 1);
        if (narrow(&body, &a, &b) > 1e-5)
            assert_near(xf_crack_distance(body.cracks.cracks, a), 0, 1e-7);
    }
    for (int i = 0; i < 5 * (count - 1); i++) {
        const xf_vec from = points[i / 5], to = points[i / 5 + 1];
        const xf_vec x = xf_lerp(from, to, 0.1 + 0.2 * (i % 5)), left = xf_left(xf_sub(to, from));
        const double jump =
            field_at(&body, xf_step(x, 1e-8, left)) - field_at(&body, xf_step(x, -1e-8, left));
        assert_true(fabs(jump) > 1e-5);
    }
    cracked_free(&body);
}

static void a_field_jumps_on_a_kinked_crack_and_nowhere_else(void **state)
{
    (void)state;
    xf_vec zigzag[4] = {{{0.17, 0.33, 0}}, {{0.42, 0.58, 0}}, {{0.62, 0.42, 0}}, {{0.66, 0.45, 0}}};
    xf_vec hook[4] = {{{0, 0.33, 0}}, {{0.73, 0.36, 0}}, {{0.76, 0.64, 0}}, {{0.44, 0.67, 0}}};
    for (xf_shape shape = XF_TRI; shape <= XF_QUAD; shape++) {
        check_jumps(shape, zigzag, 4);
        check_jumps(shape, hook, 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(branch_functions_follow_their_polar_formulas),
        cmocka_unit_test(gradients_match_differences_on_curved_cells),
        cmocka_unit_test(a_field_jumps_on_a_kinked_crack_and_nowhere_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
