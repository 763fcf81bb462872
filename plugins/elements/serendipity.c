/* Serendipity: P_p with x^p y and x y^p, the least that gives every edge of a quadrilateral the degree p
 * (Arnold and Awanou). The edges have Lagrange's nodes, so the two can share a mesh.
 *
 * On a cell that is no parallelogram the mapped space holds only the polynomials of degree p / 2. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    int p = cell->order;
    fem_span_polynomials(element, p);
    fem_span_sum(element, 1, &(fem_term){.weight = 1, .degrees = {p, 1}});
    fem_span_sum(element, 1, &(fem_term){.weight = 1, .degrees = {1, p}});
    for (int i = 0; i < 4; i++) {
        fem_add_dof(element, fem_vertex(i), fem_value());
        fem_add_nodal_values(element, fem_edge(i), cell->edge_orders[i]);
        for (int degree = p; degree > cell->edge_orders[i]; degree--)
            fem_add_constraint(element, fem_edge(i), fem_moment(fem_value(), degree));
    }
    for (int i = 0; i <= p - 4; i++)
        for (int j = 0; i + j <= p - 4; j++)
            fem_add_dof(element, fem_interior(), fem_moment(fem_value(), i, j));
}

FEM_ELEMENT(.name = "serendipity", .summary = "P_p and two more functions, for quadrilaterals",
            .shape = FEM_QUAD, .orders = {1, FEM_ANY_ORDER}, .serves = FEM_H1, .continuity = FEM_C0,
            .define = define, .accepts = fem_accept_any)
