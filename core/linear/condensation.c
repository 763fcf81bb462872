#include "linear/condensation.h"
#include "assembly/cell_stream.h"
#include "base/interruption.h"
#include "base/threads.h"
#include "linear/front_job.h"
#include "linear/triangular.h"
#include <stdatomic.h>

/* One factorisation. */
typedef struct {
    const Condensation *condensation;
    Worker *workers;
    const Observer *observer;
    int reported_percent;
    _Alignas(64) atomic_int cells_done;
} Pass;

static void report_progress(Pass *pass, const Front *front, const CellStream *stream)
{
    if (!front_is_leaf(front))
        return;
    int cell_count = front->end_cell - front->first_cell;
    int done = atomic_fetch_add(&pass->cells_done, cell_count) + cell_count;
    int percent = (int)(100.0 * done / stream->cells->cell_count);
    if (stream->thread == 0 && percent > pass->reported_percent) {
        pass->reported_percent = percent;
        observer_progress(pass->observer, "factorising", percent / 100.0);
    }
}

static bool condense_fronts(void *data, int first, int root, int thread, Error *error)
{
    Pass *pass = data;
    const Front *fronts = pass->condensation->dissection->fronts;
    Worker *worker = &pass->workers[thread];
    double start = clock_seconds();
    Job job = front_job_start(pass->condensation, worker, first, root);
    for (int index = first; index <= root; index++) {
        interruption_point();
        TRY(front_job_condense(&job, index, error));
        report_progress(pass, &fronts[index], &worker->stream);
    }
    worker->busy_seconds += clock_seconds() - start;
    return true;
}

static Worker *create_workers(Arena *arena, Arena *overflow, const CellMatrices *cells, int count)
{
    Worker *workers = NEW(arena, count, Worker);
    Arena *arenas = arena_children(arena, count), *overflows = arena_children(overflow, count);
    for (int i = 0; i < count; i++)
        workers[i] = (Worker){.stream = {&arenas[i], cells, .thread = i}, .overflow = &overflows[i]};
    return workers;
}

/* The share of the threads' time that went into computing cell matrices and adding them up. */
static double assembly_share(const Worker *workers, int count)
{
    double busy_seconds = 0, cell_seconds = 0;
    for (int i = 0; i < count; i++) {
        busy_seconds += workers[i].busy_seconds;
        cell_seconds += workers[i].assembly_seconds;
    }
    return busy_seconds > 0 ? cell_seconds / busy_seconds : 0;
}

static size_t factor_size(const Front *front, int side_count)
{
    return (size_t)side_count * packed_size(front->size, front->pivot_count);
}

static void allocate_factors(Condensation *condensation)
{
    const Dissection *dissection = condensation->dissection;
    size_t factor_count = 0, load_count = 0;
    for (int i = 0; i < dissection->front_count; i++)
        if (!dissection->fronts[i].shared) {
            factor_count += factor_size(&dissection->fronts[i], condensation->side_count);
            load_count += (size_t)front_border(&dissection->fronts[i]);
        }
    double *factors = NEW(condensation->arena, factor_count + GROUP, double),
           *loads = NEW(condensation->arena, load_count, double);
    condensation->shares = NEW(condensation->arena, dissection->front_count + 1, double *);
    condensation->shares[dissection->front_count] = factors + factor_count;
    for (int i = 0; i < dissection->front_count; i++) {
        condensation->shares[i] = factors;
        condensation->values[i].load = loads;
        if (dissection->fronts[i].shared)
            continue;
        factors += factor_size(&dissection->fronts[i], condensation->side_count);
        loads += front_border(&dissection->fronts[i]);
    }
}

static int find_largest_front(const Condensation *condensation)
{
    int largest = 0;
    for (int i = 0; i < condensation->dissection->front_count; i++) {
        const Front *front = &condensation->dissection->fronts[i];
        int size = front->size + condensation->values[i].candidate_count;
        largest = size > largest ? size : largest;
    }
    return largest;
}

bool condensation_compute(Condensation *condensation, const CellMatrices *cells, const Observer *observer,
                          double *assembly_seconds, Error *error)
{
    if (!condensation->shares)
        allocate_factors(condensation);
    condensation_drop_updates(condensation);
    arena_free(condensation->overflow);
    SCRATCH(scratch);
    Pass pass = {condensation, create_workers(scratch, condensation->overflow, cells, thread_count()),
                 .observer = observer};
    double start = clock_seconds();
    TRY(dissection_visit(condensation->dissection, CHILDREN_FIRST, condense_fronts, &pass, error));
    condensation->largest_front = find_largest_front(condensation);
    *assembly_seconds += (clock_seconds() - start) * assembly_share(pass.workers, thread_count());
    return true;
}

Patch condensation_patch(const Condensation *condensation, int index)
{
    const Front *front = &condensation->dissection->fronts[index];
    const FrontValues *values = &condensation->values[index];
    if (!values->condensed)
        return (Patch){front_is_leaf(front) ? front->size : 0, .border = front->unknowns,
                       .update = values->update};
    if (front->parent >= 0 && condensation->values[front->parent].condensed)
        return (Patch){0};
    int delayed = delayed_count(values);
    return (Patch){delayed + front_border(front), delayed,
                   delayed ? values->candidates + values->pivot_count : NULL,
                   front->unknowns + front->pivot_count, values->update};
}

void condensation_drop_updates(Condensation *condensation)
{
    for (int i = 0; i < condensation->dissection->front_count; i++)
        arena_free(&condensation->values[i].arena);
}

static void drop_updates(void *condensation)
{
    condensation_drop_updates(condensation);
}

Condensation *condensation_create(Arena *arena, const Dissection *dissection, bool symmetric)
{
    Condensation *condensation = NEW(arena, 1, Condensation);
    *condensation = (Condensation){arena, dissection, symmetric ? 1 : 2,
                                   .values = NEW(arena, dissection->front_count, FrontValues),
                                   .overflow = arena_children(arena, 1)};
    condensation->largest_front = find_largest_front(condensation);
    arena_defer(arena, drop_updates, condensation);
    return condensation;
}

double condensation_bytes(const Dissection *dissection, bool symmetric)
{
    int side_count = symmetric ? 1 : 2;
    double count = 0;
    for (int i = 0; i < dissection->front_count; i++) {
        const Front *front = &dissection->fronts[i];
        if (front->shared)
            continue;
        count += (double)factor_size(front, side_count) + front_border(front);
        /* The highest fronts are at work together, each with about as much again in updates. */
        if (front->depth == 1)
            count += 2 * (double)frontal_storage(front->size, front->size, side_count);
    }
    return sizeof(double) * (count + dissection->unknown_count);
}

double condensation_bytes_left(const Condensation *condensation)
{
    const Dissection *dissection = condensation->dissection;
    double count = 0;
    for (int i = 0; i < dissection->front_count; i++) {
        const Front *front = &dissection->fronts[i];
        if (front->parent < 0)
            continue;
        if (!condensation->values[i].condensed)
            count += (double)factor_size(front, condensation->side_count);
        if (front->depth > 1)
            count += (double)update_size(condensation_patch(condensation, i).size, condensation->side_count);
    }
    return sizeof(double) * count;
}

int condensation_negative_count(const Condensation *condensation)
{
    int count = 0;
    for (int index = 0; index < condensation->dissection->front_count; index++) {
        const FrontValues *values = &condensation->values[index];
        int size = values->candidate_count + front_border(&condensation->dissection->fronts[index]);
        if (values->condensed)
            count += triangular_negative_count(size, values->pivot_count, values->factors);
    }
    return count;
}
