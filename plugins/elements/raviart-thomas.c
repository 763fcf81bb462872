/* Raviart-Thomas: vector fields with a continuous normal part, fixed by moments. Order p holds all fields of
 * degree p - 1, and its divergences are all the polynomials of that degree. */
#include <femrun/element.h>

/* P_(p-1), and (x, y) times the polynomials of degree p - 1. */
static void span_tria(int p, fem_definition *element)
{
    fem_span_polynomials(element, p - 1);
    for (int i = 0, j = p - 1; j >= 0; i++, j--) {
        const fem_term radial[] = {{.weight = 1, .component = 0, .powers = {1, 0}, .degrees = {i, j}},
                                   {.weight = 1, .component = 1, .powers = {0, 1}, .degrees = {i, j}}};
        fem_span_sum(element, 2, radial);
    }
}

/* Each component has the degree p along its own axis, and p - 1 across it. */
static void span_quad(int p, fem_definition *element)
{
    fem_span_tensor_polynomials(element, p - 1);
    for (int across = 0; across < p; across++) {
        fem_span_sum(element, 1, &(fem_term){.weight = 1, .component = 0, .degrees = {p, across}});
        fem_span_sum(element, 1, &(fem_term){.weight = 1, .component = 1, .degrees = {across, p}});
    }
}

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    int p = cell->order;
    if (cell->shape == FEM_TRIA)
        span_tria(p, element);
    else
        span_quad(p, element);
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
