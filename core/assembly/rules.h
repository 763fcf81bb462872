/* Choosing quadrature rules. */
#ifndef ASSEMBLY_RULES_H
#define ASSEMBLY_RULES_H

#include "form/form.h"
#include "space/cell_loop.h"

/* Exact on each piece of a split cell. If several elements split it, the finest split counts. */
Rule kind_rule(Arena *arena, const Kind *kind, int facet, int degree);

/* The points for a form's integrals. Polynomial integrands are integrated exactly. Others get the degree that
 * keeps the element's order, and a surplus for what varies within a cell, raised by `extra_degree`. */
Points form_points(Arena *arena, const Space *space, const Form *form, int extra_degree);

/* The fewest that would be exact if the coefficients were uniform and the cells affine. The form must outlive
 * them. */
Points lean_points(const Form *form, int derivative_order);

/* Exact for the product of two of an element's polynomials on its reference cell. */
Points product_points(int derivative_order);
/* The points for squares of errors, which are mostly of the first degree that the element lacks. */
Points error_points(const Space *space, int derivative_order);
/* For expressions in the solution: exact where they are polynomials on affine cells. */
Points integrand_points(Arena *arena, const Space *space, int count, const Expr *const *exprs);

#endif
