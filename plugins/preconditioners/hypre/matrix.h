/* The host's rows as hypre wants them.
 *
 * BoomerAMG coarsens each component of a field by itself, and takes a vector of ones for its constant. So an
 * unknown goes to the component whose constant is largest there, and is scaled to make that 1. Those that no
 * constant moves, such as derivatives, make one more component. */
#ifndef HYPRE_MATRIX_H
#define HYPRE_MATRIX_H

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_mv.h>
#include <femrun/preconditioner.h>

typedef struct {
    MPI_Comm ranks;
    HYPRE_BigInt first;
    int count;
    HYPRE_IJMatrix entries;
    double *scales; /* by column: an unknown of the host's is so many times hypre's; NULL if all are 1 */
    int component_count;
    HYPRE_Int *components; /* by row */
    bool nodal;            /* whether the components take turns, on all ranks, so that they make nodes */
} Matrix;

/* Takes a zeroed matrix, which is to be destroyed in any case. Fails if memory runs out on any rank. */
bool matrix_create(const fem_rows *rows, Matrix *matrix);
void matrix_destroy(Matrix *matrix);
HYPRE_ParCSRMatrix matrix_object(const Matrix *matrix);

HYPRE_IJVector vector_create(const Matrix *matrix);
HYPRE_ParVector vector_object(HYPRE_IJVector vector);

#endif
