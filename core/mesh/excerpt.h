/* Some cells of a mesh, as a mesh of their own. */
#ifndef MESH_EXCERPT_H
#define MESH_EXCERPT_H

#include "mesh/mesh.h"

/* Indices in the mesh, in the order that the excerpt gives them. */
typedef struct {
    int cell_count, vertex_count;
    const int *cells, *vertices;  /* the second are those of the first */
    int first_sorted, end_sorted; /* the cells in this range ascend, and keep their part of the tree */
    const uint8_t *outer_facets;  /* by cell of the mesh: a bit for each facet that counts as the boundary */
} Selection;

/* The whole has no ties. The result shares no memory with it, and its cells keep their numbers for messages.
 */
Mesh *mesh_excerpt(Arena *arena, const Mesh *whole, const Selection *selection);

#endif
