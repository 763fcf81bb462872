/* A damped step is judged by the correction that the same factors give after it (Deuflhard's natural
 * monotonicity test). So neither the units of the equations nor those of the fields matter. */
#include "analysis/newton.h"
#include "analysis/tangent_solves.h"
#include "base/dense.h"
#include "base/random.h"
#include "linear/accuracy.h"
#include "linear/field_sizes.h"
#include "mesh/part.h"
#include "parallel/halo.h"
#include <math.h>
#include <string.h>

static const double LEAST_DAMPING = 1e-12, HEAVY_DAMPING = 1e-3;
/* As parts of the solution. */
static const double LARGE_STEP = 0.3, SHRINKAGE = 0.05;
/* A step below this size is always taken whole, since round-off may decide whether it helps. */
static const double SMALL_STEP = 1e-5;
/* A solution of 0 has no size of its own. It counts as no smaller than this part of the start. */
static const double VANISHED = 1e-12;
/* Corrections that have fallen by this factor show that the tangent is of use. */
static const double PROGRESS = 1e-3;
/* Far from the solution of a power law, the contraction stays between 1/4 and 1/e. Nearer, it falls. */
static const double FAST = 0.37, QUICKENING = 0.97;
/* Factors from a state that is still this far from the solution are soon out of date. And a step from there
 * is so far off that it loses little by being rough. That saves time only in a large system. */
static const double FAR = 0.03, ROUGH = 0.15;
enum { LARGE_SYSTEM = 20000 };
enum { MOST_HEAVILY_DAMPED = 3, MOST_STALLS = 3, MOST_WILD = 6 };

typedef struct {
    Newton *newton;
    State *state, base; /* the second is where the step starts */
    size_t size;
    double *residual;
    double *gap;  /* what the fixed DOFs, and the means, lack */
    double *lift; /* the forces of closing that gap */
    double *step;
    double *correction; /* what the factors make of the residual, with the gap */
    bool has_correction;
    double floors[MAX_FACTORS];  /* of the scales */
    double damping, contraction; /* of the last step */
    double staleness;            /* the contraction of its linear iteration */
    bool was_too_stale;          /* old factors have failed to give even a rough step */
} Iteration;

static double largest_entry(const Iteration *it, const double *vector)
{
    return halo_max_norm(it->newton->system->space->halo, it->size, vector);
}

bool newton_residual(const Newton *newton, double *residual, Error *error)
{
    size_t size = (size_t)newton->system->space->dof_count;
    TRY(operator_apply(newton->forces, NULL, memset(residual, 0, size * sizeof *residual), error));
    for (size_t i = 0; i < size; i++)
        residual[i] = newton->load[i] - residual[i];
    constraints_restrict(&newton->system->constraints, residual);
    return true;
}

/* In a time step they mostly are, which is quickly seen if no DOF is tied. */
static bool meets_conditions(const Newton *newton)
{
    const Constraints *constraints = &newton->system->constraints;
    const double *solution = newton->system->state->dofs[0];
    const bool *fixed = constraints->fixed, *end = fixed + constraints->dof_count;
    bool missed = constraints->tie_count > 0 || constraints->masters || newton->null.count > 0;
    for (const bool *at = fixed; !missed && (at = memchr(at, true, (size_t)(end - at))); at++)
        missed = solution[at - fixed] != newton->essential[at - fixed];
    return !mesh_any(newton->system->space->mesh, missed);
}

static bool find_gap(Iteration *it, Error *error)
{
    const Newton *newton = it->newton;
    const double *solution = it->state->dofs[0];
    for (size_t i = 0; i < it->size; i++)
        it->gap[i] = newton->essential[i] - solution[i];
    constraints_misfit(&newton->system->constraints, it->gap);
    for (size_t i = 0; i < it->size; i++)
        it->gap[i] = newton->system->constraints.fixed[i] ? it->gap[i] : 0;
    memset(it->lift, 0, it->size * sizeof *it->lift);
    return largest_entry(it, it->gap) == 0 ||
           operator_apply_on(newton->tangent, newton->solver->held_cells, it->gap, it->lift, error);
}

