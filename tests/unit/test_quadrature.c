/* Gauss rules on polynomials, and the graded rules on the 1 / r of a tip's stiffness. */
#include "base/quadrature.h"
#include "integrate/points.h"
#include "support/cracked.h"

static void gauss_rules_are_exact_to_their_degree(void **state)
{
    (void)state;
    for (int power = 0; power < 3; power++)
        for (int count = 1; count <= XF_MAX_GAUSS; count++)
            for (int degree = 0; degree < 2 * count; degree++) {
                const xf_gauss_rule *rule = xf_gauss(count, power);
                double sum = 0;
                for (int i = 0; i < rule->count; i++)
                    sum += rule->weight[i] * pow(rule->x[i], degree);
                assert_near(sum, 1.0 / (degree + power + 1), 1e-14);
            }
}

static void check_monomial(int dim, bool simplex, int count, const int powers[3])
{
    double exact = simplex ? 1 / tgamma(powers[0] + powers[1] + powers[2] + dim + 1) : 1, sum = 0;
    for (int a = 0; a < dim; a++)
        exact *= simplex ? tgamma(powers[a] + 1) : 1.0 / (powers[a] + 1);
    for (int i = 0; i < xf_product_size(dim, count); i++) {
        xf_vec x;
        double term = xf_product_point(dim, simplex, count, i, &x);
        for (int a = 0; a < dim; a++)
            term *= pow(x.c[a], powers[a]);
        sum += term;
    }
    assert_near(sum / exact, 1, 1e-12);
}

static void product_rules_are_exact_to_their_degree(void **state)
{
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (int count = 1; count <= 4; count++) {
            const int n = 2 * count;
            for (int index = 0; index < xf_product_size(dim, n); index++) {
                const int powers[3] = {index % n, index / n % n, index / n / n};
                check_monomial(dim, false, count, powers);
                if (powers[0] + powers[1] + powers[2] < n)
                    check_monomial(dim, true, count, powers);
            }
        }
}

/* The integral of 1 / r over the unit square, as four rectangles with a corner at the tip. */
static double inverse_radius_integral(xf_vec tip)
{
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        const double a = fabs(corner % 2 - tip.c[0]), b = fabs((corner > 1) - tip.c[1]);
        sum += a * asinh(b / a) + b * asinh(a / b);
    }
    return sum;
}

/* Of 1 / r over the body, and of 1 / sqrt(r) over both faces of the crack. */
static void integrate(const xf_space *space, xf_vec tip, double sums[2])
{
    xf_points points = {0};
    xf_error error = {0};
    for (int index = 0; index < 2 * space->element_count; index++) {
        const int on_faces = index % 2;
        xf_element element;
        xf_element_init(&element, space, index / 2);
        assert_ok(on_faces ? xf_points_on_surface(&points, &element, XF_CRACK_FACES, 0, &error)
                           : xf_points_in_volume(&points, &element, 0, &error),
                  &error);
        for (const xf_point *point = points.items; point < points.items + points.count; point++) {
            xf_sample sample;
            xf_element_evaluate(&element, point->region, point->xi, false, &sample);
            const double r = hypot(sample.x.c[0] - tip.c[0], sample.x.c[1] - tip.c[1]);
            sums[on_faces] += on_faces ? xf_norm(xf_point_area(point, &sample)) / sqrt(r)
                                       : point->weight * sample.jacobian / r;
        }
    }
    xf_points_free(&points);
}

/* The tip is at a node, and from 1e-9 to half a cell from a grid line. */
static void check_singular_integrals(xf_shape shape, int order, double bound)
{
    const int dim = xf_shapes[shape].dim;
    const double offsets[] = {0, 1e-9, 1e-5, 0.0025, 0.04, 0.125};
    for (int trial = 0; trial < 36; trial += dim == 2 ? 1 : 5) {
        const xf_vec tip = xf_vec_of(0.5 + offsets[trial % 6], 0.5 - offsets[trial / 6], 0);
        const double x = tip.c[0], y = tip.c[1];
        xf_vec line[2] = {{{0, y, 0}}, tip};
        xf_vec sheet[4] = {{{-1, y, -1}}, {{-1, y, 2}}, {{x, y, 2}}, {{x, y, -1}}};
        cracked_body body;
        cracked_cut(&body, (sample_recipe){shape, {4, 4, 2}, .shuffled = true},
                    dim == 2 ? line : sheet, 2 * dim - 2);
        cracked_enrich(&body, order, 2);
        double sums[2] = {0};
        integrate(&body.space, tip, sums);
        assert_near(sums[0] / inverse_radius_integral(tip), 1, bound);
        assert_near(sums[1] / (4 * sqrt(x)), 1, 10 * bound);
        cracked_free(&body);
    }
}

static void graded_rules_integrate_a_tip_s_singularity(void **state)
{
    (void)state;
    for (xf_shape shape = XF_TRI; shape <= XF_QUAD; shape++) {
        check_singular_integrals(shape, 1, 1e-5);
        check_singular_integrals(shape, 4, 1e-8);
    }
}

static void graded_rules_integrate_a_front_s_singularity(void **state)
{
    (void)state;
    check_singular_integrals(XF_TET, 1, 3e-3);
    check_singular_integrals(XF_HEX, 1, 3e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gauss_rules_are_exact_to_their_degree),
        cmocka_unit_test(product_rules_are_exact_to_their_degree),
        cmocka_unit_test(graded_rules_integrate_a_tip_s_singularity),
        cmocka_unit_test(graded_rules_integrate_a_front_s_singularity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
