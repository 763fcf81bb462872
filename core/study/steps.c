/* The stages of one run of a study. */
#include "assembly/nonzeros.h"
#include "base/threads.h"
#include "measure/norms.h"
#include "parallel/halo.h"
#include "run/diagnostics.h"
#include "run/fields.h"
#include "study/forecast.h"
#include "study/rate_pairs.h"
#include "study/runner.h"
#include "study/warnings.h"

/* Below this many DOFs threads gain little, and on a busy machine their barriers cost many times the run. A
 * DOF of a volume costs far more than one of the plane. */
static const double FEW_DOFS = 2e4, FEW_DOFS_IN_A_VOLUME = 2e3;
static const double RESOLVED = 0.05; /* a relative estimate */

bool step_mesh(Runner *runner, Arena *arena, int level, Mesh **mesh, Error *error)
{
    const Variant *variant = variant_of(runner);
    MeshSource source = forecast_source(variant, &runner->plugins);
    source.refine += level, source.sharing = runner->sharing;
    return mesh_files_share(&runner->mesh_files, runner->study, variant, &runner->observer, &source, error) &&
           mesh_create(arena, &source, variant->levels - 1 - level, &runner->observer, mesh, error);
}

bool step_prepare(Runner *runner, const Mesh *mesh, Step *step, Error *error)
{
    const Variant *variant = variant_of(runner);
    Setup *setup = step->setup = NEW(step->arena, 1, Setup);
    *setup = (Setup){variant, &runner->plugins, .observer = &runner->observer, .raise = step->raise,
                     .wants_energy_error = runner->adapts && !variant->problem.time.given &&
                                           equation_has_forms(variant->problem.equation)};
    Run *run = &step->run;
    *run = (Run){.variant = runner->variant, .parameters = variant->parameters, .level = step->level};
    if (variant->adaptivity.kind)
        run->adapt = variant->adaptivity.kind == ADAPT_HP ? "hp" : "h";
    step->sampled = sampling_begin(step->arena, setup, runner->hooks->store);
    TRY(setup_domain(step->arena, setup, mesh, step->order, error));
    TRY((step->level > 0 && !run->adapt) ||
        forecast_check(setup, variant->levels - 1, runner->sharing != NULL, error));
    bool few =
        !step->sampled && forecast_dofs(setup) < (mesh->dimension == 3 ? FEW_DOFS_IN_A_VOLUME : FEW_DOFS);
    threads_use(few ? 1 : runner->threads);
    runner->needs_threads |= !few;
    run->seconds.mesh = clock_seconds() - step->start;

    observer_progress(setup->observer, "distributing DOFs", -1);
    TRY(setup_system(step->arena, setup, error));
    int64_t dofs = halo_total(setup->space->halo, setup->space->dof_count);
    if (dofs > INT32_MAX)
        return FAIL_AT(error, STATUS_BAD_INPUT, variant->mesh.place,
                       "the ranks would have %lld DOFs together, and the limit is %d\nuse a coarser mesh or "
                       "a lower order",
                       (long long)dofs, INT32_MAX);
    run_describe(runner->arena, setup, run);
    return true;
}

/* An adapted mesh keeps large cells where they do no harm. */
static bool is_resolved(const Step *step)
{
    return step->run.adapt && step->run.relative_estimate < RESOLVED;
}

bool step_diagnose(const Step *step, Error *error)
{
    const Setup *setup = step->setup;
    diagnose_time(&setup->model, setup->observer);
    diagnose_loads(&setup->system, setup->observer);
    diagnose_facet_terms(&setup->system, setup->observer);
    return (setup->model.nonlinear || is_resolved(step) ||
            diagnose_convection(&setup->system, setup->observer, error)) &&
           diagnose_locking(&setup->system, setup->observer, error) &&
           diagnose_rollers(&setup->system, setup->observer, error) &&
           diagnose_constants(&setup->system, setup->observer, error);
}

