#include "linear/front_job.h"
#include "base/machine.h"
#include "base/threads.h"
#include "linear/elimination.h"
#include "linear/triangular.h"
#include "linear/weights.h"
#include <string.h>

enum {
    USUAL_DELAYS = 4,       /* buffers are planned for as many in every front */
    SPARE_NUMBERS = 1 << 16 /* the least that is taken from the overflow at once */
};

static void release(const Job *job, Buffer *buffer)
{
    arena_release(job->worker->stream.arena, buffer->memory);
    *buffer = (Buffer){0};
}

/* Makes room for `count` items. What the buffer held may be lost. */
static void *reserve(const Job *job, Buffer *buffer, size_t count, size_t item_size)
{
    if (!buffer->memory || buffer->capacity < count * item_size) {
        release(job, buffer);
        *buffer = (Buffer){arena_allocate(job->worker->stream.arena, count, item_size), count * item_size};
    }
    return buffer->memory;
}

/* Memory that lasts as long as the factors. Whenever the overflow has doubled, as much again must be free. */
static bool take_spare(Worker *worker, size_t count, double **memory, Error *error)
{
    if (!worker->spare.next || (size_t)(worker->spare.end - worker->spare.next) < count) {
        size_t size = count > SPARE_NUMBERS / 8 ? count : SPARE_NUMBERS;
        worker->overflow_bytes += (double)(size * sizeof(double));
        if (worker->overflow_bytes > worker->granted_bytes) {
            TRY(memory_require(worker->overflow_bytes, "factorising the matrix with pivoting", error));
            worker->granted_bytes = 2 * worker->overflow_bytes;
        }
        worker->spare.next = NEW(worker->overflow, size + GROUP, double);
        worker->spare.end = worker->spare.next + size;
    }
    *memory = worker->spare.next;
    worker->spare.next += count;
    return true;
}

static bool add_cells(const Job *job, const Front *leaf, const Frontal *frontal, Error *error)
{
    CellStream *stream = &job->worker->stream;
    double start = clock_seconds();
    for (int cell = leaf->first_cell; cell < leaf->end_cell; cell++) {
        const double *matrix = NULL;
        TRY(cell_stream_get(stream, cell, &matrix, error));
        frontal_add_cell(frontal, cell_dof_count(stream->cells, cell),
                         job->cell_slots + stream->cells->dof_start[cell], matrix);
    }
    const CellMatrices *cells = stream->cells;
    if (cells->weights)
        for (size_t i = cells->dof_start[leaf->first_cell]; i < cells->dof_start[leaf->end_cell]; i++)
            frontal->weights[job->cell_slots[i]] += cells->weights[cells->dofs[i]];
    job->worker->assembly_seconds += clock_seconds() - start;
    return true;
}

static Frontal update_of(const Job *job, int index)
{
    int size = delayed_count(&job->values[index]) + front_border(&job->fronts[index]);
    return frontal_at(size, size, job->side_count, job->values[index].update);
}

static int delays_into(const Job *job, const Front *front)
{
    return front_is_leaf(front)
               ? 0
               : delayed_count(&job->values[front->left]) + delayed_count(&job->values[front->right]);
}

/* Where a child's update goes in its parent, which begins with what the left and the right child delay. */
static const int *slots_of(const Job *job, const Front *parent, int child)
{
    const Front *front = &job->fronts[child];
    int shift = delays_into(job, parent), delayed = delayed_count(&job->values[child]);
    if (shift == 0)
        return front->slots;
    int *slots =
        reserve(job, &job->worker->slots, (size_t)delayed + (size_t)front_border(front), sizeof(int));
    for (int i = 0; i < delayed; i++)
        slots[i] = (child == parent->left ? 0 : shift - delayed) + i;
    for (int i = 0; i < front_border(front); i++)
        slots[delayed + i] = shift + front->slots[i];
    return slots;
}

static int *list_candidates(const Job *job, const Front *front, int count)
{
    int *candidates = reserve(job, &job->worker->candidates, (size_t)count, sizeof(int)), *next = candidates;
    const int children[] = {front->left, front->right};
    for (int i = 0; i < 2 && count > front->pivot_count; i++) {
        const FrontValues *child = &job->values[children[i]];
        for (int k = child->pivot_count; k < child->candidate_count; k++)
            *next++ = child->candidates[k];
    }
    memcpy(next, front->unknowns, (size_t)front->pivot_count * sizeof(int));
    return candidates;
}

