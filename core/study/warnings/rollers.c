/* Rollers do not keep a ball from turning. Its mesh is not quite round, though, so the system is regular, and
 * the errors of the normals decide how far it turns. */
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "base/dense.h"
#include "form/motions.h"
#include "form/terms.h"
#include "mesh/part.h"
#include "study/warnings.h"

/* The part of a motion that the supports must block, in the L2 norm over them. */
static const double LEAST_BLOCKED = 0.02;

static bool is_curved(const Mesh *mesh, Sides sides)
{
    for (int i = 0; i < sides.count; i++)
        if (mesh_degree(mesh, sides.items[i].cell) > 1)
            return true;
    return false;
}

/* Whether nothing but conditions on facets can hold the field, and one of them is a curved roller. */
static bool rests_on_rollers(const System *system, const ModelField *field)
{
    const Model *model = system->model;
    const Form *form = NULL;
    for (int k = 0; (form = model_stiffness_form(model, k)); k++)
        for (int i = 0; i < form->count; i++)
            if (jet_order(form->terms[i].trial) == 0 && field_of_jet(model, form->terms[i].trial) == field)
                return false;
    bool found = false;
    for (int i = 0; i < model->boundary_count; i++) {
        const Essential *essential = &model->boundaries[i].essential;
        if (model->boundaries[i].factor != field->first_factor || essential->trace_count == 0)
            continue;
        if (mesh_any(model->mesh, system->supports[i].beside_parts.count > 0))
            return false;
        found |= essential->traces[0].component == FEM_NORMAL &&
                 is_curved(model->mesh, system->supports[i].facets);
    }
    return mesh_any(model->mesh, found);
}

/* A direction other than the normal or an axis gives 0. */
static const Expr *part_of(const Model *model, const ModelField *field, const Motion *motion, int direction)
{
    const Expr *sum = number(model, 0);
    for (int axis = 0; axis < field->components; axis++) {
        const Expr *component = motion->components[field_component(field, axis)];
        const Expr *share =
            direction == FEM_NORMAL ? normal(model, axis) : number(model, direction == FEM_X + axis);
        sum = component ? expr_add(sum, expr_multiply(share, component)) : sum;
    }
    return sum;
}

/* The product of what a support blocks of two motions, less the least that it should. */
static const Expr *margin_of(const Model *model, const Motions *motions, const Essential *essential, int i,
                             int j)
{
    const Expr *sum = number(model, 0);
    for (int k = -motions->field->components; k < essential->trace_count; k++) {
        int direction = k < 0 ? FEM_X - 1 - k : (int)essential->traces[k].component;
        const Expr *product = expr_multiply(part_of(model, motions->field, &motions->items[i], direction),
                                            part_of(model, motions->field, &motions->items[j], direction));
        sum = expr_add(sum, expr_scale(k < 0 ? -LEAST_BLOCKED * LEAST_BLOCKED : 1, product));
    }
    return sum;
}

/* It is negative if some combination of the motions is blocked too little. */
static bool find_least_margin(const System *system, const Motions *motions, double *least, Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    int count = motions->count, size = count * count;
    double margins[MAX_MOTIONS * MAX_MOTIONS] = {0}, sums[MAX_MOTIONS * MAX_MOTIONS], values[MAX_MOTIONS];
    for (int i = 0; i < model->boundary_count; i++) {
        const Boundary *boundary = &model->boundaries[i];
        Sides facets = system->supports[i].facets;
        if (boundary->factor != motions->field->first_factor || !boundary->essential.trace_count ||
            !mesh_any(model->mesh, facets.count > 0))
            continue;
        const Expr *integrands[MAX_MOTIONS * MAX_MOTIONS];
        for (int k = 0; k < size; k++)
            integrands[k] = margin_of(model, motions, &boundary->essential, k / count, k % count);
        TRY(integrate_sides(system->space, facets, integrand_points(scratch, system->space, size, integrands),
                            (Integrands){size, integrands, NULL, &model->formulas}, sums, error));
        dense_add_scaled((size_t)size, 1, sums, margins);
    }
    dense_eigenvalues(count, margins, values);
    *least = values[0];
    return true;
}

bool diagnose_rollers(const System *system, const Observer *observer, Error *error)
{
    const Model *model = system->model;
    if (model->problem->eigenvalues || model->mesh->periodicity)
        return true;
    for (const ModelField *field = model->fields; field < model->fields + model->field_count; field++) {
        if (field->value.rank != 1 || !field_has_motions(field) || !rests_on_rollers(system, field))
            continue;
        Motions motions;
        motions_of_constants(model, field, &motions);
        motions_add_linear(model, &motions);
        double margin = 0;
        TRY(motions.count <= field->components || find_least_margin(system, &motions, &margin, error));
        if (margin < 0)
            observer_warn(
                observer, model->problem->place,
                "the rollers hardly keep '%s' from a rigid motion, so the errors of the mesh may decide it\n"
                "a round body can turn in its seat: add a `value` that stops it",
                field->unknown->name.text);
    }
    return true;
}
