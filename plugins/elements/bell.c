/* Bell: the quintics whose normal derivative is cubic along each edge, fixed by value, gradient and Hessian
 * at the vertices. They include all quartics. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_polynomials(element, cell->order);
    for (int i = 0; i < 3; i++) {
        fem_add_derivatives(element, fem_vertex(i), 2);
        fem_add_constraint(element, fem_edge(i), fem_moment(fem_derivative(FEM_NORMAL), 4));
    }
}

FEM_ELEMENT(.name = "bell", .summary = "reduced quintics with continuous gradients", .shape = FEM_TRIA,
            .orders = {5, 5}, .serves = FEM_H1 | FEM_H2, .continuity = FEM_C1, .define = define)
