/* With S(ia, jb) the integral of d_a N_i d_b N_j, an element's stiffness is
   K(ia, jb) = lambda S(ia, jb) + mu S(ib, ja) + mu [a = b] S(ic, jc). */
#include "elastic/stiffness.h"

#include <omp.h>
#include <string.h>

#include "base/dense.h"
#include "elastic/pattern.h"
#include "integrate/scheme.h"

enum { BATCH_ELEMENTS = 8192, BATCH_VALUES = 1 << 19 };

typedef struct {
    double *products; /* S of the reference cell */
    xf_effort effort;
} reference;

typedef struct {
    int element;
    size_t first_value, first_function;
    int function_count;
    xf_effort effort;
} job;

typedef struct {
    int number, node;
} local_function;

typedef struct {
    const xf_problem *problem;
    xf_integration integration;
    reference references[XF_SHAPE_COUNT];
    xf_pattern pattern;
    xf_sparse *matrix;
    job *jobs;
    int job_count;
    double *values; /* each job's K; only the blocks on and below the diagonal are set */
    local_function *functions;
    xf_gradients *scratch; /* one for each thread */
    xf_pool pool;
} assembly;

static xf_status integrate_products(xf_integration integration, xf_element *element,
                                    xf_gradients *scratch, double *products, xf_effort *effort,
                                    xf_error *error)
{
    XF_TRY(xf_integrate(integration, element, scratch, error));
    const int width = element->function_count * element->dim;
    for (int p = 0; p < scratch->count; p++) {
        if (!(scratch->weights[p] >= 0))
            return xf_fail(error, XF_BAD_INPUT,
                           "mesh: the cell at %s is tangled; mend the mesh there",
                           xf_point_name(element->dim, element->map.corners[0]).text);
        const double root = sqrt(scratch->weights[p]);
        for (int k = 0; k < width; k++)
            scratch->gradients[(size_t)p * width + k] *= root;
    }
    xf_dense_gram(scratch->count, width, scratch->gradients, products);
    for (int i = 0; i < width; i++)
        for (int j = i + 1; j < (i / element->dim + 1) * element->dim; j++)
            products[i * width + j] = products[j * width + i];
    *effort = (xf_effort){scratch->count, scratch->evaluations};
    return XF_OK;
}

/* Turns the blocks of S into those of K. With `map`, S is the reference cell's, and maps to
   det(J) G^T S G, where the rows of G are the gradients of the reference coordinates. */
static inline __attribute__((always_inline)) void
apply_material(const int dim, int function_count, const double *products, const xf_map *map,
               xf_material material, double *stiffness)
{
    const int width = dim * function_count;
    const double volume = map ? xf_determinant(&map->tangents) : 1;
    const double lambda = volume * material.lambda, mu = volume * material.mu;
    for (int i = 0; i < width; i += dim)
        for (int j = 0; j <= i; j += dim) {
            double block[3][3] = {0}, half[3][3] = {0}, trace = 0;
            for (int a = 0; a < dim; a++)
                for (int b = 0; b < dim; b++) {
                    block[a][b] = map ? 0 : products[(i + a) * width + j + b];
                    for (int c = 0; map && c < dim; c++)
                        half[a][b] +=
                            products[(i + a) * width + j + c] * map->gradients.row[c].c[b];
                }
            for (int a = 0; a < dim; a++) {
                for (int b = 0; map && b < dim; b++)
                    for (int c = 0; c < dim; c++)
                        block[a][b] += map->gradients.row[c].c[a] * half[c][b];
                trace += block[a][a];
            }
            for (int a = 0; a < dim; a++)
                for (int b = 0; b < dim; b++)
                    stiffness[(i + a) * width + j + b] =
                        lambda * block[a][b] + mu * (block[b][a] + (a == b ? trace : 0));
        }
}

/* A constant dimension lets the compiler unroll the blocks. */
static void make_stiffness(const xf_element *element, int function_count, const double *products,
                           bool mapped, xf_material material, double *stiffness)
{
    if (element->dim == 2)
        apply_material(2, function_count, products, mapped ? &element->map : NULL, material,
                       stiffness);
    else
        apply_material(3, function_count, products, mapped ? &element->map : NULL, material,
                       stiffness);
}

