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
enum { SOLVES_OF_A_FACTORISATION = 16, MOST_REFINEMENTS = 7, MOST_ROUGH_REFINEMENTS = 5 };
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
    *newton = (Newton){system,
                       solver,
                       system_stiffness(arena, system, 0),
                       system_forces(arena, system),
                       .residual = NEW(arena, system->space->dof_count, double),
                       .constant_tangent = is_constant(system->model)};
    if (system->model->problem->time.given && !newton->constant_tangent)
        newton->factored = state_create(arena, system->state->dof_count, system->state->highest_rate);
    TRY(find_null_space(arena, newton, error) || hint_at_contact(system->model, error));
    newton->linear_forces = newton->constant_tangent ? linear_forces_create(arena, newton->forces) : NULL;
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
    newton->has_factors =
        linear_refactorise(newton->solver, error) &&
        means_prepare(newton->means, newton->constant_tangent || newton->solver->extra_steps > 0, error);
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

/* Multigrid is set up for the price of a solve or two, which only the small changes of time steps can save.
 */
static int solves_of_a_factorisation(const Newton *newton)
{
    if (!newton->solver->multigrid)
        return SOLVES_OF_A_FACTORISATION;
    return newton->system->model->problem->time.given ? 2 : 0;
}

bool tangent_is_near(const Newton *newton)
{
    return !newton->constant_tangent && has_factors_within(newton, SIMILAR_STEP) &&
           newton->extra_solves < solves_of_a_factorisation(newton);
}

/* The factors' inverse times the tangent is near the identity. The generalised conjugate residual method
 * solves with that product, so its residuals are corrections, and measure the error. Each direction is kept
 * with its image under the product. The images are orthonormal, with each field in its own scale. */
typedef struct {
    Newton *newton;
    Refinement *refinement;
    size_t size;
    double *solution, *correction;
    double *weights, *weighted; /* of the inner product, and room for a vector times them */
    int count;
    double *directions[MOST_REFINEMENTS], *images[MOST_REFINEMENTS];
    double growth; /* the most by which a direction exceeded its image, and so an error its correction */
} Search;

static double *find_weights(Arena *arena, const Space *space, const double *scales)
{
    double *weights = NEW(arena, space->dof_count, double);
    for (int i = 0; i < space_factor_count(space); i++) {
        const Space *factor = space_factor(space, i);
        for (int dof = 0; scales[i] > 0 && dof < factor->dof_count; dof++)
            weights[factor->first_dof + dof] = 1 / scales[i];
    }
    return weights;
}

/* For inner products with this vector. */
static const double *weigh(const Search *search, const double *vector)
{
    for (size_t i = 0; i < search->size; i++)
        search->weighted[i] = vector[i] * search->weights[i] * search->weights[i];
    return search->weighted;
}

static double size_of(const Search *search, const double *vector)
{
    return field_sizes_largest(search->newton->system->space, search->refinement->scales, vector);
}

/* Adds the correction as a direction, and notes how far the product is from leaving it as it is. */
static bool add_direction(Arena *arena, Search *search, Error *error)
{
    double *direction = search->directions[search->count] =
        COPY(arena, search->correction, search->size, double);
    double *image = search->images[search->count++] = NEW(arena, search->size, double);
    TRY(operator_apply(search->newton->tangent, direction, image, error));
    TRY(means_correct(search->newton->means, image, error));
    for (size_t i = 0; i < search->size; i++)
        search->weighted[i] = direction[i] - image[i];
    double ratio = size_of(search, search->weighted) / size_of(search, direction);
    if (!(ratio <= search->refinement->contraction))
        search->refinement->contraction = ratio;
    return true;
}

/* Goes along the last direction, as far as lessens the correction most. */
static void descend(Search *search)
{
    const Halo *halo = search->newton->system->space->halo;
    size_t size = search->size;
    double *direction = search->directions[search->count - 1], *image = search->images[search->count - 1];
    const double *weighted = weigh(search, image);
    for (int k = 0; k < search->count - 1; k++) {
        double part = halo_dot(halo, size, weighted, search->images[k]);
        dense_add_scaled(size, -part, search->images[k], image);
        dense_add_scaled(size, -part, search->directions[k], direction);
    }
    double unit = 1 / sqrt(halo_dot(halo, size, weigh(search, image), image));
    double length = unit * halo_dot(halo, size, search->weighted, search->correction);
    for (size_t i = 0; i < size; i++) {
        search->solution[i] += length * (direction[i] *= unit);
        search->correction[i] -= length * (image[i] *= unit);
    }
    search->growth = fmax(search->growth, size_of(search, direction) / size_of(search, image));
}

/* Returns false if the search is to be given up. Adding the last correction gains one more contraction, which
 * only factors that are near can be trusted with. */
static bool judge(const Search *search, double first)
{
    Refinement *refinement = search->refinement;
    double change = size_of(search, search->correction), pace = pow(change / first, 1. / search->count);
    double left = change * search->growth * (refinement->rough ? 1 : refinement->contraction);
    if (!refinement->rough && !(refinement->contraction < 0.5))
        return false;
    refinement->converged = left <= refinement->tolerance;
    if (refinement->rough)
        return refinement->converged || (search->count < MOST_ROUGH_REFINEMENTS && isfinite(left));
    return refinement->converged ||
           (search->count < MOST_REFINEMENTS &&
            left * pow(pace, MOST_REFINEMENTS - search->count) <= refinement->tolerance);
}

bool tangent_refine(Newton *newton, Refinement *refinement, double *solution, Error *error)
{
    SCRATCH(scratch);
    const Space *space = newton->system->space;
    size_t size = (size_t)space->dof_count;
    Search search = {newton,
                     refinement,
                     size,
                     solution,
                     COPY(scratch, solution, size, double),
                     find_weights(scratch, space, refinement->scales),
                     NEW(scratch, size, double),
                     .growth = 1};
    double first = size_of(&search, solution);
    memset(solution, 0, size * sizeof *solution);
    refinement->converged = first == 0;
    while (!refinement->converged) {
        TRY(add_direction(scratch, &search, error));
        descend(&search);
        if (!judge(&search, first))
            break;
        newton->extra_solves += !refinement->converged;
    }
    dense_add_scaled(size, 1, search.correction, solution);
    return true;
}
