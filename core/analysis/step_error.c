#include "analysis/step_error.h"
#include "base/dense.h"
#include "form/motions.h"
#include "form/time_dependence.h"
#include "linear/field_sizes.h"
#include "mesh/part.h"
#include <float.h>
#include <math.h>

/* The error at the end is about that of a step's estimate, times the turns, times this. */
static const double ERROR_OF_A_TURN = 4;
/* Where errors decay, no more turns than these add up. */
static const double REMEMBERED_TURNS = 6;
/* A decay is followed to this part of the peak, and a growth from this part of what is foreseen. */
static const double DEEPEST_DECAY = 1e-10, EARLIEST_GROWTH = 0.05, SURPRISING_GROWTH = 100;
/* A change below this part of the values counts as that much. */
static const double LEAST_VARIATION = 1e-6;
/* The last digits of the values, and of the clock, are noise. More than this would excuse passing a pole. */
static const double ROUND_OFF = 2e-14, MOST_CLOCK_NOISE = 1e-5;
/* Parts of the allowed error: one that needs no look ahead, and what Newton's method may leave in each stage.
 */
static const double HARMLESS = 0.01, NEWTON_PART = 1e-3;
/* What follows from the state at each moment, as a pressure does, has only order 2, but hands no error on.
 * Where it jumps, no step is short enough: its weight fades below a part of the span. */
static const double FOLLOWER_SLACK = 10, FOLLOWER_DECAY = 1e-3, FOLLOWER_ROUND_OFF = 1e-11,
                    FADING_STEP = 1e-4;
/* A value that passes through 0 keeps the size of its change over these steps. */
enum { STEPS_OF_A_SWING = 4 };

/* In a gradient flow, errors decay as the solution does. Waves and currents carry them along. */
static bool is_gradient_flow(const Gauge *gauge, const Model *model)
{
    int orders = 0;
    for (int i = 0; i < model->field_count; i++)
        orders += gauge->orders[model->fields[i].first_factor];
    const Form *form = NULL;
    for (int k = 0; (form = model_stiffness_form(model, k)); k++)
        if (!form_is_symmetric(form))
            return false;
    return orders <= 1;
}

Gauge gauge_create(Arena *arena, const RungeKutta *method, GaugeMemory *memory)
{
    const Stepper *stepper = method->stepper;
    const Model *model = stepper->newton.system->model;
    Gauge gauge = {method, memory, COPY(arena, stepper->state->dofs[0], stepper->state->dof_count, double),
                   .reported_rate = model_reported_rate(model)};
    for (int factor = 0; factor < model->factor_count; factor++)
        gauge.orders[factor] = model_order_in_time(model, factor);
    gauge.forgets_errors = is_gradient_flow(&gauge, model);
    return gauge;
}

static const Space *space_of(const Gauge *gauge)
{
    return gauge->method->stepper->newton.system->space;
}

/* The root mean square of a - b over a factor's DOFs. `b` may be NULL. */
static double distance(const Gauge *gauge, int factor, const double *a, const double *b)
{
    const Space *space = space_factor(space_of(gauge), factor);
    int first = space->first_dof, end = first + space->dof_count;
    double largest = DBL_MIN, sum = 0;
    for (int dof = first; dof < end; dof++) {
        double entry = fabs(a[dof] - (b ? b[dof] : 0));
        largest = entry > largest ? entry : largest;
    }
    largest = mesh_largest(space->mesh, largest);
    for (int dof = first; dof < end; dof++) {
        double part = (a[dof] - (b ? b[dof] : 0)) * (1 / largest);
        sum += halo_owns(space->halo, dof - first) ? part * part : 0;
    }
    return largest * sqrt(mesh_sum(space->mesh, sum) / (double)halo_total(space->halo, space->dof_count));
}

/* Of one rate of one factor, over the last step. */
typedef struct {
    double change, variation;
    double now;  /* its size in this step alone */
    double size; /* with what is remembered and foreseen */
} Reading;

static Reading take_reading(const Gauge *gauge, int factor, int rate)
{
    const Magnitude *known = &gauge->memory->of[factor][rate];
    const double *before = gauge->method->stages[0].dofs[rate],
                 *after = gauge->method->stages[STAGE_COUNT - 1].dofs[rate];
    Reading reading = {.change = distance(gauge, factor, after, before)};
    double values = fmax(distance(gauge, factor, after, NULL), distance(gauge, factor, before, NULL));
    values = fmax(values, fmin(STEPS_OF_A_SWING * reading.change, known->peak));
    reading.variation = rate ? values : fmax(known->variation, distance(gauge, factor, after, gauge->origin));
    reading.now = fmin(values, fmax(reading.variation, LEAST_VARIATION * values));
    double decay = rate == 0 && gauge->orders[factor] > 0 ? DEEPEST_DECAY : FOLLOWER_DECAY;
    reading.size = fmax(fmax(reading.now, known->floor), decay * known->peak);
    return reading;
}

/* Beyond the first few, the turns so far are taken as a sample of those to come. */
static double expected_turns(const Gauge *gauge)
{
    const Stepper *stepper = gauge->method->stepper;
    double turns = gauge->memory->turns, spans = (stepper->span->end - stepper->span->start) /
                                                 (stepper->state->time - stepper->span->start);
    return gauge->forgets_errors ? fmin(turns, REMEMBERED_TURNS) : turns * fmin(spans, fmax(1, turns / 4));
}

