/* It solves u - L^2 Laplace u = f in each component, with L the size of the mesh and f a ramp. */
#include "analysis/smooth_start.h"
#include "form/terms.h"
#include "mesh/vectors.h"
#include "parallel/halo.h"

static const Expr *ramp_across(const Model *model, Box box)
{
    const Expr *ramp = number(model, 1);
    for (int axis = 0; axis < model->mesh->space_dimension; axis++)
        ramp = expr_add(ramp,
                        expr_scale(0.3 / (axis + 1) / box_extent(box),
                                   expr_subtract(coordinate(model, axis), number(model, box.low.x[axis]))));
    return ramp;
}

static void add_factor(Arena *arena, const System *system, int index, Form *stiffness, Form *load)
{
    const Model *model = system->model;
    const Space *factor = space_factor(system->space, index);
    Box box = mesh_box(model->mesh);
    double size = halo_max_norm(factor->halo, (size_t)factor->dof_count,
                                system->constraints.values + factor->first_dof);
    for (int component = 0; component < factor->components; component++) {
        int value = index * JET_COUNT + jet_of(component, D_VALUE);
        form_add(arena, load, value, NO_TRIAL, expr_scale(size > 0 ? size : 1, ramp_across(model, box)));
        form_add(arena, stiffness, value, value, number(model, 1));
        for (int axis = 0; axis < model->mesh->space_dimension; axis++)
            form_add(arena, stiffness, value + D_X + axis, value + D_X + axis,
                     number(model, box_extent(box) * box_extent(box)));
    }
}

bool smooth_start(Arena *arena, const System *system, const fem_solver *plugin, double **dofs, Error *error)
{
    SCRATCH(scratch);
    Form stiffness = {0}, source = {0};
    for (int i = 0; i < space_factor_count(system->space); i++) {
        if (model_field_of(system->model, i)->traits.on_facets)
            return FAIL(error, STATUS_UNSOLVABLE, "a field on the facets has no smooth start");
        add_factor(scratch, system, i, &stiffness, &source);
    }
    double *load = NEW(scratch, system->space->dof_count, double);
    *dofs = COPY(arena, system->constraints.values, system->space->dof_count, double);
    LinearSolver solver = {arena_children(scratch, 1), plugin, .path = PATH_FAST};
    return operator_apply(system_operator(scratch, system, &source), NULL, load, error) &&
           linear_factorise(&solver, system_operator(scratch, system, &stiffness), &system->constraints,
                            error) &&
           linear_solve(&solver, load, *dofs, error);
}
