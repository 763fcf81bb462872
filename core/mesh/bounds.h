/* Certain bounds of a polynomial on the unit interval or square, from its values at Chebyshev points.
 *
 * No Chebyshev polynomial leaves [-1, 1], so the polynomial stays within the sum of its coefficients'
 * magnitudes of its bilinear part. That margin falls fourfold with each halving of the square. Unlike
 * Bernstein coefficients, these are well conditioned at any degree. */
#ifndef MESH_BOUNDS_H
#define MESH_BOUNDS_H

#include "base/memory.h"

/* Values are listed [row][column], at the tensor grid of `points`. */
typedef struct {
    int columns, rows; /* degree + 1; an interval has one row */
    const double *points;
    const double *to_coefficients; /* [polynomial][point] */
    const double *to_halves[2];    /* [point of the lower or upper half][point] */
} ChebyshevGrid;

ChebyshevGrid chebyshev_grid_create(Arena *arena, int dimension, int degree);

/* Bounds `width` polynomials at once. `values[row][column][width]` and `work`,
 * which is as large, are overwritten. */
void chebyshev_bounds(const ChebyshevGrid *grid, int width, double *values, double *work, double *lower,
                      double *upper);

typedef struct {
    double value, point[2]; /* the least that was seen */
    double bound;           /* the polynomial is nowhere below it */
} Minimum;

/* Subdivides until the least value is known to a percent, and its sign for certain; or, if it is too close
 * to zero for that, until a limit of work is reached. */
Minimum chebyshev_minimum(const ChebyshevGrid *grid, const double *values);

#endif
