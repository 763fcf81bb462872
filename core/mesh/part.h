/* A rank's part of a mesh that the ranks share. It is an ordinary Mesh: the rank's own cells, and around them
 * ghosts of other ranks' cells. Cells and vertices keep the order that they have in the whole, so all ranks
 * agree on orientations and on the first cell of a facet, and a rank's own cells are a range.
 *
 * Among the ghosts is every cell that shares a vertex with an own one, also through a periodic tie, and a
 * second layer if forms couple the cells at a facet. So the matrices of all cells here add up to the whole
 * rows of the DOFs that the rank owns. Where the ghosts end, a facet has one cell but is no `boundary_facet`.
 * Every rank has a cell of each shape and region, a member of each group, and some boundary.
 *
 * A sum over the mesh takes the own cells, and of the facets those whose first cell is one, and then adds up
 * the ranks. An entity or a DOF belongs to the owner of the first cell that has it. */
#ifndef MESH_PART_H
#define MESH_PART_H

#include "mesh/mesh.h"
#include "parallel/halo.h"

/* Which cells are ghosts. */
typedef struct {
    int layers;
    const bool *tied_groups; /* by group. Every rank holds the layers along these too. */
    bool whole_boundary;     /* and along all of the boundary, so that curves can be followed */
} GhostRule;

typedef struct MeshPart {
    int first_own, end_own;
    const bool *own; /* by cell */
    bool whole;      /* all other cells are ghosts, so code that knows nothing of ranks is right too */
    const Halo *cells, *vertices;
    double low[3], high[3]; /* the box around all ranks' vertices, before any deformation */
    GhostRule rule;         /* unless it is whole */
} MeshPart;

static inline int mesh_first_own(const Mesh *mesh)
{
    return mesh->part ? mesh->part->first_own : 0;
}

static inline int mesh_end_own(const Mesh *mesh)
{
    return mesh->part ? mesh->part->end_own : mesh->cell_count;
}

static inline bool mesh_owns(const Mesh *mesh, int cell)
{
    return !mesh->part || mesh->part->own[cell];
}

/* For CellLoop's `wanted`: NULL if all are. */
static inline const bool *mesh_own_cells(const Mesh *mesh)
{
    return mesh->part ? mesh->part->own : NULL;
}

/* Whether this rank lacks some cells, or another does. */
static inline bool mesh_is_partial(const Mesh *mesh)
{
    return mesh->part && !mesh->part->whole;
}

static inline int64_t mesh_total_cells(const Mesh *mesh)
{
    return mesh->part ? mesh->part->cells->total : mesh->cell_count;
}

static inline int64_t mesh_total_vertices(const Mesh *mesh)
{
    return mesh->part ? mesh->part->vertices->total : mesh->vertex_count;
}

/* Combines what the ranks have found on their own cells, as ranks_combine, ranks_sum and ranks_largest do. A
 * mesh that is not shared leaves the numbers as they are. */
static inline bool mesh_combine(const Mesh *mesh, fem_combination how, size_t count, double *numbers,
                                Error *error)
{
    return !mesh->part || ranks_combine(how, count, numbers, error);
}

static inline double mesh_sum(const Mesh *mesh, double number)
{
    return mesh->part ? ranks_sum(number) : number;
}

static inline double mesh_largest(const Mesh *mesh, double number)
{
    return mesh->part ? ranks_largest(number) : number;
}

/* Whether it holds on any rank. */
static inline bool mesh_any(const Mesh *mesh, bool holds)
{
    return mesh_largest(mesh, holds) > 0;
}

/* Likewise for what was sought in all cells here, so that a whole mesh needs no meeting. */
static inline bool mesh_anywhere(const Mesh *mesh, bool holds)
{
    return mesh_is_partial(mesh) ? mesh_any(mesh, holds) : holds;
}

#endif
