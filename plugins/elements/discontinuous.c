/* Discontinuous P_p or Q_p, fixed by moments, so that on an affine cell the interpolant is the best
 * approximation in the mean square. Cells share nothing, and no equation can be solved with it. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    int p = cell->order;
    if (cell->shape == FEM_QUAD)
        fem_span_tensor_polynomials(element, p);
    else
        fem_span_polynomials(element, p);
    for (int j = 0; j <= (cell->shape == FEM_LINE ? 0 : p); j++)
        for (int i = 0; i <= (cell->shape == FEM_TRIA ? p - j : p); i++)
            fem_add_dof(element, fem_interior(), fem_moment(fem_value(), i, j));
}

FEM_ELEMENT(.name = "discontinuous", .summary = "P_p or Q_p on each cell alone, for interpolation",
            .shape = FEM_LINE | FEM_TRIA | FEM_QUAD, .orders = {0, FEM_ANY_ORDER}, .define = define,
            .accepts = fem_accept_any)
