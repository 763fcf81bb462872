#include "linear/null_space/balance.h"
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "base/dense.h"
#include "base/random.h"
#include "form/motions.h"
#include "form/terms.h"
#include "mesh/geometry.h"
#include "mesh/part.h"
#include "mesh/vectors.h"
#include <math.h>

/* Imbalances, as parts of all that flows in or out: those not worth a warning, and those never refused. */
static const double NEGLIGIBLE = 1e-6, TOLERATED = 1e-4;
static const double QUADRATURE_SAFETY = 10;
/* The part of an interpolation error that its own quadrature may miss. */
static const double UNRESOLVED = 0.01;
/* The square of a hexagon's corner, 2 sin(angle / 2). Sharper corners stand for no curve. */
static const double SHALLOW = 1.01;
/* The part of its terms that round-off leaves of a sum, with a wide margin. */
static const double CANCELLED = 1e-12;

/* A vertex of an edge, or an edge of a face: where two facets of the boundary meet. */
typedef struct {
    int index;       /* in the mesh */
    Vector conormal; /* the unit vector across it, into the facet */
} Ridge;

static Vector unit(Vector a)
{
    return vector_scale(1 / vector_length(a), a);
}

static Ridge ridge_of(const Mesh *mesh, Side side, int ridge)
{
    fem_shape shape = mesh->shapes[side.cell];
    const Entity *facet = shape_entity(shape, shape_facet(shape, side.facet));
    const int *vertices = mesh_vertices_of(mesh, side.cell);
    int size = mesh->dimension - 1, corners[3]; /* its own, and the next of the facet */
    for (int k = 0; k < 3; k++)
        corners[k] = facet->vertices[(ridge + k) % facet->vertex_count];
    Vector start = mesh_position(mesh, vertices[corners[0]]);
    Vector across = vector_minus(mesh_position(mesh, vertices[corners[size]]), start);
    if (size == 2) {
        Vector along = unit(vector_minus(mesh_position(mesh, vertices[corners[1]]), start));
        across = vector_add(across, -vector_dot(across, along), along);
    }
    fem_entity own = shape_find_entity(shape, size, corners);
    return (Ridge){mesh_entities_of(mesh, own.dimension, side.cell)[own.index], unit(across)};
}

static int ridge_count(const Mesh *mesh, Side side)
{
    fem_shape shape = mesh->shapes[side.cell];
    return shape_entity(shape, shape_facet(shape, side.facet))->vertex_count;
}

/* How far the measures of a domain and of its boundary may be off if its flat facets stand for a curved
 * boundary. With the angle between two facets, that is about angle^2 / 8 for a polygon, and up to four times
 * as much for a polyhedron. */
static double faceting_error(const Mesh *mesh)
{
    SCRATCH(scratch);
    if (mesh->dimension == 1)
        return 0;
    Sides sides = boundary_sides(scratch, mesh);
    Vector *bends = NEW(scratch, mesh_entity_count(mesh, mesh->dimension - 2), Vector);
    for (int i = 0; i < sides.count; i++)
        for (int k = 0; k < ridge_count(mesh, sides.items[i]); k++) {
            Ridge ridge = ridge_of(mesh, sides.items[i], k);
            bends[ridge.index] = vector_add(bends[ridge.index], 1, ridge.conormal);
        }
    double total = 0;
    int first = sides_before(sides, mesh_first_own(mesh)), end = sides_before(sides, mesh_end_own(mesh));
    for (int i = first; i < end; i++) {
        double square = 0;
        for (int k = 0; k < ridge_count(mesh, sides.items[i]); k++) {
            Vector bend = bends[ridge_of(mesh, sides.items[i], k).index];
            square = fmax(square, vector_dot(bend, bend));
        }
        if (square < SHALLOW && mesh_degree(mesh, sides.items[i].cell) == 1)
            total += square / (mesh->dimension == 2 ? 8 : 2);
    }
    total = mesh_sum(mesh, total);
    return total / fmax(mesh_sum(mesh, end - first), 1);
}

/* What one piece must balance. */
typedef struct {
    const NullSpace *null;
    const FreeConstant *constant;
    int piece;
    double imbalance, flow; /* the sum of all that flows in or out, and of its magnitudes */
} Budget;

/* The factor of one component of a vector in the flux that the constant's equation takes from the boundary.
 */
static const Expr *flux_factor(const Budget *budget, int component)
{
    const Model *model = budget->null->system->model;
    const Expr *sum = number(model, 0);
    for (int axis = 0; axis < model->mesh->space_dimension; axis++) {
        const Expr *term =
            form_term(&model->stiffness, jet_of(field_component(budget->constant->field, 0), D_VALUE),
                      jet_of(component, D_X + axis));
        sum = term ? expr_add(sum, expr_multiply(term, normal(model, axis))) : sum;
    }
    return sum;
}

