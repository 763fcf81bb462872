#include "run/run.h"
#include "analysis/modes.h"
#include "analysis/steady.h"
#include "measure/fluxes.h"
#include "measure/integrals.h"
#include "measure/norms.h"
#include "measure/probes.h"
#include "measure/reactions.h"
#include "mesh/gather.h"
#include "run/history.h"
#include <math.h>

static void find_order_range(const Space *space, int *lowest, int *highest)
{
    double range[2] = {INFINITY, -INFINITY};
    for (int kind = 0; kind < space->kind_count; kind++) {
        int order = space->kinds[kind].basis->cell.order;
        range[0] = fmin(range[0], order), range[1] = fmax(range[1], order);
    }
    range[0] = fmin(range[0], space->orders[0]), range[1] = fmax(range[1], space->orders[0]);
    mesh_merge_range(space->mesh, range);
    *lowest = (int)range[0], *highest = (int)range[1];
}

static void describe_fields(Arena *arena, const Setup *setup, Run *run)
{
    const Model *model = &setup->model;
    run->field_count = model->field_count;
    run->fields = NEW(arena, model->field_count, FieldResult);
    for (int i = 0, lowest = 0; i < model->field_count; i++) {
        const ModelField *field = &model->fields[i];
        const Space *space = space_factor(setup->space, field->first_factor);
        run->fields[i] =
            (FieldResult){field->unknown->name.text, element_names(arena, space),
                          .dofs = (int)halo_total(space->halo, space->dof_count) * field->factor_count};
        find_order_range(space, &lowest, &run->fields[i].order);
    }
}

void run_describe(Arena *arena, const Setup *setup, Run *run)
{
    const Space *space = setup->space;
    run->label = setup->variant->label;
    const Space *first = space_factor(space, 0); /* that is no constant */
    for (int i = 1; i < space_factor_count(space) && first->recipe.constant; i++)
        first = space_factor(space, i);
    run->element = element_names(arena, first);
    find_order_range(first, &run->lowest_order, &run->highest_order);
    if (setup->model.field_count > 1 || !setup->variant->problem.equation->file)
        describe_fields(arena, setup, run);
    run->cells = (int)mesh_total_cells(space->mesh);
    run->vertices = (int)mesh_total_vertices(space->mesh);
    run->dofs = (int)halo_total(space->halo, space->dof_count);
    run->unknowns =
        run->dofs - (int)halo_count(space->halo, (size_t)space->dof_count, setup->system.constraints.fixed);
    run->h = mesh_largest(space->mesh, mesh_size(space->mesh));
    run->regular_h = setup->undistorted_h > 0 ? mesh_largest(space->mesh, setup->undistorted_h) : run->h;
    run->jacobian_ratio = -mesh_largest(space->mesh, -setup->jacobian_ratio);
    run->measure = run->energy = run->potential = NAN;
    run->estimate = run->relative_estimate = run->energy_error = NAN;
}

static bool interpolate_exact(Arena *arena, const System *system, Equilibrium *result, Error *error)
{
    const Space *space = system->space;
    *result = (Equilibrium){NEW(arena, space->dof_count, double), .energy = NAN};
    return system_interpolate_all(system, system->model->exact, result->solution, error);
}

/* The modes take the place of the solution, so whatever reads just one function reads the first. */
static bool find_modes(Arena *arena, Arena *work, const System *system, LinearSolver *solver, Run *run,
                       Equilibrium *result, Error *error)
{
    *result = (Equilibrium){.energy = NAN};
    double *values = NEW(arena, system->model->problem->eigenvalues, double);
    run->eigenvalue_count = system->model->problem->eigenvalues;
    run->eigenvalues = values;
    return modes_find(work, system, solver, values, &result->solution, error);
}

bool run_solve(Arena *arena, Arena *work, const Setup *setup, LinearSolver *solver, Run *run,
               const double **solution, Error *error)
{
    const System *system = &setup->system;
    double start = clock_seconds();
    ProbeSite *sites = NULL;
    TRY(probes_locate(work, setup_probes(setup), &sites, error) && integrals_check(system, error));

    double located = clock_seconds();
    Equilibrium result;
    solver->assembly_seconds = 0;
    solver->system = system;
    observer_progress(setup->observer, "solving", -1);
    bool modal = setup->variant->problem.eigenvalues > 0;
    if (modal)
        TRY(find_modes(arena, work, system, solver, run, &result, error));
    else if (setup->variant->problem.time.given)
        TRY(history_solve(arena, work, setup, sites, solver, run, &result, error));
    else if (equation_has_forms(setup->variant->problem.equation))
        TRY(steady_solve(work, system, solver, setup->guess, &result, error));
    else
        TRY(interpolate_exact(work, system, &result, error));
    *solution = result.solution;
    run->energy = result.energy;
    run->newton_steps = result.newton_steps;
    run->iterations = linear_iterations(solver);
    if (solver->multigrid || solver->factors)
        run->solver = solver->multigrid ? MULTIGRID : arena_print(arena, "%s", solver->plugin->name);

    double solved = clock_seconds();
    observer_progress(setup->observer, "measuring", -1);
    TRY(fields_integrate(system, result.solution, run, error));
    TRY(modal || potential_measure(system, result.solution, run, error));
    TRY(integrals_measure(arena, system, result.solution, run, error));
    TRY(modal || !setup->model.exact[0] ||
        errors_measure(system, result.solution, setup->wants_energy_error, run, error));
    TRY(probes_read(arena, setup_probes(setup), sites, result.solution, run, error));
    TRY(modal || fluxes_measure(arena, system, &result, setup->observer, run, error));
    TRY(modal || reactions_measure(arena, system, &result, run, error));
    if (isinf(run->energy))
        return FAIL(error, STATUS_UNSOLVABLE, "the energy overflows\nstate the problem in other units");
    run->seconds.assemble += solver->assembly_seconds;
    run->seconds.solve += solved - located - solver->assembly_seconds;
    run->seconds.post += clock_seconds() - solved + located - start;
    return true;
}
