#include "assembly/linear_forces.h"
#include "assembly/integrals.h"
#include "assembly/partial.h"
#include "formula/structure.h"
#include "mesh/part.h"
#include "space/state.h"

struct LinearForces {
    const Space *space;
    PartialOperator *operators[MAX_RATE + 1]; /* by rate */
    double *product;
};

static bool are_linear(const Operator *forces)
{
    for (int i = 0; i < forces->count; i++)
        for (int k = 0; k < forces->integrals[i].form.count; k++) {
            const Expr *force = forces->integrals[i].form.terms[k].coefficient;
            TRY(expr_parts(force, VARIABLE_STATE, VARIABLE_TEST - 1) == PART_LINEAR &&
                !expr_uses(force, VARIABLE_TIME, VARIABLE_RATE_FACTOR));
        }
    return true;
}

static Form derivative_by(Arena *arena, const Form *forces, int rate)
{
    Form form = {0};
    for (const Term *term = forces->terms; term < forces->terms + forces->count; term++) {
        int *variables = NULL, count = expr_variables(arena, term->coefficient, state_variable(rate, 0),
                                                      state_variable(rate + 1, 0) - 1, &variables);
        for (int k = 0; k < count; k++)
            form_add(arena, &form, term->test, jet_of_variable(variables[k]),
                     expr_derivative(term->coefficient, variables[k]));
    }
    return form;
}

LinearForces *linear_forces_create(Arena *arena, const Operator *forces)
{
    SCRATCH(scratch);
    const Space *space = forces->space;
    if (mesh_any(space->mesh, !are_linear(forces)))
        return NULL;
    LinearForces linear = {.space = space};
    for (int rate = 0; rate <= space->state->highest_rate; rate++) {
        Operator *op = operator_create(arena, space, forces->suspects, forces->extra_degree);
        for (int i = 0; i < forces->count; i++)
            operator_add_like(op, derivative_by(scratch, &forces->integrals[i].form, rate),
                              &forces->integrals[i]);
        if (!partial_create(arena, op, &linear.operators[rate], &(Error){0}))
            return NULL;
    }
    linear.product = NEW(arena, space->dof_count, double);
    return COPY(arena, &linear, 1, LinearForces);
}

/* As a rate does at the start of Euler's step. */
static bool vanishes(const Space *space, const double *vector)
{
    int dof = 0;
    while (dof < space->dof_count && vector[dof] == 0)
        dof++;
    return !mesh_any(space->mesh, dof < space->dof_count);
}

bool linear_forces_subtract(const LinearForces *forces, const double *load, double *rest, Error *error)
{
    const Space *space = forces->space;
    for (int rate = 0; rate <= space->state->highest_rate; rate++) {
        if (rate > 0 && vanishes(space, space->state->dofs[rate]))
            continue;
        double *product = rate == 0 ? rest : forces->product;
        TRY(partial_apply(forces->operators[rate], space->state->dofs[rate], product, error));
        const double *before = rate == 0 ? load : rest;
#pragma omp simd
        for (int dof = 0; dof < space->dof_count; dof++)
            rest[dof] = before[dof] - product[dof];
    }
    return true;
}