static bool assemble(const Job *job, const Front *front, Frontal *frontal, Error *error)
{
    int delays = delays_into(job, front), size = delays + front->size;
    int columns = front_is_leaf(front) ? size : delays + front->pivot_count;
    double *storage =
        reserve(job, &job->worker->frontal, frontal_storage(size, columns, job->side_count), sizeof(double));
    *frontal = frontal_start(size, columns, job->side_count, storage);
    if (front_is_leaf(front))
        return add_cells(job, front, frontal, error);
    const int children[] = {front->left, front->right};
    for (int i = 0; i < 2; i++) {
        Frontal child = update_of(job, children[i]);
        frontal_add_to_candidates(frontal, slots_of(job, front, children[i]), &child);
    }
    return true;
}

static bool keep_factors(Job *job, int index, const Elimination *elimination, Error *error)
{
    FrontValues *values = &job->values[index];
    int count = values->candidate_count = elimination->candidate_count;
    values->pivot_count = elimination->pivot_count;
    if (elimination->exchanged || count > values->pivot_count || count > job->fronts[index].pivot_count) {
        double *list = NULL;
        TRY(take_spare(job->worker, (size_t)count * sizeof(int) / sizeof(double) + 1, &list, error));
        values->candidates = memcpy(list, elimination->candidates, (size_t)count * sizeof(int));
    }
    size_t size = (size_t)job->side_count * packed_size(elimination->frontal.size, values->pivot_count);
    if (size <= (size_t)(job->share.end - job->share.next)) {
        values->factors = job->share.next;
        job->share.next += size;
    } else {
        TRY(take_spare(job->worker, size, &values->factors, error));
    }
    for (int side = 0; side < job->side_count; side++)
        triangular_pack(&elimination->frontal, side, values->pivot_count, values->factors + side * size / 2);
    return true;
}

/* On the stack, unless it must outlast the job or has outgrown the plan. */
static void place_update(Job *job, int index)
{
    FrontValues *values = &job->values[index];
    int size = delayed_count(values) + front_border(&job->fronts[index]),
        parity = job->fronts[index].depth % 2;
    size_t count = frontal_storage(size, size, job->side_count), height = job->heights[parity];
    const Buffer *stack = &job->worker->stacks[parity];
    values->stacked = index < job->root && (height + count) * sizeof(double) <= stack->capacity ? count : 0;
    values->update = values->stacked ? (double *)stack->memory + height : NEW(&values->arena, count, double);
    job->heights[parity] += values->stacked;
}

static void find_update(const Job *job, int index, const Elimination *elimination)
{
    const Front *front = &job->fronts[index];
    Frontal update = update_of(job, index);
    elimination_start_update(elimination, &update);
    if (front_is_leaf(front))
        frontal_add_border(&elimination->frontal, elimination->candidate_count, &update);
    const int children[] = {front->left, front->right};
    for (int i = 0; i < 2 && !front_is_leaf(front); i++) {
        Frontal child = update_of(job, children[i]);
        frontal_add_to_update(&elimination->frontal, &update, slots_of(job, front, children[i]), &child);
        arena_free(&job->values[children[i]].arena);
    }
}

/* Packs a matrix into the front's own arena, in place of what that held. */
static void make_patch(const Job *job, int index, const Frontal *matrix)
{
    FrontValues *values = &job->values[index];
    double *unpacked = values->arena.newest ? values->update : NULL;
    values->update = NEW(&values->arena, update_size(matrix->size, job->side_count), double);
    frontal_pack_update(matrix, values->update);
    arena_release(&values->arena, unpacked);
}

static void keep_update(const Job *job, int index)
{
    Frontal update = update_of(job, index);
    if (job->fronts[index].parent < 0)
        raise_weights(&update, (Range){0, update.size});
    else
        raise_delayed_weights(&update, delayed_count(&job->values[index]));
    make_patch(job, index, &update);
}

