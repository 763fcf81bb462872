#include "analysis/tangent_solves.h"
#include "base/dense.h"
#include "base/random.h"
#include "form/motions.h"
#include "linear/field_sizes.h"
#include "parallel/halo.h"
#include <math.h>
#include <string.h>

/* A factorisation costs about as much as this many solves. They are counted, not timed, so that all ranks and
 * all runs decide alike. */
enum { SOLVES_OF_A_FACTORISATION = 16, MOST_REFINEMENTS = 7 };
/* Time steps that differ by less than this part are equal but for round-off. */
static const double SAME_STEP = 1e-11, SIMILAR_STEP = 0.1;
static const double FIRST_NUDGE = 1e-3, LAST_NUDGE = 1e-16;

static bool is_constant(const Model *model)
{
    const Form *form = NULL;
    for (int k = 0; (form = model_stiffness_form(model, k)); k++)
        for (int i = 0; i < form->count; i++)
            if (expr_uses(form->terms[i].coefficient, VARIABLE_TIME, VARIABLE_TIME))
                return false;
    return !model->nonlinear;
}

/* A constant is free only if it is so at any state. A radiating wall holds it, though not at u = 0. So the
 * null space is found a little beside the state, as far as the formulas have values there. */
static bool find_null_space(Arena *arena, Newton *newton, Error *error)
{
    SCRATCH(scratch);
    State *state = newton->system->state, base = state_create(scratch, state->dof_count, state->highest_rate);
    double *nudge = NEW(scratch, state->dof_count, double);
    Random random = {0};
    for (int dof = 0; dof < state->dof_count; dof++)
        nudge[dof] = random_between(&random, 0.5, 1) * (state->dofs[0][dof] ? state->dofs[0][dof] : 1);
    TRY(halo_update(newton->system->space->halo, nudge, error));
    constraints_expand(&newton->system->constraints, nudge);
    state_copy(state, &base);
    bool found = false;
    for (double size = FIRST_NUDGE; !found && size > LAST_NUDGE;
         size *= FIRST_NUDGE) { // NOLINT(cert-flp30-c)
        state_move(&base, size, nudge, state);
        found = null_space_find(arena, newton->system, &newton->null, error) &&
                null_space_check_held(&newton->null, error);
    }
    state_copy(&base, state);
    return found;
}

/* Returns false. */
static bool hint_at_contact(const Model *model, Error *error)
{
    bool has_springs = false;
    for (int i = 0; i < model->boundary_count; i++)
        has_springs |= model->boundaries[i].stiffness.forces != NULL;
    if (model->nonlinear && has_springs && strstr(error->what, "singular"))
        error_hint(error, "if only a contact holds it, give an `initial` state in which that is closed");
    return false;
}

bool newton_create(Arena *arena, const System *system, LinearSolver *solver, Newton *newton, Error *error)
{
    *newton = (Newton){system, solver, system_stiffness(arena, system, 0), system_forces(arena, system),
                       .constant_tangent = is_constant(system->model)};
    if (system->model->problem->time.given && !newton->constant_tangent)
        newton->factored = state_create(arena, system->state->dof_count, system->state->highest_rate);
    TRY(find_null_space(arena, newton, error) || hint_at_contact(system->model, error));
    newton->pinned = null_space_pinned(arena, &newton->null);
    newton->means = means_create(arena, solver, &newton->null);
    return linear_analyse(solver, newton->tangent, newton->pinned, error);
}

bool tangent_factorise(Newton *newton, Error *error)
{
    newton->factored_rate = newton->system->state->rate_factor;
    if (newton->factored.dof_count)
        state_copy(newton->system->state, &newton->factored);
    newton->extra_solves = 0;
    newton->has_factors = linear_refactorise(newton->solver, error) && means_prepare(newton->means, error);
    TRY(newton->has_factors || null_space_explain(newton->system, error));
    return newton->first_negative != NOT_YET_COUNTED ||
           linear_count_negative(newton->solver, &newton->first_negative, error);
}

static bool has_factors_within(const Newton *newton, double part)
{
    return newton->has_factors &&
           fabs(newton->system->state->rate_factor - newton->factored_rate) <= part * newton->factored_rate;
}

bool tangent_is_factorised(const Newton *newton)
{
    return newton->constant_tangent && has_factors_within(newton, SAME_STEP);
}

bool tangent_is_near(const Newton *newton)
{
    return !newton->constant_tangent && has_factors_within(newton, SIMILAR_STEP) &&
           newton->extra_solves < SOLVES_OF_A_FACTORISATION;
}

bool tangent_refine(Newton *newton, Refinement *refinement, double *solution, Error *error)
{
    SCRATCH(scratch);
    const Space *space = newton->system->space;
    size_t size = (size_t)space->dof_count;
    double *excess = NEW(scratch, size, double),
           last = field_sizes_largest(space, refinement->scales, solution);
    refinement->converged = last == 0;
    for (int left = MOST_REFINEMENTS - 1; left >= 0 && !refinement->converged; left--) {
        TRY(operator_apply(newton->tangent, solution, memset(excess, 0, size * sizeof *excess), error));
        dense_add_scaled(size, -1, refinement->right, excess);
        TRY(means_correct(newton->means, excess, error));
        dense_add_scaled(size, -1, excess, solution);
        double change = field_sizes_largest(space, refinement->scales, excess), ratio = change / last;
        refinement->contraction = fmax(refinement->contraction, ratio);
        if (!(ratio < 0.5 && change * pow(ratio, left + 1) <= refinement->tolerance))
            break;
        refinement->converged = change * ratio <= refinement->tolerance;
        newton->extra_solves += !refinement->converged;
        last = change;
    }
    return true;
}
