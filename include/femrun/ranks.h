/* The plugin mpi/ranks.so: all that the host needs of MPI. It is loaded only where a launcher has started
 * several ranks, and is called from the main thread alone. A failure to communicate ends every rank. */
#ifndef FEMRUN_RANKS_H
#define FEMRUN_RANKS_H

#include "plugin.h"

typedef enum fem_combination { FEM_SUM, FEM_LARGEST } fem_combination;

enum { FEM_EVERY_RANK = -1 };

typedef struct fem_ranks {
    const char *name, *summary;
    /* `cores` is this rank's fair share of the cores that it may run on, at least 1. */
    void (*start)(int *rank, int *rank_count, int *cores);
    /* Replaces each number by its combination over all ranks, the same on each. */
    void (*combine)(fem_combination how, size_t count, double *numbers);
    /* Called by the rank `from`, and by the other rank `to` or by FEM_EVERY_RANK. */
    void (*copy)(int from, int to, size_t size, void *bytes);
    void (*end)(void);
} fem_ranks;

#define FEM_RANKS(...) FEM_PLUGIN(FEM_KIND_RANKS, fem_ranks, __VA_ARGS__)

#endif
