/* Which cells a rank holds beside its own. */
#ifndef MESH_GHOSTS_H
#define MESH_GHOSTS_H

#include "mesh/part.h"

/* By cell: whether it is own, a ghost as part.h lists them, or the one that `first` names.
 * `outer_facets` have a bit for each facet of a cell that is on the boundary. */
bool *ghosts_choose(Arena *arena, const Mesh *mesh, const bool *own, const uint8_t *outer_facets, int first,
                    const GhostRule *rule);

#endif
