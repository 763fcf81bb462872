/* Hermite on lines, the beam element: cubics, fixed by value and slope at both ends. */
#include <femrun/element.h>

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_polynomials(element, cell->order);
    for (int i = 0; i < 2; i++)
        fem_add_derivatives(element, fem_vertex(i), 1);
}

FEM_ELEMENT(.name = "hermite-line", .summary = "cubics with continuous slopes, for beams", .shape = FEM_LINE,
            .orders = {3, 3}, .serves = FEM_H1 | FEM_H2, .continuity = FEM_C1, .define = define)
