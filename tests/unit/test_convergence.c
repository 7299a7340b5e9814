#include <math.h>
#include <stdio.h>
#include <string.h>

#include "study/convergence.h"
#include "support/check.h"
#include "support/made_results.h"

#define THREE_MESHES "\"study\": {\"refine\": {\"n\": [1, 2, 3]}}"

static made_results made;
static char said[4096];

static void hear(void *user, xf_status status, const char *message)
{
    (void)user;
    snprintf(said + strlen(said), sizeof said - strlen(said), "%d %s\n", (int)status, message);
}

static void start(const char *keys)
{
    made_results_create(&made, "c", keys);
}

static xf_front_result *finish(int run, double h, int count, double k)
{
    return made_results_finish(&made, run, h, count, k);
}

static xf_status judge(void)
{
    assert_ok(xf_convergence_fill(&made.results, &made.error), &made.error);
    said[0] = '\0';
    return xf_results_verdict(&made.results, hear, NULL);
}

static const xf_point_convergence *at(int run, int point)
{
    return &made.results.runs[run].convergence[point];
}

static void fail_run(int run, xf_status status, const char *why)
{
    xf_error reason = {0};
    xf_error_set(&reason, status, "%s", why);
    assert_ok(xf_results_fail_run(&made.results, run, &reason, &made.error), &made.error);
}

static int clear(void **state)
{
    (void)state;
    made_results_free(&made);
    return 0;
}

static void errors_are_relative_to_the_length_and_to_each_mode(void **state)
{
    (void)state;
    start("\"reference\": {\"KI\": 3, \"KII\": -4}");
    finish(0, 1, 1, 3.3)->k[1] = -3.6;
    assert_int_equal(judge(), XF_OK);
    assert_near(at(0, 0)->error_k, 0.5 / 5, 1e-15);
    assert_near(at(0, 0)->error_mode[0], 0.1, 1e-15);
    assert_near(at(0, 0)->error_mode[1], -0.1, 1e-15);
    assert_true(isnan(at(0, 0)->error_mode[2]));
}

static void a_mode_that_is_not_given_does_not_count(void **state)
{
    (void)state;
    start("\"reference\": {\"KI\": 2, \"within\": 0.01}");
    finish(0, 1, 1, 2)->k[1] = 50;
    assert_int_equal(judge(), XF_OK);
    assert_near(at(0, 0)->error_k, 0, 0);
}

static void the_largest_reference_stands_in_for_one_that_vanishes(void **state)
{
    (void)state;
    start("\"study\": {\"sweep\": {\"b\": [0, 90]}}, \"reference\": {\"KI\": \"8*cos(b*pi/180)\", "
          "\"KII\": 0}");
    finish(0, 1, 1, 8)->k[1] = 0.08;
    finish(1, 1, 1, -0.4);
    judge();
    assert_near(at(0, 0)->error_mode[1], 0.01, 1e-15);
    assert_near(at(1, 0)->error_mode[0], -0.05, 1e-15);
    assert_near(at(1, 0)->error_k, 0.05, 1e-15);
}

static void the_cracks_scale_stands_in_when_every_reference_vanishes(void **state)
{
    (void)state;
    start("\"reference\": {\"KI\": 0, \"within\": 0.01}");
    finish(0, 1, 1, 0.004)->scale = 2;
    assert_int_equal(judge(), XF_OK);
    assert_near(at(0, 0)->error_k, 0.002, 1e-15);
}

static void an_error_without_a_value_does_not_pass(void **state)
{
    (void)state;
    start("\"reference\": {\"KI\": \"sqrt(x - 0.5)\", \"KII\": 1, \"within\": 1e9}");
    finish(0, 1, 2, 1);
    assert_int_equal(judge(), XF_MISSED);
    assert_contains(said, "error_K has no value at point 0");
}

static void a_bound_that_checks_nothing_does_not_pass(void **state)
{
    (void)state;
    start("\"reference\": {\"KI\": 1, \"within\": 0.5}");
    xf_front_result *points = finish(0, 1, 2, 1);
    points[0].at_surface = true;
    points[1].k[0] = points[1].k[1] = NAN;
    assert_int_equal(judge(), XF_MISSED);
    assert_contains(said, "checks nothing");
}

static void near_takes_the_closest_point_that_has_a_k(void **state)
{
    (void)state;
    start("\"reference\": {\"KI\": \"1 + x\", \"near\": [1.2, 0], \"within\": 0.01}");
    xf_front_result *points = finish(0, 1, 3, 3);
    points[1].k[0] = points[1].k[1] = NAN;
    points[2].at_surface = true;
    assert_int_equal(judge(), XF_OK);
    assert_true(isnan(at(0, 0)->error_k) && isnan(at(0, 1)->error_k));
    assert_near(at(0, 2)->reference[0], 3, 0);
    assert_near(at(0, 2)->within, 0.01, 0);
}

static void each_of_two_references_at_a_point_is_checked(void **state)
{
    (void)state;
    start("\"reference\": [{\"KI\": 1, \"near\": [0, 0], \"within\": 0.01}, {\"KI\": 2, "
          "\"within\": 0.1}]");
    finish(0, 1, 1, 1);
    assert_int_equal(judge(), XF_MISSED);
    assert_near(at(0, 0)->reference[0], 1, 0);
    assert_contains(said, "reference[1]: \"within\" 0.1 is missed: error_K is 0.5");
}

