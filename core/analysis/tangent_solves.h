/* The linear solves of Newton's method. The factors of an earlier tangent precondition those of a later one.
 */
#ifndef ANALYSIS_TANGENT_SOLVES_H
#define ANALYSIS_TANGENT_SOLVES_H

#include "analysis/newton.h"

/* At the state. */
bool tangent_factorise(Newton *newton, Error *error);
/* Whether the factors are sure to be those of the tangent at the state. */
bool tangent_is_factorised(const Newton *newton);
/* Whether they are worth a try. */
bool tangent_is_near(const Newton *newton);

typedef struct {
    const double *scales; /* by factor of the space */
    double tolerance;     /* of the error, in those */
    bool rough;           /* a few digits are wanted, perhaps of factors that are far out of date */

    bool converged;
    double contraction;
} Refinement;

/* Improves what the factors have made of a right side, unless that goes too slowly. */
bool tangent_refine(Newton *newton, Refinement *refinement, double *solution, Error *error);

#endif
