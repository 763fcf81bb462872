#include "measure/integrals.h"
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "form/terms.h"
#include "mesh/groups.h"
#include "mesh/part.h"
#include <string.h>

Quantity quantity_like(const Observable *observable)
{
    return (Quantity){observable->name, observable->rank, observable->count, .columns = observable->columns};
}

bool fields_integrate(const System *system, const double *solution, Run *run, Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    const Expr *exprs[MAX_FIELDS * MAX_OBSERVED + 1] = {number(model, 1)};
    Form means = {0};
    int count = 1;
    for (int field = 0; field < model->field_count; field++) {
        form_add(scratch, &means, model->fields[field].first_factor * JET_COUNT, NO_TRIAL, exprs[0]);
        for (int i = 0; i < model->observables[field].count; i++)
            exprs[count++] = model->observables[field].components[i];
    }
    double *sums = NEW(scratch, count, double);
    TRY(integrate_cells(system->space, form_points(scratch, system->space, &means, 0),
                        (Integrands){count, exprs, solution, &model->formulas}, sums, error));
    run->measure = *sums++;
    for (int field = 0; field < model->field_count && !model->problem->eigenvalues; field++) {
        Quantity integral = quantity_like(&model->observables[field]);
        integral.name = "integral";
        for (int i = 0; i < integral.count; i++)
            integral.values[i] = *sums++;
        run->integral = field == 0 ? integral : run->integral;
        if (run->fields)
            run->fields[field].integral = integral;
    }
    return true;
}

static Sides cells_of(Arena *arena, const Mesh *mesh, const Group **groups, int group_count)
{
    bool *named = NEW(arena, mesh->group_count, bool), *wanted = NEW(arena, mesh->region_count, bool);
    for (int i = 0; i < group_count; i++)
        named[groups[i] - mesh->groups] = true;
    for (int region = 0; region < mesh->region_count; region++)
        for (int i = 0; i < mesh->regions[region].group_count; i++)
            wanted[region] |= named[mesh->regions[region].groups[i]];
    Side *items = NEW(arena, mesh->cell_count, Side);
    int count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (wanted[mesh_region(mesh, cell)])
            items[count++] = (Side){cell, WHOLE_CELL};
    return (Sides){count, .items = items};
}

/* Each once. */
static Sides facets_of(Arena *arena, const Mesh *mesh, const Group **groups, int group_count)
{
    bool *taken = NEW(arena, mesh_facet_count(mesh), bool);
    Side *items = NULL;
    int count = 0;
    for (int i = 0; i < group_count; i++)
        for (int k = 0; k < groups[i]->count; k++) {
            int facet = groups[i]->entities[k];
            if (!taken[facet])
                *PUSH(arena, items, count) = side_of_facet(mesh, facet);
            taken[facet] = true;
        }
    sides_sort(count, items);
    return (Sides){count, .items = items};
}

static bool uses_normal(const Observable *integrand)
{
    for (int i = 0; i < integrand->count; i++)
        if (expr_uses(integrand->components[i], VARIABLE_NX, VARIABLE_NZ))
            return true;
    return false;
}

/* NULL if it uses none. */
static const ModelField *facet_field_in(const Model *model, const Observable *integrand)
{
    for (const ModelField *field = model->fields; field < model->fields + model->field_count; field++) {
        int first = VARIABLE_JET + field->first_factor * JET_COUNT;
        for (int i = 0; field->traits.on_facets && i < integrand->count; i++)
            if (expr_uses(integrand->components[i], first, first + field->factor_count * JET_COUNT - 1))
                return field;
    }
    return NULL;
}

static bool reaches_inside(const Mesh *mesh, Sides facets)
{
    SCRATCH(scratch);
    return mesh_any(mesh, outer_sides(scratch, mesh, facets).count < facets.count);
}

