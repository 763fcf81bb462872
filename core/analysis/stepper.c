#include "analysis/stepper.h"
#include "analysis/continuation.h"
#include "base/dense.h"
#include "form/time_dependence.h"
#include <math.h>
#include <string.h>

/* The steps that settle a state are these parts of a real one. The first leaves an error far below that of
 * any method. The next spares the digits of the second differences of essential data. The last serves where
 * the equations without their stiffness are singular. */
static const double TINY_STEPS[] = {0x1p-17, 0x1p-13, 0x1p-7};
/* As a part of the clock's reading. */
static const double SHORTEST_STEP = 1e-10;
enum { BRIEF_STEPS = 8 };

static void return_observer(void *data)
{
    Stepper *stepper = data;
    stepper->newton.solver->observer = stepper->observer;
}

bool stepper_create(Arena *arena, const System *system, LinearSolver *solver, double step, Stepper *stepper,
                    Error *error)
{
    int size = system->space->dof_count;
    *stepper = (Stepper){.observer = solver->observer,
                         .span = &system->model->problem->time,
                         .state = system->state,
                         .load = NEW(arena, size, double),
                         .essential = system->constraints.values,
                         .essential_varies = model_essential_varies(system->model)};
    system->state->rate_factor = 1 / step;
    TRY(newton_create(arena, system, solver, &stepper->newton, error));
    stepper->newton.load = stepper->load, stepper->newton.essential = stepper->essential;
    if (solver->observer)
        stepper->without_progress = (Observer){solver->observer->warning, NULL, solver->observer->data};
    solver->observer = &stepper->without_progress;
    arena_defer(arena, return_observer, stepper);
    const Operator *loads = system_loads(arena, system, 0);
    stepper->varying_load = model_load_varies(system->model) ? varying_load_create(arena, loads) : NULL;
    return stepper->varying_load || operator_apply(loads, NULL, stepper->load, error);
}

bool stepper_update_data(Stepper *stepper, Error *error)
{
    TRY(!stepper->varying_load || varying_load_find(stepper->varying_load, stepper->load, error));
    return !stepper->essential_varies || system_update_essential(stepper->newton.system, error);
}

/* A free constant makes up for data that do not balance. Each new height of that is looked at. */
static bool check_balance(Stepper *stepper, Error *error)
{
    double source = means_largest_source(stepper->newton.means);
    if (!(source > 2 * stepper->checked_source))
        return true;
    SCRATCH(scratch);
    double *load = NULL;
    stepper->checked_source = source;
    return system_load(scratch, stepper->newton.system, 0, &load, error) &&
           means_check_balance(stepper->newton.means, load, stepper->state->dofs[0], error);
}

static void end_hush(void *data)
{
    Stepper *stepper = data;
    stepper->newton.solver->observer = &stepper->without_progress;
}

/* Keeps the solver's doubts about the last digits from the user, for as long as the arena lasts. */
static void hush(Arena *arena, Stepper *stepper)
{
    stepper->newton.solver->observer = NULL;
    arena_defer(arena, end_hush, stepper);
}

/* The caller judges the result, and may discard it. */
static bool iterate_briefly(Stepper *stepper, double tolerance, Error *error)
{
    SCRATCH(scratch);
    hush(scratch, stepper);
    NewtonLimits limits = {BRIEF_STEPS, .tolerance = fmax(tolerance, FULL_ACCURACY)};
    return newton_iterate(&stepper->newton, limits, error);
}

static bool solve_stage(Stepper *stepper, Stage stage, Error *error)
{
    State *state = stepper->state;
    bool guesses = stage.guess && stage.may_fail && stepper->newton.system->model->nonlinear;
    if (guesses)
        memcpy(state->dofs[0], stage.guess, (size_t)state->dof_count * sizeof(double));
    for (int rate = 0; rate < state->highest_rate; rate++)
        for (int dof = 0; dof < state->dof_count; dof++)
            state->dofs[rate + 1][dof] =
                stage.rate_factor * (state->dofs[rate][dof] - stage.base->dofs[rate][dof]);
    stepper->newton.steps = 0;
    memset(stepper->newton.residuals, 0, sizeof stepper->newton.residuals);
    TRY(stepper_update_data(stepper, error));
    TRY(stage.may_fail ? iterate_briefly(stepper, stage.tolerance, error)
                       : continuation_solve(&stepper->newton, stage.guess, error));
    return check_balance(stepper, error);
}

bool stepper_solve(Stepper *stepper, Stage stage, Error *error)
{
    stepper->state->time = stage.time;
    stepper->state->rate_factor = stage.rate_factor;
    if (solve_stage(stepper, stage, error))
        return true;
    error_context(error, "at t = %.6g", stage.time);
    return false;
}

/* The first step meets the constraints, perhaps by a jump. Each further one clears a rate of that jump, and
 * then gives the fields without a rate their own. The line through the last two states leads back. */
static bool take_tiny_steps(Stepper *stepper, double tiny, Error *error)
{
    SCRATCH(scratch);
    State *state = stepper->state, base = state_create(scratch, state->dof_count, state->highest_rate);
    double start = state->time;
    int count = state->highest_rate + 3;
    for (int i = 1; i <= count; i++) {
        state_copy(state, &base);
        TRY(stepper_solve(stepper, (Stage){start + i * tiny, 1 / tiny, .base = &base}, error));
    }
    for (int rate = 0; rate <= state->highest_rate; rate++)
        for (int dof = 0; dof < state->dof_count; dof++)
            state->dofs[rate][dof] -= count * (state->dofs[rate][dof] - base.dofs[rate][dof]);
    state->time = start;
    return true;
}

/* Error control may settle a state for steps that it then finds far too long. So no doubts are told here. */
bool stepper_settle(Stepper *stepper, double step, Error *error)
{
    SCRATCH(scratch);
    hush(scratch, stepper);
    State *state = stepper->state, given = state_create(scratch, state->dof_count, state->highest_rate);
    state_copy(state, &given);
    for (int i = stepper->essential_varies && state->highest_rate > 1; i < COUNT_OF(TINY_STEPS); i++) {
        double tiny = fmin(fmax(TINY_STEPS[i] * step, SHORTEST_STEP * fabs(given.time)), step / 16);
        if (take_tiny_steps(stepper, exp2(floor(log2(tiny))), error))
            return true;
        state_copy(&given, state);
        TRY(error->status == STATUS_UNSOLVABLE);
    }
    return false;
}
