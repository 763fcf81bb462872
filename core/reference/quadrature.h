/* Quadrature rules of any degree. */
#ifndef REFERENCE_QUADRATURE_H
#define REFERENCE_QUADRATURE_H

#include "base/memory.h"
#include "reference/shape.h"

typedef struct {
    int count;
    const double *points;  /* [point][3] */
    const double *weights; /* they sum to the measure of the reference cell; NULL for a mere set of points */
} Rule;

/* Exact for P_degree, or Q_degree on a quadrilateral, where the first coordinate runs fastest. */
Rule quadrature_rule(Arena *arena, fem_shape shape, int degree);
/* Points on a facet of the cell, with weights that sum to 1. */
Rule quadrature_facet_rule(Arena *arena, fem_shape shape, int facet, int degree);

/* The Jacobi polynomial of the weight (1 - x)^alpha (1 + x)^beta on [-1, 1], whose roots the rules use. */
double jacobi_polynomial(int degree, int alpha, int beta, double x);
/* The degree + 1 Gauss-Lobatto points of [0, 1], ascending. */
void lobatto_points(int degree, double *points);

#endif
