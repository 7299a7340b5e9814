#include "elastic/material.h"

#include <string.h>

#include "crack/cracks.h"
#include "mesh/groups.h"

xf_material xf_material_of(xf_model model, double young, double poisson)
{
    const double mu = young / (2 + 2 * poisson);
    return (xf_material){2 * mu * poisson / (1 - (model == XF_PLANE_STRESS ? 1 : 2) * poisson), mu};
}

static xf_point_text cell_name(const xf_mesh *mesh, int cell)
{
    xf_vec corners[XF_MAX_CORNERS];
    return xf_point_name(mesh->dim, xf_mean(corners, xf_mesh_corners(mesh, cell, corners)));
}

static xf_status paint(xf_materials *materials, const xf_case *run, int entry, const xf_mesh *mesh,
                       xf_error *error)
{
    const xf_material_entry *source = &run->materials[entry];
    const xf_group *region = source->region ? xf_mesh_group(mesh, source->region, true) : NULL;
    if (source->region && !region)
        return xf_fail(error, XF_BAD_INPUT,
                       "material[%d].in: the mesh has no region \"%s\"; its regions are: %s", entry,
                       source->region, xf_group_names(mesh, true).text);
    int number = 0;
    while (run->materials[number].young != source->young ||
           run->materials[number].poisson != source->poisson)
        number++;
    for (int i = 0; i < (region ? region->count : mesh->cell_count); i++) {
        const int cell = region ? region->items[i] : i;
        if (materials->of_cell[cell] >= 0 && materials->of_cell[cell] != number)
            return xf_fail(error, XF_BAD_INPUT,
                           "material[%d]: the cell at %s already has material[%d]; name regions "
                           "that do not overlap",
                           entry, cell_name(mesh, cell).text, materials->of_cell[cell]);
        materials->of_cell[cell] = number;
    }
    return XF_OK;
}

xf_status xf_materials_assign(xf_materials *materials, const xf_case *run, const xf_mesh *mesh,
                              xf_pool *pool, xf_error *error)
{
    *materials = (xf_materials){0};
    XF_NEW(materials->list, run->material_count, pool, error);
    for (int i = 0; i < run->material_count; i++)
        materials->list[i] =
            xf_material_of(run->model, run->materials[i].young, run->materials[i].poisson);
    if (run->material_count == 1 && !run->materials[0].region)
        return XF_OK;
    XF_NEW(materials->of_cell, mesh->cell_count, pool, error);
    memset(materials->of_cell, -1, sizeof *materials->of_cell * (size_t)mesh->cell_count);
    for (int i = 0; i < run->material_count; i++)
        XF_TRY(paint(materials, run, i, mesh, error));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (materials->of_cell[cell] < 0)
            return xf_fail(
                error, XF_BAD_INPUT,
                "material: the cell at %s has none; add a material for its region, one of: %s",
                cell_name(mesh, cell).text, xf_group_names(mesh, true).text);
    return XF_OK;
}
