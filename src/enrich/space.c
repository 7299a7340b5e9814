#include "enrich/space.h"

#include <limits.h>

#include "base/sets.h"
#include "enrich/element.h"
#include "enrich/numbering.h"

static xf_status list_elements(xf_space *space, xf_error *error)
{
    const xf_mesh *mesh = space->mesh;
    const xf_cut *cut = space->cut;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const xf_shape shape = mesh->cells[cell].shape;
        if (!space->node_count[shape])
            space->node_count[shape] = xf_shape_nodes(shape, space->order, NULL);
        space->stride =
            space->node_count[shape] > space->stride ? space->node_count[shape] : space->stride;
    }
    space->element_count = mesh->cell_count + cut->part_count - cut->cell_count;
    if ((double)space->element_count * space->stride * space->dim > INT_MAX)
        return xf_fail(
            error, XF_FAILED,
            "%d cells of order %d have too many unknowns; use fewer cells or a lower order",
            mesh->cell_count, space->order);
    XF_NEW(space->further_cells, cut->part_count - cut->cell_count, &space->pool, error);
    for (int i = 0, next = 0; i < cut->cell_count; i++)
        for (int part = 1; part < cut->cells[i].part_count; part++)
            space->further_cells[next++] = cut->cells[i].cell;
    XF_NEW(space->element_slots, (size_t)space->element_count * space->stride, &space->pool, error);
    return XF_OK;
}

/* A node is eliminated with the first of the vertices around it, which costs no extra fill. Within
   that group the vertex, whose support is the widest, goes last. */
static xf_status find_keys(const xf_space *space, const int *vertex_order, int *keys, xf_pool *pool,
                           xf_error *error)
{
    const xf_mesh *mesh = space->mesh;
    int *ranks = NULL;
    unsigned char *corner_sets = NULL;
    XF_NEW(ranks, mesh->vertex_count, pool, error);
    XF_NEW(corner_sets, XF_SHAPE_COUNT * XF_MAX_NODES, pool, error);
    for (int k = 0; k < mesh->vertex_count; k++)
        ranks[vertex_order[k]] = k;
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++) {
        xf_vec nodes[XF_MAX_NODES];
        const int count =
            space->node_count[shape] ? xf_shape_nodes((xf_shape)shape, space->order, nodes) : 0;
        for (int n = 0; n < count; n++) {
            double values[XF_MAX_CORNERS];
            xf_shape_linear((xf_shape)shape, nodes[n], values, NULL);
            for (int i = 0; i < xf_shapes[shape].corner_count; i++)
                corner_sets[shape * XF_MAX_NODES + n] |= (unsigned char)((values[i] > 1e-6) << i);
        }
    }
    for (int e = 0; e < space->element_count; e++) {
        const xf_cell *cell = &mesh->cells[xf_space_cell(space, e)];
        for (int n = 0; n < space->node_count[cell->shape]; n++) {
            const unsigned corners = corner_sets[cell->shape * XF_MAX_NODES + n];
            int least = INT_MAX;
            for (unsigned rest = corners; rest; rest &= rest - 1) {
                const int rank = ranks[cell->vertex[__builtin_ctz(rest)]];
                least = rank < least ? rank : least;
            }
            keys[xf_space_slots(space, e)[n]] = 2 * least + !(corners & (corners - 1));
        }
    }
    return XF_OK;
}

/* Renumbers the slots in elimination order, and says which are split and which carry fronts. */
static xf_status order_slots(xf_space *space, const int *vertex_order, const bool *split,
                             const int *fronts, xf_pool *pool, xf_error *error)
{
    const int key_count = 2 * space->mesh->vertex_count;
    int *numbers = NULL, *starts = NULL;
    XF_NEW(numbers, space->slot_count, pool, error);
    XF_NEW(starts, key_count + 1, pool, error);
    XF_NEW(space->slots, space->slot_count + 1, &space->pool, error);
    XF_TRY(find_keys(space, vertex_order, numbers, pool, error));
    for (int i = 0; i < space->slot_count; i++)
        starts[numbers[i] + 1]++;
    for (int key = 0; key < key_count; key++)
        starts[key + 1] += starts[key];
    for (int i = 0; i < space->slot_count; i++) {
        const int key = numbers[i];
        numbers[i] = starts[key]++;
        xf_slot *slot = &space->slots[numbers[i]];
        slot->split = split[i];
        slot->body = -1;
        for (int k = 0; k < XF_VERTEX_FRONTS; k++)
            slot->fronts[k] = key % 2 ? fronts[XF_VERTEX_FRONTS * vertex_order[key / 2] + k] : -1;
    }
    for (int e = 0; e < space->element_count; e++) {
        int *slots = xf_space_slots(space, e);
        for (int n = xf_space_node_count(space, e) - 1; n >= 0; n--)
            slots[n] = numbers[slots[n]];
    }
    for (int s = 0; s < space->slot_count; s++) {
        const xf_slot *slot = &space->slots[s];
        space->slots[s + 1].first_function =
            slot->first_function + 1 +
            space->branch_count * ((slot->fronts[0] >= 0) + (slot->fronts[1] >= 0));
    }
    space->function_count = space->slots[space->slot_count].first_function;
    return XF_OK;
}