/* What a front that is not condensed leaves to the skeleton: its condensed children, or its cells. */
static bool leave_patches(const Job *job, int index, Error *error)
{
    const Front *front = &job->fronts[index];
    if (front_is_leaf(front)) {
        Frontal matrix;
        TRY(assemble(job, front, &matrix, error));
        raise_weights(&matrix, (Range){0, front->pivot_count});
        make_patch(job, index, &matrix);
    }
    const int children[] = {front->left, front->right};
    for (int i = 0; i < 2 && !front_is_leaf(front); i++)
        if (job->values[children[i]].condensed)
            keep_update(job, children[i]);
    return true;
}

/* Delays that more than double a front will not be resolved soon. The solver has more ways to pivot. */
static bool may_condense(const Job *job, const Front *front)
{
    return front_is_planned(front) &&
           (front_is_leaf(front) ||
            (job->values[front->left].condensed && job->values[front->right].condensed &&
             delays_into(job, front) <= front->size + 8 * USUAL_DELAYS));
}

static bool condense(Job *job, int index, Error *error)
{
    const Front *front = &job->fronts[index];
    int count = delays_into(job, front) + front->pivot_count;
    size_t workspace = elimination_workspace(count + front_border(front), count);
    Elimination elimination = {.candidate_count = count,
                               .candidates = list_candidates(job, front, count),
                               .workspace = reserve(job, &job->worker->workspace, workspace, sizeof(double)),
                               .spared_count = front->parent < 0 ? LAST_PIVOTS : 0};
    TRY(assemble(job, front, &elimination.frontal, error));
    eliminate(&elimination);
    TRY(keep_factors(job, index, &elimination, error));
    place_update(job, index);
    find_update(job, index, &elimination);
    if (front->parent < 0 || job->fronts[front->parent].shared)
        keep_update(job, index); /* no job comes for its parent */
    return true;
}

bool front_job_condense(Job *job, int index, Error *error)
{
    const Front *front = &job->fronts[index];
    FrontValues *values = &job->values[index];
    *values = (FrontValues){.condensed = may_condense(job, front), .load = values->load};
    TRY(values->condensed ? condense(job, index, error) : leave_patches(job, index, error));
    if (!front_is_leaf(front))
        job->heights[1 - front->depth % 2] -=
            job->values[front->left].stacked + job->values[front->right].stacked;
    return true;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static size_t planned_update(const Job *job, int index)
{
    int size = front_border(&job->fronts[index]) + USUAL_DELAYS;
    return frontal_storage(size, size, job->side_count);
}

static void reserve_for_fronts(const Job *job, int first)
{
    size_t heights[2] = {0}, highest[2] = {0}, frontal = 0, workspace = 0;
    for (int index = first; index <= job->root; index++) {
        const Front *front = &job->fronts[index];
        int parity = front->depth % 2, size = front->size + USUAL_DELAYS,
            candidates = front->pivot_count + USUAL_DELAYS;
        if (index < job->root) {
            heights[parity] += planned_update(job, index);
            highest[parity] = larger(heights[parity], highest[parity]);
            if (!front_is_leaf(front))
                heights[1 - parity] -= planned_update(job, front->left) + planned_update(job, front->right);
        }
        if (front_is_planned(front)) {
            frontal = larger(
                frontal, frontal_storage(size, front_is_leaf(front) ? size : candidates, job->side_count));
            workspace = larger(workspace, elimination_workspace(size, candidates));
        }
    }
    for (int parity = 0; parity < 2; parity++) {
        if (first == job->root) /* the subtrees are done, and memory is at its peak */
            release(job, &job->worker->stacks[parity]);
        reserve(job, &job->worker->stacks[parity], highest[parity], sizeof(double));
    }
    reserve(job, &job->worker->frontal, frontal, sizeof(double));
    reserve(job, &job->worker->workspace, workspace, sizeof(double));
}

Job front_job_start(const Condensation *condensation, Worker *worker, int first, int root)
{
    const Dissection *dissection = condensation->dissection;
    Job job = {dissection->fronts,
               condensation->values,
               condensation->side_count,
               dissection->cell_slots,
               worker,
               root,
               .share = {condensation->shares[first], condensation->shares[root + 1]}};
    reserve_for_fronts(&job, first);
    worker->stream.end_cell = job.fronts[root].end_cell;
    return job;
}
