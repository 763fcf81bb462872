/* Euler's method, BDF2 and the trapezoidal rule. Each step is one implicit stage. An equation of second order
 * is stepped as two of first order, for the solution and its rate. */
#include "analysis/checkpoint.h"
#include "analysis/data_events.h"
#include "analysis/step_warnings.h"
#include "base/dense.h"
#include "form/time_dependence.h"
#include <string.h>

enum { MOST_SWITCHES = 100 }; /* that are looked at in one step */

typedef struct {
    Stepper *stepper;
    double step;
    int depth;
    State past[3]; /* so many steps before the stepper's state, the latest first */
    State base;
    double *guess;
    const Events *events;
    Ringing ringing;
    double has_ended; /* 1 after the span's last step; a number for the checkpoint */
} March;

/* Of the state, the one before it and the one before that. */
static void combine(const March *march, const double weights[3], State *sum)
{
    const State *states[] = {march->stepper->state, &march->past[0], &march->past[1]};
    for (int rate = 0; rate <= sum->highest_rate; rate++) {
        memcpy(sum->dofs[rate], states[0]->dofs[rate], (size_t)sum->dof_count * sizeof(double));
        for (int k = 1; k < 3; k++) /* the weights add up to 1, and differences keep an offset's digits */
            for (int dof = 0; weights[k] != 0 && dof < sum->dof_count; dof++)
                sum->dofs[rate][dof] +=
                    weights[k] * (states[k]->dofs[rate][dof] - states[0]->dofs[rate][dof]);
    }
}

/* The stage of a step that starts from the stepper's state, which is about to become `latest`. */
static Stage prepare(March *march, const State *latest)
{
    const Stepper *stepper = march->stepper;
    const State *state = stepper->state;
    TimeMethod method = stepper->span->method;
    Stage stage = {time_at(stepper->span, stepper->steps + 1, stepper->span->steps), 1 / march->step,
                   .base = latest};
    if (method == METHOD_BDF2 && stepper->steps > 0) {
        combine(march, (double[]){4. / 3, -1. / 3, 0}, &march->base);
        stage.rate_factor = 1.5 / march->step, stage.base = &march->base;
    } else if (method == METHOD_CRANK_NICOLSON) {
        double half = march->step / 2;
        state_copy(state, &march->base);
        for (int rate = 0; rate < state->highest_rate; rate++)
            dense_add_scaled((size_t)state->dof_count, half, state->dofs[rate + 1], march->base.dofs[rate]);
        stage.rate_factor = 1 / half, stage.base = &march->base;
    }
    stage.guess = stepper->steps > 1 && stepper->newton.system->model->nonlinear ? march->guess : NULL;
    for (int dof = 0; stage.guess && dof < state->dof_count; dof++)
        march->guess[dof] = 2 * state->dofs[0][dof] - march->past[0].dofs[0][dof];
    return stage;
}

/* The trapezoidal rule takes the rates from the differences of moving essential data. In a second rate that
 * leaves a zigzag which grows, but never reaches the solution. */
static bool second_rate_zigzags(const Stepper *stepper)
{
    return stepper->span->method == METHOD_CRANK_NICOLSON && stepper->essential_varies &&
           stepper->state->highest_rate > 1;
}

/* The line through two means over three steps is free of it. */
static void smooth_second_rate(const March *march, double back, State *result)
{
    const double *rates[] = {march->stepper->state->dofs[2], march->past[0].dofs[2], march->past[1].dofs[2],
                             march->past[2].dofs[2]};
    for (int dof = 0; march->stepper->steps > 2 && dof < result->dof_count; dof++) {
        double late = (rates[0][dof] + 2 * rates[1][dof] + rates[2][dof]) / 4,
               early = (rates[1][dof] + 2 * rates[2][dof] + rates[3][dof]) / 4;
        result->dofs[2][dof] = late + (1 - back) * (late - early);
    }
}

/* The reactions come from the last state, which must meet the equations. */
static bool smooth_last_state(March *march, Error *error)
{
    State *state = march->stepper->state;
    smooth_second_rate(march, 0, state);
    state_copy(state, &march->base);
    for (int rate = 0; rate < state->highest_rate; rate++)
        dense_add_scaled((size_t)state->dof_count, -march->step / 2, state->dofs[rate + 1],
                         march->base.dofs[rate]);
    return stepper_solve(march->stepper, (Stage){state->time, 2 / march->step, .base = &march->base}, error);
}

