#include "measure/fluxes.h"
#include "assembly/chosen_rules.h"
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "form/terms.h"
#include "linear/accuracy.h"
#include "measure/shares.h"
#include "mesh/geometry.h"
#include "mesh/part.h"
#include "space/evaluate.h"
#include "space/facets.h"
#include <float.h>
#include <math.h>

static const double NOISE_SAFETY = 64;
/* A solution is constant if it changes by less than this part of itself across a cell. */
static const double FLAT = 1e-13;

typedef struct {
    const System *system;
    const Equilibrium *equilibrium;
    Evaluator density; /* of a natural condition */
    double *of_facets;
    bool *has_condition,
        *held; /* by facet; the reactions of a held one stand for all its conditions that lose digits */
    Shares shares;
} Fluxes;

static bool integrate_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    Fluxes *fluxes = data;
    batch_load(batch, fluxes->equilibrium->solution);
    const double *density = batch_evaluate(batch, &fluxes->density);
    for (int lane = 0; lane < batch->count; lane++) {
        int facet = mesh_facets_of(batch->space->mesh, batch->cells[lane])[batch->table->facet];
        fluxes->of_facets[facet] += batch_sum(batch, lane, density);
    }
    return true;
}

static bool integrate_given(Fluxes *fluxes, Sides sides, FlowEstimate given, Error *error)
{
    SCRATCH(scratch);
    const Space *space = fluxes->system->space;
    RulePart *parts = NULL;
    for (int i = 0, count = rules_split(scratch, space, 1, given.densities, (int[]){0}, &parts); i < count;
         i++) {
        fluxes->density = evaluator_create(scratch, parts[i].exprs, 1);
        Points points = points_chosen(form_points(scratch, space, given.form, 0), parts[i].points);
        points.derivative_order = fluxes->density.derivative_order;
        TRY(cell_loop_run(cell_loop_create(scratch, space, sides, points), integrate_batch, fluxes, error));
    }
    return true;
}

/* Where a value holds, or a penalty that leaves no digits, the flux is a share of the reactions. */
static bool visit_holding(Fluxes *fluxes, int index, Error *error)
{
    SCRATCH(scratch);
    const System *system = fluxes->system;
    const Model *model = system->model;
    const Boundary *boundary = &model->boundaries[index];
    Sides sides = system->supports[index].facets;
    if (boundary->factor > 0 || sides.count == 0)
        return true;
    sides_mark(model->mesh, sides, fluxes->has_condition);
    if (boundary->essential.trace_count == 0)
        sides = penalties_select(scratch, system, fluxes->equilibrium->digits, DIGITS_LOST, index);
    sides = sides_marked(scratch, model->mesh, sides, fluxes->held, false);
    sides_mark(model->mesh, sides, fluxes->held);
    return shares_add_facets(&fluxes->shares, sides, NULL, (FlowEstimate){{model->flux}, &model->mass, true},
                             error);
}

/* A flux that keeps its digits is integrated. One that keeps few is the estimate for a share. */
static bool visit_natural(Fluxes *fluxes, int index, Error *error)
{
    SCRATCH(scratch);
    const System *system = fluxes->system;
    const Boundary *boundary = &system->model->boundaries[index];
    if (boundary->stiffness.count + boundary->load.count == 0 || system->supports[index].facets.count == 0)
        return true;
    /* The rule of the load, where that is all, so that the fluxes balance it exactly. */
    FlowEstimate given = {{natural_flux(system->model, boundary, 0)},
                          .form = boundary->stiffness.count ? &boundary->stiffness : &boundary->load};
    Sides kept = penalties_select(scratch, system, fluxes->equilibrium->digits, DIGITS_KEPT, index);
    Sides few = penalties_select(scratch, system, fluxes->equilibrium->digits, DIGITS_FEW, index);
    few = sides_marked(scratch, system->model->mesh, few, fluxes->held, false);
    return integrate_given(fluxes, kept, given, error) &&
           shares_deduct(&fluxes->shares, boundary, kept, fluxes->held, error) &&
           shares_add_facets(&fluxes->shares, few, NULL, given, error);
}

/* Inside the mesh, what a condition feeds in counts as its flux. A curve without one has no side to call out.
 */
static bool has_flux(const Fluxes *fluxes, int facet)
{
    const Mesh *mesh = fluxes->system->space->mesh;
    return side_beyond(mesh, side_of_facet(mesh, facet)).cell < 0 || fluxes->has_condition[facet];
}

