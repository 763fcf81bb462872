#include "assembly/system.h"
#include "assembly/chosen_rules.h"
#include "assembly/jumps.h"
#include "assembly/materials.h"
#include "base/dense.h"
#include "mesh/part.h"
#include "space/interpolate.h"
#include <string.h>

static bool find_constraints(Arena *arena, System *system, const Observer *observer, Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    Essential *conditions = NULL;
    int count = 0;
    for (int i = 0; i < 2 * model->boundary_count; i++) {
        Essential essential = model->boundaries[i / 2].essential;
        const Support *support = &system->supports[i / 2];
        essential.factor = model->boundaries[i / 2].factor;
        essential.sides = i % 2 ? support->beside_parts : support->facets;
        essential.parts = i % 2 ? support->parts : NULL;
        if (essential.trace_count && essential.sides.count)
            *PUSH(scratch, conditions, count) = essential;
    }
    return essential_constraints(arena, system->space, conditions, count, &model->formulas, observer,
                                 &system->constraints, error);
}

bool system_update_essential(const System *system, Error *error)
{
    SCRATCH(scratch);
    System now = *system;
    TRY(find_constraints(scratch, &now, NULL, error));
    memcpy(system->constraints.values, now.constraints.values,
           (size_t)system->space->dof_count * sizeof(double));
    return true;
}

bool system_interpolate(const System *system, const Expr *const *components, Sides cells, double *vector,
                        Error *error)
{
    for (int i = 0; i < space_factor_count(system->space); i++) {
        const Space *factor = space_factor(system->space, i);
        const Expr *function[MAX_COMPONENTS];
        bool given = false;
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            const Expr *component = components[i * MAX_COMPONENTS + k];
            function[k] = component ? component : expr_number(system->model->algebra, 0);
            given |= component != NULL;
        }
        TRY(!given || space_interpolate(factor, function, cells, &system->model->formulas,
                                        vector + factor->first_dof, error));
    }
    return true;
}

bool system_interpolate_all(const System *system, const Expr *const *components, double *vector, Error *error)
{
    bool done = system_interpolate(system, components, all_cells(system->space), vector, error);
    return !mesh_is_partial(system->space->mesh)
               ? done
               : ranks_agree(done, error) && halo_update(system->space->halo, vector, error);
}

bool system_restart(const System *system, Error *error)
{
    State *state = system->state;
    state->time = system->model->problem->time.start, state->rate_factor = 0;
    for (int rate = 0; rate <= state->highest_rate; rate++)
        memset(state->dofs[rate], 0, (size_t)state->dof_count * sizeof(double));
    for (int rate = 0; rate == 0 || rate < state->highest_rate; rate++)
        TRY(system_interpolate_all(system, system->model->initial[rate], state->dofs[rate], error));
    return true;
}

bool system_create(Arena *arena, const Model *model, const Space *space, const Observer *observer,
                   System *system, Error *error)
{
    *system = (System){model, space, .state = space->state};
    TRY(!system->state || system_restart(system, error));
    if (model->facets.stiffness.count || model->facets.load.count)
        TRY_AT(interior_sides(arena, space->mesh, &system->facets, error), error, model->problem->place);
    if (model->cell_boundaries.stiffness.count || model->cell_boundaries.load.count)
        system->cell_boundaries = all_sides(arena, space->mesh);
    return rules_check(model, space, observer, error) && materials_check(model, space, false, error) &&
           supports_find(arena, model, space, observer, &system->supports, error) &&
           find_constraints(arena, system, observer, error);
}

Operator *system_operator(Arena *arena, const System *system, const Form *form)
{
    Operator *op = operator_create(arena, system->space, &system->model->formulas, 0);
    operator_add(op, form, all_cells(system->space));
    return op;
}

static void add_on_support(Operator *op, const Form *form, const Support *support)
{
    operator_add(op, form, support->facets);
    operator_add(op, form, support->spots);
}

static Operator *with_boundary_terms(Arena *arena, const System *system, const Form *form)
{
    Operator *op = system_operator(arena, system, form);
    for (int i = 0; i < system->model->boundary_count; i++)
        add_on_support(op, &system->model->boundaries[i].stiffness, &system->supports[i]);
    return op;
}

