#include "linear/linear.h"
#include "base/dense.h"
#include "base/random.h"
#include "linear/accuracy.h"
#include "linear/choice.h"
#include "linear/multigrid.h"
#include "parallel/halo.h"
#include <float.h>
#include <math.h>
#include <string.h>

/* The error, relative to the solution, that ends the refinement. */
static const double CONVERGED = 1e-13;
/* The known solution counts as found within this error. A random vector has far more of itself than that in
 * any one direction, so no direction that the factors miss can hide below it. */
static const double FOUND = 1e-9;
/* The error is at most twice a correction while steps halve it, and a few samples can miss its worst case. */
static const double SAFETY = 4;
enum { MOST_STEPS = 40, SAMPLES = 3 };

/* Iterations pay for each digit, so they are asked for a gain: the factor by which to lessen the error. A
 * solution takes the full one, and then small ones that measure what is left. Newton's method corrects
 * itself. Factors give what they can. */
static const double FULL_GAIN = 1e-11, SMALL_GAIN = 0.1, NEWTON_GAIN = 1e-5, ITERATED = 1e-12;
/* The chance that a shortened test overlooks a null vector which is spread over all DOFs. */
static const double OVERSIGHT = 0.01;

static bool iterate_on(const LinearSolver *solver, double gain, double *vector, Error *error)
{
    Multigrid *multigrid = solver->multigrid;
    multigrid->krylov.observer = solver->observer;
    TRY(multigrid_solve(multigrid, gain, vector, error));
    return multigrid->krylov.outcome == KRYLOV_CONVERGED ||
           FAIL_AT(error, STATUS_UNSOLVABLE, solver->method_place,
                   "the iterations of multigrid have stalled\nname the direct solver under `solver`");
}

static bool invert(const LinearSolver *solver, double gain, double *vector, Error *error)
{
    const Constraints *constraints = solver->constraints;
    if (constraints->tie_count) /* the fixed DOFs are left out anyway */
        constraints_restrict(constraints, vector);
    TRY(solver->multigrid ? iterate_on(solver, gain, vector, error)
                          : factors_solve(solver->factors, vector, error));
    if (constraints->tie_count)
        constraints_expand(constraints, vector);
    return true;
}

static long iterations_so_far(const LinearSolver *solver)
{
    return solver->multigrid ? solver->multigrid->iterations : 0;
}

static void note_iterations(const LinearSolver *solver, long before)
{
    if (solver->multigrid && iterations_so_far(solver) - before > solver->multigrid->most_iterations)
        solver->multigrid->most_iterations = (int)(iterations_so_far(solver) - before);
}

bool linear_invert(const LinearSolver *solver, double *vector, Error *error)
{
    long before = iterations_so_far(solver);
    TRY(invert(solver, solver->system && solver->system->model->nonlinear ? NEWTON_GAIN : FULL_GAIN, vector,
               error));
    note_iterations(solver, before);
    return true;
}

/* The operator times the solution, less the load (or NULL), from the cells that are wanted. */
static bool find_excess(const LinearSolver *solver, const bool *cells, const double *load,
                        const double *solution, double *excess, Error *error)
{
    size_t size = (size_t)solver->constraints->dof_count;
    TRY(operator_apply_on(solver->matrix, cells, solution, memset(excess, 0, size * sizeof *excess), error));
    if (load)
        dense_add_scaled(size, -1, load, excess);
    return true;
}

