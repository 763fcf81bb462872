/* The equally spaced points (i, j) / divisions of a reference cell, listed row by row. */
#ifndef REFERENCE_LATTICE_H
#define REFERENCE_LATTICE_H

#include "base/memory.h"
#include "reference/shape.h"

static inline int lattice_index(fem_shape shape, int divisions, int i, int j)
{
    return j * (divisions + 1) - (shape == FEM_TRIA ? j * (j - 1) / 2 : 0) + i;
}

static inline int lattice_size(fem_shape shape, int divisions)
{
    return lattice_index(shape, divisions, 0, shape == FEM_LINE ? 1 : divisions + 1);
}

/* Returns points[point][3]. */
double *lattice_points(Arena *arena, fem_shape shape, int divisions);

/* The three lattice points around `point` and their weights in linear interpolation, none negative. */
void lattice_interpolate(fem_shape shape, int divisions, const double point[2], int indices[3],
                         double weights[3]);

#endif
