/* Sampling a solution on a lattice in each of many cells, in threads. */
#ifndef OUTPUT_TOUR_H
#define OUTPUT_TOUR_H

#include "study/solution.h"

/* The samples of one cell. */
typedef struct {
    int item; /* its place in the tour's list */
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
} Tour;

/* How many items each chunk has, the last aside, and how many chunks there are. */
int tour_chunk_size(int count);
int tour_chunk_count(int count);

bool tour_run(const Tour *tour, Error *error);

#endif
