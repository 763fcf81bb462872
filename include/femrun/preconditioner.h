/* Preconditioner plugins: an approximate inverse of a large sparse matrix, such as one cycle of an algebraic
 * multigrid. Since ABI 1.1.
 *
 * They lie in the subfolder preconditioners/ of a folder of plugins, so that no run loads one in vain. */
#ifndef FEMRUN_PRECONDITIONER_H
#define FEMRUN_PRECONDITIONER_H

#include "solver.h"
#include <stdint.h>

/* Some consecutive rows of a square matrix, which is finite and ought to be positive definite. Row i belongs
 * to the unknown `first + i`. An empty row is a fixed unknown, whose column is empty too. */
typedef struct fem_rows {
    /* If set, the ranks of MPI_COMM_WORLD hold the rows in their order, some perhaps none, and call every
     * slot together. If not, these are all the rows, and MPI may not have been started. */
    bool distributed;
    bool symmetric; /* both triangles are given all the same */
    int dimension;  /* of the mesh's cells */

    int64_t total, first;
    int count;
    const size_t *start; /* row i has the entries start[i] .. start[i + 1] - 1 */
    const int *columns;  /* c stands for the unknown first + c if c < count, and else for halo[c - count] */
    const double *values;
    int halo_count;
    const int64_t *halo;

    /* The near-null space: the vectors that have little energy, with entries as the columns count them. First
     * comes a constant for each component of each field, if it has any. The rest are such as rigid rotations.
     */
    int constant_count, near_null_count;
    const double *const *near_null;
} fem_rows;

/* Nothing but `explain` and `destroy` is called after a failure, and each preconditioner is called from one
 * thread at a time. */
typedef struct fem_preconditioner {
    const char *name, *summary;
    /* Sets `*preconditioner`, even if it fails, unless memory runs out. It must copy what it keeps. */
    fem_outcome (*create)(const fem_rows *rows, void **preconditioner);
    /* Both vectors have `count` entries, which are 0 at fixed unknowns. This must be the same linear map in
     * every call, and a symmetric positive definite one if the matrix is. */
    fem_outcome (*apply)(void *preconditioner, const double *residual, double *correction);
    const char *(*explain)(void *preconditioner); /* optional: the last failure, in words */
    void (*destroy)(void *preconditioner);
} fem_preconditioner;

#define FEM_PRECONDITIONER(...) FEM_PLUGIN(FEM_KIND_PRECONDITIONER, fem_preconditioner, __VA_ARGS__)

#endif
