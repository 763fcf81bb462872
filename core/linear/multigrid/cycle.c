#include "base/dense.h"
#include "linear/algebraic.h"
#include "linear/costs.h"
#include "linear/factors.h"
#include "linear/multigrid.h"
#include "linear/multigrid/smoother.h"
#include "parallel/halo.h"
#include <math.h>
#include <string.h>

enum { FEW_LANCZOS_STEPS = 8, MANY_LANCZOS_STEPS = 32 };

static const Level *lowest_level(const Multigrid *multigrid)
{
    return &multigrid->hierarchy.levels[multigrid->hierarchy.count - 1];
}

/* Several algebraic cycles, combined by Chebyshev's polynomials of the fourth kind (Lottes, Optimal
 * polynomial smoothers for multigrid V-cycles, 2023). Those need only a bound above, which for a cycle is
 * about 1. With an odd number, the result is positive definite even beyond that. */
static bool run_algebraic_cycles(const Multigrid *multigrid, const double *load, double *solution,
                                 Error *error)
{
    int count = algebraic_cycle_count(&multigrid->hierarchy);
    if (count == 1)
        return algebraic_cycle(multigrid->preconditioner, load, solution, error);
    SCRATCH(scratch);
    size_t size = (size_t)lowest_level(multigrid)->constraints->dof_count;
    double *residual = COPY(scratch, load, size, double), *step = NEW(scratch, size, double),
           *work = NEW(scratch, size, double);
    memset(solution, 0, size * sizeof *solution);
    for (int k = 0; k < count; k++) {
        TRY(k == 0 || algebraic_multiply(multigrid->preconditioner, step, work, error));
        dense_add_scaled(size, -1, work, residual);
        TRY(algebraic_cycle(multigrid->preconditioner, residual, work, error));
        for (size_t i = 0; i < size; i++) {
            step[i] = ((2 * k - 1) * step[i] + (8 * k + 4) * work[i]) / (2 * k + 3);
            solution[i] += step[i];
        }
    }
    return true;
}

static bool solve_lowest(const Multigrid *multigrid, const double *load, double *solution, Error *error)
{
    if (multigrid->algebraic)
        return run_algebraic_cycles(multigrid, load, solution, error);
    memcpy(solution, load, (size_t)lowest_level(multigrid)->constraints->dof_count * sizeof(double));
    return factors_solve(multigrid->factors, solution, error);
}

static bool cycle(const Multigrid *multigrid, int index, const double *load, double *solution, Error *error)
{
    const Level *level = &multigrid->hierarchy.levels[index];
    if (!level->from_next)
        return solve_lowest(multigrid, load, solution, error);
    const Smoother *smoother = &multigrid->smoothers[index];
    double *lower_load = multigrid->loads[index + 1], *lower_solution = multigrid->solutions[index + 1];
    TRY(smoother_begin(smoother, load, solution, error));
    TRY(order_transfer_transposed(level->from_next, smoother->residual, lower_load, error));
    constraints_restrict(level[1].constraints, lower_load);
    TRY(cycle(multigrid, index + 1, lower_load, lower_solution, error));
    constraints_expand(level[1].constraints, lower_solution);
    TRY(order_transfer_apply(level->from_next, lower_solution, smoother->step, error));
    smoother_clear_fixed(smoother, smoother->step);
    return smoother_end(smoother, solution, error);
}

static bool precondition(void *multigrid, const double *residual, double *correction, Error *error)
{
    return cycle(multigrid, 0, residual, correction, error);
}

/* With a single level, an algebraic multigrid has the matrix at hand. */
static int smoother_count(const Multigrid *multigrid)
{
    return multigrid->hierarchy.count == 1 ? !multigrid->algebraic : multigrid->hierarchy.count - 1;
}

static bool multiply(void *data, double *vector, double *product, Error *error)
{
    const Multigrid *multigrid = data;
    return smoother_count(multigrid) ? smoother_multiply(multigrid->smoothers, vector, product, error)
                                     : algebraic_multiply(multigrid->preconditioner, vector, product, error);
}

