#include "space/state.h"
#include "base/dense.h"
#include "base/key_map.h"
#include <string.h>

State state_create(Arena *arena, int dof_count, int highest_rate)
{
    State state = {.dof_count = dof_count, .highest_rate = highest_rate};
    for (int rate = 0; rate <= highest_rate; rate++)
        state.dofs[rate] = NEW(arena, dof_count, double);
    return state;
}

static void set_state(Space *space, State *state)
{
    space->state = state;
    for (int i = 0; i < space->factor_count; i++)
        ((Space *)&space->factors[i])->state = state;
}

void state_attach(Arena *arena, Space *space, int highest_rate)
{
    State *state = NEW(arena, 1, State);
    *state = state_create(arena, space->dof_count, highest_rate);
    state->space = space;
    set_state(space, state);
}

void state_borrow(Arena *arena, Space *space, const Space *owner)
{
    SCRATCH(scratch);
    KeyMap known = {.arena = scratch};
    Kind *kinds = NULL;
    int count = 0, *cell_kinds = NEW(arena, space->mesh->cell_count, int);
    for (int cell = 0; cell < space->mesh->cell_count; cell++) {
        cell_kinds[cell] =
            key_map_insert(&known, key_pair(space->cell_kinds[cell], owner->cell_kinds[cell]), count);
        if (cell_kinds[cell] < count)
            continue;
        Kind *kind = PUSH(arena, kinds, count);
        *kind = *space_kind(space, cell);
        kind->of_state = space_kind(owner, cell);
    }
    space->kind_count = count, space->kinds = kinds, space->cell_kinds = cell_kinds;
    set_state(space, owner->state);
}

void state_copy(const State *from, State *to)
{
    to->time = from->time;
    to->rate_factor = from->rate_factor;
    for (int rate = 0; rate <= from->highest_rate; rate++)
        memcpy(to->dofs[rate], from->dofs[rate], (size_t)from->dof_count * sizeof(double));
}

void state_move(const State *base, double factor, const double *change, State *state)
{
    if (state != base)
        state_copy(base, state);
    for (int rate = 0; rate <= state->highest_rate; rate++) {
        dense_add_scaled((size_t)state->dof_count, factor, change, state->dofs[rate]);
        factor *= state->rate_factor;
    }
}
