/* One run: a variant on one mesh, from its setup to its measurements. */
#ifndef STUDY_RUN_H
#define STUDY_RUN_H

#include "solve/linear.h"
#include "study/setup.h"

/* Fills in what a run tells of its mesh and its space. What it points to lives in `arena`. */
void run_describe(Arena *arena, const Setup *setup, Run *run);

/* Solves, and adds the measurements and the seconds to `run`. The DOFs of the solution live in `work`;
 * for an eigenproblem they are modes[eigenvalue][dof]. */
bool run_solve(Arena *arena, Arena *work, const Setup *setup, LinearSolver *solver, Run *run,
               const double **solution, Error *error);

#endif