/* The trapezoidal rule would keep for ever what a jump in the last step has left in the rates. */
static bool recover_from_jump(const March *march, Error *error)
{
    Stepper *stepper = march->stepper;
    double margin = 4 * events_resolution(march->events);
    Switch next = {.after = march->past[0].time + margin};
    for (int i = 0; i < MOST_SWITCHES && !next.jumps; i++)
        if (!events_find_switch(march->events, next.after, stepper->state->time + margin, &next))
            return true;
    return stepper->steps == stepper->span->steps || stepper_settle(stepper, march->step, error);
}

/* A run that is extended makes up for what its last step left out. */
static bool go_beyond_end(March *march, Error *error)
{
    const Stepper *stepper = march->stepper;
    march->past[0].time = time_at(stepper->span, stepper->steps - 1, stepper->span->steps);
    return stepper->span->method != METHOD_CRANK_NICOLSON || recover_from_jump(march, error);
}

static bool take_step(March *march, Error *error)
{
    Stepper *stepper = march->stepper;
    State *state = stepper->state, oldest = march->past[march->depth - 1];
    Stage stage = prepare(march, &march->past[0]);
    memmove(march->past + 1, march->past, (size_t)(march->depth - 1) * sizeof(State));
    march->past[0] = oldest;
    state_copy(state, &march->past[0]);
    TRY(stepper_solve(stepper, stage, error));
    stepper->steps++;
    march->has_ended = stepper->steps == stepper->span->steps;
    if (stepper->span->method != METHOD_CRANK_NICOLSON)
        return true;
    warn_of_ringing(stepper, march->past, &march->ringing);
    return recover_from_jump(march, error);
}

/* A saved time between two steps gets the parabola through the last three states. `back` is in steps. */
static bool save(March *march, Recorder recorder, int index, double back, Error *error)
{
    SCRATCH(scratch);
    State *state = march->stepper->state, kept = state_create(scratch, state->dof_count, state->highest_rate);
    double bend = march->stepper->steps > 2 ? back * (back - 1) / 2 : 0;
    combine(march, (double[]){1 - back + bend, back - 2 * bend, bend}, &march->base);
    if (second_rate_zigzags(march->stepper))
        smooth_second_rate(march, back, &march->base);
    march->base.time = time_at(march->stepper->span, index, march->stepper->span->saves);
    state_copy(state, &kept);
    state_copy(&march->base, state);
    TRY(transient_save(march->stepper, recorder, index, error));
    state_copy(&kept, state);
    return true;
}

static March march_create(Arena *arena, Stepper *stepper)
{
    const TimeSpan *span = stepper->span;
    int size = stepper->state->dof_count, rates = stepper->state->highest_rate;
    March march = {stepper,
                   (span->end - span->start) / span->steps,
                   second_rate_zigzags(stepper) ? 3 : 2,
                   .base = state_create(arena, size, rates),
                   NEW(arena, size, double),
                   data_events(arena, stepper->newton.system)};
    for (int i = 0; i < march.depth; i++)
        march.past[i] = state_create(arena, size, rates);
    if (span->method == METHOD_CRANK_NICOLSON)
        march.ringing = ringing_create(arena, stepper);
    return march;
}

bool equal_steps_take(Stepper *stepper, Recorder recorder, Error *error)
{
    SCRATCH(scratch);
    const TimeSpan *span = stepper->span;
    March march = march_create(scratch, stepper);
    if (!model_is_quasi_static(stepper->newton.system->model))
        warn_of_pulses(stepper, march.events);
    MethodMemory memory = {march.depth, march.past, 1, &march.has_ended};
    int next = 0;
    TRY(checkpoint_restore(stepper, memory, recorder, &next, error));
    TRY(!march.has_ended || go_beyond_end(&march, error));
    if (next == 0)
        TRY(transient_begin(stepper, march.step, span->method == METHOD_CRANK_NICOLSON, recorder, error) &&
            checkpoint_take(stepper, memory, recorder, error));
    for (int index = next ? next : 1; index <= span->saves; index++) {
        long due = (long)index * span->steps;
        while ((long)stepper->steps * span->saves < due) {
            observer_progress(stepper->observer, "stepping in time", (double)stepper->steps / span->steps);
            TRY(take_step(&march, error));
        }
        double back = (double)((long)stepper->steps * span->saves - due) / span->saves;
        TRY(save(&march, recorder, index, back, error) && checkpoint_take(stepper, memory, recorder, error));
    }
    return !second_rate_zigzags(stepper) || smooth_last_state(&march, error);
}
