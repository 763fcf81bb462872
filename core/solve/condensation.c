#include "solve/condensation.h"
#include "base/lanes.h"
#include "base/threads.h"
#include "solve/frontal.h"
#include <math.h>
#include <stdatomic.h>

enum {
    PATCH_DEPTH = 2,         /* the fronts above it are left to the solver */
    CHUNK_ENTRIES = 1 << 14, /* of the cell matrices computed at once, which should stay in the L2 cache */
    MAX_CHUNK_CELLS = 256,
};

typedef struct {
    double *values;
    size_t capacity;
} Buffer;

/* What one thread works with. */
typedef struct Worker {
    _Alignas(64) Arena *arena; /* on a cache line of its own */
    Buffer frontal, stack, chunk;
    int next_cell, chunk_end; /* the cells whose matrices are still to be taken from the chunk */
    const double *next_matrix;
    double busy_seconds, cell_seconds;
} Worker;

typedef struct {
    Condensation *condensation;
    const CellMatrices *cells;
    const Observer *observer;
    atomic_int cells_done;
} Pass;

typedef struct {
    Pass *pass;
    Worker *worker;
    int thread, end_cell;
    const Front *fronts;
    FrontValues *values;
    int side_count;
} Job;

/* Room for `count` numbers. What the buffer held may be lost. */
static double *reserve(Worker *worker, Buffer *buffer, size_t count)
{
    if (!buffer->values || buffer->capacity < count) {
        arena_release(worker->arena, buffer->values);
        *buffer = (Buffer){0};
        *buffer = (Buffer){NEW(worker->arena, count, double), count};
    }
    return buffer->values;
}

static int cell_size(const CellMatrices *cells, int cell)
{
    return (int)(cells->dof_start[cell + 1] - cells->dof_start[cell]);
}

static bool compute_chunk(const Job *job, int first, Error *error)
{
    const CellMatrices *cells = job->pass->cells;
    Worker *worker = job->worker;
    int end = first;
    size_t entries = 0;
    for (; end < job->end_cell && end - first < MAX_CHUNK_CELLS &&
           (entries < CHUNK_ENTRIES || (end - first) % LANES);
         end++)
        entries += (size_t)cell_size(cells, end) * cell_size(cells, end);
    double *matrices = reserve(worker, &worker->chunk, entries), start = clock_seconds();
    TRY(cells->compute(cells->data, first, end, job->thread, matrices, error));
    worker->cell_seconds += clock_seconds() - start;
    worker->next_cell = first;
    worker->chunk_end = end;
    worker->next_matrix = matrices;
    int done = job->pass->cells_done += end - first;
    if (job->thread == 0)
        observer_progress(job->pass->observer, "factorising", fmin(1, (double)done / cells->cell_count));
    return true;
}

static bool add_cells(const Job *job, const Front *leaf, const Frontal *frontal, Error *error)
{
    const CellMatrices *cells = job->pass->cells;
    const uint16_t *slots = job->pass->condensation->dissection->cell_slots;
    Worker *worker = job->worker;
    for (int cell = leaf->first_cell; cell < leaf->end_cell; cell++) {
        if (cell != worker->next_cell || cell == worker->chunk_end)
            TRY(compute_chunk(job, cell, error));
        int size = cell_size(cells, cell);
        frontal_add_cell(frontal, size, slots + cells->dof_start[cell], worker->next_matrix);
        worker->next_matrix += (size_t)size * size;
        worker->next_cell++;
    }
    return true;
}

static bool assemble(const Job *job, const Front *front, Frontal *frontal, Error *error)
{
    *frontal = frontal_start(front->size, job->side_count, job->worker->frontal.values);
    if (front_is_leaf(front))
        return add_cells(job, front, frontal, error);
    const int children[] = {front->left, front->right};
    for (int i = 0; i < 2; i++) {
        const Front *child = &job->fronts[children[i]];
        frontal_add_update(frontal, front_border(child), child->slots, job->values[children[i]].update);
    }
    return true;
}

static size_t border_update_size(const Job *job, int index)
{
    return update_size(front_border(&job->fronts[index]), job->side_count);
}

static bool may_condense(const Job *job, const Front *front)
{
    return front->depth >= PATCH_DEPTH && (front_is_leaf(front) || (job->values[front->left].condensed &&
                                                                    job->values[front->right].condensed));
}

/* Makes a patch of a leaf that is not condensed. */
static bool keep_leaf(const Job *job, int index, Error *error)
{
    Frontal frontal;
    TRY(assemble(job, &job->fronts[index], &frontal, error));
    FrontValues *values = &job->values[index];
    values->update = NEW(&values->arena, update_size(frontal.size, job->side_count), double);
    frontal_pack_update(&frontal, 0, values->update);
    return true;
}

/* A child's update is spent if its parent is condensed, and must otherwise outlive the stack. */
static void settle_child(const Job *job, int child, bool spent)
{
    FrontValues *values = &job->values[child];
    if (spent)
        arena_free(&values->arena);
    else if (values->condensed && !values->arena.newest)
        values->update = COPY(&values->arena, values->update, border_update_size(job, child), double);
}

/* The update goes to `stack`, or into the front's arena if that is NULL. */
static bool condense_front(const Job *job, int index, double *stack, Error *error)
{
    const Front *front = &job->fronts[index];
    FrontValues *values = &job->values[index];
    Frontal frontal;
    values->condensed = false;
    if (may_condense(job, front)) {
        TRY(assemble(job, front, &frontal, error));
        values->condensed = frontal_eliminate(&frontal, front->pivot_count);
    }
    if (!front_is_leaf(front)) {
        settle_child(job, front->left, values->condensed);
        settle_child(job, front->right, values->condensed);
    }
    if (!values->condensed)
        return !front_is_leaf(front) || keep_leaf(job, index, error);
    values->update = stack ? stack : NEW(&values->arena, border_update_size(job, index), double);
    frontal_pack_factors(&frontal, front->pivot_count, values->factors);
    frontal_pack_update(&frontal, front->pivot_count, values->update);
    return true;
}