static bool find_domain(Arena *arena, const System *system, Name name, const Observable *integrand,
                        Sides *sides, Error *error)
{
    const Space *space = system->space;
    const Mesh *mesh = space->mesh;
    if (!name.text || strcmp(name.text, "all") == 0) {
        *sides = name.text ? boundary_sides(arena, mesh) : all_cells(space);
        return true;
    }
    const Group **groups = NULL;
    int count = 0;
    TRY(mesh_find_domains(arena, mesh, name, &groups, &count, error));
    bool is_region = groups[0]->dimension == mesh->dimension;
    *sides = (is_region ? cells_of : facets_of)(arena, mesh, groups, count);
    const ModelField *on_facets = is_region ? facet_field_in(system->model, integrand) : NULL;
    if (on_facets)
        return FAIL_AT(error, STATUS_BAD_INPUT, name.place,
                       "'%s' is a region, but '%s' lives on the facets\nintegrate it over a boundary",
                       name.text, on_facets->unknown->name.text);
    if (!uses_normal(integrand) || (!is_region && !reaches_inside(mesh, *sides)))
        return true;
    return FAIL_AT(error, STATUS_BAD_INPUT, name.place,
                   "'%s' %s, where there is no outward normal\nwrite the integrand without it", name.text,
                   is_region ? "is a region" : "lies inside the mesh");
}

bool integrals_check(const System *system, Error *error)
{
    Measurands wanted = system->model->problem->integrals;
    for (int i = 0; i < wanted.count; i++) {
        SCRATCH(scratch);
        TRY(find_domain(scratch, system, wanted.items[i].group, &system->model->integrals[i], &(Sides){0},
                        error));
    }
    return true;
}

/* The same facet from its second cell, if it has one. */
static Side opposite_side(const Mesh *mesh, Side side)
{
    int facet = mesh_facets_of(mesh, side.cell)[side.facet];
    Side other = {mesh->facet_cells[2 * (size_t)facet + 1], 0};
    while (other.cell >= 0 && mesh_facets_of(mesh, other.cell)[other.facet] != facet)
        other.facet++;
    return other.cell >= 0 ? other : side;
}

/* On a facet inside the mesh, an integrand has the mean of its values in the cells there. */
static bool integrate(const System *system, Sides sides, Integrands integrands, double *sums, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = system->space->mesh;
    Points points = integrand_points(scratch, system->space, integrands.count, integrands.exprs);
    TRY(integrate_sides(system->space, sides, points, integrands, sums, error));
    bool on_facets = sides.count > 0 && side_at(sides, 0).facet != WHOLE_CELL;
    if (!reaches_inside(mesh, on_facets ? sides : (Sides){0}))
        return true;
    Side *opposites = NEW(scratch, sides.count, Side);
    for (int i = 0; i < sides.count; i++)
        opposites[i] = opposite_side(mesh, sides.items[i]);
    sides_sort(sides.count, opposites);
    double others[MAX_OBSERVED];
    TRY(integrate_sides(system->space, (Sides){sides.count, .items = opposites}, points, integrands, others,
                        error));
    for (int i = 0; i < integrands.count; i++)
        sums[i] = (sums[i] + others[i]) / 2;
    return true;
}

bool potential_measure(const System *system, const double *solution, Run *run, Error *error)
{
    const Model *model = system->model;
    return !model->potential ||
           integrate(system, all_cells(system->space),
                     (Integrands){1, &model->potential, solution, &model->formulas}, &run->potential, error);
}

bool integrals_measure(Arena *arena, const System *system, const double *solution, Run *run, Error *error)
{
    const Model *model = system->model;
    Measurands wanted = model->problem->integrals;
    Quantity *integrals = NEW(arena, wanted.count, Quantity);
    for (int i = 0; i < wanted.count; i++) {
        SCRATCH(scratch);
        const Observable *integrand = &model->integrals[i];
        Sides sides;
        integrals[i] = quantity_like(integrand);
        TRY(find_domain(scratch, system, wanted.items[i].group, integrand, &sides, error));
        TRY(integrate(system, sides,
                      (Integrands){integrand->count, integrand->components, solution, &model->formulas},
                      integrals[i].values, error));
    }
    run->integral_count = wanted.count, run->integrals = integrals;
    return true;
}
