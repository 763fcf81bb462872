#include "study/adaptability.h"
#include "element/cell_kind.h"
#include "form/balances.h"
#include "mesh/geometry.h"
#include "run/suitability.h"
#include "space/plugin_choice.h"
#include <string.h>

/* By dimension. Beyond these a cell costs more than it gains, and round-off takes the last digits. */
static const int HIGHEST_ORDERS[] = {0, 16, 12, 6};

static bool any_accepts(PluginList elements, fem_shape shape, int order, int edge_order)
{
    SCRATCH(scratch);
    int lower[MAX_EDGES];
    for (int i = 0; i < MAX_EDGES; i++)
        lower[i] = edge_order;
    fem_cell_kind kind = cell_kind_create(scratch, shape, order, lower, lower);
    const char *need = NULL;
    for (int i = 0; i < elements.count; i++)
        if (element_verdict(scratch, elements.items[i]->vtable, &kind, FEM_AFFINE, &need) != FEM_DECLINE)
            return true;
    return false;
}

/* How far the field's order can rise above the one given, on all these shapes. */
static int room_to_rise(PluginList elements, unsigned shapes, int order, int most)
{
    for (int rise = 1; rise <= most; rise++)
        for (unsigned shape = FEM_LINE; shape <= FEM_TET; shape *= 2)
            if (shapes & shape && !any_accepts(elements, (fem_shape)shape, order + rise, order))
                return rise - 1;
    return most;
}

/* Names the installed families whose order can rise by itself on these shapes. */
static void suggest_families(Registry *registry, const ModelField *field, unsigned shapes, int order,
                             Error *error)
{
    SCRATCH(scratch);
    PluginList all = registry_all(registry, FEM_KIND_ELEMENT, NULL);
    const char *able = "";
    for (int i = 0; i < all.count; i++) {
        const char *family = plugin_family(scratch, all.items[i]);
        PluginList members = {0};
        for (int k = 0; k < all.count; k++)
            if (strcmp(plugin_family(scratch, all.items[k]), family) == 0 &&
                element_carries(all.items[k]->vtable, field->unknown->kind, field->needs))
                *PUSH(scratch, members.items, members.count) = all.items[k];
        if (members.count && members.items[0] == all.items[i] && room_to_rise(members, shapes, order, 1))
            able = arena_print(scratch, "%s%s%s", able, *able ? ", " : "", family);
    }
    if (*able)
        error_hint(error, "of the installed elements, these are: %s", able);
}

static bool check_field(const Setup *setup, int field, int *highest_order, Error *error)
{
    const Adaptivity *wanted = &setup->variant->adaptivity;
    PluginList elements = setup->plugins->recipes[field].elements;
    unsigned shapes = mesh_shapes(setup->mesh);
    int order = setup->field_orders[field][0], first = setup->orders[0];
    const char *name = element_names(setup->model.arena,
                                     space_factor(setup->space, setup->model.fields[field].first_factor));
    if (shapes & FEM_QUAD && !any_accepts(elements, FEM_TRIA, order, order))
        return FAIL_AT(
            error, STATUS_BAD_INPUT, wanted->place,
            "local refinement joins quadrilaterals by triangles, which the element %s does not have\n"
            "list one for triangles beside it under `element`, or start from triangles",
            name);
    if (wanted->kind != ADAPT_HP || first >= *highest_order)
        return true;
    shapes |= shapes & FEM_QUAD ? FEM_TRIA : 0;
    *highest_order = first + room_to_rise(elements, shapes, order, *highest_order - first);
    if (*highest_order > first)
        return true;
    error_set(error, STATUS_BAD_INPUT, wanted->place,
              "hp needs an element whose order can differ from cell to cell, and %s is none", name);
    suggest_families(setup->plugins->recipes[field].registry, &setup->model.fields[field], shapes, order,
                     error);
    error_hint(error, "leave out `element`, or use adapt: h");
    return false;
}

bool adaptability_check(const Setup *setup, int *highest_order, Error *error)
{
    const Adaptivity *wanted = &setup->variant->adaptivity;
    TRY(balances_check(&setup->model, wanted->place, error));
    if (wanted->dofs && setup->space->dof_count > wanted->dofs)
        return FAIL_AT(error, STATUS_BAD_INPUT, wanted->place,
                       "the first pass has %d DOFs already, and `dofs` allows %d\nraise it, or start from a "
                       "coarser mesh",
                       setup->space->dof_count, wanted->dofs);
    *highest_order = HIGHEST_ORDERS[setup->mesh->dimension];
    for (int i = 0; i < setup->model.field_count; i++)
        TRY(setup->plugins->recipes[i].constant || check_field(setup, i, highest_order, error));
    return true;
}
