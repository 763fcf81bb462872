/* Whether cells fold, decided for the whole cell by certain bounds of det J. */
#ifndef MESH_FOLDS_H
#define MESH_FOLDS_H

#include "mesh/mesh.h"

/* Keeps the tables for each shape and degree that it meets. One thread at a time. */
typedef struct FoldTest FoldTest;
FoldTest *fold_test_create(Arena *arena);

/* min det J / max |det J| over a cell with the given nodes[node][space_dimension]: 1 if it is affine, and
 * positive only if det J is certainly positive throughout. Otherwise good to about a percent.
 * `worst`, unless NULL, gets the reference point where det J is least. */
double fold_test_ratio(FoldTest *test, fem_shape shape, int degree, int space_dimension, const double *nodes,
                       double worst[3]);

/* The least ratio in the mesh. A fold is unsolvable; the error names the cell and the position. */
bool mesh_check_folds(const Mesh *mesh, double *worst_ratio, Error *error);

#endif
