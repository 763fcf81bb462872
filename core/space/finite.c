#include "space/finite.h"
#include "base/dense.h"
#include "space/evaluate.h"
#include <math.h>
#include <string.h>

/* How many times a formula can be differentiated at the point before it is no number; `most` + 1 at most. */
static int finite_derivatives(const Expr *expr, const double *variables, int dimension, int most)
{
    if (!isfinite(expr_evaluate(expr, variables)))
        return 0;
    int count = most + 1;
    for (int axis = 0; axis < dimension && most > 0; axis++) {
        int own =
            1 + finite_derivatives(expr_derivative(expr, VARIABLE_X + axis), variables, dimension, most - 1);
        count = own < count ? own : count;
    }
    return count;
}

static bool blame(const double *variables, int dimension, const Formulas *suspects, const char *point,
                  Error *error)
{
    enum { HIGHEST_DERIVATIVE = 4 };
    for (int order = 0; order <= HIGHEST_DERIVATIVE; order++)
        for (const Formula *formula = suspects->items; formula < suspects->items + suspects->count; formula++)
            if (finite_derivatives(formula->expr, variables, dimension, order) <= order) {
                error_set(
                    error, STATUS_UNSOLVABLE, formula->place,
                    "%s'%.200s' is not a finite number at %s\n"
                    "look for a root or a logarithm of a negative number, a division by zero, or a table "
                    "that ends too soon",
                    order ? "a derivative of " : "", formula->text, point);
                return true;
            }
    return false;
}

static bool fail_at(const double *variables, int dimension, const Formulas *suspects, bool of_state,
                    Error *error)
{
    SCRATCH(scratch);
    const char *point = arena_print(scratch, "x = %.6g", variables[VARIABLE_X]);
    for (int axis = 1; axis < dimension; axis++)
        point = arena_print(scratch, "%s, %c = %.6g", point, "xyz"[axis], variables[VARIABLE_X + axis]);
    bool blamed = false;
#pragma omp critical(algebra) /* differentiating adds to it */
    blamed = blame(variables, dimension, suspects, point, error);
    if (blamed)
        return false;
    if (of_state)
        return FAIL(error, STATUS_UNSOLVABLE,
                    "the solution at hand gives no finite number at %s\n"
                    "look for an inverted cell of a solid, a division by zero, or values that overflow",
                    point);
    return FAIL(error, STATUS_UNSOLVABLE,
                "the problem's data give no finite number at %s\n"
                "look for a division by zero, or for values so large that they overflow",
                point);
}

/* Those jets of the state that the batch has evaluated. In a suspect they may stand as the solution's. */
static void read_state(Batch *batch, size_t at, int side, double *variables)
{
    for (int rate = 0; rate <= MAX_RATE; rate++)
        for (int factor = 0; batch->states[rate] && factor < space_factor_count(batch->space); factor++) {
            int index = side * MAX_FACTORS + factor;
            const Batch *part = batch_part(batch->states[rate], index);
            for (int jet = 0; jet < jet_of(part->space->components, 0); jet++)
                if (part->jets[jet].mapped)
                    variables[state_variable(rate, index * JET_COUNT + jet)] = part->jets[jet].mapped[at];
        }
    memcpy(variables + VARIABLE_JET, variables + VARIABLE_STATE, JETS_OF_A_FUNCTION * sizeof *variables);
}

bool batch_fail_at(Batch *batch, size_t at, const Formulas *suspects, Error *error)
{
    double variables[VARIABLE_COUNT] = {0};
    for (int variable = 0; variable < VARIABLE_COUNT; variable++) /* what is not known counts as 1 */
        variables[variable] = variable < VARIABLE_PARAMETER ? batch_variable(batch, variable)[at] : 1;
    for (int side = 0; side < (batch->neighbour ? 2 : 1); side++)
        read_state(batch, at, side, variables);
    return fail_at(variables, batch->space->mesh->space_dimension, suspects, batch->states[0], error);
}

bool batch_check_finite(Batch *batch, const double *values, int count, int points, const Formulas *suspects,
                        Error *error)
{
    size_t width = (size_t)batch->width, size = points * width, bad = SIZE_MAX;
    if (dense_all_finite(count * size, values))
        return true;
    for (size_t at = 0; at < count * size; at++) /* in the first cell, however the cells are batched */
        if (!isfinite(values[at]) && (bad == SIZE_MAX || at % width < bad % width))
            bad = at;
    return batch_fail_at(batch, bad % size, suspects, error);
}
