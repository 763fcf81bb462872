/* The integrals run over the coarser solution's cells, so all levels together cost about as much as the last.
 */
#include "measure/distance.h"
#include "base/threads.h"
#include "form/terms.h"
#include "measure/lookup.h"
#include "measure/norms.h"
#include "mesh/part.h"
#include "reference/subcells.h"
#include <string.h>

enum { MOST_PARTS = MAX_NORMS * MOST_NORM_PARTS, MOST_TASKS = 256 };
enum { SIZE = MOST_PARTS }; /* among the sums, that of the field's own square */

/* Cells are cut into pieces as small as the better solution's cells, which makes the integrals exact on
 * nested meshes; but beyond the first halving only within these numbers of points. Between the first
 * two, it is one for each DOF of the better solution. */
static const double FEW_POINTS = 5e3, MANY_POINTS = 1e5, POINTS_IN_A_CELL = 4e3;

/* One factor of a solution. */
typedef struct {
    const Space *space;
    const double *vector;
    int degree; /* the highest, on any rank */
} Function;

typedef struct {
    Function own, better;
    int norm_count, part_count;
    Norm norms[MAX_NORMS];
    Evaluator parts;
    Lookup *better_parts; /* with a trail for each task */
    CellLoop *loop;
    Locator *locator;
    int cells_per_task;
    double (*sums)[MOST_PARTS + 1]; /* by task: the integral of each part's square */
} Comparison;

typedef struct {
    const Comparison *comparison;
    int task, thread;
    double sums[MOST_PARTS + 1];
} Progress;

static int highest_degree(const Space *space)
{
    int degree = 0;
    for (int kind = 0; kind < space->kind_count; kind++)
        degree = (int)fmax(degree, space->kinds[kind].basis->expansion.degree);
    return (int)fmax(degree, mesh_largest(space->mesh, degree));
}

static Rule comparison_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)facet;
    const Comparison *comparison = data;
    const Space *own = comparison->own.space, *better = comparison->better.space;
    int dimension = own->mesh->dimension, degree = kind->basis->expansion.degree;
    double cells = (double)mesh_total_cells(own->mesh),
           ratio = (double)mesh_total_cells(better->mesh) / cells;
    double dofs = (double)halo_total(better->halo, better->dof_count);
    double budget = fmin(fmax(dofs, FEW_POINTS), MANY_POINTS) / cells;
    int surplus = budget > 100 ? 4 : ratio > 1 ? 1 : 2; /* cutting a cell does the work of a higher degree */
    degree = (int)fmax(degree, fmin(comparison->better.degree, degree + surplus));
    double affordable =
        fmin(budget, POINTS_IN_A_CELL) / quadrature_rule(arena, kind->shape, 2 * degree).count;
    int depth = 0;
    while (ldexp(1, depth * dimension) < ratio &&
           (depth == 0 || ldexp(1, (depth + 1) * dimension) <= affordable))
        depth++;
    return composite_rule(arena, kind->shape, 2 * degree, depth);
}

/* Returns points[lane][point]. */
static const Vector *list_points(Batch *batch)
{
    Vector *points = TAKE(batch->work, batch->count * batch->point_count, Vector), *next = points;
    const double *x = batch_position(batch, 0), *y = batch_position(batch, 1), *z = batch_position(batch, 2);
    for (int lane = 0; lane < batch->count; lane++)
        for (size_t at = (size_t)lane; at < batch_size(batch); at += (size_t)batch->width)
            *next++ = (Vector){{x[at], y[at], z[at]}};
    return points;
}

static bool compare_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    Progress *progress = data;
    const Comparison *comparison = progress->comparison;
    int count = batch->count * batch->point_count;
    double *better = TAKE(batch->work, (size_t)count * comparison->part_count, double);
    lookup_values(comparison->better_parts, progress->task, progress->thread, count, list_points(batch),
                  better);
    batch_load(batch, comparison->own.vector);
    const double *own = batch_evaluate(batch, &comparison->parts), *weights = batch_weights(batch);
    for (int lane = 0; lane < batch->count; lane++)
        for (size_t at = (size_t)lane; at < batch_size(batch); at += (size_t)batch->width)
            for (int part = 0; part < comparison->part_count; part++) {
                double value = own[part * batch_size(batch) + at], difference = value - *better++;
                progress->sums[part] += weights[at] * difference * difference;
                progress->sums[SIZE] += part < comparison->norms[0].count ? weights[at] * value * value : 0;
            }
    return true;
}

static bool compare_cells(void *data, int task, int thread, Error *error)
{
    const Comparison *comparison = data;
    Progress progress = {comparison, task, .thread = thread};
    int first = task * comparison->cells_per_task;
    int end = (int)fmin(first + comparison->cells_per_task, comparison->loop->sides.count);
    TRY(cell_loop_range(comparison->loop, first, end, thread, compare_batch, &progress, error));
    memcpy(comparison->sums[task], progress.sums, sizeof progress.sums);
    return true;
}

