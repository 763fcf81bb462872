#include "study/predecessor.h"
#include "measure/transfer.h"
#include "parallel/halo.h"

void predecessor_begin(Predecessor *predecessor, const Variant *variant)
{
    if (predecessor->setup && predecessor->setup->variant->entry == variant->entry)
        return;
    predecessor->setup = NULL;
    arena_free(predecessor->arena);
}

static bool starts_from_guess(const Model *model)
{
    return model->nonlinear && !model->problem->time.given;
}

bool predecessor_guess(Arena *arena, const Predecessor *predecessor, Setup *setup, Error *error)
{
    const Setup *before = predecessor->setup;
    if (!before || !starts_from_guess(&setup->model) || before->mesh->dimension != setup->mesh->dimension ||
        before->mesh->space_dimension != setup->mesh->space_dimension)
        return true;
    double *guess = COPY(arena, setup->system.state->dofs[0], setup->space->dof_count, double);
    setup->guess = guess;
    return solution_transfer((Approximation){&before->system, predecessor->vector}, &setup->system, guess,
                             error) &&
           halo_update(setup->space->halo, guess, error);
}

bool predecessor_take(Predecessor *predecessor, const Setup *setup, const double *vector)
{
    if (!starts_from_guess(&setup->model))
        return false;
    arena_free(predecessor->arena);
    predecessor->setup = setup, predecessor->vector = vector;
    return true;
}
