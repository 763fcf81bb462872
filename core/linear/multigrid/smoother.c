#include "linear/multigrid/smoother.h"
#include "base/lanes.h"
#include "base/random.h"
#include "base/threads.h"
#include "linear/multigrid/krylov.h"
#include "parallel/halo.h"
#include <math.h>

enum { HIGHEST_DEGREE = 12, BLOCK = 1 << 14 };
/* A few Lanczos steps fall a little short of the largest eigenvalue. */
static const double MARGIN = 1.15;
/* Eigenvalues above this belong to the smoother. Its degree grows with the root of their range. */
static const double ROUGH = 0.25, DEGREE_PER_ROOT = 0.7;

void smoother_clear_fixed(const Smoother *smoother, double *vector)
{
    for (int i = 0; i < smoother->fixed_count; i++)
        vector[smoother->fixed[i]] = 0;
}

static bool multiply_by(const Smoother *smoother, const PartialOperator *matrix, double *vector,
                        double *product, Error *error)
{
    const Constraints *constraints = smoother->level->constraints;
    if (constraints->tie_count)
        constraints_expand(constraints, vector);
    TRY(partial_apply(matrix, vector, product, error));
    if (constraints->tie_count) {
        constraints_restrict(constraints, product);
        smoother_clear_fixed(smoother, vector);
    }
    smoother_clear_fixed(smoother, product);
    return true;
}

bool smoother_multiply(const Smoother *smoother, double *vector, double *product, Error *error)
{
    return multiply_by(smoother, smoother->matrix, vector, product, error);
}

/* Of the condensed matrix, but for the entries between tied DOFs. */
static bool invert_diagonal(Smoother *smoother, bool *positive, Error *error)
{
    const Constraints *constraints = smoother->level->constraints;
    double *diagonal = smoother->inverse_diagonal, faults = 0;
    for (const Tie *tie = constraints->ties; tie < constraints->ties + constraints->tie_count; tie++)
        diagonal[tie->free] += tie->weight * tie->weight * diagonal[tie->fixed];
    for (size_t dof = 0; dof < smoother->size; dof++) {
        diagonal[dof] = constraints->fixed[dof] ? 0 : 1 / diagonal[dof];
        faults += !constraints->fixed[dof] && !(diagonal[dof] > 0 && isfinite(diagonal[dof]));
    }
    TRY(ranks_combine(FEM_SUM, 1, &faults, error));
    *positive = faults == 0;
    return true;
}

static bool multiply(void *data, double *vector, double *product, Error *error)
{
    const Smoother *smoother = data;
    return multiply_by(smoother, smoother->lean, vector, product, error);
}

static bool divide_by_diagonal(void *data, const double *residual, double *correction, Error *error)
{
    (void)error;
    const Smoother *smoother = data;
    for (size_t i = 0; i < smoother->size; i++)
        correction[i] = smoother->inverse_diagonal[i] * residual[i];
    return true;
}

static bool bound_eigenvalues(Smoother *smoother, int steps, bool *definite, Error *error)
{
    const Space *space = smoother->level->system->space;
    double *load = smoother->residual;
    for (int dof = 0; dof < space->dof_count; dof++) {
        Random random = {(uint64_t)halo_number(space->halo, dof)};
        double weight = smoother->inverse_diagonal[dof];
        load[dof] = weight > 0 ? random_between(&random, -1, 1) / sqrt(weight) : 0;
    }
    Krylov lanczos = {space, multiply, divide_by_diagonal, smoother, .most_iterations = steps};
    TRY(conjugate_gradients(&lanczos, 0, load, error));
    smoother->largest = MARGIN * fmax(lanczos.largest, 1);
    smoother->degree = (int)fmin(round(DEGREE_PER_ROOT * sqrt(smoother->largest / ROUGH)), HIGHEST_DEGREE);
    *definite = lanczos.outcome != KRYLOV_INDEFINITE;
    return true;
}

