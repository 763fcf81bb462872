#include "measure/shares.h"
#include "assembly/chosen_rules.h"
#include "assembly/rules.h"
#include "base/dense.h"
#include "measure/force_split.h"
#include "space/facets.h"
#include "space/interpolate.h"
#include <stdlib.h>

/* An entity's part in the residual of a node: a DOF, or the copies of a scalar one for all components. */
typedef struct Share {
    int dofs[MAX_COMPONENTS], dof_count;
    int entity, serial;               /* the first in the mesh; the second orders the sums */
    double estimates[MAX_COMPONENTS]; /* by DOF */
    Projector held;
    double measure; /* 0 if it only corrects the estimate of another */
    int dimension;
} Share;

typedef struct {
    Shares *shares;
    const Essential *condition;
    Evaluator densities;
    bool one_sided, deducts;
} Collector;

static int node_size(const Basis *basis)
{
    return basis->scalar ? basis->components : 1;
}

/* Without a wall, a trace in the facet's frame comes with all the others, or with DOFs that take no others.
 */
static Projector directions_held(const Essential *condition, const Vector *wall_normal)
{
    Projector held = {0};
    if (wall_normal) {
        projector_add(&held, *wall_normal);
        return held;
    }
    for (int axis = 0; axis < 3; axis++) {
        bool holds = !condition;
        for (int i = 0; condition && i < condition->trace_count; i++) {
            int component = condition->traces[i].component;
            holds |= !condition->traces[i].slope &&
                     (component == FEM_X + axis || component == FEM_NONE || component >= FEM_TANGENT);
        }
        held.rows[axis].x[axis] = holds;
    }
    return held;
}

static Share *add_share(Shares *shares, int cell, int dof, fem_entity entity)
{
    const Space *space = shares->system->space;
    Share share = {.dof_count = node_size(space_kind(space, cell)->basis),
                   .entity = mesh_entities_of(space->mesh, entity.dimension, cell)[entity.index],
                   .serial = shares->count,
                   .dimension = entity.dimension};
    for (int k = 0; k < share.dof_count; k++)
        share.dofs[k] = space_master(space, space_dofs(space, cell)[dof + k]);
    Share *made = PUSH(shares->arena, shares->items, shares->count);
    *made = share;
    return made;
}

static void add_lane(const Collector *collector, Batch *batch, int lane, const double *estimates)
{
    Shares *shares = collector->shares;
    const Mesh *mesh = batch->space->mesh;
    const Basis *basis = batch->table->kind->basis;
    const Functionals *all = &basis->functionals;
    Side side = {batch->cells[lane], batch->table->facet};
    const WallSide *wall = walls_side(shares->walls, side);
    bool inside = side_beyond(mesh, side).cell >= 0;
    double measure = collector->deducts ? 0 : batch_sum(batch, lane, NULL);
    *PUSH(shares->arena, shares->cells, shares->cell_count) = (Side){side.cell, WHOLE_CELL};
    for (int dof = 0; dof < basis->dof_count; dof += node_size(basis)) {
        if (!dof_on_facet(basis, dof, side.facet))
            continue;
        Share *share = add_share(shares, side.cell, dof, (fem_entity){mesh->dimension - 1, side.facet});
        const Functional *functional = &all->items[dof];
        int point = all->evaluations[functional->summands[functional->count / 2].evaluation].point;
        share->measure = measure;
        share->held = directions_held(collector->condition, wall ? &wall->normals[point] : NULL);
        for (int k = 0; k < share->dof_count && !(collector->one_sided && inside); k++) {
            double estimate = estimates[(dof + k) * batch->width + lane];
            share->estimates[k] = !isfinite(estimate) ? 0 : collector->deducts ? -estimate : estimate;
        }
    }
}

