/* The plugin mpi/ranks.so: all that the host needs of MPI. It is loaded only where a launcher has started
 * several ranks, and is called from the main thread alone. A failure to communicate ends every rank. */
#ifndef FEMRUN_RANKS_H
#define FEMRUN_RANKS_H

#include "plugin.h"

typedef enum fem_combination { FEM_SUM, FEM_LARGEST } fem_combination;

enum { FEM_EVERY_RANK = -1 };

/* Bytes for another rank, and room for those that it sends. Either size may be 0. */
typedef struct fem_message {
    int rank;
    size_t sent_size, received_size;
    const void *sent;
    void *received;
} fem_message;

typedef struct fem_ranks {
    const char *name, *summary;
    /* `cores` is this rank's fair share of the cores that it may run on, at least 1. */
    void (*start)(int *rank, int *rank_count, int *cores);
    /* Replaces each number by its combination over all ranks, the same on each. */
    void (*combine)(fem_combination how, size_t count, double *numbers);
    /* Called by the rank `from`, and by the other rank `to` or by FEM_EVERY_RANK. */
    void (*copy)(int from, int to, size_t size, void *bytes);
    void (*end)(void);
    /* Since ABI 1.1. Sends and receives all the messages, at most one for each other rank. That rank calls it
     * too, with a message of the opposite sizes, unless both are 0. */
    void (*exchange)(int count, const fem_message *messages);
} fem_ranks;

#define FEM_RANKS(...) FEM_PLUGIN(FEM_KIND_RANKS, fem_ranks, __VA_ARGS__)

#endif
