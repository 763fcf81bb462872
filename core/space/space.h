/* A finite element space: a basis and a map for each cell, and the global DOFs. */
#ifndef SPACE_SPACE_H
#define SPACE_SPACE_H

#include "element/basis.h"
#include "mesh/mesh.h"
#include "registry/registry.h"
#include <femrun/geometry.h>

/* Cells that share their basis, their map and the degree of their geometry. */
typedef struct Kind {
    const Basis *basis; /* in a product, the first factor's */
    const fem_cell_map *map;
    fem_shape shape;
    int degree;
    int factor_count; /* 0 unless the space is a product */
    const struct Kind *factors;
    const struct Kind *of_state; /* the same cells in the space of a borrowed state; else NULL */
} Kind;

/* Each cell takes the first element and the first map that accept it. */
typedef struct {
    PluginList elements, cell_maps;
    Place elements_place, cell_maps_place;
    Registry *registry; /* to name the plugins that would accept a cell; may be NULL */
    int copies;         /* above 1 for a vector field in a scalar element */
    bool constant;      /* all cells share one DOF */
    unsigned needs;     /* the bits that the equation asks of an element, for suggestions */
} SpaceRecipe;

typedef struct Space {
    SpaceRecipe recipe;
    const Mesh *mesh;   /* straightened, if an element asked for that */
    const Mesh *curved; /* as it was given */
    const uint8_t *orders;
    int components;
    int kind_count;
    const Kind *kinds;
    const int *cell_kinds;
    const double *vertex_sizes; /* the length of an axis at each vertex; NULL if no DOF needs it */

    struct State *state; /* NULL unless the problem is nonlinear or transient */

    const struct Change *changes; /* by cell; NULL if each cell's DOFs are those of its reference cell */

    /* DOFs are numbered as the cells meet them. Those of an entity are consecutive. */
    int dof_count;
    const size_t *dof_start; /* cell c has the DOFs dofs[dof_start[c] .. dof_start[c + 1]) */
    const int *dofs;
    const int *masters;      /* by DOF: the first of those that periodic ties make equal; NULL without ties */
    const struct Halo *halo; /* of the DOFs, if ranks share the mesh; else NULL. See parallel/halo.h. */

    /* Threads take the cells in chunks. A chunk owns the DOFs that it meets first, and may write to them. */
    int chunk_size, chunk_count;
    const int *chunk_first_dof; /* [chunk + 1] */

    /* A product lists the DOFs of one factor after the other, in a cell as in the whole. Whatever concerns
     * elements is asked of the factors. */
    int factor_count; /* 0 unless it is one */
    const struct Space *factors;
    int first_dof; /* of a factor: where its DOFs start in a vector of the product */
} Space;

/* The elements for a recipe that is `constant`, at the order 0. */
PluginList constant_elements(void);

bool space_create(Arena *arena, const SpaceRecipe *recipe, const Mesh *mesh, const uint8_t *orders,
                  Space **space, Error *error);
/* The same DOFs on a moved copy of the mesh. `space` must outlive the result. */
bool space_move(Arena *arena, const Space *space, const Mesh *moved, Space **result, Error *error);

/* Of spaces on one mesh. A single one is its own product. */
bool space_product(Arena *arena, int count, Space *const *factors, Space **product, Error *error);

static inline int space_factor_count(const Space *space)
{
    return space->factors ? space->factor_count : 1;
}

static inline const Space *space_factor(const Space *space, int factor)
{
    return space->factors ? &space->factors[factor] : space;
}

static inline int kind_factor_count(const Kind *kind)
{
    return kind->factors ? kind->factor_count : 1;
}

static inline const Kind *kind_factor(const Kind *kind, int factor)
{
    return kind->factors ? &kind->factors[factor] : kind;
}

static inline const Kind *space_kind(const Space *space, int cell)
{
    return &space->kinds[space->cell_kinds[cell]];
}

static inline const int *space_dofs(const Space *space, int cell)
{
    return space->dofs + space->dof_start[cell];
}

static inline int space_master(const Space *space, int dof)
{
    return space->masters ? space->masters[dof] : dof;
}

static inline bool space_is_embedded(const Space *space)
{
    return space->mesh->space_dimension > space->mesh->dimension;
}

/* How the cell's DOFs on an entity relate to those that it shares. */
static inline const Orientation *space_orientation(const Space *space, int cell, fem_entity entity)
{
    const Basis *basis = space_kind(space, cell)->basis;
    int orientation = entity.dimension > 0 ? entity_orientation(shape_entity(basis->cell.shape, entity),
                                                                mesh_ranks_of(space->mesh, cell))
                                           : 0;
    return &basis_entity(basis, entity)->orientations[orientation];
}

/* From values[dof * step] of the cell's own functionals to those of the global DOFs that space_dofs lists. */
void space_to_shared(const Space *space, int cell, size_t step, double *values);
/* -1 where a global DOF is minus the cell's own functional, and else 1. */
int dof_sign(const Space *space, int cell, int dof);

/* Whether the DOF lies on the facet or on its boundary. */
bool dof_on_facet(const Basis *basis, int dof, int facet);

#endif
