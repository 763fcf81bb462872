/* Hsieh-Clough-Tocher: a cubic on each third of the triangle, with a continuous gradient. It is fixed by
 * value and gradient at the vertices and by the normal derivative at the middle of each edge. */
#include <femrun/element.h>

static const double THIRDS[3][3][2] = {{{0, 0}, {1, 0}, {1. / 3, 1. / 3}},
                                       {{1, 0}, {0, 1}, {1. / 3, 1. / 3}},
                                       {{0, 1}, {0, 0}, {1. / 3, 1. / 3}}};

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_splines(element, cell->order, 1, 3, &THIRDS[0][0][0]);
    for (int i = 0; i < 3; i++) {
        fem_add_derivatives(element, fem_vertex(i), 1);
        fem_add_dof(element, fem_edge(i), fem_normal_derivative(0.5));
    }
}

FEM_ELEMENT(.name = "hct", .summary = "cubics on a split triangle, with continuous gradients",
            .shape = FEM_TRIA, .orders = {3, 3}, .serves = FEM_H1 | FEM_H2, .continuity = FEM_C1,
            .define = define)
