#include "assembly/partial/chunks.h"
#include "base/threads.h"
#include "parallel/halo.h"
#include <string.h>

typedef struct {
    const PartialOperator *partial;
    const double *vector; /* NULL for the diagonal */
    double *result;
} Product;

static const double *chunk_vector(const Product *product, int index, Workspace *work)
{
    const Space *space = product->partial->op->space;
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
    const Space *space = product->partial->op->space;
    const Chunk *chunk = &product->partial->chunks[index];
    Workspace *work = &product->partial->workspaces[thread];
    workspace_reset(work);
    size_t size = (size_t)chunk->owned_count + chunk->borrowed_count;
    const double *vector = product->vector && chunk->batch_count ? chunk_vector(product, index, work) : NULL;
    double *sums = memset(TAKE(work, size, double), 0, size * sizeof *sums);
    size_t used = work->used;
    for (int i = 0; i < chunk->batch_count; i++) {
        if (vector)
            stored_batch_apply(&chunk->batches[i], &chunk->batches[i + (i + 1 < chunk->batch_count)], work,
                               vector, sums);
        else
            stored_batch_diagonal(&chunk->batches[i], work, sums);
        workspace_rewind(work, used);
    }
    for (int factor = 0; factor < space_factor_count(space); factor++) {
        DofRange owned = owned_range(space, factor, index);
        memcpy(product->result + owned.first, sums, owned.count * sizeof *sums);
        sums += owned.count;
    }
    for (int i = 0; i < chunk->borrowed_count; i++)
        product->partial->waiting_sums[chunk->turns[i]] = sums[i];
    return true;
}

static bool add_queue(void *data, int queue, int thread, Error *error)
{
    (void)thread, (void)error;
    const Product *product = data;
    const PartialOperator *partial = product->partial;
    for (int turn = partial->queue_start[queue], end = partial->queue_start[queue + 1]; turn < end; turn++)
        product->result[partial->waiting_dofs[turn]] += partial->waiting_sums[turn];
    return true;
}

bool partial_apply(const PartialOperator *partial, const double *vector, double *result, Error *error)
{
    const Space *space = partial->op->space;
    Product product = {partial, vector, result};
    return parallel_for(space->chunk_count, multiply_chunk, &product, error) &&
           parallel_for(partial->queue_count, add_queue, &product, error) &&
           halo_sum(space->halo, result, error);
}

bool partial_diagonal(const PartialOperator *partial, double *diagonal, Error *error)
{
    return partial_apply(partial, NULL, diagonal, error);
}
