#include "base/interruption.h"
#include "base/threads.h"
#include "parallel/ranks.h"
#include "run/orders.h"
#include "run/resume/state_log.h"
#include "study/rank_roles.h"
#include "study/runner.h"
#include <string.h>

/* Over a sweep, a warning whose first line stays the same is given for the first value that causes it. */
static bool repeats_in_sweep(Runner *runner, const char *text)
{
    SCRATCH(scratch);
    const Variant *variant = &runner->study->variants[runner->variant];
    if (variant->parameters.count == 0)
        return false;
    const char *key = arena_print(scratch, "%d %.*s", variant->entry, (int)strcspn(text, "\n"), text);
    int first = name_map_find(&runner->swept_warnings, key);
    if (first < 0)
        name_map_insert(&runner->swept_warnings, arena_print(runner->arena, "%s", key), runner->variant);
    return first >= 0 && first != runner->variant;
}

static void record_warning(void *data, const char *text)
{
    Runner *runner = data;
    Results *results = runner->results;
    const char *copy =
        repeats_in_sweep(runner, text) ? NULL : name_map_add_copy(runner->arena, &runner->warnings, text);
    if (!copy)
        return;
    *PUSH(runner->arena, results->warnings, results->warning_count) = copy;
    observer_warn(&runner->hooks->observer, (Place){0}, "%s", text);
}

static void pass_progress(void *data, const char *task, double fraction)
{
    observer_progress(&((Runner *)data)->hooks->observer, task, fraction);
}

/* Only a setup shows whether it can do with a part of the mesh. If not, the mesh is made anew. */
static bool prepare(Runner *runner, Mesh **mesh, Step *step, Error *error)
{
    if (step_prepare(runner, *mesh, step, error))
        return true;
    TRY(step->setup->needs_whole_mesh);
    runner->sharing = NULL;
    return step_mesh(runner, step->mesh_arena, step->level, mesh, error) &&
           step_prepare(runner, *mesh, step, error);
}

static bool run_level(Runner *runner, Mesh **mesh, Step step, Error *error)
{
    SCRATCH(scratch);
    step.arena = step.arena ? step.arena : scratch;
    /* The coarser levels of a study are meant to be too coarse. */
    bool coarse = step.level < variant_of(runner)->levels - 1;
    return prepare(runner, mesh, &step, error) && (coarse || step_diagnose(&step, error)) &&
           step_solve(runner, &step, error) && (coarse || step_diagnose_solution(&step, error)) &&
           (!runner->adapts || step_estimate_level(*mesh, &step, error)) && step_finish(runner, &step, error);
}

static bool run_levels(Runner *runner, int order, bool last, Error *error)
{
    SCRATCH(scratch);
    const Variant *variant = variant_of(runner);
    Arena *arenas = arena_children(scratch, 2); /* for this level's mesh and the one before */
    Arena *kept = archive_arena(runner->archive, runner->variant);
    Mesh *mesh = NULL;
    for (int level = 0; level < variant->levels; level++) {
        Step step = {order,           level, last && level == variant->levels - 1,
                     clock_seconds(), kept,  .mesh_arena = kept ? kept : &arenas[level % 2]};
        observer_progress(&runner->observer, "meshing", -1);
        MeshSource source = variant->mesh;
        source.sharing = runner->sharing;
        TRY(level == 0 ? step_mesh(runner, step.mesh_arena, 0, &mesh, error)
                       : mesh_next_level(step.mesh_arena, &source, mesh, level, &mesh, error));
        arena_free(&arenas[1 - level % 2]);
        TRY(run_level(runner, &mesh, step, error));
        threads_use(runner->threads);
    }
    return true;
}

/* Only the first rank sees the logs. */
static bool resumes_serial_run(const Runner *runner)
{
    LogStore *store = runner->hooks->store;
    return ranks_largest(store && state_logs_need_whole_mesh(store, variant_of(runner))) > 0;
}

static bool run_variant(void *data, Error *error)
{
    Runner *runner = data;
    const Variant *variant = variant_of(runner);
    predecessor_begin(&runner->predecessor, variant);
    TRY(plugins_load(runner->arena, variant, &runner->plugins, error));
    TRY(rank_roles_choose_solver(variant, &runner->observer, &runner->plugins, error));
    ranks_share(runner->plugins.solver->distributed);
    runner->sharing = rank_roles_sharing(runner->arena, runner->study, variant);
    if (runner->sharing && variant->problem.time.given && resumes_serial_run(runner))
        runner->sharing = NULL;
    for (int i = 0; i == 0 || i < variant->order_count; i++)
        TRY((variant->adaptivity.kind ? passes_run : run_levels)(
            runner, variant->order_count ? variant->orders[i] : ORDER_OF_THE_CASE,
            i + 1 >= variant->order_count, error));
    return true;
}

static bool estimate_errors(void *data, Error *error)
{
    Runner *runner = data;
    threads_use(runner->needs_threads ? runner->threads : 1);
    ranks_share(true); /* it matters only where they have shared a mesh */
    return archive_close(runner->arena, runner->archive, runner->variant, runner->results,
                         runner->predecessor.setup ? runner->predecessor.arena : NULL, error);
}

/* Records a failure against the variant at hand. The first is also the error of the whole. */
static void attempt(Runner *runner, bool (*work)(void *data, Error *error), Error *error)
{
    Error failure;
    char text[ERROR_TEXT_SIZE];
    bool done = rank_roles_settle(guarded(work, runner, &failure), &failure);
    threads_use(runner->threads);
    interruption_point(); /* which ends the whole study */
    if (done)
        return;
    Results *results = runner->results;
    error_locate(&failure, (Place){.file = runner->study->path});
    if (results->failure_count == 0)
        *error = failure;
    *PUSH(runner->arena, results->failures, results->failure_count) = (Failure){
        variant_of(runner)->label, failure.status,
        arena_print(runner->arena, "%s", error_text(&failure, text)), variant_of(runner)->parameters};
}

bool study_run(Arena *arena, const Study *study, const StudyHooks *hooks, Results *results, Error *error)
{
    SCRATCH(scratch);
    *results = (Results){0};
    TRY(rank_roles_begin(study, error));
    Runner runner = {arena,
                     study,
                     hooks,
                     .results = results,
                     .swept_warnings.arena = scratch,
                     .archive = archive_create(scratch, study),
                     .predecessor = {.arena = arena_children(scratch, 1)},
                     .mesh_files = {scratch, .paths.arena = scratch},
                     .threads = thread_count()};
    runner.observer = (Observer){record_warning, pass_progress, &runner};
    for (int i = 0; i < study->variant_count; i++)
        runner.adapts |= study->variants[i].adaptivity.kind != ADAPT_NONE;
    for (; runner.variant < study->variant_count; runner.variant++) {
        attempt(&runner, run_variant, error);
        attempt(&runner, estimate_errors, error);
    }
    return results->failure_count == 0;
}

bool study_mesh(Arena *arena, const Variant *variant, const Observer *observer, const Mesh **result,
                const uint8_t **orders, Error *error)
{
    RunPlugins plugins;
    Mesh *mesh = NULL;
    Setup setup = {variant, &plugins, .observer = observer};
    TRY(plugins_load(arena, variant, &plugins, error));
    TRY(mesh_create(arena, &variant->mesh, 0, observer, &mesh, error));
    TRY(setup_domain(arena, &setup, mesh, variant->order_count ? variant->orders[0] : ORDER_OF_THE_CASE,
                     error));
    *result = setup.mesh;
    *orders = setup.orders;
    return true;
}
