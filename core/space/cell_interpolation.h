/* For each cell, the matrix that interpolates the functions of one space in another on the same mesh. */
#ifndef SPACE_CELL_INTERPOLATION_H
#define SPACE_CELL_INTERPOLATION_H

#include "space/space.h"

/* Sparse rows, one for each DOF that the cell has in the target. Columns are its DOFs in the source. */
typedef struct {
    int *row_start;
    struct InterpolationEntry {
        int column;
        double weight;
    } * entries;
} CellInterpolation;

/* By cell. Those of the same kinds and orientations share a matrix. Neither space may be a product. */
const CellInterpolation **cell_interpolations(Arena *arena, const Space *from, const Space *to);

#endif
