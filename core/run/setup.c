#include "run/setup.h"
#include "mesh/folds.h"
#include "mesh/geometry.h"
#include "mesh/periodic.h"
#include "mesh/sharing.h"
#include "run/orders.h"
#include <string.h>

static const uint8_t *highest_orders(Arena *arena, const Setup *setup, int cell_count)
{
    if (setup->variant->problem.equation->field_count == 1)
        return setup->field_orders[0];
    uint8_t *highest = NEW(arena, cell_count, uint8_t);
    for (int field = 0; field < setup->variant->problem.equation->field_count; field++)
        for (int cell = 0; cell < cell_count; cell++)
            highest[cell] = setup->field_orders[field][cell] > highest[cell]
                                ? setup->field_orders[field][cell]
                                : highest[cell];
    return highest;
}

static void raise_orders(Arena *arena, Setup *setup, int cell_count)
{
    for (int field = 0; setup->raise && field < setup->variant->problem.equation->field_count; field++) {
        uint8_t *orders = COPY(arena, setup->field_orders[field], cell_count, uint8_t);
        for (int cell = 0; cell < cell_count && !setup->plugins->recipes[field].constant; cell++)
            orders[cell] += setup->raise[cell];
        setup->field_orders[field] = orders;
    }
}

static bool tie_sides(Arena *arena, const Problem *problem, const Mesh *mesh, const Mesh **tied, Error *error)
{
    SCRATCH(scratch);
    PeriodicSides *sides = NULL;
    int count = 0;
    for (int i = 0; i < problem->condition_count; i++) {
        const Condition *condition = &problem->conditions[i];
        if (condition->opposite_count)
            *PUSH(scratch, sides, count) =
                (PeriodicSides){{condition->group_count, condition->opposite_count},
                                {condition->groups, condition->opposites}};
    }
    return mesh_tie(arena, mesh, count, sides, tied, error);
}

static bool refuse_parts(Setup *setup, Error *error)
{
    setup->needs_whole_mesh = true;
    return FAIL(error, STATUS_FAILED, "each rank needs the whole mesh");
}

/* An edge takes the lowest order of its cells, and a rank does not see all of those everywhere. */
static bool orders_vary(const Setup *setup, const Mesh *mesh)
{
    bool vary = false;
    for (int field = 0; field < setup->variant->problem.equation->field_count; field++) {
        const uint8_t *orders = setup->field_orders[field];
        vary |= memcmp(orders, orders + 1, (size_t)mesh->cell_count - 1) != 0;
    }
    return mesh_any(mesh, vary);
}

/* Functions that depend on each other are sorted out over the whole mesh. */
static bool functions_overlap(const Space *space)
{
    bool overlap = false;
    for (const Kind *kind = space->kinds; kind < space->kinds + space->kind_count; kind++)
        for (int i = 0; i < kind_factor_count(kind); i++)
            overlap |= kind_factor(kind, i)->basis->overlap != NULL;
    return mesh_any(space->mesh, overlap);
}

static bool setup_undeformed(Arena *arena, Setup *setup, const Mesh *mesh, int order, Error *error)
{
    setup->undistorted_h = setup->variant->mesh.distort > 0 ? mesh_size(mesh) : 0;
    TRY(mesh_finish(arena, &setup->variant->mesh, mesh, setup->observer, &mesh, error));
    TRY(orders_find(arena, setup->variant, setup->plugins, mesh, order, setup->field_orders, error));
    if (mesh_is_partial(mesh) && orders_vary(setup, mesh))
        return refuse_parts(setup, error);
    TRY(mesh->part || rank_among_sharers().count == 1 || mesh_share_whole(arena, mesh, &mesh, error));
    raise_orders(arena, setup, mesh->cell_count);
    setup->orders = highest_orders(arena, setup, mesh->cell_count);
    TRY(tie_sides(arena, &setup->variant->problem, mesh_follow_circle(arena, mesh, setup->orders),
                  &setup->undeformed, error));
    setup->mesh = setup->undeformed;
    if (mesh_check_folds(setup->mesh, &setup->jacobian_ratio, error))
        return true;
    error_hint(error, "mesh the curve more finely there, or let the mesher optimise its curved cells");
    if (setup->variant->mesh.distort > 0)
        error_hint(error, "or lessen `distort`");
    return false;
}

