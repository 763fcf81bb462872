/* Newton's method, for a system that has a state: the forces at the state balance a load. It serves steady
 * problems and time steps alike, and keeps its factors from one solve to the next while they serve. */
#ifndef ANALYSIS_NEWTON_H
#define ANALYSIS_NEWTON_H

#include "assembly/linear_forces.h"
#include "linear/null_space/means.h"

enum { KEPT_RESIDUALS = 4, NOT_YET_COUNTED = -1 };

typedef struct {
    const System *system;
    LinearSolver *solver;
    const Operator *tangent, *forces;
    const LinearForces *linear_forces; /* the same, for a quicker residual; may be NULL */
    NullSpace null;
    const Constraints *pinned;

    /* What the state must meet. These belong to the caller. */
    const double *load;
    const double *essential; /* a function that has the values of the fixed DOFs */

    double *residual; /* room for it */
    Means *means;
    bool constant_tangent; /* it changes with the length of a time step at most */
    bool has_factors;
    double factored_rate; /* the state's rate_factor, when they were computed */
    State factored;       /* that state itself, if the tangent varies in a problem in time; else empty */
    int extra_solves;     /* that they have cost since, for being out of date */
    int first_negative;   /* eigenvalues of the first tangent, if the caller has set NOT_YET_COUNTED */

    double scales[MAX_FACTORS]; /* the sizes by which the last step was judged */
    bool verified;              /* the last correction solved the linearised system at its own state */

    /* These count over all solves, until the caller resets them. */
    int steps;
    bool has_moved;                   /* a damped step has lessened the error */
    double residuals[KEPT_RESIDUALS]; /* the largest force out of balance; the latest comes last */
} Newton;

/* When to give up, and when to stop. */
typedef struct {
    int steps, short_steps;
    double tolerance;   /* of the error, relative to the size of each field */
    bool damps;         /* each step must lessen the error; else it is whole where the formulas allow */
    bool saves_factors; /* far from the solution, steps may be rough, and so more */
} NewtonLimits;

static const double FULL_ACCURACY = 1e-13;

/* The state must have its time and its rate factor. Refuses a structure that is loose. */
bool newton_create(Arena *arena, const System *system, LinearSolver *solver, Newton *newton, Error *error);

/* Iterates from the state at hand. After a failure the state is any on the way. */
bool newton_iterate(Newton *newton, NewtonLimits limits, Error *error);

/* The load less the forces at the state, on the free DOFs. */
bool newton_residual(const Newton *newton, double *residual, Error *error);

#endif
