/* What all methods in time are made of: an implicit stage, and a consistent start. */
#ifndef ANALYSIS_STEPPER_H
#define ANALYSIS_STEPPER_H

#include "analysis/newton.h"
#include "assembly/varying_load.h"

typedef struct {
    Newton newton;
    const Observer *observer;
    Observer without_progress; /* the solver's, meanwhile */
    const TimeSpan *span;
    State *state;
    int steps; /* accepted so far */

    VaryingLoad *varying_load; /* NULL if the load is constant */
    double *load, *essential;
    bool essential_varies;
    double checked_source; /* the largest imbalance that has been looked at */
} Stepper;

/* `step` is a typical length of a step. The stepper must not move afterwards. It takes the solver's observer
 * until `arena` is freed. */
bool stepper_create(Arena *arena, const System *system, LinearSolver *solver, double step, Stepper *stepper,
                    Error *error);

/* The state at `time` whose rate is `rate_factor` times what the solution exceeds `base` by. Likewise its
 * second rate comes from the rates. */
typedef struct {
    double time, rate_factor;
    const State *base;
    const double *guess; /* NULL for the solution at hand */
    bool may_fail;       /* the caller can shorten the step, so Newton's method gives up early */
    double tolerance;    /* of Newton's method in that case; 0 for full accuracy */
} Stage;

bool stepper_solve(Stepper *stepper, Stage stage, Error *error);

/* Brings the load and the essential data to the state's time, as each stage does. */
bool stepper_update_data(Stepper *stepper, Error *error);

/* Makes the state consistent: the fields without a rate, and the highest rates of the others, get the values
 * that the equations give them. It takes a few steps of Euler's method, each a tiny part of `step`. So where
 * data switch at this time, it heeds those that follow. */
bool stepper_settle(Stepper *stepper, double step, Error *error);

#endif
