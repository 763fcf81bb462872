/* Uniform refinement, and the barycentric split. */
#ifndef MESH_REFINE_H
#define MESH_REFINE_H

#include "mesh/mesh.h"

/* Halves every edge; subdivision.h has the children of each shape. Groups, regions, proposed orders and
 * curves carry over, and so do the indices of the vertices. The result shares no memory with `coarse`.
 * Ranks refine their parts of a mesh together, and those get new indices. */
bool mesh_refine(Arena *arena, const Mesh *coarse, Mesh **fine, Error *error);
/* Cuts each cell at its centre, and carries over the same. Refuses a cell that is no simplex. */
bool mesh_split_barycentric(Arena *arena, const Mesh *coarse, Mesh **fine, Error *error);

#endif
