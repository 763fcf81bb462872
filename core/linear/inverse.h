/* The approximate inverse behind a LinearSolver, for this folder alone.
 *
 * Iterations pay for each digit, so they are asked for a gain: the factor by which to lessen the error.
 * Factors give what they can. */
#ifndef LINEAR_INVERSE_H
#define LINEAR_INVERSE_H

#include "linear/linear.h"

/* The known solution counts as found within this error. A random vector has far more of itself than that in
 * any one direction, so no direction that the factors miss can hide below it. */
static const double FOUND = 1e-9;
static const double FULL_GAIN = 1e-11;
enum { MOST_STEPS = 40 };

/* Overwrites a load with the solution for conditions whose data are zero. */
bool inverse_apply(const LinearSolver *solver, double gain, double *vector, Error *error);
/* The operator times the solution, less the load (or NULL), from the cells that are wanted. */
bool inverse_excess(const LinearSolver *solver, const bool *cells, const double *load, const double *solution,
                    double *excess, Error *error);
/* One step of refinement. `correction` is left with what it took from the solution. */
bool inverse_correct(const LinearSolver *solver, double gain, const bool *cells, const double *load,
                     double *solution, double *correction, Error *error);

/* All so far; and a note that those since `before` went into one solution. */
long inverse_iterations(const LinearSolver *solver);
void inverse_note_iterations(const LinearSolver *solver, long before);

#endif
