#include "run/fields.h"
#include "form/motions.h"
#include "formula/structure.h"
#include <string.h>

static bool is_continuous(const Model *model, const Observable *observable)
{
    SCRATCH(scratch);
    for (int i = 0; i < observable->count; i++) {
        int *variables = NULL, count = expr_variables(scratch, observable->components[i], VARIABLE_REGION,
                                                      VARIABLE_TEST - 1, &variables);
        for (int k = 0; k < count; k++) {
            if (variables[k] == VARIABLE_TIME)
                continue;
            int jet = jet_of_variable(variables[k]);
            const ModelField *field =
                variables[k] >= VARIABLE_JET ? model_field_of(model, jet_factor(jet)) : NULL;
            if (!field ||
                (field->unknown->kind != KIND_CONSTANT && jet_order(jet) > field->traits.smoothness))
                return false;
        }
    }
    return true;
}

/* No polynomial shows a split cell in full; twice its degree comes close. */
static const uint8_t *find_degrees(Arena *arena, const Space *space)
{
    uint8_t *of_kinds = NEW(arena, space->kind_count, uint8_t),
            *degrees = NEW(arena, space->mesh->cell_count, uint8_t);
    for (int i = 0; i < space->kind_count; i++) {
        const Kind *kind = &space->kinds[i];
        of_kinds[i] = (uint8_t)kind->degree;
        for (int factor = 0; factor < kind_factor_count(kind); factor++) {
            const Expansion *expansion = &kind_factor(kind, factor)->basis->expansion;
            int degree = expansion->degree * (expansion->piece_count ? 2 : 1);
            of_kinds[i] = (uint8_t)(degree > of_kinds[i] ? degree : of_kinds[i]);
        }
    }
    for (int cell = 0; cell < space->mesh->cell_count; cell++)
        degrees[cell] = of_kinds[space->cell_kinds[cell]];
    return degrees;
}

const char *unused_field_name(Arena *arena, const Field *fields, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (strcmp(fields[i].name, name) == 0)
            return unused_field_name(arena, fields, count, arena_print(arena, "%s_", name));
    return name;
}

typedef struct {
    Arena *arena;
    const Model *model;
    const double *vector; /* of the fields that are added next */
    int mode;             /* likewise */
    int count, source_count;
    Field *fields;
    FieldSource *sources;
} FieldList;

/* The first unknown's error and modes go without its name. */
static const char *name_field(const FieldList *list, FieldRole role, const char *subject)
{
    Arena *arena = list->arena;
    const char *suffix = subject == list->model->observables->name ? "" : arena_print(arena, "_%s", subject);
    if (role == FIELD_SPURIOUS)
        return "spurious_mode";
    if (list->mode)
        return arena_print(arena, "mode_%d%s", list->mode, suffix);
    return role == FIELD_ERROR
               ? unused_field_name(arena, list->fields, list->count, arena_print(arena, "error%s", suffix))
               : subject;
}

static void add_field(FieldList *list, FieldRole role, const Observable *observable)
{
    if (observable->count == 0)
        return;
    Field field = {name_field(list, role, observable->name),
                   role,
                   observable->name,
                   list->mode,
                   observable->rank,
                   observable->count,
                   observable->columns,
                   observable->rank == RANK_VECTOR && observable->count == list->model->mesh->space_dimension,
                   is_continuous(list->model, observable)};
    *PUSH(list->arena, list->fields, list->count) = field;
    *PUSH(list->arena, list->sources, list->source_count) = (FieldSource){*observable, list->vector};
}

/* The unknowns, and what the case derives from them. */
static void add_chosen(FieldList *list)
{
    const Model *model = list->model;
    int before = list->count;
    for (int i = 0; i < model->field_count; i++)
        add_field(list, FIELD_UNKNOWN, &model->observables[i]);
    for (int i = model->observable_count - model->problem->derived.count; i < model->observable_count; i++)
        add_field(list, FIELD_DERIVED, &model->observables[i]);
    if (list->count == before) /* all live on the facets, so pictures have only the mesh to show */
        add_field(
            list, FIELD_DERIVED,
            &(Observable){"h", RANK_SCALAR, 1, .components = {expr_variable(model->algebra, VARIABLE_SIZE)}});
}

/* What the equation derives, and the errors. */
static void add_others(FieldList *list)
{
    const Model *model = list->model;
    for (int i = model->field_count; i < model->observable_count - model->problem->derived.count; i++)
        add_field(list, FIELD_DERIVED, &model->observables[i]);
    for (int i = 0; i < model->field_count && model->exact[0]; i++) {
        Observable error = model->observables[i];
        for (int k = 0; k < error.count; k++)
            error.components[k] =
                expr_subtract(error.components[k], model->exact[field_component(&model->fields[i], k)]);
        add_field(list, FIELD_ERROR, &error);
    }
}

