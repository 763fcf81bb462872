/* Refining a solution against the operator, and judging the round-off that is left. */
#include "base/dense.h"
#include "linear/accuracy.h"
#include "linear/field_sizes.h"
#include "linear/inverse.h"
#include <float.h>
#include <math.h>
#include <string.h>

/* The error, relative to the solution, that ends the refinement: with factors, and with iterations. */
static const double CONVERGED = 1e-13, ITERATED = 1e-11;
/* After the first step, iterations need only measure what is left. */
static const double MEASURING_GAIN = 0.5, SMALL_GAIN = 0.1;
/* The error is at most twice a correction while steps halve it, and a few samples can miss its worst case. */
static const double SAFETY = 4;
enum { SAMPLES = 3 };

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
        TRY(inverse_correct(solver, gain, step == 0 ? solver->held_cells : NULL, load, solution, correction,
                            error));
        double change = 0;
        TRY(relative_size(solver, correction, solution, step ? FOUND : INFINITY, &change, error));
        double left = change * fmax(fmin(change / previous, 1), solver->multigrid ? gain : 0);
        bool converged = change == 0 || (step > 0 && left < tolerance);
        *seen = (Corrections){converged ? 0 : change, step == 1 ? change : seen->second};
        if (converged || !isfinite(change) || (step > 1 && (change > previous / 1.5 || step == MOST_STEPS)))
            return true;
        previous = change;
        gain =
            step == 0 && tolerance > 0 ? MEASURING_GAIN : fmax(FULL_GAIN, fmin(SMALL_GAIN, tolerance / left));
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
    TRY(inverse_correct(solver, SMALL_GAIN, NULL, scaled_load, scaled, correction, error));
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
    long before = inverse_iterations(solver);
    TRY(refine(solver, load, solution, solver->multigrid ? ITERATED : CONVERGED, &seen, error));
    inverse_note_iterations(solver, before);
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
    TRY(inverse_excess(solver, NULL, load, solution, remainder, error));
    dense_add_scaled(size, -1, remainder, residual);
    if (solver->extra_steps == 0 && !solver->multigrid)
        return inverse_apply(solver, FULL_GAIN, memcpy(remainder, residual, size * sizeof *remainder), error);
    return refine(solver, residual, memset(remainder, 0, size * sizeof *remainder),
                  solver->extra_steps ? 0 : 4 * DBL_EPSILON, &(Corrections){0}, error);
}

bool linear_reactions(const LinearSolver *solver, const double *load, const double *solution,
                      double *reactions, Error *error)
{
    TRY(inverse_excess(solver, solver->held_cells, load, solution, reactions, error));
    constraints_spread(solver->constraints, reactions);
    return true;
}

double linear_precision(const LinearSolver *solver)
{
    return solver->multigrid ? ITERATED / 30 : DBL_EPSILON;
}
