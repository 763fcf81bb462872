/* The space that a definition spans, before its constraints. */
#ifndef SPACE_SPAN_H
#define SPACE_SPAN_H

#include "reference/expansion.h"
#include "space/definition.h"

typedef struct {
    Expansion expansion;
    int dimension;
    double *rows; /* orthonormal: [dimension][component][function of the expansion] */
} Span;

Span span_create(Arena *arena, const Definition *definition);

#endif