static bool owns_facet(const Mesh *mesh, int facet)
{
    return mesh_owns(mesh, mesh->facet_cells[2 * (size_t)facet]);
}

static bool sum_groups(Arena *arena, const Fluxes *fluxes, Run *run, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = fluxes->system->space->mesh;
    double *sums = NEW(scratch, 2 * mesh->group_count, double), *counts = sums + mesh->group_count;
    for (int i = 0; i < mesh->group_count; i++)
        for (int k = 0; mesh->groups[i].dimension == mesh->dimension - 1 && k < mesh->groups[i].count; k++) {
            int facet = mesh->groups[i].entities[k];
            if (owns_facet(mesh, facet))
                sums[i] += fluxes->of_facets[facet], counts[i] += has_flux(fluxes, facet);
        }
    TRY(mesh_combine(mesh, FEM_SUM, 2 * (size_t)mesh->group_count, sums, error));
    Quantity *quantities = NULL;
    run->flux_count = 0;
    for (int i = 0; i < mesh->group_count; i++)
        if (counts[i] > 0)
            *PUSH(arena, quantities, run->flux_count) =
                (Quantity){arena_print(arena, "%s", mesh->groups[i].name), .count = 1, .values = {sums[i]}};
    run->fluxes = quantities;
    return true;
}

/* A constant solution has no fluxes that could be wrong. */
static bool solution_varies(const System *system, const double *solution, double h, bool *varies,
                            Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    const Expr *u = solution_jet(model, D_VALUE), *squares[2] = {expr_multiply(u, u), number(model, 0)};
    for (int axis = 0; axis < model->mesh->space_dimension; axis++) {
        const Expr *step = expr_scale(h, solution_jet(model, D_X + axis));
        squares[1] = expr_add(squares[1], expr_multiply(step, step));
    }
    double sums[2];
    TRY(integrate_cells(system->space, form_points(scratch, system->space, &model->stiffness, 0),
                        (Integrands){2, squares, solution, &model->formulas}, sums, error));
    *varies = sums[1] > FLAT * FLAT * sums[0];
    return true;
}

/* Even a solution with its remainder has too few digits where a contrast times an offset passes 1e24. */
static bool warn_of_noise(const Fluxes *fluxes, const Run *run, const Observer *observer, Error *error)
{
    const Mesh *mesh = fluxes->system->space->mesh;
    double noise = NOISE_SAFETY * mesh_largest(mesh, fluxes->equilibrium->noise), largest = 0;
    for (int i = 0; i < run->flux_count; i++)
        largest = fmax(largest, fabs(run->fluxes[i].values[0]));
    for (int facet = 0; noise > 0 && facet < mesh_facet_count(mesh); facet++)
        if (owns_facet(mesh, facet))
            largest = fmax(largest, fabs(fluxes->of_facets[facet]) - noise / DBL_EPSILON);
    largest = mesh_largest(mesh, largest);
    bool all_given = !mesh_any(mesh, fluxes->shares.count > 0) && largest == 0;
    bool doubtful = run->flux_count > 0 && !all_given && noise > DOUBTFUL_ERROR * largest;
    TRY(!doubtful ||
        solution_varies(fluxes->system, fluxes->equilibrium->solution, run->h, &doubtful, error));
    if (doubtful)
        observer_warn(observer, (Place){0},
                      "round-off leaves the fluxes a relative error of about %.0e\n"
                      "subtract a constant from the data, so that u is near 0 in the best conductor",
                      noise / fmax(largest, noise));
    return true;
}

bool fluxes_measure(Arena *arena, const System *system, const Equilibrium *equilibrium,
                    const Observer *observer, Run *run, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = system->space->mesh;
    if (!system->model->flux)
        return true;
    Fluxes fluxes = {system,
                     equilibrium,
                     .of_facets = NEW(scratch, mesh_facet_count(mesh), double),
                     .has_condition = NEW(scratch, mesh_facet_count(mesh), bool),
                     .held = NEW(scratch, mesh_facet_count(mesh), bool),
                     .shares = {scratch, system, .equilibrium = equilibrium}};
    for (int i = 0; i < system->model->boundary_count; i++)
        TRY(visit_holding(&fluxes, i, error));
    for (int i = 0; i < system->model->boundary_count; i++)
        TRY(visit_natural(&fluxes, i, error));
    double *totals[3] = {0};
    totals[mesh->dimension - 1] = fluxes.of_facets;
    TRY(shares_settle(&fluxes.shares, totals, error));
    return sum_groups(arena, &fluxes, run, error) && warn_of_noise(&fluxes, run, observer, error);
}
