/* Quadrature rules with the triangle's symmetry. Most need fewer points than a collapsed product rule. */
#ifndef REFERENCE_SYMMETRIC_H
#define REFERENCE_SYMMETRIC_H

#include "reference/quadrature.h"

/* The smallest that is exact for the degree; it has no points if there is none. */
Rule symmetric_triangle_rule(Arena *arena, int degree);

#endif
