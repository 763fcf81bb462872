#include "linear/choice.h"
#include "base/machine.h"
#include "linear/algebraic.h"
#include "linear/costs.h"
#include "linear/multigrid.h"
#include "mesh/part.h"
#include <math.h>

/* The direct solver is the surer one. It is kept where it takes only this long, or not much longer. */
static const double QUICK_SECONDS = 0.5, ADVANTAGE = 1.5;
/* In the plane it is the faster at any size that fits, and takes less than this for each DOF. */
static const double PLANE_BYTES_PER_DOF = 3000;
/* A wait for which it is worth installing something. */
static const double LONG_SECONDS = 20;
/* An algebraic multigrid is never loaded for fewer DOFs. */
enum { FEW_DOFS = 5000 };
/* Limits on the iterations of the test. */
enum { SOME_ITERATIONS = 30, MANY_ITERATIONS = 500 };

/* The most derivatives in a term that couples a factor with itself; -1 if there is none. */
static int diagonal_order(const Form *form, int factor)
{
    int order = -1;
    for (const Term *term = form->terms; term < form->terms + form->count; term++)
        if (term->test == term->trial && jet_factor(term->test) == factor && jet_order(term->test) > order)
            order = jet_order(term->test);
    return order;
}

/* A multiplier has no such term. */
static bool may_be_definite(const System *system)
{
    for (int i = 0; i < space_factor_count(system->space); i++)
        if (diagonal_order(&system->model->stiffness, i) < 0 ||
            space_factor(system->space, i)->recipe.constant)
            return false;
    return true;
}

/* Whether it is of the second order, with fields whose components are plain functions. On those the diagonal
 * smooths well, and an algebraic multigrid finds its coarse levels. */
static bool is_like_diffusion(const System *system, int least_smoothness)
{
    for (int i = 0; i < space_factor_count(system->space); i++) {
        ElementTraits traits = model_field_of(system->model, i)->traits;
        if (diagonal_order(&system->model->stiffness, i) != 1 || traits.mapping != FEM_SCALAR ||
            traits.smoothness < least_smoothness || traits.smoothness > 0)
            return false;
    }
    return true;
}

static bool fits_in_the_plane(const Space *space)
{
    Error refusal;
    return space->mesh->dimension < 3 &&
           !mesh_any(space->mesh, !memory_require(PLANE_BYTES_PER_DOF * space->dof_count, "", &refusal));
}

/* Where an algebraic multigrid is missing or does not load, the factors take its place if they can. */
static bool check_algebraic(const LinearSolver *solver, Cost factors, bool *algebraic, Error *error)
{
    const Space *space = solver->system->space;
    const fem_preconditioner *plugin = NULL;
    *algebraic = ranks_agree(algebraic_find(space->recipe.registry, &plugin, error), error);
    TRY(*algebraic || factors.fits);
    if (!*algebraic && (solver->method == METHOD_MULTIGRID || factors.seconds > LONG_SECONDS))
        observer_warn(solver->observer, (Place){0}, "the lowest order is factorised, which is slow: %s\n%s",
                      error->what, error->hints);
    return true;
}

static bool choose_lowest(const LinearSolver *solver, Multigrid *multigrid, Cost *cost, Error *error)
{
    const Hierarchy *hierarchy = &multigrid->hierarchy;
    const System *lowest = hierarchy->levels[hierarchy->count - 1].system;
    Workload workload = workload_of(lowest->model);
    TRY(cost_of_multigrid(hierarchy, false, workload, cost, error));
    if (halo_total(lowest->space->halo, lowest->space->dof_count) < FEW_DOFS ||
        (cost->fits && !is_like_diffusion(lowest, -1)))
        return true;
    Cost algebraic;
    TRY(cost_of_multigrid(hierarchy, true, workload, &algebraic, error));
    multigrid->algebraic = hierarchy->count == 1 || !cost->fits || algebraic.seconds < cost->seconds;
    TRY(!multigrid->algebraic || check_algebraic(solver, *cost, &multigrid->algebraic, error));
    *cost = multigrid->algebraic ? algebraic : *cost;
    return true;
}