/* On a sliver the polynomials are dependent to round-off. A trace of the whole cell's stiffness
   keeps the matrix definite, and unlike a shift of the diagonal it resists no rigid motion. */
static xf_status steady_part(const assembly *work, const xf_element *element, xf_material material,
                             xf_gradients *scratch, double *stiffness, xf_error *error)
{
    const double trace = 1e-13;
    const int dim = element->dim, width = dim * element->function_count,
              own_width = dim * element->node_count;
    XF_RESERVE(scratch->gradients, own_width * own_width, &scratch->scratch.rule.pool, error);
    make_stiffness(element, element->node_count, work->references[element->map.shape].products,
                   true, material, scratch->gradients);
    for (int i = 0; i < own_width; i++)
        for (int j = 0; j < (i / dim + 1) * dim; j++)
            stiffness[i * width + j] += trace * scratch->gradients[i * own_width + j];
    return XF_OK;
}

static xf_status compute(assembly *work, job *task, xf_gradients *scratch, xf_error *error)
{
    xf_element element;
    xf_element_init(&element, work->problem->space, task->element);
    for (int f = 0; f < element.function_count; f++)
        work->functions[task->first_function + f] =
            (local_function){element.functions[f], element.nodes[f]};
    double *stiffness = work->values + task->first_value;
    const double *products = stiffness;

    if (element.map.affine && !element.map.curved_nodes && element.front_count == 0 &&
        !(element.cut && element.cut->divided)) {
        products = work->references[element.map.shape].products;
        task->effort = work->references[element.map.shape].effort;

    } else {
        XF_TRY(integrate_products(work->integration, &element, scratch, stiffness, &task->effort,
                                  error));
    }
    const xf_material material = *xf_cell_material(work->problem->materials, element.cell);
    make_stiffness(&element, element.function_count, products, products != stiffness, material,
                   stiffness);
    return element.cut && element.cut->part_count > 1
               ? steady_part(work, &element, material, scratch, stiffness, error)
               : XF_OK;
}

/* Adds the columns of one node's functions in a job's K to the matrix. */
static inline __attribute__((always_inline)) void
scatter_node(const int dim, const assembly *work, const job *task, int node, int node_count)
{
    const xf_space *space = work->problem->space;
    const int *slots = xf_space_slots(space, task->element);
    const local_function *functions = work->functions + task->first_function;
    const int width = dim * task->function_count;
    /* By node: the place of unknown 0 in the slot's first column, if its rows went back that far.
     */
    int offsets[XF_MAX_NODES];
    for (int n = 0; n < node_count; n++)
        offsets[n] = slots[n] < slots[node]
                         ? 0
                         : xf_pattern_offset(&work->pattern, slots[n], slots[node]) -
                               dim * functions[n].number;
    for (int j = node; j < task->function_count; j = j < node_count ? node_count : j + 1) {
        if (functions[j].node != node)
            continue;
        const int64_t *starts = &work->matrix->start[(size_t)dim * functions[j].number];
        const int skipped = dim * (functions[j].number - functions[node].number);
        for (int i = 0; i < task->function_count; i++) {
            if (functions[i].number < functions[j].number)
                continue;
            const int offset = offsets[functions[i].node] + dim * functions[i].number - skipped;
            const int row_step = i >= j ? width : 1, column_step = i >= j ? 1 : width;
            const double *block =
                work->values + task->first_value + (size_t)dim * (i * row_step + j * column_step);
            for (int b = 0; b < dim; b++)
                for (int a = 0; a < dim; a++)
                    if (i != j || a >= b)
                        work->matrix->value[starts[b] + offset + a - b] +=
                            block[a * row_step + b * column_step];
        }
    }
}

