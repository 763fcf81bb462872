/* Sampling a solution on a lattice in each of many cells, in threads. */
#ifndef OUTPUT_SWEEP_H
#define OUTPUT_SWEEP_H

#include "study/solution.h"

/* The samples of one cell. */
typedef struct {
    int item; /* its place in the sweep's list */
    int cell, point_count;
    const double *positions; /* [point][3] */
    const double *values;    /* [point][component], for all fields */
} CellSamples;

typedef struct {
    const Solution *solution;
    int count;
    const int *cells; /* NULL for the first `count` */
    int divisions;    /* 0 for each cell's Solution.degrees */
    /* The list is cut into chunks, whatever the number of threads. One thread visits all of a chunk. */
    void (*visit)(void *data, int chunk, const CellSamples *samples);
    void *data;
} Sweep;

/* How many items each chunk has, the last aside, and how many chunks there are. */
int sweep_chunk_size(int count);
int sweep_chunk_count(int count);

bool sweep_run(const Sweep *sweep, Error *error);

#endif
