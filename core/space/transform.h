/* The change of basis in each cell: from the mapped reference functions to those of the global DOFs. */
#ifndef SPACE_TRANSFORM_H
#define SPACE_TRANSFORM_H

#include "space/batch.h"

/* A cell's basis function i is signs[i] times the sum of matrix[i][j] times reference function j. */
typedef struct Transform {
    const double *signs;    /* [dof][lane]; NULL where all are 1 */
    const double *matrices; /* [lane][dof][stride], not for spare lanes; NULL for the identity */
    int stride;             /* the functions, rounded up to whole lanes */
} Transform;

const Transform *batch_transform(Batch *batch);

/* The matrices as derived from the functionals, whether or not the plugin has a closed form. */
const double *transform_derive(const Batch *batch);

/* From a function's DOFs[dof][lane], which are overwritten, to its coefficients[function][lane]. */
const double *transform_dofs(Batch *batch, double *dofs);
/* From integrals against the reference functions[function][lane], which are overwritten, to those against the
 * cell's basis[dof][lane]. */
const double *transform_integrals(Batch *batch, double *integrals);
/* Likewise for both indices of one cell's matrix[function][stride]. `spare` has room for another. */
void transform_matrix(Batch *batch, int lane, double *matrix, double *spare);

#endif