/* The flux of an essential condition's data, less that of a function. */
static const Expr *missed_flux(const Budget *budget, const Boundary *boundary)
{
    const Model *model = budget->null->system->model;
    const Expr *sum = number(model, 0);
    for (int i = 0; i < boundary->essential.trace_count; i++) {
        const Trace *trace = &boundary->essential.traces[i];
        const Expr *factor = number(model, 0), *miss = trace->data;
        for (int axis = 0; !trace->slope && axis < model->mesh->space_dimension; axis++) {
            int component = boundary->factor * MAX_COMPONENTS + axis;
            const Expr *share = trace->component == FEM_NORMAL
                                    ? normal(model, axis)
                                    : number(model, (int)trace->component == FEM_X + axis);
            factor = expr_add(factor, expr_multiply(share, flux_factor(budget, component)));
            miss = expr_subtract(miss, expr_multiply(share, solution_jet(model, jet_of(component, D_VALUE))));
        }
        sum = expr_is_zero(factor) ? sum : expr_add(sum, expr_multiply(factor, miss));
    }
    return sum;
}

static bool integrate_on_piece(const Budget *budget, Sides all, const Expr *integrand, double *sum,
                               Error *error)
{
    SCRATCH(scratch);
    const System *system = budget->null->system;
    Side *own = NULL;
    int count = 0;
    for (int k = 0; !expr_is_zero(integrand) && k < all.count; k++)
        if (all.items[k].facet != WHOLE_CELL &&
            budget->null->pieces.of_cells[all.items[k].cell] == budget->piece)
            *PUSH(scratch, own, count) = all.items[k];
    *sum = 0;
    return expr_is_zero(integrand) ||
           integrate_sides(system->space, (Sides){count, .items = own},
                           integrand_points(scratch, system->space, 1, &integrand),
                           (Integrands){1, &integrand, system->constraints.values, &system->model->formulas},
                           sum, error);
}

/* How much the interpolation of essential data changes the flux, as it does at the ends of a cavity's lid. */
static bool interpolation_error(const Budget *budget, double *total, Error *error)
{
    const System *system = budget->null->system;
    *total = 0;
    for (int i = 0; i < system->model->boundary_count; i++) {
        const Expr *missed = missed_flux(budget, &system->model->boundaries[i]);
        double sum = 0;
        TRY(integrate_on_piece(budget, system->supports[i].facets, missed, &sum, error));
        *total += sum;
    }
    return true;
}

/* The natural data that the exact solution has in the constant's equation, if the source is derived from it
 * and no condition gives them. Else NULL. */
static const Expr *omitted_flux(const Budget *budget)
{
    const Model *model = budget->null->system->model;
    for (int i = 0; i < model->boundary_count; i++)
        if (model->boundaries[i].bears_exact_flux)
            return NULL;
    int value = jet_of(field_component(budget->constant->field, 0), D_VALUE);
    return model->load_is_derived && !model->problem->equation->file
               ? form_coefficient(&model->exact_flux, value)
               : NULL;
}

typedef struct {
    double allowance; /* the imbalance that the discretisation can explain */
    bool balanced;    /* the data are, and only the interpolation of essential ones is not */
} Excuse;

static bool find_excuse(const Budget *budget, const double *load, Excuse *excuse, Error *error)
{
    SCRATCH(scratch);
    const NullSpace *null = budget->null;
    const Mesh *mesh = null->system->space->mesh;
    const double *one = budget->constant->function;
    double measure = null_space_sums(scratch, null, one, budget->constant->masses)[budget->piece];
    double facets = mesh_largest(mesh, mesh_size(mesh)) / pow(measure, 1. / mesh->dimension), missed = 0;
    bool faceted = null->system->model->embedded && !mesh_is_flat(mesh);
    TRY(interpolation_error(budget, &missed, error));
    excuse->allowance =
        budget->flow * (TOLERATED + 2 * faceting_error(mesh) + (faceted ? facets * facets / 2 : 0)) +
        2 * fabs(missed);
    double sum = null_space_sums(scratch, null, one, load)[budget->piece], unresolved = 0;
    for (int extra_degree = 2; extra_degree <= 6; extra_degree += 4) {
        double *finer = NULL;
        TRY(system_load(scratch, null->system, extra_degree, &finer, error));
        unresolved = null_space_sums(scratch, null, one, finer)[budget->piece] - sum;
        excuse->allowance += QUADRATURE_SAFETY * fabs(unresolved);
    }
    excuse->balanced =
        fabs(unresolved) < fabs(missed) &&
        fabs(budget->imbalance + unresolved - missed) < NEGLIGIBLE * budget->flow + UNRESOLVED * fabs(missed);
    return true;
}