static bool add_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    const Collector *collector = data;
    const int values[] = {jet_of(0, D_VALUE), jet_of(1, D_VALUE), jet_of(2, D_VALUE)};
    batch_load(batch, collector->shares->equilibrium->solution);
    const double *estimates = batch_integrate(batch, collector->densities.count, values,
                                              batch_evaluate(batch, &collector->densities));
    for (int lane = 0; lane < batch->count; lane++)
        add_lane(collector, batch, lane, estimates);
    return true;
}

static bool collect(Collector collector, Sides sides, FlowEstimate estimate, Points chosen, Error *error)
{
    SCRATCH(scratch);
    const System *system = collector.shares->system;
    if (sides.count == 0)
        return true;
    collector.densities = evaluator_create(scratch, estimate.densities, system->model->components);
    collector.one_sided = estimate.one_sided;
    Points points = points_chosen(form_points(scratch, system->space, estimate.form, 0), chosen);
    points.derivative_order = collector.densities.derivative_order;
    return cell_loop_run(cell_loop_create(scratch, system->space, sides, points), add_batch, &collector,
                         error);
}

bool shares_add_facets(Shares *shares, Sides sides, const Essential *condition, FlowEstimate estimate,
                       Error *error)
{
    return collect((Collector){shares, .condition = condition}, sides, estimate, (Points){0}, error);
}

bool shares_deduct(Shares *shares, const Boundary *boundary, Sides sides, const bool *held, Error *error)
{
    SCRATCH(scratch);
    const Model *model = shares->system->model;
    if (boundary->stiffness.count + boundary->load.count == 0 || sides.count == 0)
        return true;
    FlowEstimate fed = {.form = boundary->stiffness.count ? &boundary->stiffness : &boundary->load,
                        .one_sided = true};
    for (int i = 0; i < model->components; i++)
        fed.densities[i] = natural_flux(model, boundary, i);
    sides = sides_marked(scratch, model->mesh, sides, held, true);
    RulePart *parts = NULL;
    int count = rules_split(scratch, shares->system->space, model->components, fed.densities,
                            (int[MAX_COMPONENTS]){0}, &parts);
    for (const RulePart *part = parts; part < parts + count; part++) {
        for (int i = 0; i < model->components; i++)
            fed.densities[i] = part->exprs[i];
        TRY(collect((Collector){shares, .deducts = true}, sides, fed, part->points, error));
    }
    return true;
}

void shares_add_parts(Shares *shares, const Support *support, const Essential *condition)
{
    for (int i = 0; i < support->beside_parts.count; i++) {
        int cell = support->beside_parts.items[i].cell;
        const Basis *basis = space_kind(shares->system->space, cell)->basis;
        *PUSH(shares->arena, shares->cells, shares->cell_count) = (Side){cell, WHOLE_CELL};
        for (int dof = 0; dof < basis->dof_count; dof += node_size(basis)) {
            fem_entity own = basis->functionals.items[dof].entity;
            if (own.dimension == INTERIOR ||
                !shape_entity_contains(basis->cell.shape, support->parts[i], own))
                continue;
            Share *share = add_share(shares, cell, dof, support->parts[i]);
            share->measure = 1;
            share->held = directions_held(condition, NULL);
        }
    }
}

static int compare_bearers(const Share *a, const Share *b)
{
    return a->dofs[0] != b->dofs[0]       ? a->dofs[0] - b->dofs[0]
           : a->dimension != b->dimension ? a->dimension - b->dimension
                                          : a->entity - b->entity;
}

static int compare_shares(const void *first, const void *second)
{
    const Share *a = first, *b = second;
    return compare_bearers(a, b) ? compare_bearers(a, b) : a->serial - b->serial;
}

/* The DOFs of a step along each axis. A force is the work that the residual does in them. */
typedef struct {
    int count;
    double *dofs[MAX_COMPONENTS];
} Translations;