bool setup_deformer(Arena *arena, const Setup *setup, Deformer **deformer, Error *error)
{
    const RunPlugins *plugins = setup->plugins;
    DeformTask task = {&setup->variant->deformation,
                       setup->variant->sampling.method != SAMPLING_NONE,
                       setup->undeformed,
                       setup->orders,
                       plugins->recipes,
                       plugins->solver,
                       plugins->domain_map,
                       setup->observer};
    return deformer_create(arena, &task, deformer, error);
}

LinearSolver setup_solver(Arena *arena, const Setup *setup)
{
    return (LinearSolver){arena_children(arena, 1),
                          setup->plugins->solver,
                          PATH_FAST,
                          .observer = setup->observer,
                          .method = setup->plugins->method,
                          .method_place = setup->variant->solver.place,
                          .system = &setup->system};
}

Probes setup_probes(const Setup *setup)
{
    return (Probes){setup->variant->probe_count, setup->variant->probes, &setup->system, setup->undeformed,
                    setup->observer};
}

bool setup_domain(Arena *arena, Setup *setup, const Mesh *mesh, int order, Error *error)
{
    const Deformation *deformation = &setup->variant->deformation;
    TRY(setup_undeformed(arena, setup, mesh, order, error));
    if (deformation->kind == DEFORM_NONE)
        return true;
    SCRATCH(scratch);
    Deformer *deformer = NULL;
    observer_progress(setup->observer, "deforming", -1);
    bool sampled = setup->variant->sampling.method != SAMPLING_NONE;
    TRY(setup_deformer(sampled ? arena : scratch, setup, &deformer, error));
    setup->deformer = sampled ? deformer : NULL;
    return deformer_apply(arena, deformer, deformation->parameters, &setup->mesh, &setup->jacobian_ratio,
                          error);
}

/* With `numbered`, the space keeps those DOFs. */
static bool complete(Arena *arena, Setup *setup, const Space *numbered, Error *error)
{
    const Problem *problem = &setup->variant->problem;
    if (setup->mesh != setup->undeformed && !mesh_check_ties(setup->mesh, error)) {
        error_context(error, "after the deformation");
        error_hint(error, "move both sides alike");
        return false;
    }
    ElementTraits traits[MAX_FIELDS];
    for (int i = 0; i < problem->equation->field_count; i++)
        traits[i] = element_traits(setup->plugins->recipes[i].elements, setup->mesh);
    TRY(model_create(arena, problem, setup->mesh, traits, &setup->model, error));
    TRY(numbered
            ? space_move(arena, numbered, setup->mesh, &setup->space, error)
            : plugins_space(arena, setup->plugins, &setup->model, setup->field_orders, &setup->space, error));
    if (mesh_is_partial(setup->mesh) && functions_overlap(setup->space))
        return refuse_parts(setup, error);
    if (setup->space->mesh != setup->mesh &&
        !mesh_check_folds(setup->space->mesh, &setup->jacobian_ratio, error)) {
        error_hint(error, "the element takes its cells straight, vertex to vertex: refine the mesh there");
        return false;
    }
    if (model_has_state(&setup->model))
        state_attach(arena, setup->space, setup->model.highest_rate);
    return system_create(arena, &setup->model, setup->space, setup->observer, &setup->system, error);
}

bool setup_system(Arena *arena, Setup *setup, Error *error)
{
    return complete(arena, setup, NULL, error);
}

bool setup_move(Arena *arena, const Setup *base, Deformer *deformer, const double *parameters, Setup *moved,
                Error *error)
{
    *moved = *base;
    TRY(deformer_apply(arena, deformer, parameters, &moved->mesh, &moved->jacobian_ratio, error));
    return complete(arena, moved, base->space, error);
}
