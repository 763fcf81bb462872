/* The orthogonal functions in which a basis is written: the polynomials of a reference cell, or those of each
 * triangle of a split one. */
#ifndef REFERENCE_EXPANSION_H
#define REFERENCE_EXPANSION_H

#include "reference/polynomials.h"
#include "reference/quadrature.h"

typedef struct {
    fem_shape shape;
    int degree;
    int piece_count;       /* 0 unless the cell is split */
    const double *corners; /* [piece][3][2] */
} Expansion;

int expansion_size(const Expansion *expansion);

/* Returns table[derivative][point][function]. A point between two pieces counts for one of them. */
double *expansion_tabulate(Arena *arena, const Expansion *expansion, int derivative_order, Rule points);

/* A rule on the cell, or on a facet unless that is negative, that is exact for `degree` on every piece. */
Rule expansion_rule(Arena *arena, const Expansion *expansion, int facet, int degree);

/* Returns projector[function][point], which takes a member's values at the points of `rule` to its
 * coefficients. The rule must be exact for twice the degree. */
double *expansion_projector(Arena *arena, const Expansion *expansion, Rule rule);

/* Returns orthonormal rows [count][function] that span the piecewise polynomials of `degree` whose
 * derivatives up to the order `smoothness` are continuous. */
double *expansion_splines(Arena *arena, const Expansion *expansion, int degree, int smoothness, int *count);

#endif
