#include "solve/equilibrium.h"
#include "base/dense.h"
#include "solve/floating.h"

static bool fail_rigid(const System *system, const Pieces *pieces, Error *error)
{
    SCRATCH(scratch);
    int piece = 0;
    while (!pieces->loose[piece])
        piece++;
    return FAIL_AT(error, STATUS_UNSOLVABLE, system->model->problem->place,
                   "the system is singular: %s can still move as a rigid body\n"
                   "add conditions under `boundary` that keep it from shifting and from turning",
                   piece_name(scratch, system, pieces, piece));
}

bool equilibrium_find(Arena *arena, const System *system, LinearSolver *solver, Equilibrium *equilibrium,
                      Error *error)
{
    SCRATCH(scratch);
    double start = clock_seconds(), *load = NULL;
    TRY(system_load(scratch, system, 0, &load, error));
    solver->assembly_seconds += clock_seconds() - start;

    Pieces pieces;
    TRY(pieces_find(scratch, system, &pieces, error));
    if (pieces.loose_count && system->model->motion_count > 1)
        return fail_rigid(system, &pieces, error);

    size_t size = (size_t)system->space->dof_count;
    double *solution = COPY(arena, system->constraints.values, size, double),
           *product = NEW(arena, size, double);
    if (pieces.loose_count)
        TRY(floating_solve(solver, system, &pieces, load, solution, product, error));
    else
        TRY(linear_factorise(solver, system_stiffness(scratch, system, 0), &system->constraints, error) &&
            linear_solve(solver, load, solution, product, error));
    *equilibrium = (Equilibrium){solution, product, dense_dot(size, solution, product)};
    dense_add_scaled(size, -1, load, equilibrium->reactions);
    return true;
}
