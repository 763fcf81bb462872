/* VTK's cell types, and the order of their equally spaced nodes. */
#ifndef OUTPUT_VTK_CELLS_H
#define OUTPUT_VTK_CELLS_H

#include "reference/lattice.h"
#include <stdint.h>

/* A linear cell at degree 1, and one of arbitrary order above. */
uint8_t vtk_cell_type(fem_shape shape, int degree);
/* The lattice index of each node: the vertices, the inside of each edge, then the interior. */
int *vtk_node_order(Arena *arena, fem_shape shape, int degree);
/* A quadrilateral's edges follow the axes, so its last two run against the cell's sense. */
bool vtk_edge_runs_back(fem_shape shape, int edge);

#endif
