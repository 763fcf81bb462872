#include "analysis/continuation.h"
#include "analysis/smooth_start.h"
#include "analysis/tangent_solves.h"
#include "base/dense.h"
#include <math.h>
#include <string.h>

/* Far from the solution of a power law, each step gains only a fixed factor. */
static const NewtonLimits WHOLE = {80, 0, FULL_ACCURACY, false, .saves_factors = true},
                          DAMPED = {80, 16, FULL_ACCURACY, .damps = true};
static const NewtonLimits ON_THE_WAY = {10, 0, 1e-3, .damps = false},
                          AT_THE_END = {30, 0, FULL_ACCURACY, .damps = false};
static const double FIRST_INCREMENT = 0.25, LEAST_INCREMENT = 1e-4;
enum { MOST_INCREMENTS = 400, EASY_STEPS = 5 };

typedef struct {
    Newton *newton;
    const double *guess;
    State start;
    double reached;  /* the part of the way, at best */
    bool from_guess; /* that way began at the solution of another run */
    bool has_moved;
    Error reason; /* why that attempt ended */
    double residuals[KEPT_RESIDUALS];
} Attempts;

/* The load and the essential data, on the way from those that the start meets to the real ones. */
typedef struct {
    const double *load, *essential;
    double *lack; /* of the load, at the start */
    const double *start;
    double *load_now, *essential_now;
} Ramp;

static void ramp_set(Ramp *ramp, size_t size, double part)
{
    for (size_t i = 0; i < size; i++) {
        ramp->load_now[i] = ramp->load[i] - (1 - part) * ramp->lack[i];
        ramp->essential_now[i] = ramp->essential[i] - (1 - part) * (ramp->essential[i] - ramp->start[i]);
    }
}

static bool climb(Newton *newton, Ramp *ramp, double *reached, Error *error)
{
    SCRATCH(scratch);
    State *state = newton->system->state, last = state_create(scratch, state->dof_count, state->highest_rate);
    state_copy(state, &last);
    double increment = FIRST_INCREMENT;
    for (int count = 0; count < MOST_INCREMENTS && increment >= LEAST_INCREMENT; count++) {
        double part = fmin(*reached + increment, 1);
        int before = newton->steps;
        observer_progress(newton->solver->observer, "raising the loads", *reached);
        ramp_set(ramp, (size_t)state->dof_count, part);
        if (!newton_iterate(newton, part < 1 ? ON_THE_WAY : AT_THE_END, error)) {
            TRY(error->status == STATUS_UNSOLVABLE);
            state_copy(&last, state);
            newton->has_factors = false;
            increment = (part - *reached) / 4;
            continue;
        }
        if (part == 1)
            return true;
        state_copy(state, &last);
        *reached = part;
        increment *= newton->steps - before <= EASY_STEPS ? 2 : 1;
        error_set(error, STATUS_UNSOLVABLE, (Place){0}, "%d increments did not suffice", MOST_INCREMENTS);
    }
    return false;
}

static bool raise_loads(Newton *newton, const State *start, double *reached, Error *error)
{
    SCRATCH(scratch);
    int size = start->dof_count;
    Ramp ramp = {newton->load,   newton->essential,          NEW(scratch, size, double),
                 start->dofs[0], NEW(scratch, size, double), NEW(scratch, size, double)};
    state_copy(start, newton->system->state);
    TRY(newton_residual(newton, ramp.lack, error));
    newton->load = ramp.load_now, newton->essential = ramp.essential_now;
    bool arrived = climb(newton, &ramp, reached, error);
    newton->load = ramp.load, newton->essential = ramp.essential;
    return arrived;
}

static bool try_all(Newton *newton, const State *start, double *reached, Error *error)
{
    for (int damps = 0; damps < 2; damps++) {
        state_copy(start, newton->system->state);
        int before = newton->steps;
        if (newton_iterate(newton, damps ? DAMPED : WHOLE, error))
            return true;
        TRY(error->status == STATUS_UNSOLVABLE && (newton->has_factors || newton->steps > before + 1));
        newton->has_factors = false;
    }
    return newton->has_moved && raise_loads(newton, start, reached, error);
}

