/* A run that is resumed first replays its log. So its history and its files come about as in an unbroken run.
 */
#include "run/history.h"
#include "measure/integrals.h"
#include "measure/moments.h"
#include "run/fields.h"
#include "run/resume/state_log.h"
#include <math.h>

/* As a part of the time between two saved states. */
static const double SAME_TIME = 1e-6;

typedef struct {
    Arena *arena, *scratch;
    const Setup *setup;
    const ProbeSite *sites;
    const TimeSpan *span;
    Run *run;
    StateLog *log; /* NULL without a keeper */
    double latest_frame;
    int logged_warnings; /* of the study's */
} Recording;

bool is_frame(const TimeSpan *span, int count, double time, double *latest)
{
    TRY(time == span->end || time - *latest >= (1 - SAME_TIME) * (span->end - span->start) / count);
    *latest = time;
    return true;
}

static bool measure(const Recording *recording, double time, Moment *moment, Error *error)
{
    const System *system = &recording->setup->system;
    const double *solution = system->state->dofs[0];
    Run *run = recording->run;
    TRY(integrals_measure(recording->arena, system, solution, run, error));
    TRY(probes_read(recording->arena, setup_probes(recording->setup), recording->sites, solution, run,
                    error));
    *moment = (Moment){time, run->probes, run->integrals};
    return true;
}

static void add_moment(const Recording *recording, Moment moment)
{
    History *history = &recording->run->history;
    *PUSH(recording->arena, history->moments, history->count) = moment;
}

/* A replay needs the first state in any case, to learn what is measured. */
static bool needs_state(Recording *recording, double time)
{
    const OutputChoice *output = &recording->setup->variant->output;
    return (is_frame(recording->span, MOST_FRAMES, time, &recording->latest_frame) && output->report) ||
           output->vtk != VTK_NONE || time == recording->span->start;
}

static bool pass_on(const Recording *recording, SavedState saved, bool has_state, Error *error)
{
    SCRATCH(scratch);
    const Setup *setup = recording->setup;
    Solution solution = solution_of_vector(scratch, setup, setup->system.state->dofs[0]);
    saved.variant = setup->keeper->variant;
    saved.mesh = solution.mesh;
    saved.run = recording->run;
    saved.last = setup->keeper->last;
    saved.solution = has_state ? &solution : NULL;
    return setup->keeper->saved(setup->keeper->data, &saved, error);
}

static bool save(void *data, int index, Error *error)
{
    SCRATCH(scratch);
    Recording *recording = data;
    Moment moment;
    TRY(measure(recording, time_at(recording->span, index, recording->span->saves), &moment, error));
    add_moment(recording, moment);
    if (!recording->log)
        return true;
    double start = clock_seconds();
    StateRecord record = {moment.time, .has_state = needs_state(recording, moment.time),
                          .state = recording->setup->system.state};
    record.count = moment_numbers(scratch, recording->run, &moment, &record.measured);
    const Results *results = recording->setup->keeper->results;
    for (; recording->logged_warnings < results->warning_count; recording->logged_warnings++)
        *PUSH(scratch, record.warnings, record.warning_count) = results->warnings[recording->logged_warnings];
    SavedState saved = {.number = state_log_count(recording->log)};
    TRY(state_log_append(recording->log, &record, error) &&
        pass_on(recording, saved, record.has_state, error));
    recording->setup->keeper->seconds += clock_seconds() - start;
    return true;
}

static bool keep(void *data, Checkpoint checkpoint, Error *error)
{
    const Recording *recording = data;
    if (!recording->log)
        return true;
    double start = clock_seconds();
    TRY(state_log_keep(recording->log, checkpoint, error));
    recording->setup->keeper->seconds += clock_seconds() - start;
    return true;
}

/* Gives each record the index of its time among those that the case saves, or -1. Returns the first index
 * after them all. They are `complete` if they have every index before that. */
static int match_times(const Recording *recording, int *indices, bool *complete)
{
    const TimeSpan *span = recording->span;
    int matched = 0;
    double place = 0;
    for (int i = 0; i < state_log_count(recording->log); i++) {
        place = (state_log_time(recording->log, i) - span->start) / (span->end - span->start) * span->saves;
        indices[i] = fabs(place - round(place)) <= SAME_TIME ? (int)round(place) : -1;
        matched += indices[i] >= 0;
    }
    int next = (int)floor(place + SAME_TIME) + 1;
    *complete = matched == next;
    return next;
}

