/* What is computed once for a kind of cell and a set of points. */
#ifndef SPACE_TABULATION_H
#define SPACE_TABULATION_H

#include "space/blocks.h"
#include "space/space.h"

enum { WHOLE_CELL = -1, MAX_WIDTH = 128 };

typedef struct Tabulation {
    const Kind *kind;
    int facet; /* that the points lie on, or WHOLE_CELL */
    Rule rule;
    int derivative_order;
    BasisBlocks blocks;                /* unless the kind is a product's */
    const struct Tabulation *factors;  /* if it is */
    const struct Tabulation *of_state; /* the same points, if the kind has a borrowed state */
    bool needs_hessian;                /* of the map */
    int node_count;
    const double *node_basis[FEM_DUU + 1]; /* [point][node] for each partial derivative of the geometry */
    int width;                             /* the most cells that a batch should have */
} Tabulation;

static inline const Tabulation *tabulation_factor(const Tabulation *table, int factor)
{
    return table->factors ? &table->factors[factor] : table;
}

static inline fem_partial partial_of(Derivative derivative)
{
    static const fem_partial PARTIALS[] = {FEM_POSITION, FEM_DS,  FEM_DT,  FEM_DU,  FEM_DSS,
                                           FEM_DST,      FEM_DTT, FEM_DSU, FEM_DTU, FEM_DUU};
    return PARTIALS[derivative];
}

Tabulation *tabulation_create(Arena *arena, const Kind *kind, int facet, Rule rule, int derivative_order);
/* One for the map alone, without `blocks`. */
Tabulation *tabulation_of_map(Arena *arena, const Kind *kind, int facet, Rule rule, int derivative_order);

#endif
