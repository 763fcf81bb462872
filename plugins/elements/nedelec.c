/* Nedelec's edge elements of the first kind: vector fields with a continuous tangential part, fixed by
 * moments. Order p holds all fields of degree p - 1, and the gradients of Lagrange's order p. */
#include <femrun/element.h>

/* P_(p-1), and (-y, x) times the polynomials of degree p - 1. */
static void define_tria(int p, fem_definition *element)
{
    fem_span_polynomials(element, p - 1);
    for (int i = 0; i < p; i++) {
        const fem_term swirl[] = {{.weight = -1, .component = 0, .powers = {0, 1}, .degrees = {i, p - 1 - i}},
                                  {.weight = 1, .component = 1, .powers = {1, 0}, .degrees = {i, p - 1 - i}}};
        fem_span_sum(element, 2, swirl);
        for (int j = 0; i + j < p - 1; j++) {
            fem_add_dof(element, fem_interior(), fem_moment(fem_component(FEM_X), i, j));
            fem_add_dof(element, fem_interior(), fem_moment(fem_component(FEM_Y), i, j));
        }
    }
}

/* Each component has the degree p - 1 along its own axis, and p across it. */
static void define_quad(int p, fem_definition *element)
{
    fem_span_tensor_polynomials(element, p - 1);
    for (int along = 0; along < p; along++) {
        fem_span_sum(element, 1, &(fem_term){.weight = 1, .component = 0, .degrees = {along, p}});
        fem_span_sum(element, 1, &(fem_term){.weight = 1, .component = 1, .degrees = {p, along}});
        for (int across = 0; across < p - 1; across++) {
            fem_add_dof(element, fem_interior(), fem_moment(fem_component(FEM_X), along, across));
            fem_add_dof(element, fem_interior(), fem_moment(fem_component(FEM_Y), across, along));
        }
    }
}

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    for (int i = 0; i < cell->edge_count; i++)
        for (int k = 0; k < cell->order; k++)
            if (k < cell->edge_orders[i])
                fem_add_dof(element, fem_edge(i), fem_moment(fem_component(FEM_TANGENT), k));
            else
                fem_add_constraint(element, fem_edge(i), fem_moment(fem_component(FEM_TANGENT), k));
    if (cell->shape == FEM_TRIA)
        define_tria(cell->order, element);
    else
        define_quad(cell->order, element);
}

FEM_ELEMENT(.name = "nedelec", .summary = "vector fields with a continuous tangential part",
            .shape = FEM_TRIA | FEM_QUAD, .orders = {1, FEM_ANY_ORDER}, .serves = FEM_HCURL,
            .continuity = FEM_TANGENTIAL_PART, .mapping = FEM_COVARIANT, .define = define,
            .accepts = fem_accept_any)
