/* Integrals of expressions in a finite element function. */
#ifndef ASSEMBLY_INTEGRATE_H
#define ASSEMBLY_INTEGRATE_H

#include "space/cell_loop.h"
#include "space/finite.h"

typedef struct {
    int count;
    const Expr *const *exprs;
    const double *vector; /* the DOFs of the function whose jets they use, if they do */
    const Formulas *suspects;
} Integrands;

/* Fills sums[integrand]. Terms with a rule of their own take that in place of `points`. The order of
 * summation does not depend on the threads. Ranks call it together, and each side counts on its cell's owner.
 */
bool integrate_sides(const Space *space, Sides sides, Points points, Integrands integrands, double *sums,
                     Error *error);

static inline bool integrate_cells(const Space *space, Points points, Integrands integrands, double *sums,
                                   Error *error)
{
    return integrate_sides(space, all_cells(space), points, integrands, sums, error);
}
/* The L2 distance of a function from its interpolant, as a part of its norm. It must be finite everywhere. */
bool interpolation_miss(const Space *space, Sides cells, Points points, const Expr *const *function,
                        double *miss, Error *error);
/* The same for some sums of its jets, such as its divergence. */
bool interpolation_miss_in(const Space *space, Sides cells, Points points, const Expr *const *function,
                           int count, const JetSum *parts, double *miss, Error *error);

#endif
