#include "output/output.h"
#include "base/inputs.h"
#include "base/name_map.h"
#include "meshio/includes.h"
#include "output/csv.h"
#include "output/report/report.h"
#include "output/run_files.h"
#include "output/series.h"
#include "output/summary.h"
#include "parallel/funnel.h"
#include "run/resume/state_log.h"
#include "sampling/log.h"

struct Output {
    const Study *study;
    Folder folder;
    Report *report;   /* NULL if none is wanted */
    bool interrupted; /* the files of a run are incomplete, so none may be committed */
    Error cause;
    bool committed;
    LogStore *store; /* NULL unless logs are kept */
    bool resumes;
    Series *series; /* of the latest run in time, until that has ended */
};

/* Meshes are read only when their variant's turn comes, if it does. */
static void protect_meshes(const Study *study)
{
    SCRATCH(scratch);
    NameMap seen = {.arena = scratch};
    for (int i = 0; i < study->variant_count; i++) {
        const MeshSource *mesh = &study->variants[i].mesh;
        if (mesh->origin != MESH_FILE || !name_map_add_copy(scratch, &seen, mesh->path))
            continue;
        FileList files = mesh_file_with_includes(scratch, mesh->path);
        for (int k = 0; k < files.count; k++)
            inputs_add(files.paths[k]);
    }
}

/* The commit would refuse them too, but only after all the work. */
static bool check_names(const Output *output, Error *error)
{
    SCRATCH(scratch);
    EarlierFiles earlier = earlier_files_find(scratch, output->folder.path);
    TRY(earlier_files_check(&earlier, SUMMARY_FILE, error));
    TRY(earlier_files_check(&earlier, "results.csv", error));
    TRY(!output->report || earlier_files_check(&earlier, "report.html", error));
    return run_files_check(&earlier, output->study, error);
}

bool output_open(Arena *arena, const char *folder, const Study *study, Output **output, Error *error)
{
    *output = NEW(arena, 1, Output);
    (*output)->study = study;
    (*output)->report = report_create(arena, study);
    protect_meshes(study);
    return folder_open(arena, folder, &(*output)->folder, error) && check_names(*output, error);
}

/* Ends the series at hand, if there is one. */
static bool end_series(Output *output, int run, Error *error)
{
    Series *series = output->series;
    output->series = NULL;
    return !series || series_end(series, run, error);
}

/* A new series overwrites the earlier one, whose summary and report would then tell of other states. */
static bool begin_series(Output *output, const SavedState *first, Error *error)
{
    SCRATCH(scratch);
    TRY(end_series(output, WHOLE_STUDY, error));
    if (!output->resumes && !output->folder.follows) {
        EarlierFiles earlier = earlier_files_find(scratch, output->folder.path);
        earlier_files_clear(&earlier);
    }
    char suffix[256];
    snprintf(suffix, sizeof suffix, "%s",
             run_files_series_suffix(scratch, &output->folder, output->study, first));
    TRY(funnel_tell(sizeof suffix, suffix, error));
    output->series = series_begin(&output->folder, suffix, first);
    return true;
}

static bool write_state(void *data, const SavedState *state, Error *error)
{
    Output *output = data;
    return (state->number > 0 || begin_series(output, state, error)) &&
           series_add(output->series, state, error) &&
           (!output->report || report_add_state(output->report, state, error));
}

Output *output_follow(Arena *arena, const char *folder, const Study *study, StudyHooks *hooks)
{
    Output *output = NEW(arena, 1, Output);
    *output = (Output){study, folder_follow(arena, folder), .report = report_create(arena, study)};
    protect_meshes(study);
    *hooks = (StudyHooks){.finished = output_run, .data = output, .saved = write_state};
    return output;
}