static bool judge(const Budget *budget, const double *load, const Observer *observer, Error *error)
{
    SCRATCH(scratch);
    const Model *model = budget->null->system->model;
    const ModelField *field = budget->constant->field;
    const char *name = piece_name(scratch, model->mesh, &budget->null->pieces, budget->piece);
    Excuse excuse;
    TRY(find_excuse(budget, load, &excuse, error));
    if (excuse.balanced)
        return true;
    const Expr *flux = omitted_flux(budget);
    double omitted = 0;
    TRY(!flux || integrate_on_piece(budget, boundary_sides(scratch, model->mesh), flux, &omitted, error));
    bool lacks_flux = flux && fabs(budget->imbalance + omitted) < fabs(budget->imbalance) / 2;
    /* That of a stabilising term vanishes as the mesh is refined. */
    bool fades = lacks_flux && expr_uses(flux, VARIABLE_SIZE, VARIABLE_SIZE);
    const char *remedy = "the exact solution has natural data too: add the condition {at: all, weak: exact}";
    if (fabs(budget->imbalance) > excuse.allowance && !fades)
        return FAIL_AT(
            error, STATUS_UNSOLVABLE, model->problem->place,
            "there is no solution: nothing fixes %s on %s, and its %s add up to %.4g, not 0\n%s",
            field->unknown->name.text, name, field->value.rank ? "loads" : "source and fluxes",
            budget->imbalance,
            lacks_flux ? remedy
            : model_couples(model, field, field) && model_differentiates(model, field)
                ? "give a `value` somewhere on it, or balance the data"
                : "what flows in must flow out: balance the data, or leave a part of the boundary open");
    observer_warn(
        observer, (Place){0},
        "the source and the fluxes on %s do not quite balance, as the mesh can explain; a uniform source "
        "makes up for it%s%s",
        name, lacks_flux ? "\n" : "", lacks_flux ? remedy : "");
    return true;
}

/* The stiffness times a vector, summed against the constant on each piece. */
typedef struct {
    double *sums, *magnitudes;
} Totals;

static Totals totals_of(Arena *arena, const NullSpace *null, const FreeConstant *constant,
                        const double *forces)
{
    Totals totals = {null_space_sums(arena, null, constant->function, forces),
                     NEW(arena, null->pieces.count, double)};
    /* The other components count too: a load along one axis leaves only round-off along another. */
    for (const FreeConstant *other = null->constants; other < null->constants + null->count; other++)
        for (int dof = 0; other->field == constant->field && dof < null->system->space->dof_count; dof++)
            if (halo_owns(null->system->space->halo, dof))
                totals.magnitudes[null->dof_pieces[dof]] += fabs(other->function[dof] * forces[dof]);
    mesh_combine(null->system->space->mesh, FEM_SUM, (size_t)null->pieces.count, totals.magnitudes,
                 &(Error){0});
    return totals;
}

static bool total_forces(Arena *arena, const LinearSolver *solver, const NullSpace *null,
                         const FreeConstant *constant, const double *vector, Totals *totals, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)null->system->space->dof_count;
    double *forces = NEW(scratch, size, double);
    TRY(halo_max_norm(null->system->space->halo, size, vector) == 0 ||
        operator_apply(solver->matrix, vector, forces, error));
    *totals = totals_of(arena, null, constant, forces);
    return true;
}

/* Only the worst piece is looked at closely. */
bool balance_check(const LinearSolver *solver, const NullSpace *null, const FreeConstant *constant,
                   const double *load, const double *solution, const double *sources, Error *error)
{
    SCRATCH(scratch);
    const Constraints *constraints = &null->system->constraints;
    double *any = NEW(scratch, constraints->dof_count, double),
           *shaken = NEW(scratch, constraints->dof_count, double);
    const Space *own = space_factor(null->system->space, constant->field->first_factor);
    Random random = {0};
    for (int dof = 0; dof < constraints->dof_count; dof++) {
        any[dof] = random_between(&random, -1, 1);
        /* Data that cancel, as the divergence of an exact flow does, leave round-off of about these forces.
         */
        bool is_own = dof >= own->first_dof && dof < own->first_dof + own->dof_count;
        shaken[dof] = any[dof] * (is_own ? constraints->values[dof] : solution[dof]);
    }
    TRY(halo_update(null->system->space->halo, any, error) &&
        halo_update(null->system->space->halo, shaken, error));
    constraints_expand(constraints, any);
    Totals loads = totals_of(scratch, null, constant, load), data, noise, leak;
    TRY(total_forces(scratch, solver, null, constant, constraints->values, &data, error) &&
        total_forces(scratch, solver, null, constant, shaken, &noise, error) &&
        total_forces(scratch, solver, null, constant, any, &leak, error));
    const double *measures = null_space_sums(scratch, null, constant->function, constant->masses);

    Budget worst = {.imbalance = NEGLIGIBLE, .flow = 1};
    for (int piece = 0; piece < null->pieces.count; piece++) {
        /* Unless the equations conserve the plain sum, as with convection they need not, the solve must tell.
         */
        bool conserved = constant->nearly || fabs(leak.sums[piece]) <= CANCELLED * leak.magnitudes[piece];
        Budget budget = {null, constant, piece,
                         conserved ? loads.sums[piece] - data.sums[piece] : -sources[piece] * measures[piece],
                         loads.magnitudes[piece] + data.magnitudes[piece]};
        if (budget.flow > 0 && fabs(budget.imbalance) > CANCELLED * noise.magnitudes[piece] &&
            fabs(budget.imbalance) / budget.flow > fabs(worst.imbalance) / worst.flow)
            worst = budget;
    }
    return !worst.null || judge(&worst, load, solver->observer, error);
}
