/* The connected pieces of a system. */
#ifndef LINEAR_NULL_SPACE_PIECES_H
#define LINEAR_NULL_SPACE_PIECES_H

#include "assembly/system.h"

typedef struct {
    int count;
    const int *of_cells;
    const int *first_cells; /* they ascend. -1 for a piece of which a rank holds no cell. */
} Pieces;

/* Ties and forms on facets connect cells in any case. */
typedef enum {
    JOINED_BY_UNKNOWNS, /* then the matrix has a block for each piece */
    JOINED_BY_FACETS,   /* then each piece moves as one body */
    JOINED_BY_EITHER
} Joining;

/* Ranks find the same pieces together. If one has failed, the next meeting says so. */
Pieces pieces_find(Arena *arena, const System *system, Joining joining);
/* By DOF: the piece of the first cell that has it. */
int *pieces_of_dofs(Arena *arena, const Space *space, const Pieces *pieces);

/* "the piece of the mesh with cell 3 (...)", or "the mesh" if it has one piece. Ranks call it together. */
const char *piece_name(Arena *arena, const Mesh *mesh, const Pieces *pieces, int piece);

#endif
