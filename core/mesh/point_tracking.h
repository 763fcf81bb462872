/* Finding many points in a mesh, each from the cell of the one before. */
#ifndef MESH_POINT_TRACKING_H
#define MESH_POINT_TRACKING_H

#include "mesh/preimage.h"

typedef struct {
    Locator *locator;     /* serves where a walk is blocked; threads may share it */
    Preimages *preimages; /* the thread's own */
    Location at;
    double reach; /* how far off the mesh the targets have been seen to lie */
} PointTracker;

/* A target off the mesh gets a point of the mesh near it. */
Location tracker_find(PointTracker *tracker, Vector target);

#endif