/* With a part of the gap still open. */
static bool find_correction(Iteration *it, double part, Error *error)
{
    memcpy(it->correction, it->residual, it->size * sizeof *it->correction);
    if (part != 0)
        dense_add_scaled(it->size, -part, it->lift, it->correction);
    TRY(means_invert(it->newton->means, it->correction, error));
    if (part != 0)
        dense_add_scaled(it->size, part, it->gap, it->correction);
    return true;
}

/* Each field is measured by its size before and after a step. */
static bool find_scales(Iteration *it, const double *step, Error *error)
{
    SCRATCH(scratch);
    FieldSizes *sizes = it->newton->solver->sizes;
    double *larger = NEW(scratch, it->size, double);
    for (size_t i = 0; i < it->size; i++)
        larger[i] = fmax(fabs(it->state->dofs[0][i]), fabs(it->state->dofs[0][i] + step[i]));
    TRY(field_sizes_couple(sizes, error));
    field_sizes_find(sizes, larger, it->newton->scales);
    for (int i = 0; i < MAX_FACTORS; i++)
        it->newton->scales[i] = fmax(it->newton->scales[i], it->floors[i]);
    return true;
}

static double largest_change(const Iteration *it, const double *change)
{
    return field_sizes_largest(it->newton->system->space, it->newton->scales, change);
}

static double mean_change(const Iteration *it, const double *change)
{
    return field_sizes_mean(it->newton->system->space, it->newton->scales, change);
}

/* The step as the factors at hand give it. */
static bool begin_step(Iteration *it, Error *error)
{
    if (!it->has_correction)
        TRY(find_gap(it, error) && means_add_shift(it->newton->means, it->state->dofs[0], it->gap, error) &&
            find_correction(it, 1, error));
    memcpy(it->step, it->correction, it->size * sizeof *it->step);
    it->staleness = 0;
    return true;
}

/* The linear iteration need only keep pace with Newton's, whose error after this step is its square. */
static bool try_old_factors(Iteration *it, double tolerance, bool rough, bool *served, Error *error)
{
    TRY(begin_step(it, error) && find_scales(it, it->step, error));
    double size = largest_change(it, it->step);
    if (rough && size < FAR)
        return true;
    dense_add_scaled(it->size, -1, it->gap, it->step);
    Refinement refinement = {it->newton->scales,
                             size * (rough ? ROUGH : fmin(0.01, fmax(size, tolerance / size))),
                             .rough = rough};
    TRY(tangent_refine(it->newton, &refinement, it->step, error));
    dense_add_scaled(it->size, 1, it->gap, it->step);
    it->staleness = refinement.contraction;
    *served = refinement.converged;
    it->was_too_stale |= rough && !*served;
    return true;
}

static bool may_be_rough(const Iteration *it, NewtonLimits limits)
{
    const Space *space = it->newton->system->space;
    return limits.saves_factors && !it->was_too_stale && it->contraction < 1 &&
           halo_total(space->halo, space->dof_count) >= LARGE_SYSTEM;
}

static bool find_step(Iteration *it, NewtonLimits limits, Error *error)
{
    Newton *newton = it->newton;
    if (tangent_is_factorised(newton))
        return begin_step(it, error);
    bool served = false, near = it->contraction < 0.1 && it->staleness < 0.5;
    if (tangent_is_near(newton) && it->damping == 1 && (near || may_be_rough(it, limits)))
        TRY(try_old_factors(it, limits.tolerance, !near, &served, error));
    it->has_correction &= served;
    return served || (tangent_factorise(newton, error) && begin_step(it, error));
}

/* The damping at which the quadratic part of the last trial would be half the linear one, within bounds. */
static double shorten(const Iteration *it, const double *before, double level)
{
    SCRATCH(scratch);
    double *bend = COPY(scratch, it->correction, it->size, double), damping = it->damping;
    dense_add_scaled(it->size, damping - 1, before, bend);
    return fmin(damping / 2, fmax(damping / 10, damping * damping * level / (2 * mean_change(it, bend))));
}

