#include "analysis/steady.h"
#include "analysis/continuation.h"
#include "assembly/materials.h"
#include "base/dense.h"
#include "linear/field_sizes.h"
#include "parallel/halo.h"
#include <math.h>
#include <string.h>

bool equilibrium_confirm(Arena *arena, const Newton *newton, Equilibrium *equilibrium, Error *error)
{
    SCRATCH(scratch);
    const System *system = newton->system;
    size_t size = (size_t)system->space->dof_count;
    TRY(equilibrium_find(arena, system, newton->solver, equilibrium, error));
    double *change = COPY(scratch, equilibrium->solution, size, double);
    dense_add_scaled(size, -1, system->state->dofs[0], change);
    memcpy(system->state->dofs[0], equilibrium->solution, size * sizeof(double));
    equilibrium->energy = NAN;
    equilibrium->newton_steps = system->model->nonlinear ? newton->steps : 0;
    return !system->model->nonlinear ||
           linear_judge(newton->solver, field_sizes_largest(system->space, newton->scales, change), error);
}

/* Where the factors passed their test at once, and served for the last correction, new ones tell no more. */
static bool accept_state(Arena *arena, const Newton *newton, Equilibrium *equilibrium, Error *error)
{
    SCRATCH(scratch);
    const System *system = newton->system;
    double *load = NULL;
    *equilibrium = (Equilibrium){COPY(arena, system->state->dofs[0], system->space->dof_count, double),
                                 .newton_steps = newton->steps};
    TRY(system_load(scratch, system, 0, &load, error) &&
        means_check_balance(newton->means, load, equilibrium->solution, error));
    means_add_sources(newton->means, load);
    TRY(equilibrium_react(arena, system, newton->solver, load, equilibrium, error));
    equilibrium->energy = NAN;
    return true;
}

/* Newton's method finds a column that stays straight under any load as readily as a buckled one. A multiplier
 * brings negative eigenvalues of its own, so with several fields only a change of their number counts. */
static bool warn_if_unstable(const Newton *newton, Error *error)
{
    const System *system = newton->system;
    const Space *space = system->space;
    int negative = 0;
    int64_t unknowns = halo_total(space->halo, space->dof_count) -
                       halo_count(space->halo, (size_t)space->dof_count, newton->pinned->fixed);
    TRY(linear_count_negative(newton->solver, &negative, error));
    bool unstable = system->model->field_count > 1 ? negative != newton->first_negative
                                                   : negative > 0 && negative < unknowns;
    if (unstable)
        observer_warn(
            newton->solver->observer, system->model->problem->place,
            "this solution is a saddle of the energy, and so likely an unstable equilibrium, as of a "
            "straight column beyond its buckling load\n"
            "for a stable one, give a small imperfection and raise the load in a fine `sweep`, or give "
            "an `initial` state near it");
    return true;
}

bool steady_solve(Arena *arena, const System *system, LinearSolver *solver, const double *guess,
                  Equilibrium *equilibrium, Error *error)
{
    if (!system->model->nonlinear)
        return equilibrium_find(arena, system, solver, equilibrium, error);
    SCRATCH(scratch);
    Newton newton;
    double *load = NULL;
    TRY(system_given_load(scratch, system, 0, &load, error));
    TRY(newton_create(scratch, system, solver, &newton, error));
    newton.load = load, newton.essential = system->constraints.values;
    bool has_energy = solver->cells.symmetric && solver->plugin->negative_count;
    TRY(!has_energy || linear_want_inertia(solver, error));
    newton.first_negative = has_energy ? NOT_YET_COUNTED : 0;
    TRY(continuation_solve(&newton, guess, error) &&
        materials_check(system->model, system->space, true, error));
    if (!has_energy && newton.verified && solver->factors && solver->extra_steps == 0)
        return accept_state(arena, &newton, equilibrium, error);
    return equilibrium_confirm(arena, &newton, equilibrium, error) &&
           (!has_energy || warn_if_unstable(&newton, error));
}
