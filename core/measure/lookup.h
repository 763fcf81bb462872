/* Evaluating a finite element function at points in space. Where ranks share the mesh, a point may lie in
 * another rank's cells. So all points are looked up once, lookup_fetch asks the others for those that
 * strayed, and if any did, the same points are looked up again. */
#ifndef MEASURE_LOOKUP_H
#define MEASURE_LOOKUP_H

#include "measure/scattered.h"
#include "mesh/vectors.h"

typedef struct Lookup Lookup;

/* `locator` is for the space's mesh, and `function` has `width` expressions. A trail is a sequence of points
 * that mostly lie near each other. Threads may follow different trails at once. */
Lookup *lookup_create(Arena *arena, const Space *space, Locator *locator, const Scattered *function,
                      int width, int trail_count);
/* Fills values[point][expression] for the next points of a trail. One off the mesh gets those of a point
 * near it. */
void lookup_values(Lookup *lookup, int trail, int thread, int count, const Vector *points, double *values);
/* All ranks call it together, and get the same answer whether to go `again`. */
bool lookup_fetch(Lookup *lookup, bool *again, Error *error);

#endif