static bool prepare_lowest(Multigrid *multigrid, double *assembly_seconds, Error *error)
{
    const Level *level = lowest_level(multigrid);
    if (multigrid->algebraic) {
        const fem_preconditioner *plugin = NULL;
        return algebraic_find(level->system->space->recipe.registry, &plugin, error) &&
               algebraic_create(multigrid->values, plugin, level->system, level->matrix, level->constraints,
                                &multigrid->preconditioner, error);
    }
    CellMatrices cells = operator_matrices(level->matrix, level->constraints);
    Factors *factors = multigrid->factors;
    TRY(factors || factors_analyse(multigrid->arena, &cells, multigrid->plugin, PATH_FAST, &factors, error));
    multigrid->factors = factors;
    return factors_compute(factors, &cells, multigrid->krylov.observer, assembly_seconds, error);
}

static void allocate_levels(Multigrid *multigrid)
{
    int count = multigrid->hierarchy.count;
    multigrid->smoothers = NEW(multigrid->values, count, Smoother);
    multigrid->loads = NEW(multigrid->values, count, double *);
    multigrid->solutions = NEW(multigrid->values, count, double *);
    for (int i = 1; i < count; i++) {
        int size = multigrid->hierarchy.levels[i].constraints->dof_count;
        multigrid->loads[i] = NEW(multigrid->values, size, double);
        multigrid->solutions[i] = NEW(multigrid->values, size, double);
    }
}

bool multigrid_prepare(Multigrid *multigrid, double *assembly_seconds, bool *definite, Error *error)
{
    Krylov *krylov = &multigrid->krylov;
    krylov->space = multigrid->hierarchy.levels->system->space;
    krylov->multiply = multiply, krylov->precondition = precondition, krylov->data = multigrid;
    krylov->least = krylov->largest = 0;
    arena_free(multigrid->values);
    allocate_levels(multigrid);
    *definite = true;
    int steps = multigrid->careful ? MANY_LANCZOS_STEPS : FEW_LANCZOS_STEPS;
    for (int i = 0; i < smoother_count(multigrid) && *definite; i++)
        TRY(smoother_create(multigrid->values, &multigrid->hierarchy.levels[i], steps,
                            &multigrid->smoothers[i], definite, error));
    return !*definite || prepare_lowest(multigrid, assembly_seconds, error);
}

/* By a power of 2, which is exact. Clears the fixed DOFs. */
static double *scale(const Constraints *constraints, int exponent, double *vector)
{
    double half = ldexp(1, exponent / 2), rest = ldexp(1, exponent - exponent / 2);
    for (int dof = 0; dof < constraints->dof_count; dof++)
        vector[dof] = constraints->fixed[dof] ? 0 : vector[dof] * half * rest;
    return vector;
}

bool multigrid_solve(Multigrid *multigrid, double gain, const double *answer, double *vector, Error *error)
{
    SCRATCH(scratch);
    Krylov *krylov = &multigrid->krylov;
    const Constraints *constraints = multigrid->hierarchy.levels->constraints;
    size_t size = (size_t)constraints->dof_count;
    double largest = halo_max_norm(krylov->space->halo, size, scale(constraints, 0, vector));
    krylov->outcome = KRYLOV_CONVERGED;
    if (largest == 0 || !isfinite(largest)) /* the caller judges what is not finite */
        return true;
    scale(constraints, -ilogb(largest), vector); /* so that products of two entries stay in range */
    krylov->answer = answer ? scale(constraints, -ilogb(largest), COPY(scratch, answer, size, double)) : NULL;
    bool done = (multigrid->conjugate ? conjugate_gradients : gmres)(krylov, gain, vector, error);
    krylov->answer = NULL;
    scale(constraints, ilogb(largest), vector);
    multigrid->iterations += krylov->iterations;
    return done;
}