static void within_binds_only_the_finest_run_of_each_series(void **state)
{
    (void)state;
    start("\"study\": {\"refine\": {\"n\": [1, 2]}, \"sweep\": {\"b\": [5, 6]}}, \"reference\": "
          "{\"KI\": 1, \"within\": 0.05}");
    const double k[] = {1.5, 1.01, 1.01, 1.25};
    for (int run = 0; run < 4; run++)
        finish(run, 1.0 / (1 + run % 2), 1, k[run]);
    assert_int_equal(judge(), XF_MISSED);
    assert_string_equal(said,
                        "1 made.json: run 3 (b = 6, n = 2): reference: \"within\" 0.05 is missed: "
                        "error_K is 0.25 at point 0 of crack c, KI = 1.25 against 1\n");
    assert_true(isnan(at(2, 0)->rate_k));
}

static void rates_are_slopes_against_h(void **state)
{
    (void)state;
    start(THREE_MESHES ", \"reference\": {\"KI\": 2}");
    const double h[] = {0.3, 0.2, 0.05};
    for (int run = 0; run < 3; run++) {
        finish(run, h[run], 1, 2 - pow(h[run], 1.5));
        made.results.runs[run].outcome.error_l2 = 7 * h[run];
        made.results.runs[run].outcome.error_h1 = sqrt(h[run]);
    }
    judge();
    assert_true(isnan(at(0, 0)->rate_k) && isnan(made.results.runs[0].rate_l2));
    for (int run = 1; run < 3; run++) {
        assert_near(at(run, 0)->rate_k, 1.5, 1e-12);
        assert_near(made.results.runs[run].rate_l2, 1, 1e-12);
        assert_near(made.results.runs[run].rate_h1, 0.5, 1e-12);
    }
}

static void three_meshes_at_any_ratios_give_the_rate_and_the_limit(void **state)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 50; trial++) {
        clear(state);
        start(THREE_MESHES);
        const double rate = random_between(&seed, 0.4, 4), factor = random_between(&seed, 1, 2);
        double h = 1;
        for (int run = 0; run < 3; run++) {
            finish(run, h, 1, 5 - factor * pow(h, rate))->k[1] = -1 + pow(h, rate);
            h /= random_between(&seed, 1.1, 3);
        }
        judge();
        assert_true(isnan(at(1, 0)->rate_k) && isnan(at(1, 0)->extrapolated[0]));
        assert_near(at(2, 0)->rate_k, rate, 1e-9);
        assert_near(at(2, 0)->extrapolated[0], 5, 1e-9);
        assert_near(at(2, 0)->extrapolated[1], -1, 1e-9);
    }
}

static void a_sequence_that_does_not_settle_has_no_limit(void **state)
{
    const double sequences[][3] = {{1, 1.2, 1.1}, {1, 1, 1}, {1, 1.1, 1.3}};
    for (int s = 0; s < 3; s++) {
        clear(state);
        start(THREE_MESHES);
        for (int run = 0; run < 3; run++)
            finish(run, ldexp(1, -run), 1, sequences[s][run]);
        judge();
        assert_true(isnan(at(2, 0)->extrapolated[0]));
        assert_int_equal(isnan(at(2, 0)->rate_k) != 0, s < 2);
    }
    assert_near(at(2, 0)->rate_k, -1, 1e-9);
}

static void rates_step_over_a_failed_run(void **state)
{
    (void)state;
    start(THREE_MESHES ", \"reference\": {\"KI\": 1}");
    finish(0, 0.4, 1, 1.16);
    fail_run(1, XF_FAILED, "singular");
    finish(2, 0.1, 1, 1.01);
    assert_int_equal(judge(), XF_FAILED);
    assert_string_equal(said, "3 made.json: run 1 (n = 2): singular\n");
    assert_near(at(2, 0)->rate_k, 2, 1e-12);
}

static void a_shared_failure_is_said_once_and_outranks_a_shortfall(void **state)
{
    (void)state;
    start(THREE_MESHES);
    fail_run(0, XF_BAD_INPUT, "too coarse");
    fail_run(1, XF_BAD_INPUT, "too coarse");
    finish(2, 1, 1, 1);
    made.results.runs[2].outcome.shortfall = "not reached";
    assert_int_equal(judge(), XF_BAD_INPUT);
    assert_string_equal(
        said, "2 made.json: runs 0 to 1: too coarse\n1 made.json: run 2 (n = 3): not reached\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(errors_are_relative_to_the_length_and_to_each_mode, clear),
        cmocka_unit_test_teardown(a_mode_that_is_not_given_does_not_count, clear),
        cmocka_unit_test_teardown(the_largest_reference_stands_in_for_one_that_vanishes, clear),
        cmocka_unit_test_teardown(the_cracks_scale_stands_in_when_every_reference_vanishes, clear),
        cmocka_unit_test_teardown(an_error_without_a_value_does_not_pass, clear),
        cmocka_unit_test_teardown(a_bound_that_checks_nothing_does_not_pass, clear),
        cmocka_unit_test_teardown(near_takes_the_closest_point_that_has_a_k, clear),
        cmocka_unit_test_teardown(each_of_two_references_at_a_point_is_checked, clear),
        cmocka_unit_test_teardown(within_binds_only_the_finest_run_of_each_series, clear),
        cmocka_unit_test_teardown(rates_are_slopes_against_h, clear),
        cmocka_unit_test_teardown(three_meshes_at_any_ratios_give_the_rate_and_the_limit, clear),
        cmocka_unit_test_teardown(a_sequence_that_does_not_settle_has_no_limit, clear),
        cmocka_unit_test_teardown(rates_step_over_a_failed_run, clear),
        cmocka_unit_test_teardown(a_shared_failure_is_said_once_and_outranks_a_shortfall, clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
