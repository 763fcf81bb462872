#include "sampling/sampling.h"
#include "base/machine.h"
#include "base/threads.h"
#include "parallel/ranks.h"
#include "sampling/charts.h"
#include "sampling/collector.h"
#include "sampling/rank_workers.h"

static const double PATIENCE = 0.1;             /* seconds between two looks at the clock */
static const double WORKER_BYTES_PER_DOF = 400; /* for a mesh, vectors and results of its own */

struct SampledRun {
    Arena *work;
    const Variant *variant;
    struct LogStore *store;
    Variant central;
    int threads;              /* the caller's */
    const Observer *observer; /* the caller's */
    Observer listener;        /* notes the central shape's warnings, which the samples need not repeat */
    NameMap warnings;
    Experiment experiment;
    FieldTally field;
    SampleCollector collector;
    SampleLog *log; /* NULL without a store */
};

static void restore_threads(void *data)
{
    threads_use(((const SampledRun *)data)->threads);
}

static void note_warning(void *data, const char *text)
{
    SampledRun *sampled = data;
    if (name_map_add_copy(sampled->warnings.arena, &sampled->warnings, text) && sampled->observer &&
        sampled->observer->warning)
        sampled->observer->warning(sampled->observer->data, text);
}

static void relay_progress(void *data, const char *task, double fraction)
{
    observer_progress(((const SampledRun *)data)->observer, task, fraction);
}

SampledRun *sampling_begin(Arena *work, Setup *setup, struct LogStore *store)
{
    const Variant *variant = setup->variant;
    if (variant->sampling.method == SAMPLING_NONE)
        return NULL;
    SampledRun *sampled = NEW(work, 1, SampledRun);
    *sampled = (SampledRun){work,
                            variant,
                            store,
                            *variant,
                            thread_count(),
                            setup->observer,
                            .listener = {note_warning, relay_progress, sampled},
                            .warnings = {.arena = work},
                            .experiment = {.central = setup}};
    sampled->central.deformation.parameters = NEW(work, variant->deformation.parameter_count, double);
    setup->variant = &sampled->central;
    setup->observer = &sampled->listener;
    /* What the samples share must not depend on the number of threads, not even by round-off. And a forked
     * process has none of OpenMP's other threads, so it must not ask for them. */
    arena_defer(work, restore_threads, sampled);
    threads_use(1);
    return sampled;
}

static void prepare(Arena *arena, SampledRun *sampled, LinearSolver *solver, const Run *run,
                    const Solution *solution)
{
    const Sampling *sampling = &sampled->variant->sampling;
    const Deformation *deformation = &sampled->variant->deformation;
    Experiment *experiment = &sampled->experiment;
    if (solution && run->eigenvalue_count == 0)
        sampled->field = field_tally_create(sampled->work, solution);
    Outcomes outcomes = experiment->outcomes = outcomes_list(arena, run);
    experiment->solver = solver;
    experiment->source = parameter_source_create(sampled->work, sampling, deformation);
    experiment->field = &sampled->field;
    experiment->sizes = (SampleSizes){deformation->parameter_count, outcomes.count, sampled->field.size};
    Statistics statistics = {sampling->method, sampling->seed, .outcome_count = outcomes.count,
                             .outcomes = outcomes.items};
    sampled->collector = (SampleCollector){arena,
                                           sampled->observer,
                                           experiment->sizes,
                                           COPY(arena, &statistics, 1, Statistics),
                                           .tallies = NEW(sampled->work, outcomes.count, Tally),
                                           .warnings = &sampled->warnings};
}

/* Takes in the samples that an earlier run has left. */
static bool open_log(SampledRun *sampled, const Run *run, Error *error)
{
    const Experiment *experiment = &sampled->experiment;
    const Variant *variant = sampled->variant;
    SampleSizes sizes = experiment->sizes;
    const char **names = NEW(sampled->work, sizes.parameters + sizes.outcomes, const char *);
    for (int i = 0; i < sizes.parameters; i++)
        names[i] = variant->deformation.parameter_names[i];
    for (int i = 0; i < sizes.outcomes; i++)
        names[sizes.parameters + i] = experiment->outcomes.items[i].name;
    double *central = NEW(sampled->work, sizes.outcomes, double);
    outcomes_read(experiment->outcomes, run, central);
    LogPlace place = store_next_place(sampled->store, LOG_OF_SAMPLES, variant);
    TRY(log_open(sampled->work, place, &(LogContents){sizes, names, central, &sampled->field}, &sampled->log,
                 error));
    if (sampled->field.samples > variant->sampling.samples)
        return FAIL_AT(error, STATUS_BAD_INPUT, variant->sampling.place,
                       "cannot resume %s: it has %d samples already, and the case asks for %d\n"
                       "ask for at least as many; or to start afresh, leave out --resume",
                       place.path, sampled->field.samples, variant->sampling.samples);
    sampled->collector.statistics->log = sampled->log;
    sampled->collector.statistics->resumed = log_sample_count(sampled->log);
    return log_replay(sampled->log, collect_sample, &sampled->collector, error);
}

