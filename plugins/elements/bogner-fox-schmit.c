/* Bogner-Fox-Schmit: bicubics, fixed by value, gradient and twist at the vertices. The twist u_xy gives the
 * change of the normal derivative only along an edge that follows an axis. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_tensor_polynomials(element, cell->order);
    for (int i = 0; i < 4; i++) {
        fem_add_derivatives(element, fem_vertex(i), 1);
        fem_add_dof(element, fem_vertex(i), fem_second_derivative(FEM_X, FEM_Y));
    }
}

static fem_verdict accepts(const fem_cell_kind *cell, unsigned traits, const char **need)
{
    (void)cell;
    *need = "needs rectangles whose sides follow the axes";
    if (traits & FEM_CURVED)
        return FEM_STRAIGHTEN;
    return traits & FEM_BOX ? FEM_ACCEPT : FEM_DECLINE;
}

FEM_ELEMENT(.name = "bogner-fox-schmit", .summary = "bicubics on rectangles, with continuous gradients",
            .shape = FEM_QUAD, .orders = {3, 3}, .serves = FEM_H1 | FEM_H2, .continuity = FEM_C1,
            .define = define, .accepts = accepts)
