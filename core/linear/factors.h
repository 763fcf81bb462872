/* Factorising a sum of cell matrices, and solving with the factors. Ranks that share the cells call these
 * functions together, on the fast path and with a distributed solver; vectors are consistent. */
#ifndef LINEAR_FACTORS_H
#define LINEAR_FACTORS_H

#include "assembly/cell_matrices.h"
#include "base/observer.h"
#include <femrun/solver.h>

typedef enum {
    PATH_FAST, /* condense patches of cells in threads, and give the solver their skeleton */
    PATH_PLAIN /* give the solver the assembled matrix */
} SolvePath;

typedef struct Factors Factors;

/* Orders the free DOFs by nested dissection along the tree. It reads only the structure of `cells`, and
 * refuses a system whose factors would not fit into memory. */
bool factors_analyse(Arena *arena, const CellMatrices *cells, const fem_solver *solver, SolvePath path,
                     Factors **factors, Error *error);
/* The memory that the analysis expects a factorisation to need. */
double factors_bytes(const Factors *factors);

/* Computes the cell matrices and factorises their sum. It may be called again for other values in the same
 * structure, and then keeps no more memory. Adds the share of the cell matrices in its wall time to
 * `assembly_seconds`. A matrix that the solver finds singular is unsolvable, but not every one is found. */
bool factors_compute(Factors *factors, const CellMatrices *cells, const Observer *observer,
                     double *assembly_seconds, Error *error);

/* Overwrites a right-hand side, indexed by DOF, with the solution. Fixed DOFs are ignored and become 0. */
bool factors_solve(Factors *factors, double *vector, Error *error);

/* Before the first factorisation: refuses a solver that cannot count negative pivots. */
bool factors_want_inertia(Factors *factors, Error *error);
/* Of a symmetric matrix. */
bool factors_count_negative(const Factors *factors, int *count, Error *error);

#endif
