#include "space/tabulation.h"
#include "base/lanes.h"
#include "reference/nodes.h"

/* An array over the points or the functions of a batch should fit the fastest cache many times over. */
enum { VALUES_PER_ARRAY = 512 };

static int choose_width(const Tabulation *table)
{
    int longest = table->rule.count;
    for (int i = 0; i < kind_factor_count(table->kind); i++) {
        int functions = kind_factor(table->kind, i)->basis->function_count;
        longest = functions > longest ? functions : longest;
    }
    int width = 2 * lanes_round_up(VALUES_PER_ARRAY / 2 / longest); /* products take two vectors at a time */
    return width < LANES ? LANES : width > MAX_WIDTH ? MAX_WIDTH : width;
}

/* A Piola map takes one derivative of the cell's map by itself. */
static bool needs_hessian(const Kind *kind, int derivative_order)
{
    bool piola = false;
    for (int i = 0; i < kind_factor_count(kind); i++)
        piola |= mapping_is_piola(kind_factor(kind, i)->basis->element->mapping);
    return !kind->map->affine && derivative_order + piola > 1;
}

Tabulation *tabulation_of_map(Arena *arena, const Kind *kind, int facet, Rule rule, int derivative_order)
{
    Tabulation *table = NEW(arena, 1, Tabulation);
    *table = (Tabulation){kind, facet, rule, derivative_order,
                          .node_count = polynomial_count(kind->shape, kind->degree)};
    table->width = choose_width(table);

    table->needs_hessian = needs_hessian(kind, derivative_order);
    int map_order = table->needs_hessian ? 2 : 1;
    const double *values =
        nodes_tabulate(arena, kind->shape, kind->degree, NULL, map_order, rule.count, rule.points);
    int dimension = shape_of(kind->shape)->dimension;
    for (int i = 0; i < derivative_count(dimension, map_order); i++)
        table->node_basis[partial_of(derivative_at(dimension, i))] =
            values + (size_t)i * rule.count * table->node_count;
    return table;
}

Tabulation *tabulation_create(Arena *arena, const Kind *kind, int facet, Rule rule, int derivative_order)
{
    Tabulation *table = tabulation_of_map(arena, kind, facet, rule, derivative_order);
    Tabulation *factors = kind->factors ? NEW(arena, kind->factor_count, Tabulation) : table;
    for (int i = 0; i < kind_factor_count(kind); i++) {
        factors[i] = *table;
        factors[i].kind = kind_factor(kind, i);
        factors[i].blocks =
            blocks_tabulate(arena, factors[i].kind->basis, derivative_order, rule, facet != WHOLE_CELL);
        if (factors[i].kind->basis->element->on_facets)
            blocks_keep_facet(arena, factors[i].kind->basis, facet, &factors[i].blocks);
    }
    table->factors = kind->factors ? factors : NULL;
    table->of_state =
        kind->of_state ? tabulation_create(arena, kind->of_state, facet, rule, derivative_order) : NULL;
    return table;
}
