/* A case's cracks in a sample mesh, cut and enriched, for the tests of the solver's stages. */
#ifndef XF_TESTS_CRACKED_H
#define XF_TESTS_CRACKED_H

#include "enrich/space.h"
#include "support/sample_meshes.h"

/* Its parts point at each other, so it never moves. */
typedef struct {
    xf_mesh mesh;
    xf_crack_entry entry;
    xf_case run;
    xf_cracks cracks;
    xf_cut cut;
    xf_space space;
} cracked_body;

/* One polyline or polygon through `points`, which must outlive the body; none if `count` is 0. */
void cracked_cut(cracked_body *body, sample_recipe recipe, xf_vec *points, int count);
void cracked_enrich(cracked_body *body, int order, double tip_radius);
void cracked_free(cracked_body *body);

#endif
