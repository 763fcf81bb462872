/* The solution of a system under its load. */
#ifndef SOLVE_EQUILIBRIUM_H
#define SOLVE_EQUILIBRIUM_H

#include "assembly/system.h"
#include "solve/linear.h"

typedef struct {
    double *solution;
    double *reactions; /* stiffness times solution, less the load: zero but at fixed DOFs */
    double energy;
} Equilibrium;

/* The time for the load counts into the solver's assembly_seconds. */
bool equilibrium_find(Arena *arena, const System *system, LinearSolver *solver, Equilibrium *equilibrium,
                      Error *error);

#endif