/* A state at which a formula has no value, as in an inverted cell, always shortens the step. */
static bool take_step(Iteration *it, bool damps, Error *error)
{
    SCRATCH(scratch);
    const double *before = COPY(scratch, it->correction, it->size, double);
    double level = mean_change(it, before);
    damps &= largest_change(it, it->step) > SMALL_STEP;
    state_copy(it->state, &it->base);
    for (it->damping = 1; it->damping >= LEAST_DAMPING;) {
        state_move(&it->base, it->damping, it->step, it->state);
        if (!newton_residual(it->newton, it->residual, error)) {
            TRY(error->status == STATUS_UNSOLVABLE);
            it->damping /= 4;
            continue;
        }
        TRY(find_correction(it, 1 - it->damping, error));
        it->contraction = level == 0 ? 0 : mean_change(it, it->correction) / level;
        if (damps ? it->contraction <= 1 - it->damping / 4 : isfinite(it->contraction))
            return true;
        it->damping = shorten(it, before, level);
        error_set(error, STATUS_UNSOLVABLE, (Place){0}, "no step lessens the error");
    }
    return false;
}

/* A large step that raised the residual, or one that undid some of an overshoot and gained no pace. A few are
 * no harm: in a slender body, one step bends and the next undoes the stretch. */
static bool is_wild(const Iteration *it, double contraction_before)
{
    bool gains_pace = it->contraction < fmin(FAST, QUICKENING * contraction_before);
    return (largest_change(it, it->state->dofs[0]) < 1 - SHRINKAGE && !gains_pace) ||
           (largest_change(it, it->step) > LARGE_STEP &&
            largest_entry(it, it->residual) >= it->newton->residuals[KEPT_RESIDUALS - 1]);
}

/* Whether the last digits of the solution move the forces as far as they are out of balance. Small steps
 * alone do not prove that: a tangent may be huge at one state, and ordinary right beside it. */
static bool is_round_off(Iteration *it, bool *found, Error *error)
{
    SCRATCH(scratch);
    const Space *space = it->newton->system->space;
    double *shake = NEW(scratch, it->size, double), *shaken = NEW(scratch, it->size, double);
    Random random = {0};
    for (int i = 0; i < space_factor_count(space); i++)
        for (int dof = 0, first = space_factor(space, i)->first_dof; dof < space_factor(space, i)->dof_count;
             dof++)
            shake[first + dof] = FULL_ACCURACY * it->newton->scales[i] * random_between(&random, -1, 1);
    TRY(halo_update(space->halo, shake, error));
    state_copy(it->state, &it->base);
    state_move(&it->base, 1, shake, it->state);
    bool finite = newton_residual(it->newton, shaken, error);
    state_copy(&it->base, it->state);
    dense_add_scaled(it->size, -1, it->residual, shaken);
    double noise[MAX_FACTORS] = {0};
    field_sizes_find(&(FieldSizes){.matrix = it->newton->tangent}, shaken, noise);
    const double *unbalanced = means_balanced(scratch, it->newton->means, it->residual);
    *found = finite && field_sizes_largest(space, noise, unbalanced) <= 1;
    return finite || error->status == STATUS_UNSOLVABLE;
}

/* How the corrections have gone since the last damped step. */
typedef struct {
    double first, least;
    int stalls;
} Record;

/* Factors of a much stiffer tangent give small corrections too. So the last one is held against the tangent
 * at its own state. */
static bool verify_correction(Iteration *it, double tolerance, bool *holds, Error *error)
{
    SCRATCH(scratch);
    double *refined = COPY(scratch, it->correction, it->size, double);
    Refinement refinement = {it->newton->scales, .tolerance = tolerance};
    TRY(tangent_refine(it->newton, &refinement, refined, error));
    *holds = it->newton->verified = refinement.converged;
    if (*holds)
        memcpy(it->correction, refined, it->size * sizeof(double));
    else
        it->newton->has_factors = false;
    return true;
}

static bool check_convergence(Iteration *it, Record *record, double tolerance, bool *converged, Error *error)
{
    double change = largest_change(it, it->correction);
    record->first = fmax(record->first, largest_change(it, it->step));
    record->stalls = change < record->least / 1.2 || change > SMALL_STEP ? 0 : record->stalls + 1;
    record->least = fmin(record->least, change);
    bool stalled = record->stalls >= MOST_STALLS;
    *converged = stalled || change * fmin(1, 2 * fmax(it->contraction, it->staleness)) < tolerance;
    if (*converged && change > PROGRESS * record->first && it->contraction > 0.5)
        TRY(is_round_off(it, converged, error));
    if (stalled && !*converged)
        return FAIL(error, STATUS_UNSOLVABLE, "the steps are too small to lessen the residual");
    if (*converged && !stalled && !it->newton->constant_tangent)
        TRY(verify_correction(it, tolerance, converged, error));
    if (*converged)
        state_move(it->state, 1, it->correction, it->state);
    return !stalled || linear_judge(it->newton->solver, 4 * change, error);
}

