/* Morley: quadratics, fixed by vertex values and mid-edge normal derivatives. Though not even continuous,
 * they converge for plates; for diffusion they do not. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_polynomials(element, cell->order);
    for (int i = 0; i < 3; i++) {
        fem_add_dof(element, fem_vertex(i), fem_value());
        fem_add_dof(element, fem_edge(i), fem_normal_derivative(0.5));
    }
}

FEM_ELEMENT(.name = "morley", .summary = "nonconforming quadratics for plates", .shape = FEM_TRIA,
            .orders = {2, 2}, .serves = FEM_H2, .define = define)
