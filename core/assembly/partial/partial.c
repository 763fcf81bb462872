/* The batches of each chunk of cells act on short vectors of the chunk's own, which stay in the cache: first
 * the DOFs that it owns, factor by factor, then those that it borrows. What it adds to the latter waits until
 * all threads are done, so the order of the sums does not depend on them. */
#include "assembly/partial.h"
#include "assembly/partial/stored_batch.h"
#include "base/key_map.h"
#include "base/machine.h"
#include "base/threads.h"
#include "mesh/part.h"
#include "space/transform.h"
#include <math.h>
#include <string.h>

/* Large enough for huge pages. */
static const double LARGEST_STORE = 1 << 24;

typedef struct {
    _Alignas(64) int batch_count;
    StoredBatch *batches;
    int owned_count, borrowed_count;
    int *borrowed;   /* DOFs */
    double *waiting; /* to be added to them */
} Chunk;

struct PartialOperator {
    const Space *space;
    Chunk *chunks;
    Workspace *workspaces;
};

typedef struct {
    int first, count;
} DofRange;

static int factor_offset(const Space *space, int factor)
{
    return space->factors ? space->factors[factor].first_dof : 0;
}

static DofRange owned_range(const Space *space, int factor, int chunk)
{
    const int *firsts = space_factor(space, factor)->chunk_first_dof + chunk;
    return (DofRange){factor_offset(space, factor) + firsts[0], firsts[1] - firsts[0]};
}

/* The sides of an integral that this rank has among the cells first .. end-1. */
static void find_own_sides(const Integral *integral, int *first, int *end)
{
    const Mesh *mesh = integral->loop->space->mesh;
    *first =
        sides_before(integral->loop->sides, *first > mesh_first_own(mesh) ? *first : mesh_first_own(mesh));
    *end = sides_before(integral->loop->sides, *end < mesh_end_own(mesh) ? *end : mesh_end_own(mesh));
}

typedef struct {
    const Operator *op;
    const BatchPlan **plans; /* [integral][table] */
    double bytes, flops;
} Plans;

static Plans make_plans(Arena *arena, const Operator *op)
{
    Plans all = {op, NEW(arena, op->count, const BatchPlan *), 0, 0};
    for (int i = 0; i < op->count; i++) {
        SCRATCH(scratch);
        const CellLoop *loop = op->integrals[i].loop;
        int first = 0, end = op->space->mesh->cell_count, *counts = NEW(scratch, loop->table_count, int);
        for (find_own_sides(&op->integrals[i], &first, &end); first < end; first++) {
            int table = cell_loop_table(loop, first);
            if (table >= 0)
                counts[table]++;
        }
        BatchPlan *plans = NEW(arena, loop->table_count, BatchPlan);
        for (int table = 0; table < loop->table_count; table++) {
            if (counts[table] == 0)
                continue;
            plans[table] = batch_plan_create(arena, &op->integrals[i], table);
            size_t lane_bytes = pointwise_chain(&plans[table].pointwise)->row_count * sizeof(double) +
                                plans[table].row_count * sizeof(int);
            all.bytes += (double)lane_bytes * lanes_round_up(counts[table]);
            all.flops += batch_plan_flops(&plans[table]) * counts[table];
        }
        all.plans[i] = plans;
    }
    return all;
}

double partial_bytes(const Operator *op)
{
    SCRATCH(scratch);
    return make_plans(scratch, op).bytes;
}

double partial_flops(const Operator *op)
{
    SCRATCH(scratch);
    return make_plans(scratch, op).flops;
}

typedef struct {
    Plans plans;
    Chunk *chunks;
    Workspace *stores; /* by thread; nothing is given back to them */
} Creation;

/* One thread at one chunk. */
typedef struct {
    const Creation *creation;
    Chunk *chunk;
    Workspace *store;
    const BatchPlan *plans;
    DofRange owned[MAX_FACTORS];
    int first_places[MAX_FACTORS];
    KeyMap borrowed; /* from DOFs to their places */
} Storing;

static void *keep(const Storing *storing, size_t bytes)
{
    Workspace *store = storing->store;
    if (store->used + bytes + 64 > store->size) {
        size_t size = bytes + 64 + (size_t)fmin(storing->creation->plans.bytes / 4, LARGEST_STORE);
        *store = (Workspace){store->arena, NEW(store->arena, size, char), 0, size};
    }
    return workspace_take(store, bytes);
}

static int borrow(Storing *storing, int dof)
{
    Chunk *chunk = storing->chunk;
    int next = chunk->owned_count + chunk->borrowed_count;
    int place = key_map_insert(&storing->borrowed, (uint64_t)dof, next);
    if (place == next)
        *PUSH(storing->store->arena, chunk->borrowed, chunk->borrowed_count) = dof;
    return place;
}

static const int *find_places(Storing *storing, const BatchPlan *plan, Batch *batch)
{
    int *places = keep(storing, (size_t)batch->count * plan->row_count * sizeof *places);
    for (const PartRows *rows = plan->parts; rows < plan->parts + plan->part_count; rows++) {
        int factor = rows->part % MAX_FACTORS, offset = factor_offset(batch->space, factor);
        DofRange owned = storing->owned[factor];
        for (int lane = 0; lane < batch->count; lane++) {
            const int *dofs = space_dofs(rows->space, batch_part(batch, rows->part)->cells[lane]);
            int *own = places + (size_t)lane * plan->row_count + rows->first_row;
            for (int i = 0; i < rows->row_count; i++) {
                int index = offset + dofs[i] - owned.first;
                own[i] = index >= 0 && index < owned.count ? storing->first_places[factor] + index
                                                           : borrow(storing, offset + dofs[i]);
            }
        }
    }
    return places;
}

