#include "solve/linear.h"
#include "base/dense.h"
#include <math.h>
#include <string.h>

/* Errors relative to the solution: what ends the refinement, what is worth a warning, what is no solution. */
static const double CONVERGED = 1e-13, DOUBTFUL = 1e-7, WORTHLESS = 1e-4;
enum { MOST_STEPS = 30 };

static const bool *find_held_cells(Arena *arena, const CellMatrices *cells)
{
    bool *held = NEW(arena, cells->cell_count, bool);
    for (int cell = 0; cell < cells->cell_count; cell++) {
        bool any = false;
        for (size_t i = cells->dof_start[cell]; i < cells->dof_start[cell + 1]; i++)
            any |= cells->fixed[cells->dofs[i]];
        held[cell] = any;
    }
    return held;
}

bool linear_factorise(LinearSolver *solver, const Operator *matrix, const Constraints *constraints,
                      Error *error)
{
    CellMatrices cells = operator_matrices(matrix, constraints);
    size_t size = (size_t)constraints->dof_count;
    solver->matrix = matrix;
    solver->constraints = constraints;
    if (!solver->factors || memcmp(solver->analysed, constraints->fixed, size) != 0) {
        arena_free(solver->arena);
        solver->factors = NULL;
        cells.fixed = solver->analysed = COPY(solver->arena, constraints->fixed, size, bool);
        solver->held_cells = find_held_cells(solver->arena, &cells);
        Factors *factors = NULL;
        TRY(factors_analyse(solver->arena, &cells, solver->plugin, solver->path, &factors, error));
        solver->factors = factors;
    }
    return factors_compute(solver->factors, &cells, solver->observer, &solver->assembly_seconds, error);
}

bool linear_invert(const LinearSolver *solver, double *vector, Error *error)
{
    constraints_rotate(solver->constraints, vector);
    TRY(factors_solve(solver->factors, vector, error));
    constraints_rotate_back(solver->constraints, vector);
    return true;
}

static bool multiply(const LinearSolver *solver, const bool *cells, const double *solution, double *product,
                     Error *error)
{
    memset(product, 0, solver->constraints->dof_count * sizeof *product);
    return operator_apply_on(solver->matrix, cells, solution, product, error);
}

/* A solution's product is the load, but for the reactions at the fixed DOFs. */
static bool find_product(const LinearSolver *solver, const double *load, const double *solution,
                         double *product, Error *error)
{
    const Constraints *constraints = solver->constraints;
    TRY(multiply(solver, solver->held_cells, solution, product, error));
    dense_add_scaled((size_t)constraints->dof_count, -1, load, product);
    constraints_rotate(constraints, product);
    for (int dof = 0; dof < constraints->dof_count; dof++)
        product[dof] = constraints->fixed[dof] ? product[dof] : 0;
    constraints_rotate_back(constraints, product);
    dense_add_scaled((size_t)constraints->dof_count, 1, load, product);
    return true;
}

static bool judge(const LinearSolver *solver, double change, Error *error)
{
    if (!isfinite(change))
        return FAIL(error, STATUS_UNSOLVABLE,
                    "the solution is not finite: the system is singular, or its numbers overflow\n"
                    "look for a coefficient that vanishes, or choose units that bring the data nearer to 1");
    if (change >= WORTHLESS)
        return FAIL(
            error, STATUS_UNSOLVABLE,
            "the system is singular, or too nearly so to be solved in double precision\n"
            "look for a coefficient that vanishes, a `c` that hits an eigenvalue, parts that are joined at "
            "a single point, or a missing condition");
    if (change > DOUBTFUL)
        observer_warn(solver->observer, (Place){0},
                      "the system is ill-conditioned: round-off leaves a relative error of about %.0e",
                      change);
    return true;
}

/* Each correction measures the error before it, and their ratio is the factor that a step gains. */
static bool refine(const LinearSolver *solver, const double *load, double *solution, double *correction,
                   Error *error)
{
    size_t size = (size_t)solver->constraints->dof_count;
    double previous = INFINITY;
    for (int step = 0;; step++) {
        TRY(multiply(solver, step == 0 ? solver->held_cells : NULL, solution, correction, error));
        for (size_t i = 0; i < size; i++)
            correction[i] = load[i] - correction[i];
        TRY(linear_invert(solver, correction, error));
        dense_add_scaled(size, 1, correction, solution);
        double change = dense_max_norm(size, correction);
        change = change == 0 ? 0 : change / dense_max_norm(size, solution);
        if (change == 0 || (step > 0 && change * fmin(change / previous, 1) < CONVERGED))
            return true;
        if (!isfinite(change) || (step > 0 && (change > previous / 2 || step == MOST_STEPS)))
            return judge(solver, change, error);
        previous = change;
    }
}

bool linear_solve(const LinearSolver *solver, const double *load, double *solution, double *product,
                  Error *error)
{
    return refine(solver, load, solution, product, error) &&
           find_product(solver, load, solution, product, error);
}
