/* The unknowns that ranks share. Each rank dissects its own cells, and leaves these to the solver. */
#ifndef LINEAR_PARTITION_H
#define LINEAR_PARTITION_H

#include "assembly/cell_matrices.h"
#include "parallel/halo.h"

/* The free DOFs that lie in this rank's own cells, and in another's too. */
typedef struct {
    const Halo *halo; /* NULL for a rank on its own, which shares none */
    int count, total; /* here, and over all ranks */
    const int *dofs;
    const int *numbers; /* beside them, ascending. Those that the same ranks share are consecutive. */
} Interface;

/* All ranks call it together. */
bool interface_find(Arena *arena, const CellMatrices *cells, Interface *interface, Error *error);

#endif
