/* Raviart-Thomas: vector fields with a continuous normal part, fixed by moments. Order p has all fields of
 * degree p - 1, and those of degree p that add a divergence but keep the degree p - 1 in the flux through an
 * edge. */
#include <femrun/element.h>

/* On a triangle, (x, y) times the polynomials of degree p - 1. On a quadrilateral, one more degree for each
 * component along its own axis. */
static void span(fem_shape shape, int p, fem_definition *element)
{
    if (shape == FEM_TRIA)
        fem_span_polynomials(element, p - 1);
    else
        fem_span_tensor_polynomials(element, p - 1);
    for (int k = 0; k < p && shape == FEM_TRIA; k++) {
        const fem_term radial[] = {
            {.weight = 1, .component = 0, .powers = {1, 0}, .degrees = {k, p - 1 - k}},
            {.weight = 1, .component = 1, .powers = {0, 1}, .degrees = {k, p - 1 - k}}};
        fem_span_sum(element, 2, radial);
    }
    for (int k = 0; k < p && shape == FEM_QUAD; k++) {
        fem_span_sum(element, 1, &(fem_term){.weight = 1, .component = 0, .degrees = {p, k}});
        fem_span_sum(element, 1, &(fem_term){.weight = 1, .component = 1, .degrees = {k, p}});
    }
}

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    int p = cell->order;
    span(cell->shape, p, element);
    for (int edge = 0; edge < cell->edge_count; edge++) {
        for (int k = 0; k < cell->edge_orders[edge]; k++)
            fem_add_dof(element, fem_edge(edge), fem_moment(fem_component(FEM_NORMAL), k));
        for (int k = cell->edge_orders[edge]; k < p; k++)
            fem_add_constraint(element, fem_edge(edge), fem_moment(fem_component(FEM_NORMAL), k));
    }
    for (int along = 0; along < p - 1; along++)
        for (int across = 0; across < (cell->shape == FEM_TRIA ? p - 1 - along : p); across++) {
            fem_add_dof(element, fem_interior(), fem_moment(fem_component(FEM_X), along, across));
            fem_add_dof(element, fem_interior(), fem_moment(fem_component(FEM_Y), across, along));
        }
}

FEM_ELEMENT(.name = "raviart-thomas", .summary = "vector fields with a continuous normal part",
            .shape = FEM_TRIA | FEM_QUAD, .orders = {1, FEM_ANY_ORDER}, .serves = FEM_HDIV,
            .continuity = FEM_NORMAL_PART, .mapping = FEM_CONTRAVARIANT, .define = define,
            .accepts = fem_accept_any)
