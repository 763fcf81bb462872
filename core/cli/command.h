/* The commands of the femrun program. A new one is a file that defines a Command, and a line in main.c. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/arguments.h"
#include "cli/terminal.h"
#include "output/json.h"
#include "output/sheet.h"
#include "study/study.h"

/* What a command works with. The arena is freed when the command returns. */
typedef struct {
    Arena *arena;
    const Arguments *arguments;
    Terminal *terminal;
    const Observer *observer; /* the terminal's */
} Invocation;

typedef struct {
    const char *name;
    const char *summary;     /* a line in the list of commands */
    const char *description; /* for its own --help */
    Usage syntax;
    /* Runs under `guarded`. Its error is printed for it, and gives the exit status. */
    bool (*run)(const Invocation *invocation, Error *error);
} Command;

/* Options that several commands share. Wherever --threads and --quiet are listed, they take effect. */
#define SET_OPTION                                                                                           \
    {                                                                                                        \
        "--set", NULL, "KEY.PATH=VALUE", "change a value of the case; may be repeated"                       \
    }
#define THREADS_OPTION                                                                                       \
    {                                                                                                        \
        "--threads", NULL, "N", "use N threads (default: all cores)"                                         \
    }
#define QUIET_OPTION                                                                                         \
    {                                                                                                        \
        "--quiet", "-q", NULL, "print only warnings and errors"                                              \
    }

/* Reads the case that the operand names, with every --set applied. */
bool invocation_case(const Invocation *invocation, Study *study, Error *error);
bool print_json(Arena *arena, const cJSON *tree, Error *error);
/* Each row stays on one line, however long, for grep's sake. */
void print_columns(const Sheet *sheet);

/* The command `run` on a rank other than the first: it computes along, and does not print. */
bool run_follow(Arena *arena, const Arguments *arguments, Error *error);

extern const Command RUN_COMMAND, LIST_COMMAND, MESH_COMMAND, NEW_COMMAND, CHECK_COMMAND;

#endif
