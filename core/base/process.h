/* Another program, run as a child process and never through a shell. */
#ifndef BASE_PROCESS_H
#define BASE_PROCESS_H

#include "base/file.h"

typedef struct Process Process;

/* The path of a program in the folders of PATH, or NULL. */
const char *process_find(Arena *arena, const char *name);

/* A file in memory, which goes with the arena, and so leaves nothing behind however the run ends. */
typedef struct {
    int descriptor;
    const char *path; /* for this process, and for a child that is given the file */
} MemoryFile;
bool memory_file_create(Arena *arena, const char *text, MemoryFile *file, Error *error);

typedef struct {
    const char *const *arguments; /* from the program's path to a NULL */
    const char *setting;          /* "NAME=value", for its environment */
    int file_count;
    const MemoryFile *files;
} Launch;

/* The child is killed when the arena is freed, or when this process dies. */
bool process_start(Arena *arena, Launch launch, Process **process, Error *error);
/* Waits a moment for the next line that it prints. False once it has no more; `line` is NULL if none came. */
bool process_next_line(Process *process, const char **line);
/* Waits for its end. Returns NULL if it succeeded, and else what became of it. */
const char *process_finish(Process *process);

#endif
