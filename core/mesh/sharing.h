/* Sharing a mesh out among the ranks, each of which gets a range of the tree. All call these together. */
#ifndef MESH_SHARING_H
#define MESH_SHARING_H

#include "mesh/part.h"

/* What a problem needs of a rank's part. */
typedef struct Sharing {
    bool couples_cells; /* it has forms on interior facets */
    bool may_curve;     /* the boundary may stand for a curve */
    int tied_count;
    const Name *tied; /* the groups that periodic conditions name */
} Sharing;

/* Of ghosts. In the plane a second layer costs little, and shows how the boundary goes on. */
static inline int sharing_layers(const Sharing *sharing, int dimension)
{
    return sharing->couples_cells || dimension < 3 ? 2 : 1;
}

/* Whether mesh_share_out can do so, and give each rank about as many cells. */
bool mesh_can_be_shared_out(const Mesh *mesh);
/* From a mesh that all ranks hold to this rank's part. That shares no memory with it. */
bool mesh_share_out(Arena *arena, const Mesh *mesh, const Sharing *sharing, Mesh **part, Error *error);
/* Likewise with all other cells as ghosts. The result is a copy of the struct alone. */
bool mesh_share_whole(Arena *arena, const Mesh *mesh, const Mesh **part, Error *error);

/* Likewise from a mesh that has only some more cells than the part. `owners` are by origin, and the cells'
 * ids ascend with that. */
bool mesh_share_listed(Arena *arena, const Mesh *mesh, const int *owners, const Sharing *sharing, Mesh **part,
                       Error *error);
/* The part of a refined mesh, from the `children` of the cells of the `coarse` part. Children stay with their
 * parent's owner. `parents` are by origin, and all ranks list the children of a cell in one order. */
bool mesh_share_children(Arena *arena, const Mesh *coarse, const Mesh *children, const int *parents,
                         Mesh **part, Error *error);

#endif