static Solution solution_of_fields(Arena *arena, const Setup *setup, FieldList list, int chosen_count)
{
    Solution solution = {
        .mesh = setup->space->mesh,
        .undeformed = setup->undeformed == setup->mesh ? NULL : setup->undeformed,
        .orders = setup->orders,
        .degrees = find_degrees(arena, setup->space),
        .field_count = list.count,
        .fields = list.fields,
        .chosen_count = chosen_count,
        .factor_count = space_factor_count(setup->space),
        .source = COPY(arena, (&(SolutionSource){&setup->system, list.sources}), 1, SolutionSource)};
    for (int i = 0; i < list.count; i++)
        solution.component_count += list.fields[i].components;
    return solution;
}

Solution solution_of_vector(Arena *arena, const Setup *setup, const double *vector)
{
    int mode_count = setup->model.problem->eigenvalues;
    FieldList list = {arena, &setup->model, vector, .mode = mode_count > 0};
    add_chosen(&list);
    int chosen_count = list.count;
    while (list.mode < mode_count) {
        list.vector += setup->space->dof_count, list.mode++;
        add_chosen(&list);
    }
    if (!mode_count)
        add_others(&list);
    return solution_of_fields(arena, setup, list, chosen_count);
}

Solution solution_of_spurious_mode(Arena *arena, const Setup *setup, const double *vector)
{
    FieldList list = {arena, &setup->model, .vector = vector};
    add_field(&list, FIELD_SPURIOUS, &setup->model.observables[1]);
    return solution_of_fields(arena, setup, list, 1);
}

bool solution_is_displacement(const Solution *solution)
{
    return model_is_solid(solution->source->system->model);
}

bool solution_matrices(Arena *arena, const Solution *solution, SparseMatrix *stiffness, SparseMatrix *mass,
                       Error *error)
{
    SCRATCH(scratch);
    const System *system = solution->source->system;
    CellMatrices stiffnesses = operator_matrices(system_stiffness(scratch, system, 0), NULL);
    CellMatrices masses = operator_matrices(system_mass(scratch, system), NULL);
    return sparse_assemble(arena, &stiffnesses, stiffness, error) &&
           sparse_assemble(arena, &masses, mass, error);
}

bool solution_load(Arena *arena, const Solution *solution, double **load, Error *error)
{
    return system_load(arena, solution->source->system, 0, load, error);
}

static void sketch_functional(const Basis *basis, const Functional *functional, DofSketch *sketch)
{
    const Functionals *all = &basis->functionals;
    fem_entity entity = functional->entity;
    sketch->entity_dimension =
        entity.dimension == INTERIOR ? shape_of(basis->cell.shape)->dimension : entity.dimension;
    sketch->entity = entity.index;
    sketch->moment = functional->moment;
    const PointEvaluation *evaluation = &all->evaluations[functional->summands[0].evaluation];
    if (functional->moment)
        shape_entity_point(basis->cell.shape, entity,
                           shape_of(shape_entity(basis->cell.shape, entity)->shape)->centre, sketch->point);
    else
        memcpy(sketch->point, all->points.points + 3 * evaluation->point, sizeof sketch->point);
    sketch->derivative_order = (evaluation->along[0] != FEM_NONE) + (evaluation->along[1] != FEM_NONE);
    const fem_direction directions[] = {evaluation->component, evaluation->along[0], evaluation->along[1]};
    for (int i = 0; i < COUNT_OF(directions); i++) {
        sketch->normal |= directions[i] == FEM_NORMAL;
        sketch->tangential |= directions[i] == FEM_TANGENT;
    }
}

ElementSketch solution_sketch(Arena *arena, const Solution *solution, int factor, int cell)
{
    const Space *space = space_factor(solution->source->system->space, factor);
    const Basis *basis = space_kind(space, cell)->basis;
    int count = space->recipe.constant ? 0 : basis->dof_count;
    DofSketch *dofs = NEW(arena, count, DofSketch);
    for (int dof = 0; dof < count; dof++) {
        dofs[dof] = (DofSketch){.global = space->first_dof + space_dofs(space, cell)[dof],
                                .sign = dof_sign(space, cell, dof)};
        sketch_functional(basis, &basis->functionals.items[dof], &dofs[dof]);
    }
    return (ElementSketch){basis->element->name,
                           basis->cell.order,
                           count,
                           dofs,
                           space->mesh->dimension == 2 ? basis->expansion.piece_count : 0,
                           basis->expansion.corners};
}
