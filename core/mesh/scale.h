#ifndef MESH_SCALE_H
#define MESH_SCALE_H

#include "mesh/mesh.h"

/* Multiplies all coordinates by a positive factor. The result shares all else with `mesh`. */
bool mesh_scale(Arena *arena, const Mesh *mesh, double factor, Mesh **scaled, Error *error);

#endif