static const int *cells_to_keep(const Storing *storing, const BatchPlan *plan, const Batch *batch)
{
    bool needed = false;
    for (int i = 0; i < plan->part_count; i++)
        needed |= !transform_is_identity(plan->parts[i].table->kind->basis);
    if (!needed)
        return NULL;
    size_t bytes = batch->width * sizeof(int);
    int *cells = memcpy(keep(storing, 2 * bytes), batch->cells, bytes);
    if (batch->neighbour)
        memcpy(cells + batch->width, batch->neighbour->cells, bytes);
    return cells;
}

static bool store_batch(void *data, Batch *batch, Error *error)
{
    Storing *storing = data;
    const BatchPlan *plan = &storing->plans[batch->table_index];
    const double *coefficients = NULL;
    TRY(integral_coefficients(storing->creation->plans.op, plan->pointwise.integral, batch, &coefficients,
                              error));
    const int *places = find_places(storing, plan, batch);
    double *stored =
        keep(storing, (size_t)pointwise_chain(&plan->pointwise)->row_count * batch->width * sizeof *stored);
    pointwise_store(&plan->pointwise, batch, coefficients, stored);
    *PUSH(storing->store->arena, storing->chunk->batches, storing->chunk->batch_count) =
        (StoredBatch){plan, batch->count, batch->width, cells_to_keep(storing, plan, batch), places, stored};
    return true;
}

static bool store_chunk(void *data, int index, int thread, Error *error)
{
    SCRATCH(scratch);
    const Creation *creation = data;
    const Operator *op = creation->plans.op;
    Chunk *chunk = &creation->chunks[index];
    Storing storing = {creation, chunk, &creation->stores[thread], .borrowed = {.arena = scratch}};
    for (int factor = 0; factor < space_factor_count(op->space); factor++) {
        storing.owned[factor] = owned_range(op->space, factor, index);
        storing.first_places[factor] = chunk->owned_count;
        chunk->owned_count += storing.owned[factor].count;
    }
    for (int i = 0; i < op->count; i++) {
        int first = index * op->space->chunk_size, end = first + op->space->chunk_size;
        find_own_sides(&op->integrals[i], &first, &end);
        storing.plans = creation->plans.plans[i];
        TRY(cell_loop_range(op->integrals[i].loop, first, end, thread, store_batch, &storing, error));
    }
    chunk->waiting = keep(&storing, chunk->borrowed_count * sizeof(double));
    return true;
}

bool partial_create(Arena *arena, const Operator *op, PartialOperator **partial, Error *error)
{
    const Space *space = op->space;
    Creation creation = {make_plans(arena, op), NEW(arena, space->chunk_count, Chunk),
                         workspaces_create(arena)};
    bool stored = memory_require(creation.plans.bytes, "the coefficients of an operator", error) &&
                  parallel_for(space->chunk_count, store_chunk, &creation, error);
    *partial = COPY(arena, (&(PartialOperator){space, creation.chunks, workspaces_create(arena)}), 1,
                    PartialOperator);
    return space->halo ? ranks_agree(stored, error) : stored;
}

typedef struct {
    const PartialOperator *partial;
    const double *vector; /* NULL for the diagonal */
    double *result;
} Product;

static const double *chunk_vector(const Product *product, int index, Workspace *work)
{
    const Space *space = product->partial->space;
    const Chunk *chunk = &product->partial->chunks[index];
    double *vector = TAKE(work, chunk->owned_count + chunk->borrowed_count, double), *next = vector;
    for (int factor = 0; factor < space_factor_count(space); factor++) {
        DofRange owned = owned_range(space, factor, index);
        memcpy(next, product->vector + owned.first, owned.count * sizeof *next);
        next += owned.count;
    }
    for (int i = 0; i < chunk->borrowed_count; i++)
        next[i] = product->vector[chunk->borrowed[i]];
    return vector;
}

static bool multiply_chunk(void *data, int index, int thread, Error *error)
{
    (void)error;
    const Product *product = data;
    const Space *space = product->partial->space;
    const Chunk *chunk = &product->partial->chunks[index];
    Workspace *work = &product->partial->workspaces[thread];
    workspace_reset(work);
    size_t size = (size_t)chunk->owned_count + chunk->borrowed_count;
    const double *vector = product->vector && chunk->batch_count ? chunk_vector(product, index, work) : NULL;
    double *sums = memset(TAKE(work, size, double), 0, size * sizeof *sums);
    size_t used = work->used;
    for (int i = 0; i < chunk->batch_count; i++) {
        if (vector)
            stored_batch_apply(&chunk->batches[i], work, vector, sums);
        else
            stored_batch_diagonal(&chunk->batches[i], work, sums);
        workspace_rewind(work, used);
    }
    for (int factor = 0; factor < space_factor_count(space); factor++) {
        DofRange owned = owned_range(space, factor, index);
        memcpy(product->result + owned.first, sums, owned.count * sizeof *sums);
        sums += owned.count;
    }
    memcpy(chunk->waiting, sums, chunk->borrowed_count * sizeof *sums);
    return true;
}

bool partial_apply(const PartialOperator *partial, const double *vector, double *result, Error *error)
{
    const Space *space = partial->space;
    TRY(parallel_for(space->chunk_count, multiply_chunk, &(Product){partial, vector, result}, error));
    for (const Chunk *chunk = partial->chunks; chunk < partial->chunks + space->chunk_count; chunk++)
        for (int i = 0; i < chunk->borrowed_count; i++)
            result[chunk->borrowed[i]] += chunk->waiting[i];
    return halo_sum(space->halo, result, error);
}

bool partial_diagonal(const PartialOperator *partial, double *diagonal, Error *error)
{
    return partial_apply(partial, NULL, diagonal, error);
}
