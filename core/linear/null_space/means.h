/* Repeated solves with one factorisation, for a system that may have free constants. */
#ifndef LINEAR_NULL_SPACE_MEANS_H
#define LINEAR_NULL_SPACE_MEANS_H

#include "linear/null_space.h"

typedef struct Means Means;

/* The solver's constraints must have the pins. */
Means *means_create(Arena *arena, const LinearSolver *solver, const NullSpace *null);
/* After each factorisation. An iteration that corrects itself needs no `refined` solutions. */
bool means_prepare(Means *means, bool refined, Error *error);

/* Like linear_invert. Uniform sources make up for an imbalance, and each free constant gets the mean 0. */
bool means_invert(Means *means, double *vector, Error *error);
/* The same for what a solution has left of its load. It does not count as the last means_invert. */
bool means_correct(const Means *means, double *vector, Error *error);
/* Adds to `change` the null vector that gives `solution` the means of the exact solution, or 0. */
bool means_add_shift(const Means *means, const double *solution, double *change, Error *error);

/* These are about the sources of the last means_invert. */

double means_largest_source(const Means *means);
void means_add_sources(const Means *means, double *load);
/* Returns the load with them, on the free DOFs. */
const double *means_balanced(Arena *arena, const Means *means, const double *load);
/* Warns of an imbalance, or refuses a clear one. */
bool means_check_balance(const Means *means, const double *load, const double *solution, Error *error);

#endif
