/* Preconditioned Krylov methods. They stop on an estimate of the error, not on the residual: the
 * preconditioned residual, over the least eigenvalue that the preconditioned matrix has shown so far. */
#ifndef LINEAR_MULTIGRID_KRYLOV_H
#define LINEAR_MULTIGRID_KRYLOV_H

#include "base/observer.h"
#include "linear/field_sizes.h"

typedef enum {
    KRYLOV_CONVERGED,
    KRYLOV_TOO_SLOW,
    KRYLOV_INDEFINITE, /* the matrix */
    KRYLOV_UNSTABLE    /* the preconditioner is indefinite */
} KrylovOutcome;

/* Vectors are indexed by DOF, and are 0 at those that are fixed. */
typedef struct {
    const Space *space;
    /* It may use the fixed entries of `vector` as room, and leaves them 0. */
    bool (*multiply)(void *data, double *vector, double *product, Error *error);
    bool (*precondition)(void *data, const double *residual, double *correction, Error *error);
    void *data;
    const FieldSizes *sizes; /* NULL to run all iterations, for the sake of the eigenvalues */
    const double *answer;    /* in a test: the solution, at which conjugate gradients may stop sooner */
    const Observer *observer;
    int most_iterations;

    /* Eigenvalues of the preconditioned matrix, over all solves; 0 at first. GMRES finds only the least. */
    double least, largest;
    KrylovOutcome outcome; /* of the last solve */
    int iterations;
} Krylov;

/* Each overwrites a load with the solution, to a relative error of about `gain`, or with its last iterate. */
bool conjugate_gradients(Krylov *krylov, double gain, double *vector, Error *error);
bool gmres(Krylov *krylov, double gain, double *vector, Error *error);

#endif
