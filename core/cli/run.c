/* femrun CASE: runs a study, and reports it. */
#include "cli/command.h"
#include "cli/signals.h"
#include "output/output.h"
#include <string.h>
#include <unistd.h>

/* CASE.out, in the current folder. */
static const char *default_folder(Arena *arena, const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    int length = dot && dot > name ? (int)(dot - name) : (int)strlen(name);
    return arena_print(arena, "%.*s.out", length, name);
}

static void forget_folder(void *unused)
{
    (void)unused;
    signals_tidy_folder(NULL);
}

static bool open_files(Arena *arena, const char *folder, const Study *study, Output **output, Error *error)
{
    if (access(folder, F_OK) != 0) {
        signals_tidy_folder(folder);
        arena_defer(arena, forget_folder, NULL);
    }
    if (output_open(arena, folder, study, output, error))
        return true;
    error_hint(error, "choose another folder with -o, or write none with --no-files");
    return false;
}

static bool commit_files(Output *output, const Results *results, Error *error)
{
    signals_hold();
    bool committed = output_commit(output, results, error);
    signals_release();
    return committed;
}

static bool print_results(const Invocation *invocation, const Study *study, const Results *results,
                          const Output *output, const char *folder, Error *error)
{
    terminal_clear();
    if (results->run_count == 0)
        return true;
    if (argument(invocation->arguments, "--json"))
        return summary_write(stdout, study, results, output, error);
    if (argument(invocation->arguments, "--quiet"))
        return true;
    table_write(stdout, study, results);
    if (output)
        printf("\nThe results are in %s\n", folder);
    return true;
}

/* `error` is the study's, and stays as it is if it tells the whole story. */
static void print_failures(Arena *arena, const Study *study, const Results *results, Error *error)
{
    if (study->variant_count == 1 || results->failure_count == 0)
        return;
    fflush(stdout);
    for (int i = 0; i < results->failure_count; i++) {
        const Failure *failure = &results->failures[i];
        bool repeats = i > 0 && strcmp(failure->message, failure[-1].message) == 0;
        terminal_say(arena_print(arena, "variant '%s' failed%s%s%s", failure->label,
                                 failure->parameters.count ? " at " : "", failure->parameters.text,
                                 repeats ? " likewise" : ":\n"),
                     repeats ? "" : failure->message);
    }
    error_set(error, error->status, (Place){0}, "%d of %d %s failed", results->failure_count,
              study->variant_count, results->failures->parameters.count ? "points of the sweep" : "variants");
}

static bool solve(const Invocation *invocation, const Study *study, Output *output, const char *folder,
                  Error *error)
{
    StudyHooks hooks = {*invocation->observer, output ? output_run : NULL, .data = output};
    bool resume = argument(invocation->arguments, "--resume") != NULL;
    TRY(!output || output_keep_logs(output, resume, &hooks, error));
    Results results = {0};
    if (hooks.store)
        signals_set_farewell(study_has_logs(study, LOG_OF_SAMPLES)
                                 ? "femrun: interrupted; add --resume to go on from the finished samples\n"
                                 : "femrun: interrupted; add --resume to go on from the saved states\n");
    bool solved = study_run(invocation->arena, study, &hooks, &results, error);
    signals_set_farewell(NULL);
    /* The terminal has also seen the warnings about the case itself. */
    results.warning_count = invocation->terminal->warning_count;
    results.warnings = invocation->terminal->warnings;
    Error unwritten;
    bool committed = !output || commit_files(output, &results, &unwritten);
    bool printed = print_results(invocation, study, &results, committed ? output : NULL, folder, &unwritten);
    if (!solved)
        print_failures(invocation->arena, study, &results, error);
    if (committed && printed)
        return solved;
    if (!solved)
        terminal_report(error);
    *error = unwritten;
    return false;
}

static bool run(const Invocation *invocation, Error *error)
{
    const char *folder = argument(invocation->arguments, "--output");
    bool writes_files = !argument(invocation->arguments, "--no-files");
    if (!writes_files && argument(invocation->arguments, "--resume"))
        return FAIL(error, STATUS_BAD_INPUT, "--resume goes on from a run's files\nleave out --no-files");
    Study study;
    TRY(invocation_case(invocation, &study, error));
    if (!folder)
        folder = default_folder(invocation->arena, study.path);
    Output *output = NULL;
    TRY(!writes_files || open_files(invocation->arena, folder, &study, &output, error));
    return solve(invocation, &study, output, folder, error);
}

/* The first rank tells what has failed. */
bool run_follow(Arena *arena, const Arguments *arguments, Error *error)
{
    Study study;
    TRY(invocation_case(&(Invocation){arena, .arguments = arguments}, &study, error));
    const char *folder = argument(arguments, "--output");
    StudyHooks hooks = {0};
    Output *output =
        argument(arguments, "--no-files")
            ? NULL
            : output_follow(arena, folder ? folder : default_folder(arena, study.path), &study, &hooks);
    Results results;
    Error unwritten;
    bool solved = study_run(arena, &study, &hooks, &results, error);
    return (!output || commit_files(output, &results, solved ? error : &unwritten)) && solved;
}

static const Option OPTIONS[] = {
    SET_OPTION,
    {"--output", "-o", "DIR", "write the files there (default: CASE.out in the current folder)"},
    {"--no-files", NULL, NULL, "write no files"},
    {"--json", NULL, NULL, "print the summary as JSON, and nothing else"},
    {"--resume", NULL, NULL, "continue or extend the sampling or the run in time in the folder"},
    THREADS_OPTION,
    QUIET_OPTION,
    {0},
};

const Command RUN_COMMAND = {
    .name = "run",
    .summary = "solve a case",
    .description =
        "Solves a case, prints a table of its runs, and writes the solutions, summary.json, results.csv\n"
        "and report.html. The word 'run' may be left out.\n\n"
        "  femrun plate.yaml --set order=3 --set boundary.0.value=1",
    .syntax = {"CASE", OPTIONS},
    .run = run,
};
