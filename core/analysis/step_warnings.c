#include "analysis/step_warnings.h"
#include "analysis/transient.h"
#include "form/time_dependence.h"
#include "mesh/part.h"
#include <math.h>

/* As parts of a field's change so far, and of its values. */
static const double LOUD = 0.02, AUDIBLE = 1e-9;
/* A field without a rate may be nothing but the method's error. It is compared with the forces of the others.
 */
static const double AUDIBLE_WITHOUT_RATE = 1e-3;
enum { FLIPS_OF_RINGING = 4, MOST_SWITCHES = 100000, MANY_STEPS = 100000 };

/* Jumps less than two steps apart, or within the first. Returns NaN if there are none. */
static double find_close_jumps(const TimeSpan *span, const Events *events)
{
    double step = (span->end - span->start) / span->steps, last = span->start - step,
           near = 8 * events_resolution(events);
    Switch next = {.after = span->start + near};
    for (int i = 0; i < MOST_SWITCHES && events_find_switch(events, next.after, span->end - near, &next);
         i++) {
        double gap = next.before - last;
        if (next.jumps && gap > near && gap < 1.99 * step && fabs(gap - step) > 1e-6 * step + near)
            return fmax(last, span->start);
        last = next.jumps ? next.before : last;
    }
    return NAN;
}

/* A pulse within the two steps around one of the times from `first` to `last`. Returns NaN if there is none.
 */
static double find_pulse(const Stepper *stepper, const Events *events, int first, int last)
{
    const TimeSpan *span = stepper->span;
    double from = time_at(span, first - 1, span->steps), to = time_at(span, last + 1, span->steps);
    if (first > last || events_are_calm(events, from, to))
        return NAN;
    if (first == last)
        return events_hide_pulse(events, from, to) ? time_at(span, first, span->steps) : NAN;
    if (last - first > MANY_STEPS)
        observer_progress(stepper->observer, "looking for pulses", (double)first / span->steps);
    int middle = first + (last - first) / 2;
    double time = find_pulse(stepper, events, first, middle);
    return isnan(time) ? find_pulse(stepper, events, middle + 1, last) : time;
}

void warn_of_pulses(const Stepper *stepper, const Events *events)
{
    const TimeSpan *span = stepper->span;
    double time = find_pulse(stepper, events, 1, span->steps - 1);
    time = isnan(time) ? find_close_jumps(span, events) : time;
    if (!isnan(time))
        observer_warn(stepper->observer, span->place,
                      "the steps are too long for the data, and may miss a pulse or misjudge it\n"
                      "near t = %.6g a formula in t comes and goes within two steps\n"
                      "take more `steps`, or leave out `steps` and `method` to let femrun choose",
                      time);
}

Ringing ringing_create(Arena *arena, const Stepper *stepper)
{
    const State *state = stepper->state;
    const Model *model = stepper->newton.system->model;
    Ringing ringing = {COPY(arena, state->dofs[0], state->dof_count, double),
                       .bend = NEW(arena, state->dof_count, double)};
    for (int factor = 0; factor < model->factor_count; factor++)
        ringing.audible[factor] = model_order_in_time(model, factor) ? AUDIBLE : AUDIBLE_WITHOUT_RATE;
    return ringing;
}

/* Returns the height of the zigzag, as a part of the factor's change so far, or 0. */
static double listen_to_factor(const Stepper *stepper, const State past[2], int factor, Ringing *ringing)
{
    const Space *space = space_factor(stepper->newton.system->space, factor);
    const double *now = stepper->state->dofs[0];
    double largest = 0, zigzag = 0;
    for (int dof = space->first_dof; dof < space->first_dof + space->dof_count; dof++) {
        double bend = now[dof] - 2 * past[0].dofs[0][dof] + past[1].dofs[0][dof], last = ringing->bend[dof];
        if ((bend < 0) != (last < 0))
            zigzag = fmax(zigzag, fmin(fabs(bend), fabs(last)) / 4);
        ringing->bend[dof] = bend;
        ringing->ranges[factor] = fmax(ringing->ranges[factor], fabs(now[dof] - ringing->origin[dof]));
        largest = fmax(largest, fabs(now[dof]));
    }
    largest = mesh_largest(space->mesh, largest);
    zigzag = mesh_largest(space->mesh, zigzag);
    ringing->ranges[factor] = mesh_largest(space->mesh, ringing->ranges[factor]);
    double noise = ringing->audible[factor] * fmax(largest, stepper->newton.scales[factor]);
    return zigzag > noise ? zigzag / ringing->ranges[factor] : 0;
}

void warn_of_ringing(const Stepper *stepper, const State past[2], Ringing *ringing)
{
    const Model *model = stepper->newton.system->model;
    for (int factor = 0; factor < model->factor_count && stepper->steps > 1 && !ringing->has_warned;
         factor++) {
        double height = listen_to_factor(stepper, past, factor, ringing);
        ringing->flips[factor] = height > LOUD ? ringing->flips[factor] + 1 : 0;
        ringing->has_warned = ringing->flips[factor] == FLIPS_OF_RINGING;
        if (ringing->has_warned)
            observer_warn(stepper->observer, stepper->span->place,
                          "crank-nicolson rings: '%s' zigzags from step to step\n"
                          "at t = %.6g it does so by %.0f%% of its change, as after a rough start or a jump\n"
                          "use bdf2, which damps that, or take more `steps`",
                          model_field_of(model, factor)->unknown->name.text, stepper->state->time,
                          100 * height);
    }
}
