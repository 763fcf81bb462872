/* Making the factors or the multigrid, and testing them on a known solution. */
#include "linear/inverse.h"
#include "base/dense.h"
#include "base/random.h"
#include "linear/accuracy.h"
#include "linear/choice.h"
#include "linear/multigrid.h"
#include "parallel/halo.h"
#include <math.h>
#include <string.h>

/* Newton's method corrects itself. */
static const double NEWTON_GAIN = 1e-5;
/* The chance that a shortened test overlooks a null vector which is spread over all DOFs. */
static const double OVERSIGHT = 0.01;

static bool iterate_on(const LinearSolver *solver, double gain, const double *answer, double *vector,
                       Error *error)
{
    Multigrid *multigrid = solver->multigrid;
    multigrid->krylov.observer = solver->observer;
    TRY(multigrid_solve(multigrid, gain, answer, vector, error));
    return multigrid->krylov.outcome == KRYLOV_CONVERGED ||
           FAIL_AT(error, STATUS_UNSOLVABLE, solver->method_place,
                   "the iterations of multigrid have stalled\nname the direct solver under `solver`");
}

static bool invert(const LinearSolver *solver, double gain, const double *answer, double *vector,
                   Error *error)
{
    const Constraints *constraints = solver->constraints;
    if (constraints->tie_count) /* the fixed DOFs are left out anyway */
        constraints_restrict(constraints, vector);
    TRY(solver->multigrid ? iterate_on(solver, gain, answer, vector, error)
                          : factors_solve(solver->factors, vector, error));
    if (constraints->tie_count)
        constraints_expand(constraints, vector);
    return true;
}

bool inverse_apply(const LinearSolver *solver, double gain, double *vector, Error *error)
{
    return invert(solver, gain, NULL, vector, error);
}

long inverse_iterations(const LinearSolver *solver)
{
    return solver->multigrid ? solver->multigrid->iterations : 0;
}

void inverse_note_iterations(const LinearSolver *solver, long before)
{
    if (solver->multigrid && inverse_iterations(solver) - before > solver->multigrid->most_iterations)
        solver->multigrid->most_iterations = (int)(inverse_iterations(solver) - before);
}

bool linear_invert(const LinearSolver *solver, double *vector, Error *error)
{
    long before = inverse_iterations(solver);
    TRY(inverse_apply(solver, solver->system && solver->system->model->nonlinear ? NEWTON_GAIN : FULL_GAIN,
                      vector, error));
    inverse_note_iterations(solver, before);
    return true;
}

bool inverse_excess(const LinearSolver *solver, const bool *cells, const double *load, const double *solution,
                    double *excess, Error *error)
{
    size_t size = (size_t)solver->constraints->dof_count;
    TRY(operator_apply_on(solver->matrix, cells, solution, memset(excess, 0, size * sizeof *excess), error));
    if (load)
        dense_add_scaled(size, -1, load, excess);
    return true;
}

bool inverse_correct(const LinearSolver *solver, double gain, const bool *cells, const double *load,
                     double *solution, double *correction, Error *error)
{
    TRY(inverse_excess(solver, cells, load, solution, correction, error));
    TRY(invert(solver, gain, load ? NULL : solution, correction, error));
    dense_add_scaled((size_t)solver->constraints->dof_count, -1, correction, solution);
    return true;
}

/* Useless factors give small corrections too. So refinement is first tried where the solution is known to be
 * zero, from a random start: there the iterate is the error, and every step must about halve it. */
static bool test_inverse(LinearSolver *solver, double found, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)solver->constraints->dof_count;
    double *iterate = NEW(scratch, size, double), *correction = NEW(scratch, size, double);
    Random random = {0};
    for (size_t i = 0; i < size; i++)
        iterate[i] = random_between(&random, 0, 1);
    TRY(halo_update(solver->cells.halo, iterate, error));
    constraints_expand(solver->constraints, iterate);
    double last = INFINITY, before_last = INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
        TRY(inverse_correct(solver, 0.9 * found, NULL, NULL, iterate, correction, error));
        constraints_expand(solver->constraints, iterate);
        double left = halo_max_norm(solver->cells.halo, size, iterate);
        solver->extra_steps = step;
        if (left < found)
            return true;
        if (!(left < before_last / 4))
            break;
        before_last = last, last = left;
    }
    return accuracy_judge(NULL, "system", 1, error);
}

static bool analyse_factors(LinearSolver *solver, Error *error)
{
    CellMatrices cells = solver->cells;
    cells.fixed = solver->analysed;
    Factors *factors = NULL;
    TRY(factors_analyse(solver->arena, &cells, solver->plugin, solver->path, &factors, error));
    solver->factors = factors;
    return !solver->wants_inertia || factors_want_inertia(factors, error);
}

