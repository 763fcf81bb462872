/* Solving with an operator under constraints. Every solution is checked against the operator itself and
 * refined, so that neither a singular matrix nor the round-off of its factors passes unnoticed. */
#ifndef SOLVE_LINEAR_H
#define SOLVE_LINEAR_H

#include "assembly/operator.h"
#include "solve/factors.h"

typedef struct {
    Arena *arena; /* of the factors */
    const fem_solver *plugin;
    SolvePath path;
    const Observer *observer;
    double assembly_seconds; /* grows with each factorisation */

    Factors *factors; /* NULL at first. Their analysis serves again while the same DOFs are fixed. */
    const bool *analysed;
    const bool *held_cells; /* those that have a fixed DOF */
    const Operator *matrix;
    const Constraints *constraints;
} LinearSolver;

/* The operator and the constraints must outlive the solves. */
bool linear_factorise(LinearSolver *solver, const Operator *matrix, const Constraints *constraints,
                      Error *error);

/* Overwrites a load with the solution whose fixed DOFs are zero, unchecked. */
bool linear_invert(const LinearSolver *solver, double *vector, Error *error);

/* `solution` comes with the values of the fixed DOFs, and zero otherwise. `product` gets the operator times
 * the solution. */
bool linear_solve(const LinearSolver *solver, const double *load, double *solution, double *product,
                  Error *error);

#endif
