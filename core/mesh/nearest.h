/* The inverse of a cell's map: the point of a cell that is nearest to a point in space. */
#ifndef MESH_NEAREST_H
#define MESH_NEAREST_H

#include "base/limits.h"
#include "mesh/vectors.h"

/* Keeps a table for each shape and degree that it meets. Only `arena` and `mesh` need setting. */
typedef struct {
    Arena *arena;
    const Mesh *mesh;
    const double *to_orthogonal[FEM_QUAD + 1][MAX_ORDER + 1]; /* [polynomial][node] */
} CellInverter;

/* Returns the distance, and fills the reference point. Any point within `enough` ends the search. */
double cell_nearest_point(CellInverter *inverter, int cell, Vector target, double enough, double point[3]);

#endif