static Iteration iteration_create(Arena *arena, Newton *newton)
{
    State *state = newton->system->state;
    size_t size = (size_t)state->dof_count;
    return (Iteration){newton,
                       state,
                       .size = size,
                       .residual = newton->residual,
                       .gap = NEW(arena, size, double),
                       .lift = NEW(arena, size, double),
                       .step = NEW(arena, size, double),
                       .correction = NEW(arena, size, double),
                       .damping = 1};
}

static void note_step(Iteration *it)
{
    Newton *newton = it->newton;
    memmove(newton->residuals, newton->residuals + 1, (KEPT_RESIDUALS - 1) * sizeof(double));
    newton->residuals[KEPT_RESIDUALS - 1] = largest_entry(it, it->residual);
    newton->steps++;
}

static bool iterate(Iteration *it, NewtonLimits limits, Error *error)
{
    Record record = {.least = INFINITY};
    bool converged = false;
    for (int steps = 1, wild = 0, short_steps = 0, heavily = 0;; steps++) {
        TRY(find_scales(it, it->step, error));
        double contraction = it->contraction;
        TRY(take_step(it, limits.damps, error));
        wild += !limits.damps && is_wild(it, contraction);
        if (wild > MOST_WILD)
            return FAIL(error, STATUS_UNSOLVABLE, "the steps do not shrink");
        short_steps += it->damping < 1, heavily += it->damping < HEAVY_DAMPING;
        if (short_steps > limits.short_steps || heavily > MOST_HEAVILY_DAMPED)
            return false; /* for the reason that shortened the step */
        it->newton->has_moved |=
            limits.damps && it->damping >= HEAVY_DAMPING && it->contraction < 1 - it->damping / 4;
        it->has_correction = it->damping == 1;
        if (it->damping < 1) {
            record = (Record){.least = INFINITY};
        } else {
            TRY(check_convergence(it, &record, limits.tolerance, &converged, error));
            memset(it->gap, 0, it->size * sizeof(double));
            memset(it->lift, 0, it->size * sizeof(double));
        }
        if (converged)
            return true;
        if (steps == limits.steps)
            return FAIL(error, STATUS_UNSOLVABLE, "%d steps did not suffice", steps);
        note_step(it);
        TRY(find_step(it, limits, error));
    }
}

/* A linear system that is well-conditioned is solved by one step. */
static bool is_solved_at_once(const Newton *newton)
{
    return tangent_is_factorised(newton) && newton->solver->extra_steps == 0;
}

static bool take_only_step(Newton *newton, const double *step, Error *error)
{
    State *state = newton->system->state;
    state_move(state, 1, step, state);
    return isfinite(halo_max_norm(newton->system->space->halo, (size_t)state->dof_count, step)) ||
           accuracy_judge(NULL, "system", NAN, error);
}

bool newton_iterate(Newton *newton, NewtonLimits limits, Error *error)
{
    SCRATCH(scratch);
    newton->verified = false;
    if (is_solved_at_once(newton) && newton->linear_forces && meets_conditions(newton)) {
        newton->steps++;
        return linear_forces_subtract(newton->linear_forces, newton->load, newton->residual, error) &&
               means_invert(newton->means, newton->residual, error) &&
               take_only_step(newton, newton->residual, error);
    }
    TRY(newton_residual(newton, newton->residual, error));
    Iteration it = iteration_create(scratch, newton);
    note_step(&it);
    field_sizes_find(&(FieldSizes){.matrix = newton->tangent}, it.state->dofs[0], it.floors);
    for (int i = 0; i < MAX_FACTORS; i++)
        it.floors[i] *= VANISHED;
    TRY(find_step(&it, limits, error));
    if (is_solved_at_once(newton))
        return take_only_step(newton, it.step, error);
    it.base = state_create(scratch, it.state->dof_count, it.state->highest_rate);
    return iterate(&it, limits, error);
}
