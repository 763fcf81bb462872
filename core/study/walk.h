/* Finding many points in a mesh, each from the cell of the one before. */
#ifndef STUDY_WALK_H
#define STUDY_WALK_H

#include "study/preimage.h"

typedef struct {
    Locator *locator;     /* serves where a walk is blocked; threads may share it */
    Preimages *preimages; /* the thread's own */
    Location at;
    double reach; /* how far off the mesh the targets have been seen to lie */
} Walker;

/* A target off the mesh gets a point of the mesh near it. */
Location walker_find(Walker *walker, Vector target);

#endif
