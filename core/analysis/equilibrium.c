#include "analysis/equilibrium.h"
#include "base/dense.h"
#include "base/random.h"
#include "linear/null_space.h"
#include "mesh/part.h"
#include <float.h>
#include <math.h>
#include <string.h>

/* The part of the reactions, or of the energy, that the solution's last digit may move unheeded. */
static const double NEGLIGIBLE = 1e-9;

/* Whether the last digit of the solution matters, as it does under an offset, or in a conductor that only an
 * insulator drains. */
static bool feels_last_digit(const LinearSolver *solver, const double *load, const Equilibrium *found,
                             bool *feels, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)solver->constraints->dof_count;
    double *digits = NEW(scratch, size, double), *noise = NEW(scratch, size, double);
    Random random = {0};
    double precision = linear_precision(solver);
    for (size_t i = 0; i < size; i++)
        digits[i] = found->solution[i] * random_between(&random, -precision, precision);
    const Space *space = operator_space(solver->matrix);
    TRY(halo_update(space->halo, digits, error) && linear_reactions(solver, NULL, digits, noise, error));
    enum { REACTIONS, IN_REACTIONS, IN_ENERGY, COUNT };
    double sums[COUNT] = {0};
    for (size_t i = 0; i < size; i++)
        if (halo_owns(space->halo, (int)i)) {
            sums[REACTIONS] += fabs(found->reactions[i]);
            sums[IN_REACTIONS] += fabs(noise[i]);
            sums[IN_ENERGY] += fabs(noise[i] * found->solution[i]) + fabs(digits[i] * load[i]);
        }
    TRY(mesh_combine(space->mesh, FEM_SUM, COUNT, sums, error));
    *feels = sums[IN_REACTIONS] > NEGLIGIBLE * sums[REACTIONS] ||
             sums[IN_ENERGY] > NEGLIGIBLE * fabs(found->energy);
    return true;
}

/* The solution and its remainder are multiplied apart, since their sum would lose the second. */
static bool react_to_both(const Operator *stiffness, size_t size, const double *load, const double *remainder,
                          Equilibrium *found, Error *error)
{
    SCRATCH(scratch);
    double *rest = NEW(scratch, size, double);
    memset(found->reactions, 0, size * sizeof(double));
    TRY(operator_apply(stiffness, found->solution, found->reactions, error));
    TRY(operator_apply(stiffness, remainder, rest, error));
    dense_add_scaled(size, -1, load, found->reactions);
    dense_add_scaled(size, 1, rest, found->reactions);
    found->noise = DBL_EPSILON * sqrt(halo_dot(operator_space(stiffness)->halo, size, rest, rest));
    return true;
}

/* Finds the reactions and the energy again, from the solution and its remainder. */
static bool sharpen(const System *system, const LinearSolver *solver, double *load, Equilibrium *found,
                    Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)system->space->dof_count;
    double *remainder = NEW(scratch, size, double);
    TRY(linear_remainder(solver, load, found->solution, remainder, error));
    dense_add_scaled(size, 1, remainder, found->solution); /* so that its last digit is right */
    TRY(linear_remainder(solver, load, found->solution, remainder, error));
    TRY(operator_energy(solver->matrix, found->solution, remainder, &found->energy, error));
    System rest = penalties_remove(scratch, system, found->digits);
    TRY(!found->digits || system_load(scratch, &rest, 0, &load, error));
    return react_to_both(system_stiffness(scratch, &rest, 0), size, load, remainder, found, error);
}

bool equilibrium_react(Arena *arena, const System *system, const LinearSolver *solver, double *load,
                       Equilibrium *found, Error *error)
{
    size_t size = (size_t)system->space->dof_count;
    found->reactions = NEW(arena, size, double);
    LinearSolver unpinned = *solver; /* the pin of a free constant is no support */
    unpinned.constraints = &system->constraints;
    TRY(linear_reactions(&unpinned, load, found->solution, found->reactions, error));
    found->energy = halo_dot(system->space->halo, size, found->solution, load);
    found->energy += halo_dot(system->space->halo, size, found->solution, found->reactions);
    TRY(penalties_find(arena, system, found->solution, &found->digits, error));
    bool delicate = found->digits || (system->model->flux && solver->extra_steps > 0);
    TRY(delicate || feels_last_digit(solver, load, found, &delicate, error));
    return !delicate || sharpen(system, solver, load, found, error);
}

bool equilibrium_find(Arena *arena, const System *system, LinearSolver *solver, Equilibrium *equilibrium,
                      Error *error)
{
    SCRATCH(scratch);
    double start = clock_seconds(), *load = NULL;
    TRY(system_load(scratch, system, 0, &load, error));
    solver->assembly_seconds += clock_seconds() - start;

    NullSpace null;
    TRY(null_space_find(scratch, system, &null, error) && null_space_check_held(&null, error));
    double *solution = COPY(arena, system->constraints.values, system->space->dof_count, double);
    TRY(null_space_solve(scratch, solver, &null, load, solution, error));
    *equilibrium = (Equilibrium){.solution = solution};
    return equilibrium_react(arena, system, solver, load, equilibrium, error);
}