bool linear_analyse(LinearSolver *solver, const Operator *matrix, const Constraints *constraints,
                    Error *error)
{
    size_t size = (size_t)constraints->dof_count;
    solver->matrix = matrix;
    solver->constraints = constraints;
    solver->cells = operator_matrices(matrix, constraints);
    double changed = !solver->factors || memcmp(solver->analysed, constraints->fixed, size) != 0;
    TRY(!solver->cells.halo || ranks_combine(FEM_LARGEST, 1, &changed, error));
    if (changed == 0)
        return true;
    arena_free(solver->arena);
    solver->factors = NULL, solver->multigrid = NULL;
    solver->analysed = COPY(solver->arena, constraints->fixed, size, bool);
    solver->held_cells = operator_cells_with(solver->arena, matrix, solver->analysed);
    solver->sizes = NEW(solver->arena, 1, FieldSizes);
    TRY(solver->method == METHOD_DIRECT || choice_make(solver, error));
    return solver->multigrid || analyse_factors(solver, error);
}

/* Where solutions go unrefined, the test must vouch for all their digits. Elsewhere the refinement measures
 * the round-off, and the test need only show that no direction is left out. */
static double wanted_of_multigrid(const System *system)
{
    const Problem *problem = system->model->problem;
    if (problem->eigenvalues || (problem->time.given && !system->model->nonlinear))
        return FOUND;
    return OVERSIGHT / 3 / sqrt((double)halo_total(system->space->halo, system->space->dof_count));
}

static bool has_met_negative_energy(const Multigrid *multigrid)
{
    return multigrid->krylov.outcome == KRYLOV_INDEFINITE || multigrid->krylov.outcome == KRYLOV_UNSTABLE;
}

static bool test_multigrid(LinearSolver *solver, Error *error)
{
    Multigrid *multigrid = solver->multigrid;
    multigrid->krylov.most_iterations = multigrid->patience;
    bool passed = test_inverse(solver, wanted_of_multigrid(solver->system), error);
    multigrid->krylov.most_iterations = 10 * multigrid->patience;
    return passed;
}

/* Whatever makes multigrid unsolvable leaves the verdict to the factors. */
static bool try_multigrid(LinearSolver *solver, bool *serves, Error *error)
{
    Multigrid *multigrid = solver->multigrid;
    multigrid->krylov.observer = solver->observer;
    multigrid->krylov.outcome = KRYLOV_INDEFINITE;
    multigrid->conjugate = solver->cells.symmetric;
    TRY(field_sizes_couple(solver->sizes, error));
    bool definite = true;
    if (!multigrid_prepare(multigrid, &solver->assembly_seconds, &definite, error) || !definite)
        return !definite || error->status == STATUS_UNSOLVABLE;
    *serves = test_multigrid(solver, error);
    if (!*serves && multigrid->krylov.outcome == KRYLOV_UNSTABLE && !multigrid->careful) {
        multigrid->careful = true;
        return try_multigrid(solver, serves, error);
    }
    /* On its way Newton's method may press a slender body beyond buckling. Such modes are few and smooth. */
    if (!*serves && multigrid->conjugate && has_met_negative_energy(multigrid) &&
        solver->system->model->nonlinear) {
        multigrid->conjugate = false, multigrid->krylov.least = 0;
        *serves = test_multigrid(solver, error);
    }
    return *serves || error->status == STATUS_UNSOLVABLE;
}

bool linear_refactorise(LinearSolver *solver, Error *error)
{
    *solver->sizes = (FieldSizes){.matrix = solver->matrix};
    if (solver->multigrid) {
        bool serves = false;
        TRY(try_multigrid(solver, &serves, error));
        if (serves)
            return true;
        TRY(choice_fall_back(solver, error));
    }
    TRY(solver->factors || analyse_factors(solver, error));
    TRY(factors_compute(solver->factors, &solver->cells, solver->observer, &solver->assembly_seconds, error));
    return test_inverse(solver, FOUND, error);
}

bool linear_factorise(LinearSolver *solver, const Operator *matrix, const Constraints *constraints,
                      Error *error)
{
    return linear_analyse(solver, matrix, constraints, error) && linear_refactorise(solver, error);
}

bool linear_want_inertia(LinearSolver *solver, Error *error)
{
    solver->wants_inertia = true;
    return !solver->factors || factors_want_inertia(solver->factors, error);
}

/* Conjugate gradients pass their test only on a positive definite matrix. They cannot count beyond one. */
bool linear_count_negative(const LinearSolver *solver, int *count, Error *error)
{
    *count = solver->multigrid && !solver->multigrid->conjugate;
    return solver->multigrid || factors_count_negative(solver->factors, count, error);
}

int linear_iterations(const LinearSolver *solver)
{
    return solver->multigrid ? solver->multigrid->most_iterations : 0;
}

double linear_bytes(const LinearSolver *solver)
{
    return solver->multigrid ? solver->multigrid->bytes
           : solver->factors ? factors_bytes(solver->factors)
                             : 0;
}
