/* Multigrid in the order, for positive definite matrices: a Krylov method on the matrix-free operator,
 * preconditioned by one V-cycle. The lowest order is factorised, or left to an algebraic multigrid. */
#ifndef LINEAR_MULTIGRID_H
#define LINEAR_MULTIGRID_H

#include "linear/multigrid/hierarchy.h"
#include "linear/multigrid/krylov.h"
#include <femrun/solver.h>

/* The caller sets the first group of members, and the Krylov method's sizes, observer and limit. */
typedef struct Multigrid {
    Hierarchy hierarchy;
    bool conjugate; /* gradients are used; else GMRES is */
    bool algebraic; /* on the lowest level */
    bool careful;   /* about the bounds of the smoothers: a few bad cells can hide from a quick estimate */
    int patience;   /* the iterations after which it is no longer worth its cost */
    double bytes;   /* foreseen */
    const fem_solver *plugin;
    Arena *arena, *values; /* the second is freed by each multigrid_prepare */
    Krylov krylov;

    struct Smoother *smoothers;
    double **loads, **solutions; /* by level, from the second */
    struct Factors *factors;
    struct Algebraic *preconditioner;
    long iterations;     /* of all solves */
    int most_iterations; /* that one solution has taken, with its refinement */
} Multigrid;

/* Reads the matrix at the state at hand. It may be called again. `definite` is false if the matrix has
 * turned out not to be positive definite. */
bool multigrid_prepare(Multigrid *multigrid, double *assembly_seconds, bool *definite, Error *error);

/* Overwrites a load on the free DOFs with the solution, to a relative error of about `gain`. Fixed DOFs are
 * ignored and become 0. The Krylov method's `outcome` says whether that has succeeded. `answer` is NULL
 * unless the solution is known. */
bool multigrid_solve(Multigrid *multigrid, double gain, const double *answer, double *vector, Error *error);

#endif
