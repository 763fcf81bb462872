/* The inside of a partial operator. The batches of each chunk of cells act on short vectors of the chunk's
 * own, which stay in the cache: first the DOFs that it owns, factor by factor, then those that it borrows.
 * What it adds to the latter waits until all threads are done, so the order of the sums does not depend on
 * them. */
#ifndef ASSEMBLY_PARTIAL_CHUNKS_H
#define ASSEMBLY_PARTIAL_CHUNKS_H

#include "assembly/partial.h"
#include "assembly/partial/stored_batch.h"

typedef struct {
    _Alignas(64) int batch_count;
    StoredBatch *batches;
    int owned_count, borrowed_count;
    int *borrowed; /* DOFs */
    int *turns;    /* where the sum for each of them waits */
} Chunk;

/* The waiting sums are sorted into queues, each for a range of this many DOFs. */
enum { DOFS_OF_A_QUEUE = 1 << 15 };

struct PartialOperator {
    const Operator *op;
    double flops;
    Chunk *chunks;
    int queue_count, *queue_start; /* [queue + 1] */
    int *waiting_dofs;
    double *waiting_sums;
    Workspace *workspaces;
};

typedef struct {
    int first, count;
} DofRange;

static inline int factor_offset(const Space *space, int factor)
{
    return space->factors ? space->factors[factor].first_dof : 0;
}

static inline DofRange owned_range(const Space *space, int factor, int chunk)
{
    const int *firsts = space_factor(space, factor)->chunk_first_dof + chunk;
    return (DofRange){factor_offset(space, factor) + firsts[0], firsts[1] - firsts[0]};
}

#endif
