#include "space/shared_constraints.h"
#include "parallel/halo.h"
#include <math.h>

/* A tie as it travels. Its free DOF lies on the entity of the fixed one's master, so far from that. */
typedef struct {
    double weight; /* 0 for none */
    int offset;
} Parcel;

static int count_ties(const Constraints *constraints, int dof)
{
    int first = constraints->first_tie ? constraints->first_tie[dof] - 1 : -1, count = 0;
    while (first >= 0 && first + count < constraints->tie_count &&
           constraints->ties[first + count].fixed == dof)
        count++;
    return count;
}

/* Gives the ghosts their owners' ties of this place in their lists. `parcels` are by DOF. */
static bool send_ties(const Space *space, const Constraints *constraints, int place, Parcel *parcels,
                      Error *error)
{
    for (int dof = 0; dof < space->dof_count; dof++) {
        const Tie *tie = place < count_ties(constraints, dof)
                             ? &constraints->ties[constraints->first_tie[dof] - 1 + place]
                             : NULL;
        parcels[dof] = tie ? (Parcel){tie->weight, tie->free - space_master(space, dof)} : (Parcel){0};
    }
    return halo_update_items(space->halo, sizeof *parcels, parcels, error);
}

/* Sorts ties by their fixed DOFs, and makes them those of the constraints. */
static void replace_ties(Arena *arena, Constraints *constraints, int count, const Tie *ties)
{
    int *firsts = NEW(arena, constraints->dof_count, int);
    Tie *sorted = NEW(arena, count, Tie);
    for (int i = 0; i < count; i++)
        firsts[ties[i].fixed]++;
    for (int dof = 0, end = 0; dof < constraints->dof_count; dof++)
        if (firsts[dof])
            firsts[dof] = (end += firsts[dof]) + 1;
    for (int i = count - 1; i >= 0; i--)
        sorted[--firsts[ties[i].fixed] - 1] = ties[i];
    arena_release(arena, constraints->ties);
    arena_release(arena, constraints->first_tie);
    constraints->tie_count = count, constraints->ties = sorted, constraints->first_tie = firsts;
}

static bool share_ties(Arena *arena, const Space *space, Constraints *constraints, Error *error)
{
    SCRATCH(scratch);
    double most = 0;
    for (int i = 0; i < constraints->tie_count; i++)
        most = fmax(most, i + 2 - constraints->first_tie[constraints->ties[i].fixed]);
    TRY(ranks_combine(FEM_LARGEST, 1, &most, error));
    if (most == 0)
        return true;
    Parcel *parcels = NEW(scratch, space->dof_count, Parcel);
    Tie *ties = NULL;
    int count = 0;
    for (int place = 0; place < (int)most; place++) {
        TRY(send_ties(space, constraints, place, parcels, error));
        for (int dof = 0; dof < space->dof_count; dof++)
            if (parcels[dof].weight != 0)
                *PUSH(scratch, ties, count) =
                    (Tie){dof, space_master(space, dof) + parcels[dof].offset, parcels[dof].weight};
    }
    replace_ties(arena, constraints, count, ties);
    return true;
}

bool constraints_share(Arena *arena, const Space *space, Constraints *constraints, Error *error)
{
    TRY(halo_update_items(space->halo, sizeof(bool), constraints->fixed, error) &&
        halo_update(space->halo, constraints->values, error));
    constraints->fixed_count = 0;
    for (int dof = 0; dof < space->dof_count; dof++)
        constraints->fixed_count += constraints->fixed[dof];
    return share_ties(arena, space, constraints, error);
}
