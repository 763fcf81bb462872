/* Polynomials that are orthogonal on a reference cell, with mean square 1: P_degree on lines and triangles
 * (Legendre, Dubiner), Q_degree on quadrilaterals. Those of a lower degree come first. */
#ifndef REFERENCE_POLYNOMIALS_H
#define REFERENCE_POLYNOMIALS_H

#include "base/memory.h"
#include "reference/shape.h"

/* How many partial derivatives there are up to an order of at most 2, the value included. They are listed as
 * u, u_x, u_xx on a line and u, u_x, u_y, u_xx, u_xy, u_yy on a polygon. */
static inline int derivative_count(int dimension, int order)
{
    return dimension == 2 ? (order + 1) * (order + 2) / 2 : dimension * order + 1;
}

int polynomial_count(fem_shape shape, int degree);
/* The position of the polynomial of degrees i and j in the two directions; on a triangle its degree is i+j.
 */
int polynomial_index(fem_shape shape, int i, int j);

/* Returns table[derivative][point][polynomial], for points[point][3]. */
double *polynomials_tabulate(Arena *arena, fem_shape shape, int degree, int derivative_order, int point_count,
                             const double *points);

#endif
