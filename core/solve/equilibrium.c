#include "solve/equilibrium.h"
#include "base/dense.h"
#include "base/random.h"
#include "solve/bodies.h"
#include "solve/floating.h"

/* A solution that is exactly 0 somewhere has not put that part of the matrix to the test. Any other load
 * does. */
static bool check_unloaded(const LinearSolver *solver, const double *solution, Error *error)
{
    SCRATCH(scratch);
    int size = solver->constraints->dof_count, zeros = 0;
    for (int dof = 0; dof < size; dof++)
        zeros += solution[dof] == 0 && !solver->constraints->fixed[dof];
    if (zeros == 0)
        return true;
    Random random = {0};
    double *load = NEW(scratch, size, double);
    for (int dof = 0; dof < size; dof++)
        load[dof] = random_between(&random, 0, 1);
    LinearSolver quiet = *solver;
    quiet.observer = NULL;
    return linear_solve(&quiet, load, NEW(scratch, size, double), NEW(scratch, size, double), error);
}

bool equilibrium_find(Arena *arena, const System *system, LinearSolver *solver, Equilibrium *equilibrium,
                      Error *error)
{
    SCRATCH(scratch);
    double start = clock_seconds(), *load = NULL;
    TRY(system_load(scratch, system, 0, &load, error));
    solver->assembly_seconds += clock_seconds() - start;

    /* A free constant can be fixed by a mean, but further rigid motions are a fault of the problem. */
    Pieces pieces = {0};
    TRY(system->model->motion_count != 1 || pieces_find(scratch, system, &pieces, error));
    TRY(system->model->motion_count <= 1 || bodies_check_held(system, error));

    size_t size = (size_t)system->space->dof_count;
    double *solution = COPY(arena, system->constraints.values, size, double),
           *product = NEW(arena, size, double);
    if (pieces.loose_count)
        TRY(floating_solve(solver, system, &pieces, load, solution, product, error));
    else
        TRY(linear_factorise(solver, system_stiffness(scratch, system, 0), &system->constraints, error) &&
            linear_solve(solver, load, solution, product, error) && check_unloaded(solver, solution, error));
    *equilibrium = (Equilibrium){solution, product, dense_dot(size, solution, product)};
    dense_add_scaled(size, -1, load, equilibrium->reactions);
    return true;
}
