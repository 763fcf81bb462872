#include "base/threads.h"
#include "base/blas_room.h"
#include "base/interruption.h"
#include "base/memory.h"
#include <cblas.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

int thread_count(void)
{
    /* OpenBLAS's serial build has no locks, and gives wrong numbers to two callers at once. */
    return openblas_get_parallel() == OPENBLAS_SEQUENTIAL ? 1 : omp_get_max_threads();
}

static int fewer(int a, int b)
{
    return a < b ? a : b;
}

/* OpenBLAS waits for ever if a team is smaller than it has asked for. */
static int granted(int count)
{
    if (omp_in_parallel() || omp_get_max_active_levels() == 0)
        return 1;
    return fewer(fewer(count > 0 ? count : thread_count(), omp_get_thread_limit()), blas_room_threads());
}

void threads_use(int count)
{
    int wanted = granted(count);
    if (openblas_get_parallel() == OPENBLAS_THREAD)
        openblas_set_num_threads(1);
    omp_set_dynamic(false);
    omp_set_num_threads(wanted);
}

bool threads_start(int count, Error *error)
{
    threads_use(count);
    return blas_room_reserve(thread_count(), error);
}

void threads_unbind(void)
{
    cpu_set_t all;
    CPU_ZERO(&all);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cores[CPU_SETSIZE], count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            return;
        omp_get_place_proc_ids(place, cores);
        for (int i = 0; i < count; i++)
            CPU_SET(cores[i], &all);
    }
    if (CPU_COUNT(&all) > 0)
        sched_setaffinity(0, sizeof all, &all);
}

typedef struct {
    Task *task;
    void *data;
    int index, thread;
} Call;

static bool call_task(void *data, Error *error)
{
    const Call *call = data;
    interruption_point();
    return call->task(call->data, call->index, call->thread, error);
}

/* What the threads of a loop tell each other. */
typedef struct {
    const Prerequisites *needs;
    bool *finished;
    atomic_int first_failure;
    Error *error;
    pthread_mutex_t lock;
    pthread_cond_t news;
} Progress;

/* False if an earlier task has failed, and then this one is not to run. */
static bool await_prerequisites(Progress *progress, int index)
{
    if (progress->needs) {
        const Prerequisites *needs = &progress->needs[index];
        pthread_mutex_lock(&progress->lock);
        for (int i = 0; i < needs->count; i++)
            while (!progress->finished[needs->tasks[i]] && index < progress->first_failure)
                pthread_cond_wait(&progress->news, &progress->lock);
        pthread_mutex_unlock(&progress->lock);
    }
    return index < progress->first_failure;
}

/* `failure` is NULL for a success. */
static void note_outcome(Progress *progress, int index, const Error *failure)
{
    pthread_mutex_lock(&progress->lock);
    if (!failure) {
        progress->finished[index] = true;
    } else if (index < progress->first_failure) {
        progress->first_failure = index;
        *progress->error = *failure;
    }
    pthread_cond_broadcast(&progress->news);
    pthread_mutex_unlock(&progress->lock);
}

bool parallel_for_after(int count, const Prerequisites *needs, Task *task, void *data, Error *error)
{
    if (count <= 1 || thread_count() == 1 || omp_in_parallel()) {
        for (int index = 0; index < count; index++)
            TRY(call_task(&(Call){task, data, index, 0}, error));
        return true;
    }
    SCRATCH(scratch);
    Progress progress = {needs,
                         needs ? NEW(scratch, count, bool) : NULL,
                         count,
                         error,
                         PTHREAD_MUTEX_INITIALIZER,
                         PTHREAD_COND_INITIALIZER};
    atomic_int next = 0;
    Interruption interruption = {interruption_flag(), omp_get_level() + 1};
#pragma omp parallel
    for (int index = next++; index < count && await_prerequisites(&progress, index); index = next++) {
        Error failure;
        Interruption outer = interruption_watch(interruption);
        bool done = guarded(call_task, &(Call){task, data, index, omp_get_thread_num()}, &failure);
        interruption_watch(outer);
        if (needs || !done)
            note_outcome(&progress, index, done ? NULL : &failure);
    }
    interruption_point(); /* so that no caller takes it for a failure that has a remedy */
    return progress.first_failure == count;
}

bool parallel_for(int count, Task *task, void *data, Error *error)
{
    return parallel_for_after(count, NULL, task, data, error);
}