static bool plan_multigrid(LinearSolver *solver, Cost *cost, Error *error)
{
    Multigrid *multigrid = solver->multigrid = NEW(solver->arena, 1, Multigrid);
    Arena *arena = arena_children(solver->arena, 1);
    *multigrid = (Multigrid){.plugin = solver->plugin, .arena = arena, .krylov = {.sizes = solver->sizes}};
    TRY(hierarchy_create(arena, (Level){solver->system, solver->constraints, .matrix = solver->matrix},
                         &multigrid->hierarchy, error));
    multigrid->values = arena_children(arena, 1);
    return choose_lowest(solver, multigrid, cost, error);
}

static bool go_direct(LinearSolver *solver)
{
    if (solver->multigrid)
        arena_free(solver->multigrid->arena);
    solver->multigrid = NULL;
    solver->method = METHOD_DIRECT;
    return true;
}

static bool decline(LinearSolver *solver, const char *reason)
{
    if (solver->method == METHOD_MULTIGRID)
        observer_warn(solver->observer, solver->method_place, "%s, so the direct solver has taken over",
                      reason);
    return go_direct(solver);
}

static bool direct_cost(const LinearSolver *solver, Cost *cost, Error *error)
{
    return cost_of_factors(&solver->cells, solver->system->space, workload_of(solver->system->model), cost,
                           error);
}

bool choice_make(LinearSolver *solver, Error *error)
{
    const System *system = solver->system;
    bool is_free = solver->method == METHOD_CHEAPEST;
    if (!may_be_definite(system))
        return decline(solver,
                       "multigrid needs a positive definite system, and a field of this one is a multiplier");
    if (is_free && fits_in_the_plane(system->space))
        return go_direct(solver);
    Cost direct = {0}, iterative;
    TRY(!is_free || direct_cost(solver, &direct, error));
    if (direct.fits && (direct.seconds < QUICK_SECONDS || !is_like_diffusion(system, 0)))
        return go_direct(solver);
    TRY(plan_multigrid(solver, &iterative, error));
    Multigrid *multigrid = solver->multigrid;
    if (direct.fits && direct.seconds < ADVANTAGE * iterative.seconds)
        return go_direct(solver);
    /* The test gives up where the factors have clearly become the faster. */
    double worthwhile =
        expected_iterations(&multigrid->hierarchy, multigrid->algebraic) * direct.seconds / iterative.seconds;
    multigrid->bytes = iterative.bytes;
    multigrid->patience =
        direct.fits ? (int)fmax(SOME_ITERATIONS, fmin(worthwhile, MANY_ITERATIONS)) : MANY_ITERATIONS;
    return ranks_agree(iterative.fits || memory_require(iterative.bytes, "multigrid", error), error);
}

bool choice_fall_back(LinearSolver *solver, Error *error)
{
    KrylovOutcome outcome = solver->multigrid->krylov.outcome;
    const char *reason = outcome == KRYLOV_TOO_SLOW ? "the iterations of multigrid stall"
                         : outcome != KRYLOV_CONVERGED
                             ? "multigrid needs a positive definite system, and this one is not"
                             : "multigrid finds the system singular, or nearly so";
    arena_free(solver->multigrid->values);
    Cost direct;
    TRY(direct_cost(solver, &direct, error));
    if (direct.fits)
        return decline(solver, reason);
    return FAIL_AT(
        error, STATUS_UNSOLVABLE, solver->method_place,
        "%s; and the direct solver would need about %.3g GB of memory, more than is free here\n"
        "%suse a coarser mesh or a lower order, or more ranks",
        reason, direct.bytes / 1e9,
        outcome == KRYLOV_TOO_SLOW
            ? "thin cells, a nearly incompressible solid and strong convection all slow multigrid\n"
            : "");
}
