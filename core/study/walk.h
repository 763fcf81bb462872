/* Finding many points in a mesh, each from the cell of the one before. */
#ifndef STUDY_WALK_H
#define STUDY_WALK_H

#include "mesh/geometry.h"
#include "mesh/nearest.h"

/* One for each thread. They may share the locator, which serves where a walk is blocked. */
typedef struct {
    Locator *locator;
    CellInverter inverter;
} Walker;

/* Moves `location` from its cell to the target. A target off the mesh gets a point of the mesh near it.
 * `reach` is how far off the target can be expected to lie, where the mesh is embedded. */
void walker_find(Walker *walker, Vector target, double reach, Location *location);

#endif
