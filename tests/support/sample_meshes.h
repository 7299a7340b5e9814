/* Meshes for the tests of src/mesh, and what those tests measure on them. */
#ifndef XF_TESTS_SAMPLE_MESHES_H
#define XF_TESTS_SAMPLE_MESHES_H

#include "mesh/box.h"
#include "mesh/map.h"
#include "support/check.h"

typedef struct {
    xf_shape shape;
    int cells[3];           /* of a grid on the unit square or cube */
    xf_vec (*move)(xf_vec); /* where its points go; may be null */
    bool curved;            /* the nodes of order 2 follow `move` too */
    double jitter;          /* of the inner vertices, in cells */
    bool shuffled;          /* vertices, cells and corners are numbered at random */
} sample_recipe;

/* The mesh has the boundary group "Start", from x = 0, and the region "Half", from x < 1/2. */
xf_mesh sample_mesh(sample_recipe recipe);

/* A quarter of a pipe: x is the radius less 1, y the angle. */
xf_vec sample_pipe(xf_vec x);
/* A rotation about an axis oblique to all three, and one about z. */
xf_vec sample_turn(xf_vec x);
xf_vec sample_turn_in_plane(xf_vec x);

/* Exact for every map; fails the test if a Jacobian is not positive. */
double sample_cell_volume(const xf_mesh *mesh, int cell);
double sample_volume(const xf_mesh *mesh);
/* The length or area of the skeleton of these faces, if they are plane. */
double sample_area(const xf_mesh *mesh, const int *faces, int count);
/* A random point of the reference cell. */
xf_vec sample_reference_point(xf_shape shape, uint64_t *seed);

#endif
