#include "base/threads.h"
#include "base/memory.h"
#include <cblas.h>
#include <omp.h>
#include <stdatomic.h>

int thread_count(void)
{
    /* OpenBLAS's serial build has no locks, and gives wrong numbers to two callers at once. */
    return openblas_get_parallel() == OPENBLAS_SEQUENTIAL ? 1 : omp_get_max_threads();
}

void threads_use(int count)
{
    int wanted = count > 0 ? count : thread_count();
    if (openblas_get_parallel() == OPENBLAS_THREAD)
        openblas_set_num_threads(1);
    omp_set_num_threads(wanted);
}

typedef struct {
    Task *task;
    void *data;
    int index, thread;
} Call;

static bool call_task(void *data, Error *error)
{
    const Call *call = data;
    return call->task(call->data, call->index, call->thread, error);
}

bool parallel_for(int count, Task *task, void *data, Error *error)
{
    if (count <= 1 || thread_count() == 1 || omp_in_parallel()) {
        for (int index = 0; index < count; index++)
            TRY(task(data, index, 0, error));
        return true;
    }
    atomic_int next = 0, first_failure = count;
#pragma omp parallel
    for (int index = next++; index < first_failure; index = next++) {
        Error failure;
        if (guarded(call_task, &(Call){task, data, index, omp_get_thread_num()}, &failure))
            continue;
#pragma omp critical(first_failure)
        if (index < first_failure) {
            first_failure = index;
            *error = failure;
        }
    }
    return first_failure == count;
}