/* From these DOFs; the rates follow. */
static bool attempt(Attempts *attempts, const double *dofs, Error *error)
{
    SCRATCH(scratch);
    Newton *newton = attempts->newton;
    State *state = newton->system->state,
          start = state_create(scratch, state->dof_count, state->highest_rate);
    double *change = COPY(scratch, dofs, state->dof_count, double), reached = 0;
    dense_add_scaled((size_t)state->dof_count, -1, attempts->start.dofs[0], change);
    state_move(&attempts->start, 1, change, &start);
    newton->has_moved = false;
    if (try_all(newton, &start, &reached, error))
        return true;
    if (!attempts->reason.status || (newton->has_moved && reached >= attempts->reached)) {
        attempts->reached = reached, attempts->reason = *error;
        attempts->from_guess = dofs == attempts->guess;
        memcpy(attempts->residuals, newton->residuals, sizeof attempts->residuals);
    }
    attempts->has_moved |= newton->has_moved;
    newton->has_factors = false;
    return false;
}

static void hint_residuals(const Attempts *attempts, Error *error)
{
    SCRATCH(scratch);
    const char *list = "";
    for (int i = 0; i < KEPT_RESIDUALS; i++)
        if (attempts->residuals[i] != 0)
            list = arena_print(scratch, "%s%s%.2e", list, *list ? ", " : "", attempts->residuals[i]);
    if (*list)
        error_hint(error, "its last residuals, as the largest force out of balance, were %s", list);
}

/* The first state has no usable tangent, or no values at all. */
static bool fail_at_start(const Attempts *attempts, Error *error)
{
    Newton *newton = attempts->newton;
    state_copy(&attempts->start, newton->system->state);
    TRY(!strstr(attempts->reason.what, "singular") || null_space_check_held(&newton->null, error));
    *error = attempts->reason;
    error_context(error, "Newton's method did not converge, and reached 0%% of the loads");
    error_locate(error, newton->system->model->problem->place);
    hint_residuals(attempts, error);
    error_hint(error,
               "or give an `initial` state at which the formulas have values, and no coefficient vanishes");
    return false;
}

static bool fail_on_the_way(const Attempts *attempts, Error *error)
{
    const Problem *problem = attempts->newton->system->model->problem;
    error_set(error, STATUS_UNSOLVABLE, problem->place,
              "Newton's method did not converge: it reached %.4g%% of the %s\n"
              "there, %s",
              floor(1e4 * attempts->reached) / 100,
              attempts->from_guess ? "way from the loads of the run before" : "loads and the essential data",
              attempts->reason.what);
    hint_residuals(attempts, error);
    error_hint(
        error, "%s",
        problem->time.given
            ? "take more `steps`, or leave them out; if that fails too, the solution may blow up"
            : "beyond a turning point there may be no solution: try a smaller load, or a `sweep` up to it\n"
              "or else give an `initial` state near the solution, refine the mesh, or follow the problem "
              "in `time`");
    return false;
}

/* Where nothing holds a constant, no iteration mends data that do not balance. Fails only for those. */
static bool check_balance(const Attempts *attempts, Error *error)
{
    SCRATCH(scratch);
    Newton *newton = attempts->newton;
    double *load = NULL;
    state_copy(&attempts->start, newton->system->state);
    if (newton->null.count == 0 || !tangent_factorise(newton, error) ||
        !system_load(scratch, newton->system, 0, &load, error))
        return true;
    double *response = NEW(scratch, attempts->start.dof_count, double);
    return newton_residual(newton, response, error) && means_invert(newton->means, response, error) &&
           means_check_balance(newton->means, load, response, error);
}

bool continuation_solve(Newton *newton, const double *guess, Error *error)
{
    SCRATCH(scratch);
    if (!newton->system->model->nonlinear)
        return newton_iterate(newton, WHOLE, error);
    const State *state = newton->system->state;
    Attempts attempts = {newton, guess,
                         .start = state_create(scratch, state->dof_count, state->highest_rate)};
    state_copy(state, &attempts.start);
    for (int i = !guess; i < 2; i++) {
        if (attempt(&attempts, i == 0 ? guess : attempts.start.dofs[0], error))
            return true;
        TRY(error->status == STATUS_UNSOLVABLE);
    }
    double *smooth = NULL;
    if (attempts.reached == 0 &&
        smooth_start(scratch, newton->system, newton->solver->plugin, &smooth, error) &&
        attempt(&attempts, smooth, error))
        return true;
    TRY(newton->system->model->problem->time.given || check_balance(&attempts, error));
    return attempts.has_moved ? fail_on_the_way(&attempts, error) : fail_at_start(&attempts, error);
}
