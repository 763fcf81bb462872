/* The femrun program: finds the command, runs it, and turns its outcome into an exit status. */
#include "base/inputs.h"
#include "base/threads.h"
#include "cli/help.h"
#include "cli/launcher.h"
#include "cli/signals.h"
#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_THREADS = 1024 };

/* The first needs no name. */
static const Command *const COMMANDS[] = {&RUN_COMMAND, &LIST_COMMAND,  &MESH_COMMAND,
                                          &NEW_COMMAND, &CHECK_COMMAND, NULL};

static const Command *command_named(const char *word)
{
    for (const Command *const *command = COMMANDS; word && *command; command++)
        if (strcmp((*command)->name, word) == 0)
            return *command;
    return NULL;
}

static bool has_flag(char *const *words, const char *name, const char *letter)
{
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, name) == 0 || strcmp(*words, letter) == 0)
            return true;
    return false;
}

/* A bare word that names no file was probably meant as a command. */
static bool check_not_a_command(const char *word, Error *error)
{
    if (strpbrk(word, "./") || access(word, F_OK) == 0)
        return true;
    if (command_named(word))
        return FAIL(error, STATUS_BAD_INPUT, "the command '%s' comes before any option", word);
    const char *names[COUNT_OF(COMMANDS)];
    for (int i = 0; COMMANDS[i]; i++)
        names[i] = COMMANDS[i]->name;
    error_set(error, STATUS_BAD_INPUT, (Place){0}, "'%s' is neither a command nor a case file", word);
    error_suggest(error, word, names, COUNT_OF(COMMANDS) - 1, "the commands are");
    return false;
}

static bool read_arguments(Arena *arena, const Command *command, char *const *words, Arguments *arguments,
                           int *threads, Error *error)
{
    if (arguments_parse(arena, command->syntax, words, arguments, error) &&
        argument_count(arguments, "--threads", MAX_THREADS, threads, error))
        return true;
    error_hint(error, "see femrun %s --help", command->name);
    return false;
}

typedef struct {
    char *const *words;
    Terminal terminal;
    Launch launch;
    Inputs inputs;
} Program;

/* Only a run is shared among ranks. The first does any other command alone. */
static bool run_command(Program *program, Error *error)
{
    SCRATCH(arena);
    char *const *words = program->words;
    Launch *launch = &program->launch;
    const Command *named = command_named(words[0]), *command = named ? named : COMMANDS[0];
    Arguments arguments;
    int threads;
    TRY(named || words[0][0] == '-' || check_not_a_command(words[0], error));
    TRY(read_arguments(arena, command, named ? words + 1 : words, &arguments, &threads, error));
    TRY(named || check_not_a_command(arguments.operand, error));
    TRY(command != &RUN_COMMAND || launch->rank.count == 1 || launch_start(launch, &threads, error));
    TRY(threads_start(threads, error));
    if (launch->rank.index > 0)
        return command != &RUN_COMMAND || run_follow(arena, &arguments, error);
    Observer observer = terminal_open(&program->terminal, argument(&arguments, "--quiet") != NULL);
    return command->run(&(Invocation){arena, &arguments, &program->terminal, &observer}, error);
}

static bool show_help(const Command *command)
{
    if (command)
        help_command(command);
    else
        help_overview(COMMANDS);
    return true;
}

static bool dispatch(void *data, Error *error)
{
    Program *program = data;
    char *const *words = program->words;
    if (!words[0])
        return FAIL(error, STATUS_BAD_INPUT, "no case is given\nusage: femrun CASE.yaml; see femrun --help");
    bool asks_help = strcmp(words[0], "help") == 0;
    bool wants_help = asks_help || has_flag(words, "--help", "-h");
    if (!wants_help && !has_flag(words, "--version", "-V"))
        return run_command(program, error);
    if (program->launch.rank.index > 0)
        return true;
    if (wants_help)
        return show_help(command_named(words[asks_help]));
    puts("femrun " FEMRUN_VERSION);
    return true;
}

/* Iterations free their vectors and want them again. Fresh pages would cost more than the work on them. */
static void keep_freed_memory(void)
{
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
}

int main(int count, char **words)
{
    setvbuf(stderr, NULL, _IOLBF, 0);
    keep_freed_memory();
    signals_install();
    Program program = {.words = words + (count > 0), .launch = launch_detect()};
    Error error;
    program.inputs.arena = &(Arena){0};
    inputs_use(&program.inputs);
    bool done = launch_conclude(&program.launch, guarded(dispatch, &program, &error), &error);
    arena_free(inputs_use(NULL)->arena);
    terminal_close(&program.terminal);
    /* Flushed first, so that on a terminal the error stands below the results. */
    bool written = fflush(stdout) == 0 && !ferror(stdout);
    const char *cause = strerror(errno);
    if (!done && launch_speaks(&program.launch))
        terminal_report(&error);
    if (!written)
        terminal_say("femrun: cannot write to standard output: ", cause);
    launch_end(&program.launch);
    if (!written)
        return STATUS_FAILED;
    return done ? STATUS_OK : (int)error.status;
}
