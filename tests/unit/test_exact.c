/* The exact fields solve the equations of elasticity, and have the K that they are given. */
#include "elastic/exact.h"
#include "support/check.h"

static const xf_exact_entry williams = {.kind = XF_WILLIAMS,
                                        .origin = {{0.3, -0.2, 0.1}},
                                        .ahead = {{2.0 / 3, 1.0 / 3, 2.0 / 3}},
                                        .normal = {{-2.0 / 3, 2.0 / 3, 1.0 / 3}},
                                        .k = {2, -3, 5}};
static const xf_exact_entry westergaard = {.kind = XF_WESTERGAARD,
                                           .origin = {{0.3, -0.2, 0}},
                                           .ahead = {{0.6, 0.8, 0}},
                                           .normal = {{-0.8, 0.6, 0}},
                                           .half_length = 0.7,
                                           .stress = 3};
static const xf_exact_entry *const fields[2] = {&williams, &westergaard};

static xf_material material(void)
{
    return xf_material_of(XF_SOLID, 10, 0.3);
}

static xf_vec point_of(const xf_exact_entry *exact, double ahead, double above)
{
    return xf_step(xf_step(exact->origin, ahead, exact->ahead), above, exact->normal);
}

static xf_mat stress_at(const xf_exact_entry *exact, xf_vec x, xf_vec inside)
{
    const xf_material solid = material();
    const xf_displacement field = xf_exact_field(exact, &solid, x, inside);
    return xf_stress(&solid, &field.gradient);
}

/* (s22, s12, s23) in the crack's axes; `side` says which face is meant on the crack. */
static xf_vec traction_at(const xf_exact_entry *exact, double ahead, double above, double side)
{
    const xf_mat stress =
        stress_at(exact, point_of(exact, ahead, above), point_of(exact, ahead, above + side));
    const xf_mat axes = {{exact->normal, exact->ahead, xf_cross(exact->ahead, exact->normal)}};
    return xf_apply(&axes, xf_apply(&stress, exact->normal));
}

static void gradients_match_differences_and_stresses_balance(void **state)
{
    (void)state;
    const xf_material solid = material();
    const double h = 1e-6;
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        const xf_exact_entry *exact = fields[trial % 2];
        const double above = random_between(&seed, 0.1, 2) * (trial % 4 < 2 ? 1 : -1);
        const xf_vec x = point_of(exact, random_between(&seed, -2, 2), above);
        const xf_displacement field = xf_exact_field(exact, &solid, x, x);
        xf_vec divergence = {{0}};
        for (int a = 0; a < 3; a++) {
            xf_vec after = x, before = x;
            after.c[a] += h;
            before.c[a] -= h;
            const xf_vec change = xf_sub(xf_exact_field(exact, &solid, after, x).value,
                                         xf_exact_field(exact, &solid, before, x).value);
            for (int i = 0; i < 3; i++)
                assert_near(field.gradient.row[i].c[a], change.c[i] / (2 * h), 1e-7);
            divergence = xf_add(divergence, xf_sub(stress_at(exact, after, x).row[a],
                                                   stress_at(exact, before, x).row[a]));
        }
        assert_near(xf_norm(divergence) / (2 * h), 0, 1e-6);
    }
}

static void both_faces_are_free(void **state)
{
    (void)state;
    for (int i = 0; i < 24; i++) {
        const int step = i / 4;
        const double side = i % 4 < 2 ? 0.01 : -0.01;
        assert_near(xf_norm(traction_at(fields[i % 2], -0.1 - 0.1 * step, 0, side)), 0, 1e-12);
    }
}

static void the_stress_ahead_of_a_tip_gives_its_k(void **state)
{
    (void)state;
    const xf_vec traction = traction_at(&williams, 0.2, 0, 0);
    for (int mode = 0; mode < 3; mode++)
        assert_near(sqrt(2 * XF_PI * 0.2) * traction.c[mode], williams.k[mode], 1e-12);
    for (int end = -1; end <= 1; end += 2)
        assert_near(sqrt(2 * XF_PI * 1e-7) * traction_at(&westergaard, end * 0.7000001, 0, 0).c[0],
                    3 * sqrt(XF_PI * 0.7), 1e-5);
}

static void westergaard_s_remote_stress_is_uniaxial(void **state)
{
    (void)state;
    const xf_vec x = point_of(&westergaard, -3e4, 2e4);
    const xf_mat stress = stress_at(&westergaard, x, x);
    assert_near(xf_norm(xf_apply(&stress, westergaard.ahead)), 0, 1e-7);
    assert_near(traction_at(&westergaard, -3e4, 2e4, 0).c[0], 3, 1e-7);
}

static void westergaard_s_crack_opens_as_an_ellipse(void **state)
{
    (void)state;
    for (xf_model model = XF_PLANE_STRAIN; model <= XF_PLANE_STRESS; model++) {
        const xf_material plate = xf_material_of(model, 10, 0.3);
        const double modulus = model == XF_PLANE_STRESS ? 10 : 10 / 0.91;
        const xf_vec x = point_of(&westergaard, 0.2, 0);
        const xf_vec opening = xf_sub(
            xf_exact_field(&westergaard, &plate, x, point_of(&westergaard, 0.2, 0.1)).value,
            xf_exact_field(&westergaard, &plate, x, point_of(&westergaard, 0.2, -0.1)).value);
        assert_near(xf_dot(opening, westergaard.normal), 4 * 3 * sqrt(0.49 - 0.04) / modulus,
                    1e-13);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gradients_match_differences_and_stresses_balance),
        cmocka_unit_test(both_faces_are_free),
        cmocka_unit_test(the_stress_ahead_of_a_tip_gives_its_k),
        cmocka_unit_test(westergaard_s_remote_stress_is_uniaxial),
        cmocka_unit_test(westergaard_s_crack_opens_as_an_ellipse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
