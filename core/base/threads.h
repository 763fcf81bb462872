/* Threads. The count belongs to the calling thread, as in OpenMP. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include "base/error.h"

int thread_count(void);
/* 0 keeps the default, all cores. Also keeps BLAS from starting threads inside ours. */
void threads_use(int count);

/* `thread` is below thread_count(), and no two tasks with the same one run at once. */
typedef bool Task(void *data, int index, int thread, Error *error);

/* Runs tasks 0 .. count-1, handed out in order. Of several failures, reports that of the lowest index. */
bool parallel_for(int count, Task *task, void *data, Error *error);

#endif
