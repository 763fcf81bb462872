/* Moving a mesh to the shapes that a variant's `deform` describes. */
#ifndef STUDY_DEFORM_H
#define STUDY_DEFORM_H

#include "study/setup.h"

/* Does all that the shapes share, for a setup that has its orders and its undeformed mesh. Those, its variant
 * and its toolkit must outlive the deformer, which goes on using `arena`. It survives a fork. */
bool deformer_create(Arena *arena, const Setup *setup, Deformer **deformer, Error *error);

/* The mesh for one value of each parameter; it does not depend on earlier calls, and may outlive the
 * deformer. A shape that folds, or has no positive radius, is unsolvable. One thread at a time. */
bool deformer_apply(Arena *arena, Deformer *deformer, const double *parameters, const Mesh **moved,
                    double *jacobian_ratio, Error *error);

#endif
