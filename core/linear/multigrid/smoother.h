/* The matrix of one level on its free DOFs, and Chebyshev's iteration with its diagonal. That damps the part
 * of an error which the lower orders cannot hold. */
#ifndef LINEAR_MULTIGRID_SMOOTHER_H
#define LINEAR_MULTIGRID_SMOOTHER_H

#include "assembly/partial.h"
#include "linear/multigrid/hierarchy.h"

typedef struct Smoother {
    const Level *level;
    size_t size;
    PartialOperator *matrix;
    const PartialOperator *lean; /* stands for it within a cycle */
    int fixed_count, *fixed;
    double *inverse_diagonal; /* 0 at the fixed DOFs */
    double largest;           /* a bound on the eigenvalues of the matrix over its diagonal */
    int degree;
    double *residual, *step, *product; /* the iterate lacks the step, and so does the residual */
} Smoother;

/* `definite` tells whether the matrix may be positive definite. If not, the smoother is of no use. */
bool smoother_create(Arena *arena, const Level *level, int lanczos_steps, Smoother *smoother, bool *definite,
                     Error *error);

/* As krylov.h asks. */
bool smoother_multiply(const Smoother *smoother, double *vector, double *product, Error *error);
void smoother_clear_fixed(const Smoother *smoother, double *vector);

/* Sets `solution`, and leaves its residual in the smoother. */
bool smoother_begin(const Smoother *smoother, const double *load, double *solution, Error *error);
/* Adds the correction that the caller has put into the smoother's `step`, and smooths again. */
bool smoother_end(const Smoother *smoother, double *solution, Error *error);

#endif
