#include "solve/modes.h"
#include "assembly/terms.h"
#include "base/dense.h"
#include "base/machine.h"
#include "mesh/vectors.h"
#include "solve/shift.h"
#include <math.h>
#include <string.h>

/* Relative errors of an eigenvalue: what needs no more care, what is worth a warning, what is no result. */
static const double ACCURATE = 1e-11, DOUBTFUL = 1e-7, WORTHLESS = 1e-4;
/* In spacings of the spectrum: what cannot be told from zero. */
static const double ZERO = 1e-13;

static bool apply(const Operator *op, const double *vector, size_t size, double *product, Error *error)
{
    return operator_apply(op, vector, memset(product, 0, size * sizeof *product), error);
}

/* Replaces the values by Rayleigh quotients, which the round-off of the factors does not reach. What error is
 * left is about the residual's square, in the norm of the inverse. */
static bool check_modes(const Shifted *shifted, int count, double *values, const double *modes, double *worst,
                        Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)shifted->pencil.size;
    const Operator *stiffness = system_stiffness(scratch, shifted->system, 0);
    double *residual = NEW(scratch, size, double), *load = NEW(scratch, size, double);
    double spacing = shifted->spectrum.spacing;
    *worst = 0;
    for (int i = 0; i < count; i++, modes += size) {
        TRY(apply(stiffness, modes, size, residual, error) && apply(shifted->mass, modes, size, load, error));
        values[i] = dense_dot(size, modes, residual) / dense_dot(size, modes, load);
        dense_add_scaled(size, -values[i], load, residual);
        double *correction = memcpy(load, residual, size * sizeof *load);
        TRY(linear_invert(shifted->solver, correction, error));
        double doubt = fabs(dense_dot(size, residual, correction));
        *worst = isnan(doubt) ? INFINITY : fmax(*worst, doubt / fmax(fabs(values[i]), spacing));
        if (fabs(values[i]) < ZERO * spacing + 2 * doubt)
            values[i] = 0;
    }
    return true;
}

static bool solve_and_check(Shifted *shifted, int count, double *values, double *modes, Error *error)
{
    double worst = INFINITY;
    for (int attempt = 0; attempt < 2 && worst > ACCURATE; attempt++) {
        shifted->careful = attempt > 0;
        TRY(eigen_solve(&shifted->pencil, count, values, modes, error));
        TRY(check_modes(shifted, count, values, modes, &worst, error));
    }
    if (worst > WORTHLESS)
        return FAIL(error, STATUS_UNSOLVABLE,
                    "the eigenvalues are lost in round-off\nuse a coarser mesh, or give another `shift`");
    if (worst > DOUBTFUL)
        observer_warn(shifted->solver->observer, (Place){0},
                      "the eigenproblem is ill-conditioned: round-off leaves a relative error of about %.0e",
                      worst);
    eigen_sort(count, shifted->pencil.size, values, modes);
    return true;
}

/* A positive function that falls away from the lowest corner of the mesh, without any symmetry. */
static const Expr *lopsided_weight(const Model *model)
{
    Box box = mesh_box(model->mesh);
    const Expr *sum = number(model, 1);
    for (int axis = 0; axis < model->mesh->space_dimension; axis++) {
        const Expr *offset = expr_subtract(coordinate(model, axis), number(model, box.low.x[axis]));
        offset = expr_scale(sqrt(axis + 2) / box_extent(box), offset);
        sum = expr_add(sum, expr_multiply(offset, offset));
    }
    return expr_divide(number(model, 1), sum);
}

/* Turns each mode so that its integral against that weight is positive. */
static bool choose_signs(const System *system, int count, double *modes, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)system->space->dof_count;
    const Expr *weight = lopsided_weight(system->model);
    Form form = {0};
    for (int component = 0; component < system->model->components; component++)
        form_add(scratch, &form, jet_of(component, D_VALUE), NO_TRIAL,
                 expr_scale(1 + M_PI * component, weight));
    double *weights = NEW(scratch, size, double);
    TRY(operator_apply(system_operator(scratch, system, &form), NULL, weights, error));
    for (double *mode = modes; mode < modes + count * size; mode += size)
        if (dense_dot(size, weights, mode) < 0)
            dense_add_scaled(size, -2, mode, mode);
    return true;
}

/* Where a model lists no rigid motions, what its derivatives do not resist is a space without end. */
static bool warn_of_null_space(const Shifted *shifted, int count, const double *values, const double *modes,
                               Error *error)
{
    SCRATCH(scratch);
    const Model *model = shifted->system->model;
    if (model->motion_count > 0)
        return true;
    size_t size = (size_t)shifted->pencil.size;
    const Operator *springs = system_springs(scratch, shifted->system);
    double *forces = NEW(scratch, size, double);
    bool found = false;
    for (int i = 0; i < count && !found; i++, modes += size) {
        TRY(apply(springs, modes, size, forces, error));
        found = fabs(values[i] - dense_dot(size, modes, forces)) < DOUBTFUL * shifted->spectrum.spacing;
    }
    if (found)
        observer_warn(
            shifted->solver->observer, model->problem->eigenvalues_place,
            "some modes have no %s, and their eigenvalue repeats without end as the mesh is refined\n"
            "give a `shift` nearer to the eigenvalues that you want than to that one",
            model->observables[1].name);
    return true;
}

static bool has_data(const System *system)
{
    const Model *model = system->model;
    bool found = model->load.count ||
                 dense_max_norm((size_t)system->space->dof_count, system->constraints.values) != 0;
    for (int i = 0; i < model->boundary_count; i++)
        found |= model->boundaries[i].load.count > 0;
    return found;
}

static bool check_count(const System *system, Error *error)
{
    const Problem *problem = system->model->problem;
    int unknowns = system->space->dof_count - system->constraints.fixed_count;
    if (problem->eigenvalues > unknowns)
        return FAIL_AT(error, STATUS_BAD_INPUT, problem->eigenvalues_place,
                       "there are only as many eigenvalues as unknowns, and that is %d\n"
                       "ask for fewer, refine the mesh, or raise the order",
                       unknowns);
    return memory_require((double)problem->eigenvalues * system->space->dof_count * sizeof(double),
                          "keeping the modes", error);
}

bool modes_find(Arena *arena, const System *system, LinearSolver *solver, double *values, double **modes,
                Error *error)
{
    SCRATCH(scratch);
    const Problem *problem = system->model->problem;
    int count = problem->eigenvalues;
    TRY(check_count(system, error));
    if (has_data(system))
        observer_warn(solver->observer, problem->eigenvalues_place,
                      "eigenvalues do not depend on loads and boundary data, which are taken as 0");
    Shifted shifted;
    TRY(shifted_create(scratch, system, solver, &shifted, error));
    observer_progress(solver->observer, "finding eigenvalues", -1);
    *modes = NEW(arena, (size_t)count * system->space->dof_count, double);
    TRY(solve_and_check(&shifted, count, values, *modes, error));
    return choose_signs(system, count, *modes, error) &&
           warn_of_null_space(&shifted, count, values, *modes, error);
}
