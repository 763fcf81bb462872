/* Finding a point in a mesh of which each rank holds a part. */
#ifndef SPACE_SHARED_POINTS_H
#define SPACE_SHARED_POINTS_H

#include "space/locate.h"

/* Replaces what each rank has found in its part by what the whole mesh gives, the same on all. A cell that a
 * rank does not hold is -1 there. All ranks call it together. */
bool locations_agree(Arena *arena, const Mesh *mesh, const double point[3], Locations *found, Error *error);

#endif