/* As integrals of their own, so that each form has the quadrature that it has alone. */
static void add_mass(const System *system, double factor, Operator *op)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    for (int i = -1; i < model->boundary_count; i++) {
        Form scaled = {0};
        form_add_form(scratch, &scaled, factor, i < 0 ? &model->mass : &model->boundaries[i].mass);
        add_on_support(op, &scaled,
                       i < 0 ? &(Support){.facets = all_cells(system->space)} : &system->supports[i]);
    }
}

Operator *system_stiffness(Arena *arena, const System *system, double shift)
{
    const Model *model = system->model;
    Operator *op = with_boundary_terms(arena, system, &model->stiffness);
    operator_add(op, &model->facets.stiffness, system->facets);
    operator_add(op, &model->cell_boundaries.stiffness, system->cell_boundaries);
    add_mass(system, -shift, op);
    return op;
}

Operator *system_mass(Arena *arena, const System *system)
{
    Operator *op = operator_create(arena, system->space, &system->model->formulas, 0);
    add_mass(system, 1, op);
    return op;
}

Operator *system_springs(Arena *arena, const System *system)
{
    SCRATCH(scratch);
    const Form *stiffness = &system->model->stiffness;
    Form form = {0};
    for (int i = 0; i < stiffness->count; i++)
        if (jet_order(stiffness->terms[i].trial) == 0)
            form_add(scratch, &form, stiffness->terms[i].test, stiffness->terms[i].trial,
                     stiffness->terms[i].coefficient);
    return with_boundary_terms(arena, system, &form);
}

Operator *system_forces(Arena *arena, const System *system)
{
    const Model *model = system->model;
    Operator *op = operator_create(arena, system->space, &model->formulas, 0);
    operator_add_forces(op, &model->stiffness, all_cells(system->space));
    operator_add_forces(op, &model->facets.stiffness, system->facets);
    operator_add_forces(op, &model->cell_boundaries.stiffness, system->cell_boundaries);
    for (int i = 0; i < model->boundary_count; i++) {
        operator_add_forces(op, &model->boundaries[i].stiffness, system->supports[i].facets);
        operator_add_forces(op, &model->boundaries[i].stiffness, system->supports[i].spots);
    }
    return op;
}

Operator *system_loads(Arena *arena, const System *system, int extra_degree)
{
    const Model *model = system->model;
    Operator *op = operator_create(arena, system->space, &model->formulas, extra_degree);
    operator_add(op, &model->load, all_cells(system->space));
    operator_add(op, &model->facets.load, system->facets);
    operator_add(op, &model->cell_boundaries.load, system->cell_boundaries);
    for (int i = 0; i < model->boundary_count; i++)
        add_on_support(op, &model->boundaries[i].load, &system->supports[i]);
    if (model->load_is_derived && !system->facets.count &&
        !system->cell_boundaries.count) /* else the jumps are theirs */
        jumps_add(arena, model, system->space->mesh, op);
    return op;
}

bool system_given_load(Arena *arena, const System *system, int extra_degree, double **load, Error *error)
{
    SCRATCH(scratch);
    *load = NEW(arena, system->space->dof_count, double);
    return operator_apply(system_loads(scratch, system, extra_degree), NULL, *load, error);
}

bool system_load(Arena *arena, const System *system, int extra_degree, double **load, Error *error)
{
    SCRATCH(scratch);
    TRY(system_given_load(arena, system, extra_degree, load, error));
    if (!system->state)
        return true;
    size_t size = (size_t)system->space->dof_count;
    double *forces = NEW(scratch, size, double), *linear = NEW(scratch, size, double);
    TRY(operator_apply(system_forces(scratch, system), NULL, forces, error) &&
        operator_apply(system_stiffness(scratch, system, 0), system->state->dofs[0], linear, error));
    dense_add_scaled(size, -1, forces, linear);
    dense_add_scaled(size, 1, linear, *load);
    return true;
}
