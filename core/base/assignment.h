/* The assignment problem. */
#ifndef BASE_ASSIGNMENT_H
#define BASE_ASSIGNMENT_H

#include "base/memory.h"

/* Gives each row of costs[size][size] a column of its own, so that the sum of their costs is least. An
 * infinite cost forbids a pair; some assignment must be allowed. */
const int *assignment_solve(Arena *arena, int size, const double *costs);

#endif
