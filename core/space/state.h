/* What formulas can read beside the position: the time, and the solution at hand with its rates. */
#ifndef SPACE_STATE_H
#define SPACE_STATE_H

#include "space/space.h"

typedef struct State {
    double time;
    /* Within an implicit time step, a change of the solution changes its rate by this multiple of it, and the
     * second rate by the square. It is 0 in a steady problem. */
    double rate_factor;
    int dof_count, highest_rate;
    double *dofs[MAX_RATE + 1]; /* of the solution, and of its rates up to the highest */
    const Space *space;         /* that it was attached to */
} State;

/* All zero. */
State state_create(Arena *arena, int dof_count, int highest_rate);
/* Makes a state, which all loops over the space's cells read from then on. */
void state_attach(Arena *arena, Space *space, int highest_rate);
/* Lets a space read the state of another of the same fields, on the same mesh. Its kinds are split so that
 * each lies within one of the other's. */
void state_borrow(Arena *arena, Space *space, const Space *owner);
void state_copy(const State *from, State *to);
/* Sets `state`, which may be `base`, to that with `factor` times `change` added to the solution. The rates
 * follow. */
void state_move(const State *base, double factor, const double *change, State *state);

#endif