/* All before any run starts, so that a refusal changes nothing. */
static bool check_logs(const Output *output, const Observer *observer, Error *error)
{
    SCRATCH(scratch);
    LogPlace *logs = NULL;
    int count = store_find_logs(scratch, output->store, &logs);
    if (count == 0)
        observer_warn(observer, (Place){0}, "%s/resume has nothing to resume, so %s starts afresh",
                      output->folder.path,
                      study_has_logs(output->study, LOG_OF_SAMPLES) ? "sampling" : "the run");
    for (const LogPlace *log = logs; log < logs + count; log++)
        TRY(log->kind == LOG_OF_SAMPLES ? log_check_case(log->path, log->fingerprint, error)
                                        : state_log_check(*log, error));
    return true;
}

bool output_keep_logs(Output *output, bool resume, StudyHooks *hooks, Error *error)
{
    if (!study_is_resumable(output->study))
        return !resume || FAIL_AT(error, STATUS_BAD_INPUT, (Place){.file = output->study->path},
                                  "only sampling and runs in time can be resumed, and the case has "
                                  "neither\nleave out --resume");
    TRY(folder_create(&output->folder, error));
    TRY(store_open(output->folder.arena, output->folder.path, output->study, resume, &hooks->observer,
                   &output->store, error));
    output->resumes = resume;
    hooks->store = output->store;
    hooks->saved = write_state;
    return !resume || check_logs(output, &hooks->observer, error);
}

static bool is_whole(const Output *output, Error *error)
{
    if (output->interrupted)
        *error = output->cause;
    return !output->interrupted;
}

bool output_run(void *data, const Variant *variant, const Run *run, int index, bool last,
                const Solution *solution, Error *error)
{
    Output *output = data;
    if (output->folder.follows && !solution->mesh->part)
        return true;
    if (!output->interrupted) {
        /* This stands if a failed allocation unwinds from here. */
        output->interrupted = true;
        error_set(&output->cause, STATUS_FAILED, (Place){0}, "out of memory while writing the results");
        Error *cause = &output->cause;
        output->interrupted =
            !end_series(output, run->history.count ? index : WHOLE_STUDY, cause) ||
            !run_files_write(&output->folder, output->study, variant, run, index, solution, cause) ||
            (output->report && !report_add_run(output->report, variant, run, index, last, solution, cause)) ||
            !ranks_agree(true, cause);
    }
    return is_whole(output, error);
}

static bool write_summary(FILE *stream, const Study *study, const Results *results, const Folder *folder,
                          Error *error)
{
    SCRATCH(scratch);
    const char *text = NULL;
    TRY(json_print(scratch, summary_create(scratch, study, results, folder), true, &text, error));
    fprintf(stream, "%s\n", text);
    return true;
}

bool summary_write(FILE *stream, const Study *study, const Results *results, const Output *output,
                   Error *error)
{
    return write_summary(stream, study, results, output && output->committed ? &output->folder : NULL, error);
}

static bool commit_results(Output *output, const Results *results, Error *error)
{
    TRY(is_whole(output, error));
    SCRATCH(scratch);
    Folder *folder = &output->folder;
    FILE *stream = NULL;
    if (output->report) {
        TRY(folder_add(folder, "report.html", WHOLE_STUDY, &stream, error));
        TRY(report_write(stream, output->report, results, error));
    }
    TRY(folder_add(folder, "results.csv", WHOLE_STUDY, &stream, error));
    csv_write_runs(stream, summary_create(scratch, output->study, results, NULL));
    TRY(folder_add(folder, SUMMARY_FILE, WHOLE_STUDY, &stream, error));
    TRY(write_summary(stream, output->study, results, folder, error));
    return output->committed = folder_commit(folder, error);
}

bool output_commit(Output *output, const Results *results, Error *error)
{
    if (output->folder.follows)
        return output->folder.common != COMMON_TO_ALL || folder_commit(&output->folder, error);
    TRY(end_series(output, WHOLE_STUDY, error));
    TRY(results->run_count == 0 || commit_results(output, results, error));
    if (output->store)
        store_finish(output->store, results);
    return true;
}
