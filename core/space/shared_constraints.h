/* A rank does not see all cells around its outermost DOFs, and so takes their conditions from the owners. */
#ifndef SPACE_SHARED_CONSTRAINTS_H
#define SPACE_SHARED_CONSTRAINTS_H

#include "space/constraints.h"

/* All ranks call it together. */
bool constraints_share(Arena *arena, const Space *space, Constraints *constraints, Error *error);

#endif
