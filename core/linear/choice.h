/* The choice between the direct solver and multigrid. */
#ifndef LINEAR_CHOICE_H
#define LINEAR_CHOICE_H

#include "linear/linear.h"

/* For the matrix that the solver has been given: sets up its multigrid, or makes its method the direct one.
 */
bool choice_make(LinearSolver *solver, Error *error);

/* After the multigrid has failed its test: makes the method the direct one, unless the factors would not
 * fit. */
bool choice_fall_back(LinearSolver *solver, Error *error);

#endif
