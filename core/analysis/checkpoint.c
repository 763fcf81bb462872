#include "analysis/checkpoint.h"
#include "analysis/tangent_solves.h"
#include "linear/field_sizes.h"

/* The stepper's own numbers. */
enum {
    TIME,
    STEPS,
    RATE_FACTOR,
    NEWTON_STEPS,
    HAS_FACTORS,
    FACTORED_TIME,
    FACTORED_RATE,
    EXTRA_SOLVES,
    OWN_COUNT
};

static void add(Arena *arena, Checkpoint *checkpoint, int count, double *numbers)
{
    *PUSH(arena, checkpoint->parts, checkpoint->count) = (CheckpointPart){(size_t)count, numbers, false};
}

static void add_state(Arena *arena, Checkpoint *checkpoint, const State *state)
{
    for (int rate = 0; state->dof_count && rate <= state->highest_rate; rate++)
        *PUSH(arena, checkpoint->parts, checkpoint->count) =
            (CheckpointPart){(size_t)state->dof_count, state->dofs[rate], true};
}

static Checkpoint list_parts(Arena *arena, Stepper *stepper, MethodMemory memory, double own[OWN_COUNT])
{
    Checkpoint checkpoint = {0};
    add(arena, &checkpoint, OWN_COUNT, own);
    add(arena, &checkpoint, space_factor_count(stepper->newton.system->space), stepper->newton.scales);
    add_state(arena, &checkpoint, stepper->state);
    add_state(arena, &checkpoint, &stepper->newton.factored);
    add(arena, &checkpoint, memory.number_count, memory.numbers);
    for (int i = 0; i < memory.state_count; i++)
        add_state(arena, &checkpoint, &memory.states[i]);
    return checkpoint;
}

bool checkpoint_take(Stepper *stepper, MethodMemory memory, Recorder recorder, Error *error)
{
    SCRATCH(scratch);
    const Newton *newton = &stepper->newton;
    double own[OWN_COUNT] = {[TIME] = stepper->state->time,
                             [STEPS] = stepper->steps,
                             [RATE_FACTOR] = stepper->state->rate_factor,
                             [NEWTON_STEPS] = newton->steps,
                             [HAS_FACTORS] = newton->has_factors,
                             [FACTORED_TIME] = newton->factored.time,
                             [FACTORED_RATE] = newton->factored_rate,
                             [EXTRA_SOLVES] = newton->extra_solves};
    return recorder.keep(recorder.data, list_parts(scratch, stepper, memory, own), error);
}

/* Other factors would change the last digits of each step, and a chaotic problem soon shows those. */
static bool restore_factors(Stepper *stepper, const double own[OWN_COUNT], Error *error)
{
    SCRATCH(scratch);
    State *state = stepper->state, kept = state_create(scratch, state->dof_count, state->highest_rate);
    state_copy(state, &kept);
    if (stepper->newton.factored.dof_count)
        state_copy(&stepper->newton.factored, state);
    state->time = stepper->newton.factored.dof_count ? own[FACTORED_TIME] : own[TIME];
    state->rate_factor = own[FACTORED_RATE];
    TRY(tangent_factorise(&stepper->newton, error) &&
        field_sizes_couple(stepper->newton.solver->sizes, error));
    state_copy(&kept, state);
    return true;
}

bool checkpoint_restore(Stepper *stepper, MethodMemory memory, Recorder recorder, int *next, Error *error)
{
    SCRATCH(scratch);
    double own[OWN_COUNT] = {0};
    TRY(recorder.recall(recorder.data, list_parts(scratch, stepper, memory, own), next, error));
    if (*next == 0)
        return true;
    TRY(!own[HAS_FACTORS] || restore_factors(stepper, own, error));
    stepper->state->time = own[TIME];
    stepper->state->rate_factor = own[RATE_FACTOR];
    stepper->steps = (int)own[STEPS];
    stepper->newton.steps = (int)own[NEWTON_STEPS];
    stepper->newton.extra_solves = (int)own[EXTRA_SOLVES];
    return stepper_update_data(stepper, error);
}
