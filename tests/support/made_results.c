#include "support/made_results.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/check.h"

void made_results_create(made_results *made, const char *crack_name, const char *keys)
{
    char text[2048];
    snprintf(text, sizeof text,
             "{\"model\": \"plane_strain\", \"material\": {\"E\": 1, \"nu\": 0.3},"
             "\"mesh\": {\"box\": {\"min\": [0, 0], \"max\": [1, 2], \"cells\": [11, 21]}},"
             "\"cracks\": [{\"name\": \"%s\", \"points\": [[0, 1], [0.5, 1]]}],"
             "\"boundary\": [], %s}",
             crack_name, keys);
    *made = (made_results){0};
    xf_error *error = &made->error;
    assert_ok(
        xf_document_parse(&made->document, text, strlen(text), "made.json", NULL, 0, NULL, error),
        error);
    assert_ok(xf_results_create(&made->results, &made->document, error), error);
}

xf_front_result *made_results_finish(made_results *made, int run, double h, int count, double k)
{
    xf_outcome *outcome = &made->results.runs[run].outcome;
    *outcome = (xf_outcome){
        .point_count = count, .order = 1, .dofs = 100, .h = h, .error_l2 = NAN, .error_h1 = NAN};
    outcome->points =
        xf_pool_alloc(&outcome->pool, (size_t)count, sizeof *outcome->points, &made->error);
    assert_non_null(outcome->points);
    for (int i = 0; outcome->points && i < count; i++)
        outcome->points[i] = (xf_front_result){.point = i,
                                               .x = xf_vec_of(i, 0, 0),
                                               .k = {k, 0, NAN},
                                               .j = NAN,
                                               .t_stress = NAN,
                                               .error_estimate = NAN,
                                               .scale = NAN};
    made->results.runs[run].finished = true;
    return outcome->points;
}

void made_results_free(made_results *made)
{
    xf_results_free(&made->results);
    xf_document_free(&made->document);
}