bool smoother_create(Arena *arena, const Level *level, int lanczos_steps, Smoother *smoother, bool *definite,
                     Error *error)
{
    size_t size = (size_t)level->constraints->dof_count;
    *smoother = (Smoother){level,
                           size,
                           .inverse_diagonal = NEW(arena, size, double),
                           .residual = NEW(arena, size, double),
                           .step = NEW(arena, size, double),
                           .product = NEW(arena, size, double)};
    for (int dof = 0; dof < level->constraints->dof_count; dof++)
        if (level->constraints->fixed[dof])
            *PUSH(arena, smoother->fixed, smoother->fixed_count) = dof;
    double *diagonal = smoother->inverse_diagonal;
    TRY(partial_create(arena, level->matrix, &smoother->matrix, error) &&
        partial_diagonal(smoother->matrix, diagonal, error) &&
        partial_create_lean(arena, smoother->matrix, diagonal, &smoother->lean, error));
    TRY(invert_diagonal(smoother, definite, error));
    return !*definite || bound_eigenvalues(smoother, lanczos_steps, definite, error);
}

typedef enum { SWEEP_FIRST, SWEEP_MIDDLE, SWEEP_LAST } SweepKind;

/* One pass over the vectors. It takes the step, and makes the next: `momentum` times that, plus `pace` times
 * the residual over the diagonal. The first has none to take, and the last takes the next as well. */
typedef struct {
    const Smoother *smoother;
    SweepKind kind;
    const double *load;
    double *solution;
    double momentum, pace;
} Sweep;

VECTORISED static void sweep_range(const Sweep *sweep, size_t first, size_t end)
{
    const double *restrict weights = sweep->smoother->inverse_diagonal, *restrict product =
                                                                            sweep->smoother->product;
    double *restrict residual = sweep->smoother->residual, *restrict step = sweep->smoother->step,
                     *restrict solution = sweep->solution, momentum = sweep->momentum, pace = sweep->pace;
    if (sweep->kind == SWEEP_FIRST)
        for (size_t i = first; i < end; i++) {
            residual[i] = sweep->load[i];
            solution[i] = 0;
            step[i] = pace * weights[i] * residual[i];
        }
    else if (sweep->kind == SWEEP_MIDDLE)
        for (size_t i = first; i < end; i++) {
            residual[i] -= product[i];
            solution[i] += step[i];
            step[i] = momentum * step[i] + pace * weights[i] * residual[i];
        }
    else
        for (size_t i = first; i < end; i++)
            solution[i] += (1 + momentum) * step[i] + pace * weights[i] * (residual[i] - product[i]);
}

static bool sweep_block(void *data, int block, int thread, Error *error)
{
    (void)thread, (void)error;
    const Sweep *sweep = data;
    size_t first = (size_t)block * BLOCK, size = sweep->smoother->size;
    sweep_range(sweep, first, first + BLOCK < size ? first + BLOCK : size);
    return true;
}

/* Step `index` of the recurrence of the Chebyshev polynomial that is least between the two bounds. */
static bool run_sweep(const Smoother *smoother, SweepKind kind, int index, const double *load,
                      double *solution, Error *error)
{
    double centre = (smoother->largest + ROUGH) / 2, radius = smoother->largest - centre,
           ratio = radius / centre;
    Sweep sweep = {smoother, kind, load, solution, .pace = 1 / centre};
    for (int i = 0; i < index; i++) {
        double next = 1 / (2 * centre / radius - ratio);
        sweep.momentum = next * ratio, sweep.pace = 2 * next / radius, ratio = next;
    }
    TRY(kind == SWEEP_FIRST ||
        multiply_by(smoother, smoother->lean, smoother->step, smoother->product, error));
    return parallel_for((int)((smoother->size + BLOCK - 1) / BLOCK), sweep_block, &sweep, error);
}

bool smoother_begin(const Smoother *smoother, const double *load, double *solution, Error *error)
{
    for (int index = 0; index <= smoother->degree; index++)
        TRY(run_sweep(smoother, index ? SWEEP_MIDDLE : SWEEP_FIRST, index, load, solution, error));
    return true;
}

bool smoother_end(const Smoother *smoother, double *solution, Error *error)
{
    for (int index = 0; index < smoother->degree; index++)
        TRY(run_sweep(smoother, index + 1 < smoother->degree ? SWEEP_MIDDLE : SWEEP_LAST, index, NULL,
                      solution, error));
    return true;
}
