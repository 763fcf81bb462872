/* A global matrix as the sum of its cell matrices, which are computed on demand and never kept. The two cells
 * at a facet may count as a further cell. */
#ifndef ASSEMBLY_CELL_MATRICES_H
#define ASSEMBLY_CELL_MATRICES_H

#include "mesh/mesh.h"

typedef struct {
    int cell_count, dof_count;
    int tree_size;
    const TreeNode *tree;
    const size_t *dof_start; /* cell c has the DOFs dofs[dof_start[c] .. dof_start[c + 1]) */
    const int *dofs;
    const bool *fixed; /* by DOF: rows and columns that a solver leaves out; NULL if none */
    bool symmetric;

    /* Writes the full matrices of the cells first .. end-1, one after the other and row by row; a row
     * belongs to a test function. It works best on 8 to a few hundred cells, and in parallel_for's threads.
     */
    bool (*compute)(void *data, int first, int end, int thread, double *matrices, Error *error);
    void *data;
    const double *weights; /* by DOF: what each of its cells adds to its weight as a pivot; mostly NULL */

    /* The space's. With one, the matrix is the sum over the ranks of their cells first_own .. end_own-1. All
     * cells here together give the rows of the DOFs that this rank owns. */
    const struct Halo *halo;
    int first_own, end_own;
} CellMatrices;

#endif
