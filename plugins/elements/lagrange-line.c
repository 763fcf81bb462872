/* Lagrange on lines: P_p, fixed by values at Gauss-Lobatto points. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_polynomials(element, cell->order);
    fem_add_dof(element, fem_vertex(0), fem_value());
    fem_add_dof(element, fem_vertex(1), fem_value());
    fem_add_nodal_values(element, fem_interior(), cell->order);
}

FEM_ELEMENT(.name = "lagrange-line", .summary = "nodal P_p", .shape = FEM_LINE, .orders = {1, FEM_ANY_ORDER},
            .serves = FEM_H1, .continuity = FEM_C0, .define = define)
