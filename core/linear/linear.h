/* Solving with an operator under constraints, by its factors or by multigrid. Either only approximates the
 * inverse, so it is tested on a known solution, and every solution is refined against the operator itself. */
#ifndef LINEAR_LINEAR_H
#define LINEAR_LINEAR_H

#include "assembly/system.h"
#include "linear/factors.h"

typedef enum { METHOD_DIRECT, METHOD_MULTIGRID, METHOD_CHEAPEST } SolveMethod;

typedef struct {
    Arena *arena; /* of the factors */
    const fem_solver *plugin;
    SolvePath path;
    const Observer *observer;
    SolveMethod method; /* it becomes the direct one for good, once that has been chosen */
    Place method_place;
    const System *system;    /* that the matrices belong to; only the direct method does without */
    double tolerance;        /* a relative error that the user has accepted, and so needs no warning of */
    double assembly_seconds; /* grows with each factorisation */

    Factors *factors; /* NULL at first. Their analysis serves again while the same DOFs are fixed. */
    struct Multigrid *multigrid; /* or this, in their place */
    bool wants_inertia;
    const bool *analysed;
    const bool *held_cells; /* those that have a fixed DOF */
    const Operator *matrix;
    const Constraints *constraints;
    CellMatrices cells;
    struct FieldSizes *sizes;
    int extra_steps; /* that the known solution took, beyond one: 0 if the matrix is well-conditioned */
} LinearSolver;

/* Refuses factors with which refinement would not converge. The operator and the constraints must outlive the
 * solves. */
bool linear_factorise(LinearSolver *solver, const Operator *matrix, const Constraints *constraints,
                      Error *error);

/* Its two halves. The second may be repeated when the state that the operator reads has changed. */
bool linear_analyse(LinearSolver *solver, const Operator *matrix, const Constraints *constraints,
                    Error *error);
bool linear_refactorise(LinearSolver *solver, Error *error);

/* Overwrites a load with the solution for conditions whose data are zero, unrefined. */
bool linear_invert(const LinearSolver *solver, double *vector, Error *error);

/* `solution` comes with the values of the fixed DOFs, and zero otherwise. It ends accurate, with a warning
 * that says how accurate, or refused. */
bool linear_solve(const LinearSolver *solver, const double *load, double *solution, Error *error);

/* Warns of a solution with this error from round-off, or refuses it. */
bool linear_judge(const LinearSolver *solver, double relative_error, Error *error);

/* Fills `remainder` with what a solution lacks beyond its last digit. */
bool linear_remainder(const LinearSolver *solver, const double *load, const double *solution,
                      double *remainder, Error *error);

/* Fills `reactions` with the operator times the solution, less the load (or NULL), at the fixed DOFs alone.
 */
bool linear_reactions(const LinearSolver *solver, const double *load, const double *solution,
                      double *reactions, Error *error);

/* Before a symmetric matrix is factorised: asks that its negative eigenvalues be counted. */
bool linear_want_inertia(LinearSolver *solver, Error *error);
bool linear_count_negative(const LinearSolver *solver, int *count, Error *error);

/* The relative error that linear_solve leaves in a typical DOF of a well-conditioned system. */
double linear_precision(const LinearSolver *solver);
/* The most that one solution has taken with the matrix at hand; 0 for the direct method. */
int linear_iterations(const LinearSolver *solver);
/* About the memory that it holds. */
double linear_bytes(const LinearSolver *solver);

#endif
