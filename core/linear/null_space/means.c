/* Solving a system with free constants. A pin takes up the imbalance as a point source. So does the pin of a
 * second problem with a uniform source, and the right multiple of that cancels it. Then a multiple of the
 * null vector sets the mean. That is the solution which a multiplier for the mean would give, with convection
 * too. */
#include "linear/null_space/means.h"
#include "base/dense.h"
#include "form/motions.h"
#include "linear/field_sizes.h"
#include "linear/null_space/balance.h"
#include "mesh/part.h"
#include <math.h>
#include <string.h>

static const double ROUND_OFF = 1e-12;

/* A solution under the pins, with its load. */
typedef struct {
    double *load, *solution;
} Response;

/* A number for each free constant on each piece: [constant][piece]. */
typedef double **Amounts;

static Amounts new_amounts(Arena *arena, const NullSpace *null)
{
    Amounts amounts = NEW(arena, null->count, double *);
    for (int i = 0; i < null->count; i++)
        amounts[i] = NEW(arena, null->pieces.count, double);
    return amounts;
}

static bool pin_forces(Arena *arena, const LinearSolver *solver, const NullSpace *null, Response response,
                       Amounts *forces, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)null->system->space->dof_count;
    double *excess = NEW(scratch, size, double);
    TRY(operator_apply_on(solver->matrix, null->system->constraints.tie_count ? NULL : solver->held_cells,
                          response.solution, excess, error));
    dense_add_scaled(size, -1, response.load, excess);
    constraints_restrict(&null->system->constraints, excess);
    *forces = new_amounts(arena, null);
    const Space *space = null->system->space;
    for (int i = 0; i < null->count; i++) {
        const int *pins = null->constants[i].pins;
        for (int piece = 0; piece < null->pieces.count; piece++)
            if (pins[piece] >= 0 && halo_owns(space->halo, pins[piece]))
                (*forces)[i][piece] = excess[pins[piece]];
        TRY(mesh_combine(space->mesh, FEM_SUM, (size_t)null->pieces.count, (*forces)[i], error));
    }
    return true;
}

static Amounts integrals_of(Arena *arena, const NullSpace *null, const double *solution)
{
    Amounts integrals = NEW(arena, null->count, double *);
    for (int i = 0; i < null->count; i++)
        integrals[i] = null_space_sums(arena, null, null->constants[i].masses, solution);
    return integrals;
}

/* One response for each constant, and what it does to some amounts. */
typedef struct {
    Response *responses;
    Amounts *effects;
} Remedies;

/* Adds the multiples of the remedies that cancel an excess, and overwrites the excess with them. */
static bool cancel(const NullSpace *null, Remedies remedies, Amounts excess, Response response, Error *error)
{
    SCRATCH(scratch);
    int count = null->count;
    double *matrix = NEW(scratch, count * count, double), *right = NEW(scratch, count, double);
    for (int piece = 0; piece < null->pieces.count; piece++) {
        for (int i = 0; i < count; i++) {
            bool is_free = null->constants[i].pins[piece] != NO_PIN;
            right[i] = is_free ? -excess[i][piece] : 0;
            for (int j = 0; j < count; j++)
                matrix[i * count + j] = is_free && null->constants[j].pins[piece] != NO_PIN
                                            ? remedies.effects[j][i][piece]
                                            : i == j;
        }
        dense_invert(count, matrix);
        for (int i = 0; i < count; i++)
            excess[i][piece] = dense_dot((size_t)count, matrix + i * count, right);
    }
    for (int i = 0; i < count; i++) {
        if (!dense_all_finite((size_t)null->pieces.count, excess[i]))
            return FAIL(error, STATUS_UNSOLVABLE, "the system is singular\ngive '%s' a `value` somewhere",
                        null->constants[i].field->unknown->name.text);
        null_space_add(null, excess[i], remedies.responses[i].solution, response.solution);
        if (remedies.responses[i].load)
            null_space_add(null, excess[i], remedies.responses[i].load, response.load);
    }
    return true;
}

