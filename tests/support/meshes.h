/* Meshes for property tests. */
#ifndef TESTS_SUPPORT_MESHES_H
#define TESTS_SUPPORT_MESHES_H

#include "base/random.h"
#include "mesh/mesh.h"

/* The unit square (`shapes` has FEM_TRIA, FEM_QUAD or both) or the unit interval (FEM_LINE), with jittered
 * inner vertices, random diagonals, and everything numbered at random. Its boundary groups are left, right
 * and, on the square, bottom and top. */
const Mesh *random_mesh(Arena *arena, Random *random, unsigned shapes, int cells_per_side);

#endif
