/* A basis at some points, in blocks of functions. Where each function has a single component, each component
 * is a block, so that no work is spent on the zeros. Otherwise the whole basis is one. */
#ifndef SPACE_BLOCKS_H
#define SPACE_BLOCKS_H

#include "space/tensor_basis.h"

typedef struct {
    int count, point_count;
    const int *functions;      /* which of the basis they are; ascending */
    Jets jets;                 /* [point][function of the block] */
    const TensorBasis *tensor; /* NULL unless sum factorisation applies and pays */
} BasisBlock;

typedef struct {
    int count;
    BasisBlock *items;
} BasisBlocks;

/* With `on_facet`, see basis_tabulate_trace. */
BasisBlocks blocks_tabulate(Arena *arena, const Basis *basis, int derivative_order, Rule points,
                            bool on_facet);

/* For an element on facets: clears the functions of all but one facet; of all, if that is none of the cell's.
 */
void blocks_keep_facet(Arena *arena, const Basis *basis, int facet, BasisBlocks *blocks);
/* For a facet that bears a condition: clears the values of incompatible modes, the inner functions of a
 * nonconforming element that has no DOFs on its facets. A constant stress does no work on them, so neither
 * may its traction; the stress beside the boundary would be wrong on every mesh. */
void blocks_drop_incompatible(Arena *arena, const Basis *basis, BasisBlocks *blocks);

/* The block that has a jet, or NULL if it is not tabulated. */
static inline const BasisBlock *blocks_find(const BasisBlocks *blocks, int jet)
{
    const BasisBlock *block = &blocks->items[blocks->count > 1 ? jet_component(jet) : 0];
    return block->jets.of[jet] ? block : NULL;
}

/* From coefficients[function of the basis][lane] to some of the block's jets. Given the basis's `constant`,
 * it evaluates the function less a constant in each cell: an offset would cost derivatives their digits. */
void block_evaluate(const BasisBlock *block, const ConstantPart *constant, Workspace *work, int width,
                    const double *coefficients, const JetValues *jets);
/* The transpose, which sets the block's rows of sums[function of the basis][lane]. */
void block_integrate(const BasisBlock *block, Workspace *work, int width, const JetValues *jets,
                     double *sums);
/* Like that for the product of two jets of each function with itself. */
void block_integrate_squares(const BasisBlock *block, int jet, int other, Workspace *work, int width,
                             double *values, double *sums);

#endif