static bool take_sample(SampledRun *sampled, const Sample *sample, Error *error)
{
    if (sample->status == STATUS_FAILED) {
        error_set(error, STATUS_FAILED, (Place){0}, "sample %d: %s\n%s", sample->index, sample->text,
                  sample_hints(sample));
        if (sampled->log)
            error_hint(error, "--resume goes on from the samples before it");
        return false;
    }
    TRY(!sampled->log || log_append(sampled->log, sample, error));
    collect_sample(&sampled->collector, sample);
    SampleSizes sizes = sampled->experiment.sizes;
    if (sample->index == sampled->field.samples)
        field_tally_add(&sampled->field, sample->status == STATUS_OK
                                             ? sample->numbers + sizes.parameters + sizes.outcomes
                                             : NULL);
    return true;
}

static int count_workers(const SampledRun *sampled, const Job *job)
{
    const Setup *central = sampled->experiment.central;
    int wanted = job->end - job->first < sampled->threads ? job->end - job->first : sampled->threads;
    double bytes =
        WORKER_BYTES_PER_DOF * central->space->dof_count + linear_bytes(sampled->experiment.solver);
    int count = wanted;
    while (count > 1 && !memory_require(count * bytes, "", &(Error){0}))
        count--;
    if (count < wanted)
        observer_warn(central->observer, (Place){0}, "memory allows only %d of %d workers", count, wanted);
    return count;
}

static bool solve_samples(SampledRun *sampled, Error *error)
{
    SCRATCH(scratch);
    Job job = experiment_job(&sampled->experiment, sampled->collector.statistics->samples);
    Workers workers = {0};
    int worker_count = count_workers(sampled, &job);
    if (rank_among_all().index > 0)
        return workers_serve(&job, worker_count, error);
    if (rank_among_all().count > 1)
        TRY(workers_on_ranks(scratch, &job, worker_count, &workers, error));
    else
        TRY(job.first == job.end || workers_fork(scratch, &job, worker_count, &workers, error));
    for (int index = job.first; index < job.end;) {
        observer_progress(sampled->observer, "sampling", (double)index / job.end);
        const Sample *sample = NULL;
        TRY(workers.await(workers.data, index, PATIENCE, &sample, error));
        TRY(!sample || take_sample(sampled, sample, error));
        index += sample != NULL;
        TRY(!sampled->log || log_checkpoint(sampled->log, index == job.end, error));
    }
    return true;
}

/* For messages, which must tell the runs of a study apart. */
static const char *name_run(Arena *arena, const Variant *variant, const Run *run)
{
    return arena_print(arena, " of '%s'%s%s%s%s", run->label, run->parameters.count ? " at " : "",
                       variant->parameters.text,
                       variant->order_count > 1 ? arena_print(arena, " at order %d", run->highest_order) : "",
                       variant->levels > 1 ? arena_print(arena, " on level %d", run->level) : "");
}

bool sampling_run(Arena *arena, SampledRun *sampled, LinearSolver *solver, Run *run, Solution *solution,
                  Error *error)
{
    const Variant *variant = sampled->variant;
    double start = clock_seconds();
    prepare(arena, sampled, solver, run, solution);
    Statistics *statistics = sampled->collector.statistics;
    TRY(!sampled->store || open_log(sampled, run, error));
    TRY(solve_samples(sampled, error));
    if (rank_among_all().index > 0) /* only the first rank collects */
        return true;
    TRY(collect_conclude(&sampled->collector, variant, name_run(sampled->work, variant, run), error));
    if (sampled->log && variant->output.report)
        TRY(charts_create(arena, sampled->work, &sampled->experiment, statistics, error));
    if (sampled->field.size)
        field_tally_show(sampled->work, &sampled->field, solution);
    restore_threads(sampled);
    run->statistics = statistics;
    run->seconds.samples = clock_seconds() - start;
    return true;
}