static Remedies new_remedies(Arena *arena, const NullSpace *null)
{
    return (Remedies){NEW(arena, null->count, Response), NEW(arena, null->count, Amounts)};
}

static bool respond(const LinearSolver *solver, bool refined, Response response, Error *error)
{
    size_t bytes = (size_t)solver->constraints->dof_count * sizeof(double);
    return refined ? linear_solve(solver, response.load, response.solution, error)
                   : linear_invert(solver, memcpy(response.solution, response.load, bytes), error);
}

static bool find_uniform_sources(Arena *arena, const LinearSolver *solver, const NullSpace *null,
                                 bool refined, Remedies *sources, Error *error)
{
    size_t size = (size_t)null->system->space->dof_count;
    *sources = new_remedies(arena, null);
    for (int i = 0; i < null->count; i++) {
        Response response = {null->constants[i].masses, NEW(arena, size, double)};
        TRY(respond(solver, refined, response, error));
        TRY(pin_forces(arena, solver, null, response, &sources->effects[i], error));
        sources->responses[i] = response;
    }
    return true;
}

/* The constant, and what the other unknowns make of its forces. */
static bool find_null_vector(Arena *arena, const LinearSolver *solver, const NullSpace *null, bool refined,
                             Remedies sources, const FreeConstant *constant, Response *vector, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)null->system->space->dof_count;
    *vector = (Response){.solution = COPY(arena, constant->function, size, double)};
    if (constant->exact)
        return true;
    double *forces = NEW(scratch, size, double), *yield = NEW(scratch, size, double);
    TRY(operator_apply(solver->matrix, constant->function, forces, error));
    const double *all_forces = COPY(scratch, forces, size, double);
    constraints_restrict(&null->system->constraints, forces);
    if (!refined &&
        field_sizes_compare(&(FieldSizes){.matrix = solver->matrix}, forces, all_forces) < ROUND_OFF)
        return true; /* the supports take them all, as the walls do a uniform pressure */
    TRY(respond(solver, refined, (Response){forces, yield}, error));
    dense_add_scaled(size, -1, yield, vector->solution);
    vector->load = NEW(arena, size, double);
    Amounts excess = NULL;
    return pin_forces(scratch, solver, null, *vector, &excess, error) &&
           cancel(null, sources, excess, *vector, error);
}

static bool subtract_exact(const NullSpace *null, Amounts integrals, Error *error)
{
    SCRATCH(scratch);
    const Model *model = null->system->model;
    for (int i = 0; model->exact[0] && i < null->count; i++) {
        const FreeConstant *constant = &null->constants[i];
        Form form = {0};
        for (int k = 0; k < constant->field->components; k++) {
            int component = field_component(constant->field, k);
            form_add(scratch, &form, jet_of(component, D_VALUE), NO_TRIAL, model->exact[component]);
        }
        double *moments = NEW(scratch, null->system->space->dof_count, double);
        TRY(operator_apply(system_operator(scratch, null->system, &form), NULL, moments, error));
        dense_add_scaled((size_t)null->pieces.count, -1,
                         null_space_sums(scratch, null, constant->function, moments), integrals[i]);
    }
    return true;
}

struct Means {
    const LinearSolver *solver;
    const NullSpace *null;
    Arena *arena; /* of the remedies */
    Remedies sources, shifts;
    Amounts amounts; /* of the sources */
};

Means *means_create(Arena *arena, const LinearSolver *solver, const NullSpace *null)
{
    Means means = {solver, null, arena_children(arena, 1), .amounts = new_amounts(arena, null)};
    return COPY(arena, &means, 1, Means);
}

