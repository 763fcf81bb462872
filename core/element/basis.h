/* An element's basis on the reference cell, derived from its definition. */
#ifndef ELEMENT_BASIS_H
#define ELEMENT_BASIS_H

#include "element/functionals.h"
#include "element/orientation.h"

/* A function's coefficient in a constant is `weight` times that of the function `anchor`. */
typedef struct {
    int anchor;
    double weight;
} ConstantPart;

typedef struct Basis {
    const fem_element *element;
    fem_cell_kind cell;
    int components;
    const struct Basis *scalar; /* if each component is a copy of that; else NULL */
    Expansion expansion;
    Functionals functionals;
    int dof_count;
    const EntityDofs *entities[4]; /* by dimension and index; the interior has that of the cell */
    bool has_orientation_matrices;
    /* Function i is dual to functional i. Those of the constraints are kept only where the map changes what
     * the functionals mean, since each cell then needs its own combinations of all the functions. */
    int function_count;
    const double *coefficients; /* [component][function][function of the expansion] */
    /* Where the plugin supplies the basis: [function][functional], to find a function's coefficients from
     * the values of the functionals. NULL if they are the same. */
    const double *from_functionals;
    double condition; /* of the functionals on an orthonormal basis of the span */
    /* By function; NULL unless the element is scalar and has the constants. */
    const ConstantPart *constant;
    /* By DOF: a combination of the functions that is zero, as an enrichment may allow; else NULL. With copies
     * it is the scalar's. */
    const double *overlap;
} Basis;

static inline const EntityDofs *basis_entity(const Basis *basis, fem_entity entity)
{
    return &basis->entities[entity.dimension == INTERIOR ? shape_of(basis->cell.shape)->dimension
                                                         : entity.dimension][entity.index];
}

/* The basis at some points. */
typedef struct {
    const double *of[JET_COUNT]; /* [point][function]; NULL for a jet that is not there */
} Jets;

/* With `copies` above 1, the basis of a vector field whose components each lie in a scalar element. */
bool basis_create(Arena *arena, const fem_element *element, const fem_cell_kind *cell, int copies,
                  Basis **basis, Error *error);

/* A function of an element on facets has these values only on the facet of its DOF, and is 0 elsewhere. */
Jets basis_tabulate(Arena *arena, const Basis *basis, int derivative_order, Rule points);
/* Likewise on a facet, where a function that vanishes but for round-off gets exact zeros. */
Jets basis_tabulate_trace(Arena *arena, const Basis *basis, int derivative_order, Rule points);

/* Interpolates each function of one basis in another of the same shape and mapping, on the reference cell.
 * Returns coefficients[DOF of `to`][function of `from`]. */
double *basis_interpolate(Arena *arena, const Basis *from, const Basis *to);

#endif
