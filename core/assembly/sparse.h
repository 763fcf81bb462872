/* The plain assembled matrix, in compressed rows. */
#ifndef ASSEMBLY_SPARSE_H
#define ASSEMBLY_SPARSE_H

#include "assembly/cell_matrices.h"

typedef struct {
    int size;
    bool symmetric; /* both triangles are stored all the same */
    size_t *row_start;
    int *columns; /* ascending in each row */
    double *values;
} SparseMatrix;

/* Sums all rows and columns, the fixed ones too. */
bool sparse_assemble(Arena *arena, const CellMatrices *cells, SparseMatrix *matrix, Error *error);
/* Leaves the fixed rows and columns empty, and drops zeros off the diagonal. If all DOFs have `one_unit`, it
 * also drops what is below the round-off of both its diagonal entries. */
bool sparse_assemble_free(Arena *arena, const CellMatrices *cells, bool one_unit, SparseMatrix *matrix,
                          Error *error);
void sparse_multiply(const SparseMatrix *matrix, const double *x, double *y);

#endif
