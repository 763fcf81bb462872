/* The system that the solver plugin gets: what condensation leaves, or the whole assembled matrix. */
#ifndef LINEAR_SKELETON_H
#define LINEAR_SKELETON_H

#include "assembly/sparse.h"
#include "linear/condensation.h"
#include <femrun/solver.h>

typedef struct Skeleton Skeleton;

bool skeleton_create(Arena *arena, const Dissection *dissection, const fem_solver *solver,
                     Skeleton **skeleton, Error *error);
/* Either of these sets the matrix; one skeleton must keep to one of them. */
bool skeleton_set_patches(Skeleton *skeleton, const Condensation *condensation, Error *error);
bool skeleton_set_entries(Skeleton *skeleton, const SparseMatrix *sparse, Error *error);

bool skeleton_factorise(Skeleton *skeleton, Error *error);
/* Solves in place for the skeleton's entries of a vector that is indexed by unknown. The right-hand
 * side is its sum over the ranks. */
bool skeleton_solve(Skeleton *skeleton, double *work, Error *error);

bool skeleton_want_inertia(Skeleton *skeleton, Error *error);
int skeleton_negative_count(const Skeleton *skeleton);

#endif