/* One step of refinement. `correction` is left with what it took from the solution. */
static bool correct(const LinearSolver *solver, double gain, const bool *cells, const double *load,
                    double *solution, double *correction, Error *error)
{
    TRY(find_excess(solver, cells, load, solution, correction, error));
    TRY(invert(solver, gain, correction, error));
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
        TRY(correct(solver, found / 2, NULL, NULL, iterate, correction, error));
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

/* Whatever makes multigrid unsolvable leaves the verdict to the factors. */
static bool try_multigrid(LinearSolver *solver, bool *serves, Error *error)
{
    Multigrid *multigrid = solver->multigrid;
    multigrid->krylov.observer = solver->observer;
    multigrid->krylov.most_iterations = multigrid->patience;
    multigrid->krylov.outcome = KRYLOV_INDEFINITE;
    TRY(field_sizes_couple(solver->sizes, error));
    bool definite = true;
    *serves = multigrid_prepare(multigrid, &solver->assembly_seconds, &definite, error) && definite &&
              test_inverse(solver, wanted_of_multigrid(solver->system), error);
    multigrid->krylov.most_iterations = 10 * multigrid->patience;
    if (!*serves && multigrid->krylov.outcome == KRYLOV_UNSTABLE && !multigrid->careful) {
        multigrid->careful = true;
        return try_multigrid(solver, serves, error);
    }
    return *serves || !definite || error->status == STATUS_UNSOLVABLE;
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

/* A correction as a part of the solution. Where it should be small and is not, a field may just vanish. */
static bool relative_size(const LinearSolver *solver, const double *correction, const double *solution,
                          double expected, double *change, Error *error)
{
    *change = field_sizes_compare(solver->sizes, correction, solution);
    if (*change > expected) {
        TRY(field_sizes_couple(solver->sizes, error));
        *change = field_sizes_compare(solver->sizes, correction, solution);
    }
    return true;
}

/* What refinement has seen, as parts of the solution. */
typedef struct {
    double stalled; /* the size at which the corrections stopped shrinking, or 0 if they converged */
    double second;  /* the second correction, which is the error of a plain solve */
} Corrections;

/* Each correction measures the error before it, and their ratio is the factor that a step gains. */
static bool refine(const LinearSolver *solver, const double *load, double *solution, double tolerance,
                   Corrections *seen, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)solver->constraints->dof_count;
    double *correction = NEW(scratch, size, double), previous = INFINITY, gain = FULL_GAIN;
    for (int step = 0;; step++) {
        TRY(correct(solver, gain, step == 0 ? solver->held_cells : NULL, load, solution, correction, error));
        double change = 0;
        TRY(relative_size(solver, correction, solution, step ? FOUND : INFINITY, &change, error));
        double left = change * fmax(fmin(change / previous, 1), solver->multigrid ? gain : 0);
        bool converged = change == 0 || (step > 0 && left < tolerance);
        *seen = (Corrections){converged ? 0 : change, step == 1 ? change : seen->second};
        if (converged || !isfinite(change) || (step > 1 && (change > previous / 1.5 || step == MOST_STEPS)))
            return true;
        previous = change;
        gain = fmax(FULL_GAIN, fmin(SMALL_GAIN, tolerance / left));
    }
}

/* Refinement can settle on the round-off of the residual itself. A multiple of the solution and its load is
 * rounded differently, so its correction shows how far that round-off moves the solution. */
static bool sample_round_off(const LinearSolver *solver, const double *load, const double *solution,
                             double factor, double *change, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)solver->constraints->dof_count;
    double *scaled_load = NEW(scratch, size, double), *scaled = NEW(scratch, size, double),
           *correction = NEW(scratch, size, double);
    dense_add_scaled(size, factor, load, scaled_load);
    dense_add_scaled(size, factor, solution, scaled);
    TRY(correct(solver, SMALL_GAIN, NULL, scaled_load, scaled, correction, error));
    return relative_size(solver, correction, scaled, FOUND, change, error);
}

bool linear_judge(const LinearSolver *solver, double relative_error, Error *error)
{
    return accuracy_judge(relative_error > solver->tolerance ? solver->observer : NULL, "system",
                          relative_error, error);
}

bool linear_solve(const LinearSolver *solver, const double *load, double *solution, Error *error)
{
    Corrections seen = {0};
    long before = iterations_so_far(solver);
    TRY(refine(solver, load, solution, solver->multigrid ? ITERATED : CONVERGED, &seen, error));
    note_iterations(solver, before);
    double worst = seen.stalled;
    for (int i = 0; i < SAMPLES && (solver->extra_steps > 0 || seen.second > FOUND) && isfinite(worst); i++) {
        double change = 0;
        TRY(sample_round_off(solver, load, solution, 1 / sqrt(1.1 + i), &change, error));
        worst = fmax(worst, change);
        if (change < FOUND)
            break;
    }
    return linear_judge(solver, SAFETY * worst, error);
}

bool linear_remainder(const LinearSolver *solver, const double *load, const double *solution,
                      double *remainder, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)solver->constraints->dof_count;
    double *residual = NEW(scratch, size, double);
    TRY(find_excess(solver, NULL, load, solution, remainder, error));
    dense_add_scaled(size, -1, remainder, residual);
    if (solver->extra_steps == 0)
        return invert(solver, FULL_GAIN, memcpy(remainder, residual, size * sizeof *remainder), error);
    return refine(solver, residual, memset(remainder, 0, size * sizeof *remainder), 0, &(Corrections){0},
                  error);
}

bool linear_reactions(const LinearSolver *solver, const double *load, const double *solution,
                      double *reactions, Error *error)
{
    TRY(find_excess(solver, solver->held_cells, load, solution, reactions, error));
    constraints_spread(solver->constraints, reactions);
    return true;
}

bool linear_want_inertia(LinearSolver *solver, Error *error)
{
    solver->wants_inertia = true;
    return !solver->factors || factors_want_inertia(solver->factors, error);
}

/* Conjugate gradients pass their test only on a positive definite matrix. */
bool linear_count_negative(const LinearSolver *solver, int *count, Error *error)
{
    *count = 0;
    return solver->multigrid || factors_count_negative(solver->factors, count, error);
}

double linear_precision(const LinearSolver *solver)
{
    return solver->multigrid ? ITERATED : DBL_EPSILON;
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
