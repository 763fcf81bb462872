/* Going between a cell's DOFs and the mapped reference functions. They differ by the signs of edges that the
 * cell walks backwards, or by a whole change of basis. */
#ifndef SPACE_TRANSFORM_H
#define SPACE_TRANSFORM_H

#include "space/batch.h"

static inline bool transform_is_identity(const Basis *basis)
{
    return basis->functionals.invariant && !basis->functionals.has_signs;
}

/* From a function's DOFs[dof][lane], which are overwritten, to its coefficients[function][lane]. */
const double *transform_dofs(Batch *batch, double *dofs);
/* From integrals against the reference functions[function][lane], which are overwritten, to those against the
 * cell's basis[dof][lane]. */
const double *transform_integrals(Batch *batch, double *integrals);
/* Likewise for both indices: from entries[places[function][function]][lane] to each cell's matrix[dof][dof].
 */
void transform_matrices(Batch *batch, const double *entries, const int *places, LanesMode mode,
                        double *const *matrices);

#endif
