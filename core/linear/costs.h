/* What a solver is likely to need. The seconds are those of two common cores, and serve only to compare
 * solvers. Nothing is timed, so the same case makes the same choice in every run. */
#ifndef LINEAR_COSTS_H
#define LINEAR_COSTS_H

#include "linear/multigrid/hierarchy.h"

/* How often a problem has its matrix prepared, and how many loads it solves for. */
typedef struct {
    double matrices, solves;
} Workload;

/* On ranks these are the largest of any. */
typedef struct {
    double seconds, bytes;
    bool fits; /* into the memory that is free */
} Cost;

Workload workload_of(const Model *model);

bool cost_of_factors(const CellMatrices *cells, const Space *space, Workload workload, Cost *cost,
                     Error *error);
/* `algebraic` is what the lowest level gets. */
bool cost_of_multigrid(const Hierarchy *hierarchy, bool algebraic, Workload workload, Cost *cost,
                       Error *error);
/* How many algebraic cycles the lowest level gets in each iteration. */
int algebraic_cycle_count(const Hierarchy *hierarchy);
/* Those of one solve that the cost expects. */
double expected_iterations(const Hierarchy *hierarchy, bool algebraic);

#endif