/* Each thread has its own columns, in stretches long enough not to share cache lines. */
static void scatter(const assembly *work, const job *task)
{
    const xf_space *space = work->problem->space;
    const int *slots = xf_space_slots(space, task->element);
    const int node_count = xf_space_node_count(space, task->element);
    const unsigned thread = (unsigned)omp_get_thread_num(),
                   threads = (unsigned)omp_get_num_threads();
    for (int node = 0; node < node_count; node++) {
        if ((unsigned)slots[node] / 64 % threads != thread)
            continue;
        if (space->dim == 2)
            scatter_node(2, work, task, node, node_count);
        else
            scatter_node(3, work, task, node, node_count);
    }
}

static void run_batch(assembly *work, xf_error *error)
{
#pragma omp parallel if (work->job_count > 16)
    {
#pragma omp for schedule(dynamic, 1 + work->job_count / 128)
        for (int k = 0; k < work->job_count; k++)
            compute(work, &work->jobs[k], &work->scratch[omp_get_thread_num()], error);
        for (int k = 0; k < work->job_count && error->status == XF_OK; k++)
            scatter(work, &work->jobs[k]);
    }
}

/* Lists the next elements, as many as make a batch. */
static xf_status plan_batch(assembly *work, int *next, xf_error *error)
{
    const xf_space *space = work->problem->space;
    size_t values = 0, functions = 0;
    for (work->job_count = 0;
         *next < space->element_count && work->job_count < BATCH_ELEMENTS && values < BATCH_VALUES;
         ++*next) {
        if (!xf_problem_owns(work->problem, *next))
            continue;
        const int *slots = xf_space_slots(space, *next);
        int count = 0;
        for (int n = xf_space_node_count(space, *next) - 1; n >= 0; n--)
            count +=
                space->slots[slots[n] + 1].first_function - space->slots[slots[n]].first_function;
        work->jobs[work->job_count++] = (job){.element = *next,
                                              .first_value = values,
                                              .first_function = functions,
                                              .function_count = count};
        values += (size_t)count * count * space->dim * space->dim;
        functions += (size_t)count;
    }
    XF_RESERVE(work->values, values, &work->pool, error);
    XF_RESERVE(work->functions, functions, &work->pool, error);
    return XF_OK;
}

static xf_status assemble(assembly *work, xf_effort *effort, xf_error *error)
{
    const xf_space *space = work->problem->space;
    XF_NEW(work->scratch, omp_get_max_threads(), &work->pool, error);
    XF_NEW(work->jobs,
           space->element_count < BATCH_ELEMENTS ? space->element_count : BATCH_ELEMENTS,
           &work->pool, error);
    for (int shape = 0; shape < XF_SHAPE_COUNT; shape++) {
        const int width = space->dim * space->node_count[shape];
        if (width == 0)
            continue;
        xf_element element;
        reference *table = &work->references[shape];
        xf_element_reference(&element, (xf_shape)shape, space->order);
        XF_NEW(table->products, width * width, &work->pool, error);
        XF_TRY(integrate_products(work->integration, &element, work->scratch, table->products,
                                  &table->effort, error));
    }
    XF_TRY(xf_pattern_build(&work->pattern, work->matrix, work->problem, error));
    for (int next = 0; next < space->element_count;) {
        XF_TRY(plan_batch(work, &next, error));
        run_batch(work, error);
        XF_TRY(error->status);
        for (int k = 0; k < work->job_count; k++) {
            effort->integration_points += work->jobs[k].effort.integration_points;
            effort->basis_evaluations += work->jobs[k].effort.basis_evaluations;
        }
    }
    return XF_OK;
}

xf_status xf_stiffness_assemble(const xf_problem *problem, xf_integration integration,
                                xf_sparse *matrix, xf_effort *effort, xf_error *error)
{
    assembly work = {.problem = problem, .integration = integration, .matrix = matrix};
    *matrix = (xf_sparse){0};
    *effort = (xf_effort){0};
    const xf_status status = assemble(&work, effort, error);
    for (int thread = 0; work.scratch && thread < omp_get_max_threads(); thread++)
        xf_gradients_free(&work.scratch[thread]);
    xf_pool_free(&work.pattern.pool);
    xf_pool_free(&work.pool);
    return status;
}