static void warn_of_other_times(const Recording *recording)
{
    const TimeSpan *span = recording->span;
    int count = state_log_count(recording->log);
    double reached = state_log_time(recording->log, count - 1);
    observer_warn(
        recording->setup->observer, span->place,
        "up to t = %.9g the saved times stay those of the earlier run, %.9g apart at last; from there on "
        "they are %.9g apart\n"
        "to keep one spacing, raise `save` in step with `end`",
        reached, reached - state_log_time(recording->log, count - 2),
        (span->end - span->start) / span->saves);
}

/* Of a record that the history passes over, only the warnings count. */
static bool replay_record(Recording *recording, int number, double time, bool passed_over, Error *error)
{
    SCRATCH(scratch);
    const Run *run = recording->run;
    StateRecord record = {.state = recording->setup->system.state};
    TRY(state_log_read(scratch, recording->log, number, &record, error));
    for (int i = 0; i < record.warning_count; i++)
        observer_warn(recording->setup->observer, (Place){0}, "%s", record.warnings[i]);
    if (passed_over)
        return true;
    record.state->time = time;
    Moment like = number ? run->history.moments[0] : (Moment){0};
    MomentEntry *entries = NULL;
    TRY(number || measure(recording, time, &like, error));
    if (moment_entries(scratch, run, &like, &entries) != record.count)
        return FAIL(error, STATUS_BAD_INPUT,
                    "cannot resume: the probes no longer measure what they did\n" START_AFRESH);
    add_moment(recording, moment_of_numbers(recording->arena, run, &like, time, record.measured));
    if (!record.has_state && recording->setup->variant->output.vtk != VTK_NONE)
        observer_warn(recording->setup->observer, (Place){0},
                      "the earlier run wrote no VTK files, so the series lacks some of its states");
    bool needed = needs_state(recording, time);
    return pass_on(recording, (SavedState){.number = number, .replayed = true}, needed && record.has_state,
                   error);
}

/* Where the log has all the times that the case saves, the history takes just those. */
static bool replay(Recording *recording, int *next, Error *error)
{
    SCRATCH(scratch);
    const TimeSpan *span = recording->span;
    int count = state_log_count(recording->log), *indices = NEW(scratch, count, int);
    bool complete = false;
    *next = match_times(recording, indices, &complete);
    if (!complete)
        warn_of_other_times(recording);
    for (int i = 0; i < count; i++) {
        observer_progress(recording->setup->observer, "restoring the saved states", (double)i / count);
        double time =
            indices[i] < 0 ? state_log_time(recording->log, i) : time_at(span, indices[i], span->saves);
        TRY(replay_record(recording, i, time, complete && indices[i] < 0, error));
    }
    return true;
}

static bool recall(void *data, Checkpoint checkpoint, int *next, Error *error)
{
    Recording *recording = data;
    Keeper *keeper = recording->setup->keeper;
    *next = 0;
    if (!keeper)
        return true;
    double start = clock_seconds();
    LogPlace place = keeper->store ? store_next_place(keeper->store, LOG_OF_STATES, keeper->variant)
                                   : (LogPlace){.path = "the log"};
    TRY(state_log_open(recording->scratch, place,
                       (StateLayout){recording->span, &recording->setup->system, checkpoint}, &recording->log,
                       error));
    if (state_log_count(recording->log) > 0) {
        TRY(replay(recording, next, error) && state_log_recall(recording->log, checkpoint, error));
        recording->run->history.resumed = (int)checkpoint.parts[0].numbers[1];
    }
    recording->logged_warnings = keeper->results->warning_count;
    keeper->seconds += clock_seconds() - start;
    return true;
}

bool history_solve(Arena *arena, Arena *work, const Setup *setup, const ProbeSite *sites,
                   LinearSolver *solver, Run *run, Equilibrium *equilibrium, Error *error)
{
    SCRATCH(scratch);
    const History *history = &run->history;
    Recording recording = {
        arena, scratch, setup, sites, &setup->variant->problem.time, run, .latest_frame = -INFINITY};
    run->history = (History){0};
    if (!transient_solve(work, &setup->system, solver, (Recorder){save, keep, recall, &recording},
                         equilibrium, error)) {
        if (recording.log && history->count > 1 && error->status == STATUS_UNSOLVABLE)
            error_hint(error, "the states that were saved, up to t = %.6g, are kept among the results",
                       history->moments[history->count - 1].time);
        if (recording.log && history->count > 1 && error->status == STATUS_FAILED)
            error_hint(error, "--resume goes on from the states that were saved");
        return false;
    }
    run->history.steps = equilibrium->time_steps;
    return true;
}