/* How much of the stack a front takes over from its children. */
static size_t popped_size(const Job *job, int first, const Front *front)
{
    return front->left < first ? 0
                               : border_update_size(job, front->left) + border_update_size(job, front->right);
}

static void reserve_for_fronts(const Job *job, int first, int root)
{
    size_t height = 0, highest = 0;
    int largest = 0;
    for (int index = first; index <= root; index++) {
        const Front *front = &job->fronts[index];
        height += border_update_size(job, index) - popped_size(job, first, front);
        highest = index < root && height > highest ? height : highest;
        if (front->size > largest && (front->depth >= PATCH_DEPTH || front_is_leaf(front)))
            largest = front->size;
    }
    reserve(job->worker, &job->worker->stack, highest);
    reserve(job->worker, &job->worker->frontal, frontal_storage(largest, job->side_count));
}

static bool condense_fronts(void *data, int first, int root, int thread, Error *error)
{
    Pass *pass = data;
    const Condensation *condensation = pass->condensation;
    const Front *fronts = condensation->dissection->fronts;
    Worker *worker = &condensation->workers[thread];
    Job job = {
        pass, worker, thread, fronts[root].end_cell, fronts, condensation->values, condensation->side_count};
    double start = clock_seconds();
    reserve_for_fronts(&job, first, root);
    worker->next_cell = -1;
    double *stack = worker->stack.values;
    for (int index = first; index < root; index++) {
        stack -= popped_size(&job, first, &fronts[index]);
        TRY(condense_front(&job, index, stack, error));
        stack += border_update_size(&job, index);
    }
    TRY(condense_front(&job, root, NULL, error));
    worker->busy_seconds += clock_seconds() - start;
    return true;
}

static void prepare_workers(Condensation *condensation)
{
    int count = thread_count();
    if (condensation->worker_count < count) {
        Arena *arenas = arena_children(condensation->arena, count);
        condensation->workers =
            arena_resize(condensation->arena, condensation->workers, (size_t)count, sizeof(Worker));
        for (int i = condensation->worker_count; i < count; i++)
            condensation->workers[i].arena = &arenas[i];
        condensation->worker_count = count;
    }
    for (int i = 0; i < condensation->worker_count; i++)
        condensation->workers[i].busy_seconds = condensation->workers[i].cell_seconds = 0;
}

static size_t factor_size(const Front *front, int side_count)
{
    return (size_t)side_count * packed_size(front->size, front->pivot_count);
}

static void allocate_factors(Condensation *condensation)
{
    const Dissection *dissection = condensation->dissection;
    size_t factor_count = 0, load_count = 0;
    for (int i = 0; i < dissection->front_count; i++) {
        factor_count += factor_size(&dissection->fronts[i], condensation->side_count);
        load_count += (size_t)front_border(&dissection->fronts[i]);
    }
    double *factors = NEW(condensation->arena, factor_count, double),
           *loads = NEW(condensation->arena, load_count, double);
    for (int i = 0; i < dissection->front_count; i++) {
        condensation->values[i].factors = factors;
        condensation->values[i].load = loads;
        factors += factor_size(&dissection->fronts[i], condensation->side_count);
        loads += front_border(&dissection->fronts[i]);
    }
}

bool condensation_compute(Condensation *condensation, const CellMatrices *cells, const Observer *observer,
                          double *assembly_seconds, Error *error)
{
    if (!condensation->values[0].factors)
        allocate_factors(condensation);
    prepare_workers(condensation);
    condensation_drop_updates(condensation);
    Pass pass = {condensation, cells, observer, 0};
    double start = clock_seconds(), busy_seconds = 0, cell_seconds = 0;
    TRY(dissection_walk(condensation->dissection, CHILDREN_FIRST, condense_fronts, &pass, error));
    for (int i = 0; i < condensation->worker_count; i++) {
        busy_seconds += condensation->workers[i].busy_seconds;
        cell_seconds += condensation->workers[i].cell_seconds;
    }
    if (busy_seconds > 0)
        *assembly_seconds += (clock_seconds() - start) * cell_seconds / busy_seconds;
    return true;
}

Patch condensation_patch(const Condensation *condensation, int index)
{
    const Front *front = &condensation->dissection->fronts[index];
    const FrontValues *values = &condensation->values[index];
    if (!values->condensed)
        return (Patch){front_is_leaf(front) ? front->size : 0, front->unknowns, values->update};
    int size = condensation->values[front->parent].condensed ? 0 : front_border(front);
    return (Patch){size, front->unknowns + front->pivot_count, values->update};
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
                                   .values = NEW(arena, dissection->front_count, FrontValues)};
    arena_defer(arena, drop_updates, condensation);
    return condensation;
}

double condensation_bytes(const Dissection *dissection, bool symmetric)
{
    int side_count = symmetric ? 1 : 2;
    double count = 0;
    for (int i = 0; i < dissection->front_count; i++) {
        const Front *front = &dissection->fronts[i];
        count += (double)factor_size(front, side_count) + front_border(front);
        /* The fronts of one depth are at work together, each with about as much again on a stack. */
        if (front->depth == PATCH_DEPTH)
            count += 2 * (double)frontal_storage(front->size, side_count);
    }
    return sizeof(double) * (count + dissection->unknown_count);
}