/* Sizes that come from all factors together. */
typedef struct {
    double values[MAX_FACTORS];  /* whose last digits are noise */
    double changes[MAX_FACTORS]; /* whose forces match those of the step's changes */
} Scales;

static double allowed_error(const Gauge *gauge, int factor, int rate, double length, const Scales *scales)
{
    const Stepper *stepper = gauge->method->stepper;
    Reading reading = take_reading(gauge, factor, rate);
    double tolerance = stepper->span->tolerance,
           values = scales->values[factor] * pow(stepper->state->rate_factor, rate),
           clock_noise =
               fmin(DBL_EPSILON * fabs(stepper->state->time) / length, MOST_CLOCK_NOISE) * reading.change;
    if (rate == 0 && gauge->orders[factor] > 0)
        return fmax(tolerance * reading.size / (1 + ERROR_OF_A_TURN * expected_turns(gauge)),
                    fmax(ROUND_OFF * values, clock_noise));
    if (rate > 1 && stepper->essential_varies) /* the second differences of those have order 1 */
        tolerance = pow(tolerance, 2. / 3);
    double fading = fmax(1, FADING_STEP * (stepper->span->end - stepper->span->start) / length),
           size = rate ? reading.size : fmax(reading.size, scales->changes[factor]);
    return fmax(FOLLOWER_SLACK * tolerance * size * fading * fading,
                fmax(FOLLOWER_ROUND_OFF * values, clock_noise));
}

static void judge_factor(const Gauge *gauge, int factor, double length, const Scales *scales,
                         Verdict *verdict)
{
    const RungeKutta *method = gauge->method;
    for (int rate = 0; rate <= gauge->reported_rate; rate++) {
        double error = distance(gauge, factor, method->estimate.dofs[rate], NULL),
               allowed = allowed_error(gauge, factor, rate, length, scales);
        if (rate == 0 && gauge->orders[factor] > 1)
            error = hypot(error, STEPS_OF_A_SWING * distance(gauge, factor, method->drift, NULL));
        double ratio = error == 0 ? 0 : error / allowed;
        verdict->error = fmax(verdict->error, isnan(ratio) ? INFINITY : ratio);
        verdict->needs_look_ahead |=
            ratio > HARMLESS && take_reading(gauge, factor, rate).now >
                                    SURPRISING_GROWTH * gauge->memory->of[factor][rate].foreseen;
        if (rate == 0 && scales->values[factor] > 0)
            verdict->newton_part = fmin(verdict->newton_part, NEWTON_PART * allowed / scales->values[factor]);
    }
}

bool gauge_judge(const Gauge *gauge, double length, Verdict *verdict, Error *error)
{
    SCRATCH(scratch);
    const Stepper *stepper = gauge->method->stepper;
    FieldSizes *sizes = stepper->newton.solver->sizes;
    double *change = COPY(scratch, stepper->state->dofs[0], stepper->state->dof_count, double);
    dense_add_scaled((size_t)stepper->state->dof_count, -1, gauge->method->stages[0].dofs[0], change);
    Scales scales;
    TRY(field_sizes_couple(sizes, error));
    field_sizes_find(sizes, stepper->state->dofs[0], scales.values);
    field_sizes_find(sizes, change, scales.changes);
    *verdict = (Verdict){.newton_part = NEWTON_PART * stepper->span->tolerance};
    for (int factor = 0; factor < space_factor_count(space_of(gauge)); factor++)
        judge_factor(gauge, factor, length, &scales, verdict);
    return true;
}

void gauge_accept(const Gauge *gauge, bool has_looked_ahead)
{
    double turn = 0;
    for (int factor = 0; factor < space_factor_count(space_of(gauge)); factor++)
        for (int rate = 0; rate <= gauge->reported_rate; rate++) {
            Reading reading = take_reading(gauge, factor, rate);
            Magnitude *known = &gauge->memory->of[factor][rate];
            known->peak = fmax(known->peak, reading.now);
            known->variation = reading.variation;
            known->foreseen = fmax(known->foreseen, has_looked_ahead ? reading.now : 0);
            known->floor = reading.now < known->floor ? known->floor : 0;
            if (rate == 0 && gauge->orders[factor] > 0 && reading.size > 0)
                turn = fmax(turn, reading.change / reading.size);
        }
    gauge->memory->turns += fmin(turn, 1);
}

void gauge_foresee(const Gauge *gauge, const State *later)
{
    for (int factor = 0; factor < space_factor_count(space_of(gauge)); factor++)
        for (int rate = 0; rate <= gauge->reported_rate; rate++) {
            Magnitude *known = &gauge->memory->of[factor][rate];
            double values = distance(gauge, factor, later->dofs[rate], NULL),
                   variation = rate ? values : distance(gauge, factor, later->dofs[0], gauge->origin),
                   least = EARLIEST_GROWTH * fmin(values, variation);
            known->variation = fmax(known->variation, variation);
            known->floor = least > known->peak ? fmax(known->floor, least) : known->floor;
            known->foreseen = fmax(known->foreseen, least);
        }
}