static void compile_parts(Arena *arena, const Model *model, int tasks, Comparison *comparison)
{
    const Expr *parts[MOST_PARTS];
    for (const Norm *norm = comparison->norms; norm < comparison->norms + comparison->norm_count; norm++)
        for (const JetSum *part = norm->parts; part < norm->parts + norm->count; part++)
            parts[comparison->part_count++] = solution_jet_sum(model, part);
    comparison->parts = evaluator_create(arena, parts, comparison->part_count);
    Function better = comparison->better;
    const Scattered *function =
        scattered_create(arena, better.space, better.vector, parts, comparison->part_count);
    comparison->better_parts =
        lookup_create(arena, better.space, comparison->locator, function, comparison->part_count, tasks);
}

/* Adds to the square of each norm, and after MAX_NORMS of those to that of the field itself. */
static bool compare_factors(const Model *model, Comparison comparison, double *squares, Error *error)
{
    SCRATCH(scratch);
    const Space *space = comparison.own.space;
    comparison.cells_per_task = lanes_round_up(space->mesh->cell_count / MOST_TASKS + 1);
    int tasks = (space->mesh->cell_count - 1) / comparison.cells_per_task + 1;
    compile_parts(scratch, model, tasks, &comparison);
    comparison.loop =
        cell_loop_create(scratch, space, all_cells(space),
                         (Points){comparison_rule, &comparison, comparison.parts.derivative_order});
    comparison.loop->wanted = mesh_own_cells(space->mesh);
    comparison.sums = arena_allocate(scratch, (size_t)tasks, sizeof *comparison.sums);
    bool again = false;
    TRY(parallel_for(tasks, compare_cells, &comparison, error) &&
        lookup_fetch(comparison.better_parts, &again, error));
    TRY(!again || parallel_for(tasks, compare_cells, &comparison, error));
    for (int i = 0, part = 0; i < comparison.norm_count; i++)
        for (int end = part + comparison.norms[i].count; part < end; part++)
            for (int task = 0; task < tasks; task++)
                squares[i] += comparison.sums[task][part];
    for (int task = 0; task < tasks; task++)
        squares[MAX_NORMS] += comparison.sums[task][SIZE];
    return true;
}

static Function factor_of(Approximation solution, int factor)
{
    const Space *space = space_factor(solution.system->space, factor);
    return (Function){space, solution.vector + space->first_dof, highest_degree(space)};
}

/* The better field must have the derivatives that a norm takes: a constant in each cell says nothing of a
 * gradient, and an edge element only of the curl. */
static int shared_norms(Approximation own, Approximation better, int field, Norm norms[MAX_NORMS])
{
    Norm offered[MAX_NORMS];
    const ModelField *other = &better.system->model->fields[field];
    int count = (int)fmin(norms_list(own.system, field, norms), norms_list(better.system, field, offered));
    if (other->traits.mapping != FEM_SCALAR && count > 1 && strcmp(norms[1].name, offered[1].name) != 0)
        return 1;
    return (int)fmin(count, 1 + highest_degree(space_factor(better.system->space, other->first_factor)));
}

static bool compare_fields(Approximation own, Approximation better, Locator *locator, int field,
                           const Run *run, int *count, ErrorNorm *errors, Error *error)
{
    const Model *model = own.system->model;
    const ModelField *entries = &model->fields[field];
    Comparison comparison = {.locator = locator};
    *count = comparison.norm_count = shared_norms(own, better, field, comparison.norms);
    double squares[MAX_NORMS + 1] = {0};
    for (int entry = 0; *count && entry < tensor_count(entries->value);
         entry += field_entries_of_factor(entries)) {
        int factor = field_component(entries, entry) / MAX_COMPONENTS;
        comparison.own = factor_of(own, factor), comparison.better = factor_of(better, factor);
        TRY(compare_factors(model, comparison, squares, error));
    }
    TRY(mesh_combine(own.system->space->mesh, FEM_SUM, MAX_NORMS + 1, squares, error));
    for (int i = 0; i < *count; i++)
        errors[i] = (ErrorNorm){comparison.norms[i].name, sqrt(squares[i]), NAN, NAN,
                                norm_round_off(&comparison.norms[i], run, sqrt(squares[MAX_NORMS]))};
    return true;
}

bool distance_measure(Approximation own, Approximation better, Locator *locator, Run *run, Error *error)
{
    TRY(compare_fields(own, better, locator, 0, run, &run->norm_count, run->errors, error));
    for (int i = 1; i < run->field_count; i++)
        TRY(compare_fields(own, better, locator, i, run, &run->fields[i].norm_count, run->fields[i].errors,
                           error));
    return true;
}