static bool find_translations(Arena *arena, const Shares *shares, Translations *steps, Error *error)
{
    const Model *model = shares->system->model;
    const Space *space = space_factor(shares->system->space, 0);
    for (steps->count = 0; steps->count < model->components; steps->count++) {
        const Expr *step[MAX_COMPONENTS];
        for (int i = 0; i < MAX_COMPONENTS; i++)
            step[i] = expr_number(model->algebra, i == steps->count);
        steps->dofs[steps->count] = NEW(arena, space->dof_count, double);
        TRY(space_interpolate(space, step, (Sides){shares->cell_count, .items = shares->cells},
                              &model->formulas, steps->dofs[steps->count], error));
        double *dofs = steps->dofs[steps->count];
        for (int dof = 0; dof < space->dof_count && space->masters; dof++)
            if (dofs[dof] != 0) /* its master may lie in none of those cells */
                dofs[space->masters[dof]] = dofs[dof];
    }
    return true;
}

/* `loads` has an entry for each DOF of the share. */
static Vector force_of(const Translations *steps, const Share *share, const double *loads)
{
    Vector force = {{0}};
    for (int axis = 0; axis < steps->count; axis++)
        for (int k = 0; k < share->dof_count; k++)
            force.x[axis] += steps->dofs[axis][share->dofs[k]] * loads[k];
    return force;
}

/* The residuals of tied DOFs add up at their master. */
static const double *residuals_of_masters(Arena *arena, const Shares *shares)
{
    const Space *space = shares->system->space;
    if (!space->masters)
        return shares->equilibrium->reactions;
    double *sums = NEW(arena, space->dof_count, double);
    for (int dof = 0; dof < space->dof_count; dof++)
        sums[space->masters[dof]] += shares->equilibrium->reactions[dof];
    return sums;
}

/* `bearers` has room for the node's shares. */
static void settle_node(const double *residuals, const Translations *steps, const Share *first,
                        const Share *end, Bearer *bearers, double *const totals[3])
{
    int count = 0;
    for (const Share *share = first; share < end; share++) {
        if (share == first || compare_bearers(share - 1, share) != 0)
            bearers[count++] = (Bearer){share->dimension, .held = share->held};
        Bearer *bearer = &bearers[count - 1];
        bearer->measure = greater(bearer->measure, share->measure);
        bearer->estimate = vector_add(bearer->estimate, 1, force_of(steps, share, share->estimates));
    }
    double residual[MAX_COMPONENTS] = {0};
    for (int k = 0; k < first->dof_count; k++)
        residual[k] = residuals[first->dofs[k]];
    force_split(force_of(steps, first, residual), count, bearers);
    for (const Share *share = first; share < end; share++)
        if (share == first || compare_bearers(share - 1, share) != 0)
            dense_add_scaled((size_t)steps->count, 1, bearers++->force.x,
                             totals[share->dimension] + (size_t)share->entity * steps->count);
}

bool shares_settle(Shares *shares, double *const totals[3], Error *error)
{
    SCRATCH(scratch);
    if (shares->count == 0)
        return true;
    Translations steps;
    TRY(find_translations(scratch, shares, &steps, error));
    const double *residuals = residuals_of_masters(scratch, shares);
    int dof_count = shares->system->space->dof_count, most = 0;
    int *newest = NEW(scratch, dof_count, int), *older = NEW(scratch, shares->count, int); /* from 1 */
    for (int i = 0; i < shares->count; i++) {
        older[i] = newest[shares->items[i].dofs[0]];
        newest[shares->items[i].dofs[0]] = i + 1;
    }
    Share *node = NULL;
    Bearer *bearers = NULL;
    for (int dof = 0; dof < dof_count; dof++) {
        int count = 0;
        for (int i = newest[dof]; i; i = older[i - 1])
            count++;
        if (count == 0)
            continue;
        if (count > most) {
            most = 2 * count;
            node = NEW(scratch, most, Share), bearers = NEW(scratch, most, Bearer);
        }
        for (int i = newest[dof], k = count; i; i = older[i - 1])
            node[--k] = shares->items[i - 1];
        qsort(node, (size_t)count, sizeof(Share), compare_shares);
        settle_node(residuals, &steps, node, node + count, bearers, totals);
    }
    return true;
}
