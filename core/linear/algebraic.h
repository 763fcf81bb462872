/* An assembled matrix, and the preconditioner that a plugin makes of it: with hypre, an algebraic multigrid.
 * Vectors are by DOF. What they have at fixed DOFs is ignored, and results are 0 there. */
#ifndef LINEAR_ALGEBRAIC_H
#define LINEAR_ALGEBRAIC_H

#include "assembly/system.h"
#include <femrun/preconditioner.h>

typedef struct Algebraic Algebraic;

/* Loads the first in the order of the search. If there is none, the error says how to get one. */
bool algebraic_find(Registry *registry, const fem_preconditioner **plugin, Error *error);

/* Assembles the operator, condensed to the free DOFs of `constraints`. The system has the operator's space,
 * and its form gives the near-null space. Only `arena` and the constraints must outlive the result. */
bool algebraic_create(Arena *arena, const fem_preconditioner *plugin, const System *system,
                      const Operator *op, const Constraints *constraints, Algebraic **algebraic,
                      Error *error);

/* One cycle: a fixed linear map, which is symmetric if the matrix is. The two vectors may be the same. */
bool algebraic_cycle(Algebraic *algebraic, const double *residual, double *correction, Error *error);
/* Sets `result` to the matrix times another vector. */
bool algebraic_multiply(const Algebraic *algebraic, const double *vector, double *result, Error *error);

#endif
