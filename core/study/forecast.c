#include "study/forecast.h"
#include "base/limits.h"
#include "base/machine.h"
#include "mesh/part.h"
#include <math.h>

/* The least that a run needs for each DOF, factors included. */
static const double BYTES_PER_DOF = 300;

/* An order that all cells of the largest run will have at least. */
static double foresee_order(const Variant *variant, int field, PluginList elements)
{
    const SpaceChoice *choice = &variant->spaces[field];
    double lowest = MAX_ORDER, given = 0;
    for (int i = 0; i < elements.count; i++)
        lowest = fmin(lowest, ((const fem_element *)elements.items[i]->vtable)->orders[0]);
    for (int i = 0; i < variant->order_count && !choice->has_own_order; i++)
        given = fmax(given, variant->orders[i]);
    if (variant->order_count == 0 && choice->order.count == 1 && !choice->order_is_shared)
        expr_is_number(choice->order.formulas->expr, &given);
    return fmax(lowest, given - (choice->has_own_order ? 0 : variant->problem.equation->fields[field].lower));
}

/* How many scalars a field is worth. */
static int count_scalars(const Unknown *field, int axes)
{
    switch (field->kind) {
    case KIND_CONSTANT:
        return 0;
    case KIND_VECTOR:
        return axes;
    case KIND_MATRIX:
        return axes * axes;
    case KIND_SYMMETRIC:
        return axes * (axes + 1) / 2;
    default:
        return 1;
    }
}

MeshSource forecast_source(const Variant *variant, const RunPlugins *plugins)
{
    const Equation *equation = variant->problem.equation;
    MeshSource source = variant->mesh;
    for (int field = 0; field < equation->field_count; field++) {
        double order = foresee_order(variant, field, plugins->recipes[field].elements), share = 1;
        for (int dimension = 1; dimension <= 3; dimension++) {
            share *= order / dimension; /* of a lattice's points, for a simplex */
            source.run_bytes[dimension - 1] +=
                BYTES_PER_DOF * share * count_scalars(&equation->fields[field], dimension);
        }
    }
    return source;
}

double forecast_cell_dofs(const Mesh *mesh, int cell, int order)
{
    double share = shape_of(mesh->shapes[cell])->measure;
    for (int axis = 0; axis < mesh->dimension; axis++)
        share *= order;
    return share;
}

double forecast_dofs(const Setup *setup)
{
    const Mesh *mesh = setup->mesh;
    const Equation *equation = setup->variant->problem.equation;
    double dofs = 0;
    for (int field = 0; field < equation->field_count; field++) {
        int scalars = count_scalars(&equation->fields[field], mesh->dimension);
        const uint8_t *orders = setup->field_orders[field];
        for (int first = 0, end = 0; first < mesh->cell_count; first = end) {
            while (end < mesh->cell_count && mesh->shapes[end] == mesh->shapes[first] &&
                   orders[end] == orders[first])
                end++;
            dofs += scalars * forecast_cell_dofs(mesh, first, orders[first]) * (end - first);
        }
    }
    return dofs;
}

bool forecast_check(const Setup *setup, int more_levels, bool shared_out, Error *error)
{
    if (setup->variant->mesh.origin == MESH_HP_DISK)
        return true;
    double dofs = forecast_dofs(setup) * pow(2, setup->mesh->dimension * more_levels);
    if (shared_out)
        dofs *= (double)mesh_total_cells(setup->mesh) / setup->mesh->cell_count / rank_among_sharers().count;
    TRY_AT(memory_require(dofs * BYTES_PER_DOF, "the largest run", error), error, setup->variant->mesh.place);
    return true;
}
