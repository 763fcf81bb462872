/* A batch of cells, or of pairs of them, with all that its local matrices need to act on vectors. */
#ifndef ASSEMBLY_PARTIAL_STORED_BATCH_H
#define ASSEMBLY_PARTIAL_STORED_BATCH_H

#include "assembly/partial/pointwise.h"

/* The DOFs of one part that the form has; see element/jet.h. They are rows of a local vector. */
typedef struct {
    int part, first_row, row_count;
    const Space *space;
    const Tabulation *table;
} PartRows;

/* Reference jets that follow each other, and that one block of a basis gives at once. */
typedef struct {
    const PartRows *rows;
    const BasisBlock *block;
    const ConstantPart *constant;
    int first, count; /* among the trial or the test jets */
} JetGroup;

/* What the batches of one integral and one table share. */
typedef struct {
    Pointwise pointwise;
    int part_count, row_count;
    PartRows *parts;
    int *trials, *tests; /* the reference jets, numbered within their parts */
    int trial_group_count, test_group_count;
    JetGroup *trial_groups, *test_groups; /* of the latter, each block of each part has one */
} BatchPlan;

BatchPlan batch_plan_create(Arena *arena, const Integral *integral, int table_index);
/* Of a product, in one lane. */
double batch_plan_flops(const BatchPlan *plan);

typedef struct {
    const BatchPlan *plan;
    int count, width;
    const int *cells;     /* [side][lane]; NULL unless some basis changes from cell to cell */
    const int *places;    /* [lane][row]: where its DOFs lie in the vectors that it is given */
    const double *stored; /* see pointwise.h; it follows the places */
    size_t bytes;         /* of both */
} StoredBatch;

/* Adds the local matrices times `vector` to `result`. It fetches the `next` batch into the cache meanwhile.
 */
void stored_batch_apply(const StoredBatch *batch, const StoredBatch *next, Workspace *work,
                        const double *vector, double *result);
/* Adds their diagonals. */
void stored_batch_diagonal(const StoredBatch *batch, Workspace *work, double *result);

#endif
