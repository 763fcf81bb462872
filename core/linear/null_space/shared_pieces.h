/* The connected pieces of a mesh that is shared out. */
#ifndef LINEAR_NULL_SPACE_SHARED_PIECES_H
#define LINEAR_NULL_SPACE_SHARED_PIECES_H

#include "linear/null_space/pieces.h"

/* From the pieces of this rank's part to those of the whole. */
Pieces pieces_join_ranks(Arena *arena, const Mesh *mesh, Pieces local);

#endif
