/* Threads. The count belongs to the calling thread, as in OpenMP. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include "base/error.h"

int thread_count(void);
/* To be called before any computing. It is threads_use, but under a limit on the address space it first sets
 * aside what the threads will need, and refuses if not even one fits. */
bool threads_start(int count, Error *error);
/* 0 keeps the default, all cores. Takes fewer where OpenMP or the address space would not give that many.
 * Also keeps BLAS from starting threads inside ours. */
void threads_use(int count);
/* OMP_PROC_BIND binds the first thread to one place, and a forked process inherits that. This lets the
 * calling thread run on every place. */
void threads_unbind(void);

/* `thread` is below thread_count(), and no two tasks with the same one run at once. */
typedef bool Task(void *data, int index, int thread, Error *error);

/* Runs tasks 0 .. count-1, handed out in order. Of several failures, reports that of the lowest index. */
bool parallel_for(int count, Task *task, void *data, Error *error);

/* The tasks that must have ended before one starts. Their indices are lower than its own. */
typedef struct {
    int count, tasks[2];
} Prerequisites;

/* Like parallel_for, with `needs` by task. */
bool parallel_for_after(int count, const Prerequisites *needs, Task *task, void *data, Error *error);

#endif
