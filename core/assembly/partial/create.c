#include "assembly/partial/chunks.h"
#include "base/key_map.h"
#include "base/machine.h"
#include "base/threads.h"
#include "mesh/part.h"
#include "space/transform.h"
#include <math.h>
#include <string.h>

/* Bytes; enough for huge pages. */
static const double LARGEST_STORE = 1 << 24;
/* A lean operator has at most this share of the operations, and changes no diagonal entry by more than that.
 */
static const double LEAN_WORK = 0.75, LEAN_CHANGE = 0.1;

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

static void find_places(Storing *storing, const BatchPlan *plan, Batch *batch, int *places)
{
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
    size_t width = (size_t)batch->width,
           place_count = (width * plan->row_count + 15) / 16 * 16; /* whole cache lines */
    size_t bytes =
        place_count * sizeof(int) + width * pointwise_chain(&plan->pointwise)->row_count * sizeof(double);
    int *places = keep(storing, bytes);
    double *stored = (double *)(places + place_count);
    find_places(storing, plan, batch, places);
    pointwise_store(&plan->pointwise, batch, coefficients, stored);
    *PUSH(storing->store->arena, storing->chunk->batches, storing->chunk->batch_count) = (StoredBatch){
        plan, batch->count, batch->width, cells_to_keep(storing, plan, batch), places, stored, bytes};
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
    chunk->turns = keep(&storing, chunk->borrowed_count * sizeof(int));
    return true;
}

static void form_queues(Arena *arena, PartialOperator *partial)
{
    SCRATCH(scratch);
    const Space *space = partial->op->space;
    const Chunk *end = partial->chunks + space->chunk_count;
    int count = partial->queue_count = space->dof_count / DOFS_OF_A_QUEUE + 1;
    int *start = partial->queue_start = NEW(arena, count + 1, int);
    for (const Chunk *chunk = partial->chunks; chunk < end; chunk++)
        for (int i = 0; i < chunk->borrowed_count; i++)
            start[chunk->borrowed[i] / DOFS_OF_A_QUEUE + 1]++;
    for (int queue = 0; queue < count; queue++)
        start[queue + 1] += start[queue];
    partial->waiting_dofs = NEW(arena, start[count], int);
    partial->waiting_sums = NEW(arena, start[count], double);
    int *next = COPY(scratch, start, count, int);
    for (const Chunk *chunk = partial->chunks; chunk < end; chunk++)
        for (int i = 0; i < chunk->borrowed_count; i++) {
            chunk->turns[i] = next[chunk->borrowed[i] / DOFS_OF_A_QUEUE]++;
            partial->waiting_dofs[chunk->turns[i]] = chunk->borrowed[i];
        }
}

static bool create_by_plans(Arena *arena, Plans plans, PartialOperator **created, Error *error)
{
    const Space *space = plans.op->space;
    Creation creation = {plans, NEW(arena, space->chunk_count, Chunk), workspaces_create(arena)};
    TRY(memory_require(plans.bytes, "the coefficients of an operator", error) &&
        parallel_for(space->chunk_count, store_chunk, &creation, error));
    PartialOperator partial = {plans.op, plans.flops, creation.chunks,
                               .workspaces = workspaces_create(arena)};
    form_queues(arena, &partial);
    *created = COPY(arena, &partial, 1, PartialOperator);
    return true;
}

bool partial_create(Arena *arena, const Operator *op, PartialOperator **partial, Error *error)
{
    bool created = create_by_plans(arena, make_plans(arena, op), partial, error);
    return op->space->halo ? ranks_agree(created, error) : created;
}

static bool has_diagonal_near(const PartialOperator *partial, const double *wanted, bool *near, Error *error)
{
    SCRATCH(scratch);
    const Space *space = partial->op->space;
    double *found = NEW(scratch, space->dof_count, double);
    TRY(partial_diagonal(partial, found, error));
    bool far = false;
    for (int dof = 0; dof < space->dof_count; dof++)
        far |= !(fabs(found[dof] - wanted[dof]) <= LEAN_CHANGE * fabs(wanted[dof]));
    *near = !mesh_any(space->mesh, far);
    return true;
}

bool partial_create_lean(Arena *arena, const PartialOperator *exact, const double *diagonal,
                         const PartialOperator **lean, Error *error)
{
    Arena *own = arena_children(arena, 1);
    const Mesh *mesh = exact->op->space->mesh;
    const Operator *op = operator_lean(own, exact->op);
    Plans plans = op ? make_plans(own, op) : (Plans){.flops = exact->flops};
    PartialOperator *made = NULL;
    Error refusal; /* of a coefficient that is not finite at the new points */
    bool serves = mesh_sum(mesh, LEAN_WORK * exact->flops - plans.flops) > 0 &&
                  !mesh_any(mesh, !op || !create_by_plans(own, plans, &made, &refusal)) && made;
    TRY(!serves || has_diagonal_near(made, diagonal, &serves, error));
    if (!serves)
        arena_free(own);
    *lean = serves ? made : exact;
    return true;
}
