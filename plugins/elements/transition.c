/* Transition elements: the functions of P_p or Q_p that have only the edge's order along each edge. They join
 * Lagrange cells of different orders. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    if (cell->shape == FEM_QUAD)
        fem_span_tensor_polynomials(element, cell->order);
    else
        fem_span_polynomials(element, cell->order);
    for (int i = 0; i < cell->edge_count; i++) {
        fem_add_dof(element, fem_vertex(i), fem_value());
        fem_add_nodal_values(element, fem_edge(i), cell->edge_orders[i]);
        for (int degree = cell->edge_orders[i] + 1; degree <= cell->order; degree++)
            fem_add_constraint(element, fem_edge(i), fem_moment(fem_value(), degree));
    }
    fem_add_nodal_values(element, fem_interior(), cell->order);
}

FEM_ELEMENT(.name = "transition", .summary = "nodal P_p or Q_p with any edges lowered",
            .shape = FEM_TRIA | FEM_QUAD, .orders = {1, FEM_ANY_ORDER}, .serves = FEM_H1,
            .continuity = FEM_C0, .define = define, .accepts = fem_accept_any)
