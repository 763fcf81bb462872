/* The cell Péclet number is |b| h / (2 p a), with the cell's width h and the diffusivity a both taken along
 * the velocity b. Above 1, Galerkin's method answers a layer with oscillations. */
#include "base/dense.h"
#include "form/terms.h"
#include "mesh/part.h"
#include "study/warnings.h"
#include "study/warnings/rating.h"
#include <math.h>

/* These follow the velocity among the rated values: b . a b, and the capacity over the span of time. */
enum { DIFFUSIVITY = 3, INERTIA };

static double peclet_number(const Space *space, int cell, const double *values)
{
    const Mesh *mesh = space->mesh;
    const Kind *kind = space_kind(space, cell);
    double low = INFINITY, high = -INFINITY, speed_squared = dense_dot(3, values, values);
    for (int i = 0; i < shape_of(kind->shape)->vertex_count; i++) {
        double along = dense_dot((size_t)mesh->space_dimension, values,
                                 mesh_point(mesh, mesh_vertices_of(mesh, cell)[i]));
        low = fmin(low, along), high = fmax(high, along);
    }
    if (speed_squared == 0)
        return 0;
    /* A flow that crosses less than a cell in all that time builds no layer. */
    double reach = (high - low) / fmax(kind->basis->cell.order, 1);
    if (fabs(values[INERTIA]) * reach > speed_squared)
        return 0;
    return reach * speed_squared / (2 * fabs(values[DIFFUSIVITY]));
}

static const Expr *term_of(const Model *model, int component, int test, int trial)
{
    const Expr *coefficient = form_term(&model->stiffness, jet_of(component, test), jet_of(component, trial));
    return coefficient ? coefficient : number(model, 0);
}

/* Whether an expression reads one of these derivatives of the component at the state. */
static bool reads(const Expr *expr, int component, int first, int last)
{
    return expr_uses(expr, state_variable(0, jet_of(component, first)),
                     state_variable(0, jet_of(component, last)));
}

/* A diffusivity that depends on the field gives the tangent such a term too, though nothing flows. */
static const Expr *carried_flux(const Model *model, int component, int axis)
{
    const Expr *term = term_of(model, component, D_X + axis, D_VALUE);
    return reads(term, component, D_X, D_X + 2) ? number(model, 0) : term;
}

/* The skew part of the terms with one derivative, as far as it lies in the cell. */
static const Expr *velocity(const Model *model, int component, int axis)
{
    const Expr *sum = number(model, 0);
    for (int other = 0; other < 3; other++) {
        const Expr *share = model->embedded
                                ? expr_variable(model->algebra, VARIABLE_PROJECTOR + 3 * axis + other)
                                : number(model, axis == other);
        const Expr *skew = expr_subtract(term_of(model, component, D_VALUE, D_X + other),
                                         carried_flux(model, component, other));
        sum = expr_add(sum, expr_multiply(share, skew));
    }
    return sum;
}

/* Returns false if nothing convects the component, or if it is purely carried along in time, without layers.
 */
static bool rate_component(const Model *model, int component, Rating *rating)
{
    *rating = (Rating){INERTIA + 1, {[DIFFUSIVITY] = number(model, 0), number(model, 0)}, peclet_number};
    const TimeSpan *span = &model->problem->time;
    if (span->given)
        rating->exprs[INERTIA] =
            expr_scale(1 / (span->end - span->start),
                       expr_derivative(term_of(model, component, D_VALUE, D_VALUE), VARIABLE_RATE_FACTOR));
    const Expr **b = rating->exprs, **sum = &rating->exprs[DIFFUSIVITY];
    for (int axis = 0; axis < 3; axis++)
        b[axis] = velocity(model, component, axis);
    if (expr_is_zero(b[0]) && expr_is_zero(b[1]) && expr_is_zero(b[2]))
        return false;
    /* A flow that carries itself is well resolved at numbers far above 1, since its layers lie along it. */
    for (int axis = 0; axis < 3 && model_field_of(model, component / MAX_COMPONENTS)->value.rank; axis++)
        if (reads(b[axis], component, D_VALUE, D_VALUE))
            return false;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            *sum = expr_add(
                *sum, expr_multiply(term_of(model, component, D_X + i, D_X + j), expr_multiply(b[i], b[j])));
    return !expr_is_zero(*sum) || expr_is_zero(rating->exprs[INERTIA]);
}

static void warn(const System *system, Excess excess, const Observer *observer)
{
    SCRATCH(scratch);
    const Mesh *mesh = system->space->mesh;
    const char *remedy =
        isinf(excess.worst)
            ? "nothing diffuses along the flow there: add some diffusion"
            : arena_print(
                  scratch,
                  "make the cells there %.3g times shorter along the flow, raise the order, or add diffusion",
                  excess.worst);
    observer_warn(observer, system->model->problem->place,
                  "the cell Péclet number is above 1 in %d of %d cells, so the solution may oscillate\n"
                  "it is %.3g in %s\n%s",
                  excess.count, (int)mesh_total_cells(mesh), excess.worst, excess.name.text, remedy);
}

bool diagnose_convection(const System *system, const Observer *observer, Error *error)
{
    /* Terms between cells may stabilise the method, as upwind fluxes do. */
    if (system->model->facets.stiffness.count || system->model->cell_boundaries.stiffness.count)
        return true;
    Excess excess = {0};
    Rating rating;
    const Model *model = system->model;
    for (int component = 0; component < model->factor_count * MAX_COMPONENTS && !excess.count; component++)
        TRY(!rate_component(model, component, &rating) ||
            cells_rate(space_factor(system->space, component / MAX_COMPONENTS), &rating, &excess, error));
    if (excess.count)
        warn(system, excess, observer);
    return true;
}