bool step_diagnose_solution(const Step *step, Error *error)
{
    const Setup *setup = step->setup;
    return !setup->model.nonlinear || step->run.unsolved ||
           ((is_resolved(step) || diagnose_convection(&setup->system, setup->observer, error)) &&
            diagnose_corners(&setup->system, setup->observer, error));
}

/* The time that goes to files is not the run's. */
static bool solve(Runner *runner, LinearSolver *solver, Step *step, Error *error)
{
    const StudyHooks *hooks = runner->hooks;
    Keeper keeper = {hooks->store,       hooks->saved,    hooks->data,
                     variant_of(runner), runner->results, .last = step->last};
    step->setup->keeper = hooks->store || (hooks->saved && step->setup->mesh->part) ? &keeper : NULL;
    bool solved = run_diagnose_and_solve(runner->arena, step->arena, step->setup, solver, &step->run,
                                         &step->vector, error);
    step->setup->keeper = NULL;
    step->run.seconds.solve -= keeper.seconds;
    step->start += keeper.seconds;
    return solved;
}

bool step_solve(Runner *runner, Step *step, Error *error)
{
    SCRATCH(scratch);
    Setup *setup = step->setup;
    Run *run = &step->run;
    TRY(predecessor_guess(step->arena, step->before ? step->before : &runner->predecessor, setup, error));
    run->nonzeros = nonzeros_count(&setup->system);
    run->seconds.dofs = clock_seconds() - step->start - run->seconds.mesh;

    LinearSolver solver = setup_solver(scratch, setup);
    TRY(solve(runner, &solver, step, error));
    setup->guess = step->vector; /* for the samples */
    if (runner->hooks->finished)
        step->solution = (run->unsolved ? solution_of_spurious_mode : solution_of_vector)(step->arena, setup,
                                                                                          step->vector);
    TRY(!step->sampled || run->unsolved ||
        sampling_run(runner->arena, step->sampled, &solver, run, step->solution.mesh ? &step->solution : NULL,
                     error));
    arena_free(solver.arena);
    run->seconds.total = clock_seconds() - step->start;
    return true;
}

static void hand_over(const Step *step, Arena *heir)
{
    arena_hand_over(step->mesh_arena, heir);
    arena_hand_over(step->arena, heir);
}

/* Of an adaptive study, only the last pass is kept, for comparison and as a start. */
bool step_finish(Runner *runner, Step *step, Error *error)
{
    const Variant *variant = variant_of(runner);
    Results *results = runner->results;
    int index = results->run_count;
    TRY(ranks_agree(true, error)); /* no run is kept that a failed rank has left unfinished */
    bool solved = !step->run.unsolved, compared = !variant->adaptivity.kind || step->run.is_last_pass;
    Arena *kept = compared ? archive_arena(runner->archive, runner->variant) : NULL;
    if (step->run.adapt)
        step->run.seconds.cumulative =
            step->run.seconds.total + (step->level ? results->runs[index - 1].seconds.cumulative : 0);
    *PUSH(runner->arena, results->runs, results->run_count) = step->run;
    if (solved && kept)
        archive_add(runner->archive, runner->variant, index, step->setup, step->vector);
    if (kept && step->arena != kept)
        hand_over(step, kept);
    size_rates_pair(runner->study, results, step->setup->mesh->dimension);
    if (results->runs[index].remeshed && results->runs[index].size_ratio == 1)
        observer_warn(&runner->observer, variant->mesh.place,
                      "a size of %g gives as many cells as the size before\n"
                      "the drawing's own sizes are smaller, or Gmsh's default of a tenth of its diagonal; "
                      "sweep smaller sizes",
                      variant->mesh.meshing.size);
    rates_update(results);
    step_rates_pair(runner->study, results);
    TRY(!runner->hooks->finished ||
        runner->hooks->finished(runner->hooks->data, variant, &results->runs[index], index, step->last,
                                &step->solution, error));
    if (solved && compared && predecessor_take(&runner->predecessor, step->setup, step->vector) && !kept)
        hand_over(step, runner->predecessor.arena);
    return true;
}
