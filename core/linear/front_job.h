/* What one thread does in a condensation: a subtree of fronts, or a single one, front by front. */
#ifndef LINEAR_FRONT_JOB_H
#define LINEAR_FRONT_JOB_H

#include "assembly/cell_stream.h"
#include "linear/condensation.h"
#include "linear/frontal.h"

/* The last pivots of the root are left to the solver, which has more ways to deal with a matrix that is
 * nearly singular. It is slower on a large dense one. */
enum { LAST_PIVOTS = 96 };

/* Whether a front is to be condensed, if its delays allow that. A small root goes to the solver whole. */
static inline bool front_is_planned(const Front *front)
{
    return front->parent >= 0 || (!front->shared && front->pivot_count > 2 * LAST_PIVOTS);
}

typedef struct {
    void *memory;
    size_t capacity; /* in bytes */
} Buffer;

/* Memory that is handed out from its start. */
typedef struct {
    double *next, *end;
} Supply;

/* What one thread keeps from job to job. Set the first two members, and leave the others zero. */
typedef struct {
    _Alignas(64) CellStream stream; /* on a cache line of its own */
    Arena *overflow;                /* lasts as long as the factors */
    Supply spare;                   /* from there */
    double overflow_bytes, granted_bytes;
    Buffer frontal, workspace, candidates, slots;
    Buffer stacks[2]; /* of updates, by the parity of their depth: a parent's grows beside its children's */
    double busy_seconds, assembly_seconds;
} Worker;

typedef struct {
    const Front *fronts;
    FrontValues *values;
    int side_count;
    const uint16_t *cell_slots;
    Worker *worker;
    int root;
    Supply share;      /* of the memory for factors */
    size_t heights[2]; /* of the stacks */
} Job;

Job front_job_start(const Condensation *condensation, Worker *worker, int first, int root);
/* To be called for the job's fronts in their order. */
bool front_job_condense(Job *job, int index, Error *error);

#endif
