/* What must happen before the shared libraries start. OpenBLAS then maps a buffer for each core of the
 * machine, or for each of OMP_NUM_THREADS, and never returns if they do not fit. */
#include "base/blas_room.h"
#include <limits.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

/* 0 if it is not set. */
static int threads_asked(void)
{
    const char *setting = getenv("OMP_NUM_THREADS");
    long count = setting ? strtol(setting, NULL, 10) : 0;
    return count > 0 && count < INT_MAX ? (int)count : 0;
}

/* The C library has yet to start too, and would undo a change to the environment. */
static void restart_with_threads(int count, char **words)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_COUNT(&allowed) < count)
        count = CPU_COUNT(&allowed);
    char text[sizeof "-2147483648"];
    snprintf(text, sizeof text, "%d", count);
    if (setenv("OMP_NUM_THREADS", text, true) == 0 && setenv("OPENBLAS_NUM_THREADS", text, true) == 0)
        execv((const char *)getauxval(AT_EXECFN), words); // NOLINT(performance-no-int-to-ptr)
}

static void make_room_for_blas(char **words)
{
    int fitting = blas_room_threads();
    if (fitting == INT_MAX)
        return;
    int cores = (int)sysconf(_SC_NPROCESSORS_CONF), asked = threads_asked();
    int buffers = asked && asked < cores ? asked : cores;
    if (buffers > fitting)
        restart_with_threads(fitting, words);
    Error error;
    char text[ERROR_TEXT_SIZE];
    if (blas_room_check(buffers, &error))
        return;
    fprintf(stderr, "femrun: %s\n", error_text(&error, text));
    _exit((int)error.status);
}

static char **borrowed_entry, *path_setting;

/* A waiting thread of GNU's OpenMP spins for milliseconds, and on busy cores so holds up the one that it
 * waits for. Only the environment can shorten that, and it cannot grow yet. So while the libraries start, the
 * setting stands in the place of PATH, which none of them reads. */
static void shorten_spinning(char **environment)
{
    static char setting[] = "GOMP_SPINCOUNT=10000";
    if (getenv("OMP_WAIT_POLICY") || getenv("GOMP_SPINCOUNT"))
        return;
    for (char **entry = environment; *entry && !borrowed_entry; entry++)
        if (strncmp(*entry, "PATH=", strlen("PATH=")) == 0) {
            borrowed_entry = entry, path_setting = *entry;
            *entry = setting;
        }
}

__attribute__((constructor)) static void restore_path(void)
{
    if (borrowed_entry)
        *borrowed_entry = path_setting;
}

static void prepare(int count, char **words, char **environment)
{
    (void)count;
    environ = environment;
    make_room_for_blas(words);
    shorten_spinning(environment);
#ifdef KMP_VERSION_MAJOR
    /* LLVM's OpenMP must see the cores before GNU's, which OpenBLAS may bring, binds this thread to one. */
    if (getenv("OMP_PROC_BIND") || getenv("OMP_PLACES"))
        omp_get_num_places();
#endif
}

__attribute__((section(".preinit_array"), used)) static void (*const PREPARE)(int, char **,
                                                                              char **) = prepare;