bool means_prepare(Means *means, bool refined, Error *error)
{
    const NullSpace *null = means->null;
    arena_free(means->arena);
    TRY(find_uniform_sources(means->arena, means->solver, null, refined, &means->sources, error));
    means->shifts = new_remedies(means->arena, null);
    for (int i = 0; i < null->count; i++) {
        TRY(find_null_vector(means->arena, means->solver, null, refined, means->sources, &null->constants[i],
                             &means->shifts.responses[i], error));
        means->shifts.effects[i] = integrals_of(means->arena, null, means->shifts.responses[i].solution);
    }
    return true;
}

static bool release_pins(Means *means, Response response, Error *error)
{
    SCRATCH(scratch);
    Amounts amounts = NULL;
    TRY(pin_forces(scratch, means->solver, means->null, response, &amounts, error));
    TRY(cancel(means->null, means->sources, amounts, response, error));
    for (int i = 0; i < means->null->count; i++)
        memcpy(means->amounts[i], amounts[i], (size_t)means->null->pieces.count * sizeof(double));
    return true;
}

static bool add_shift(const Means *means, const double *solution, Response response, Error *error)
{
    SCRATCH(scratch);
    Amounts excess = integrals_of(scratch, means->null, solution);
    return subtract_exact(means->null, excess, error) &&
           cancel(means->null, means->shifts, excess, response, error);
}

bool means_add_shift(const Means *means, const double *solution, double *change, Error *error)
{
    SCRATCH(scratch);
    return means->null->count == 0 ||
           add_shift(means, solution,
                     (Response){NEW(scratch, means->null->system->space->dof_count, double), change}, error);
}

bool means_invert(Means *means, double *vector, Error *error)
{
    if (means->null->count == 0)
        return linear_invert(means->solver, vector, error);
    SCRATCH(scratch);
    Response response = {COPY(scratch, vector, means->null->system->space->dof_count, double), vector};
    return linear_invert(means->solver, vector, error) && release_pins(means, response, error) &&
           cancel(means->null, means->shifts, integrals_of(scratch, means->null, vector), response, error);
}

bool means_correct(const Means *means, double *vector, Error *error)
{
    SCRATCH(scratch);
    Means copy = *means;
    copy.amounts = new_amounts(scratch, means->null);
    return means_invert(&copy, vector, error);
}

double means_largest_source(const Means *means)
{
    double largest = 0;
    for (int i = 0; i < means->null->count; i++)
        largest = fmax(largest, dense_max_norm((size_t)means->null->pieces.count, means->amounts[i]));
    return largest;
}

void means_add_sources(const Means *means, double *load)
{
    for (int i = 0; i < means->null->count; i++)
        null_space_add(means->null, means->amounts[i], means->null->constants[i].masses, load);
}

const double *means_balanced(Arena *arena, const Means *means, const double *load)
{
    const NullSpace *null = means->null;
    double *balanced = COPY(arena, load, null->system->space->dof_count, double);
    means_add_sources(means, balanced);
    constraints_restrict(&null->system->constraints, balanced);
    return balanced;
}

bool means_check_balance(const Means *means, const double *load, const double *solution, Error *error)
{
    for (int i = 0; i < means->null->count; i++)
        TRY(balance_check(means->solver, means->null, &means->null->constants[i], load, solution,
                          means->amounts[i], error));
    return true;
}

bool null_space_solve(Arena *arena, LinearSolver *solver, const NullSpace *null, double *load,
                      double *solution, Error *error)
{
    SCRATCH(scratch);
    const System *system = null->system;
    TRY((linear_factorise(solver, system_stiffness(arena, system, 0), null_space_pinned(arena, null),
                          error) &&
         linear_solve(solver, load, solution, error)) ||
        null_space_explain(system, error));
    if (null->count == 0)
        return true;
    const double *given = COPY(scratch, load, system->space->dof_count, double);
    Response response = {load, solution};
    Means *means = means_create(scratch, solver, null);
    return means_prepare(means, true, error) && release_pins(means, response, error) &&
           means_check_balance(means, given, solution, error) && add_shift(means, solution, response, error);
}