/* Takes a slot's position, and its branch functions' values there, from one of its elements. */
static void place_slot(xf_space *space, xf_slot *slot, int element, xf_vec xi)
{
    const xf_cracks *cracks = space->cut->cracks;
    xf_map map;
    xf_map_init(&map, space->mesh, xf_space_cell(space, element));
    slot->x = xf_map_point(&map, xi, NULL);
    for (int k = 0; k < XF_VERTEX_FRONTS && slot->fronts[k] >= 0; k++) {
        const xf_sheet sheet =
            xf_front_sheet(cracks, slot->fronts[k], xf_element_inside(space, element));
        const xf_frame frame =
            xf_front_frame(cracks, slot->fronts[k], xf_map_skeleton_point(&map, xi, NULL));
        double values[XF_MOST_BRANCHES];
        xf_branch_functions(&frame, sheet, values, NULL);
        for (int m = 0; m < space->branch_count; m++)
            space->shifts[slot->first_function + 1 + space->branch_count * k + m] = values[m];
    }
}

static xf_status describe_slots(xf_space *space, xf_pool *pool, xf_error *error)
{
    const xf_mesh *mesh = space->mesh;
    int *sets = NULL;
    xf_vec *nodes = NULL;
    XF_NEW(sets, space->slot_count, pool, error);
    XF_NEW(nodes, XF_SHAPE_COUNT * XF_MAX_NODES, pool, error);
    XF_NEW(space->shifts, space->function_count, &space->pool, error);
    xf_sets_reset(sets, space->slot_count);
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++)
        if (space->node_count[shape])
            xf_shape_nodes((xf_shape)shape, space->order, nodes + (size_t)shape * XF_MAX_NODES);
    for (int e = 0; e < space->element_count; e++) {
        const xf_shape shape = mesh->cells[xf_space_cell(space, e)].shape;
        const int *slots = xf_space_slots(space, e);
        for (int n = 0; n < space->node_count[shape]; n++) {
            xf_slot *slot = &space->slots[slots[n]];
            xf_sets_join(sets, slots[0], slots[n]);
            if (slot->body < 0)
                place_slot(space, slot, e, nodes[shape * XF_MAX_NODES + n]);
            slot->body = 0;
        }
    }
    for (int s = 0; s < space->slot_count; s++) {
        const int root = xf_sets_find(sets, s);
        space->slots[s].body = root == s ? space->body_count++ : space->slots[root].body;
    }
    return XF_OK;
}

static xf_status build(xf_space *space, xf_enrichment enrichment, const int *vertex_order,
                       xf_pool *pool, xf_error *error)
{
    int *fronts = NULL;
    bool *split = NULL;
    XF_NEW(fronts, (size_t)XF_VERTEX_FRONTS * space->mesh->vertex_count, pool, error);
    XF_TRY(xf_tag_vertices(space->cut, enrichment, fronts, error));
    XF_TRY(list_elements(space, error));
    XF_TRY(xf_number_nodes(space, &space->slot_count, error));
    XF_TRY(xf_split_nodes(space, &space->slot_count, &split, pool, error));
    XF_TRY(order_slots(space, vertex_order, split, fronts, pool, error));
    return describe_slots(space, pool, error);
}

xf_status xf_space_build(xf_space *space, const xf_cut *cut, int order, xf_enrichment enrichment,
                         const int *vertex_order, xf_error *error)
{
    *space = (xf_space){.mesh = cut->mesh,
                        .cut = cut,
                        .dim = cut->mesh->dim,
                        .order = order,
                        .branch_count = XF_BRANCHES + enrichment.richer_jump,
                        .widely_enriched =
                            enrichment.radius > 0 || enrichment.radii || enrichment.layers};
    xf_pool pool = {0};
    const xf_status status = build(space, enrichment, vertex_order, &pool, error);
    xf_pool_free(&pool);
    return status;
}

void xf_space_free(xf_space *space)
{
    xf_pool_free(&space->pool);
    *space = (xf_space){0};
}
