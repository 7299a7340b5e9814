/* Isotropic linear elasticity, and which cell has which material. */
#ifndef XF_ELASTIC_MATERIAL_H
#define XF_ELASTIC_MATERIAL_H

#include "case/case.h"
#include "mesh/mesh.h"

/* In plane stress, lambda is the one that acts within the plane: 2 lambda mu / (lambda + 2 mu). */
typedef struct {
    double lambda, mu;
} xf_material;

typedef struct {
    xf_material *list;
    int *of_cell; /* null if all cells have the first; equal materials have one number */
} xf_materials;

xf_material xf_material_of(xf_model model, double young, double poisson);
/* Refuses a cell with no material, or with two. */
xf_status xf_materials_assign(xf_materials *materials, const xf_case *run, const xf_mesh *mesh,
                              xf_pool *pool, xf_error *error);

static inline const xf_material *xf_cell_material(const xf_materials *materials, int cell)
{
    return &materials->list[materials->of_cell ? materials->of_cell[cell] : 0];
}

/* Kolosov's constant: 3 - 4 nu, or (3 - nu) / (1 + nu) in plane stress. */
static inline double xf_kolosov(const xf_material *material)
{
    return (material->lambda + 3 * material->mu) / (material->lambda + material->mu);
}

/* E' = E / (1 - nu^2), or E in plane stress. */
static inline double xf_plane_modulus(const xf_material *material)
{
    return 8 * material->mu / (xf_kolosov(material) + 1);
}

/* The stress of a displacement gradient. In 2D its zz entry holds for plane strain only. */
static inline xf_mat xf_stress(const xf_material *material, const xf_mat *gradient)
{
    const double trace = gradient->row[0].c[0] + gradient->row[1].c[1] + gradient->row[2].c[2];
    xf_mat stress;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            stress.row[i].c[j] = material->mu * (gradient->row[i].c[j] + gradient->row[j].c[i]);
        stress.row[i].c[i] += material->lambda * trace;
    }
    return stress;
}

#endif
