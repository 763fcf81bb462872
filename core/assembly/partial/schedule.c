/* Sums of the same values are found together, and a buffer is used again once its value is not needed: the
 * fewer there are, the more of them stay in the cache. */
#include "assembly/partial/pointwise.h"

typedef struct {
    Chain *chain;
    int trial_count;
    int *buffers; /* by slot */
    int *readers; /* by slot: how many addends and test jets still need it */
    bool *taken;  /* by buffer */
    bool *done;   /* by sum */
} Schedule;

static bool same_values(const PointSum *a, const PointSum *b)
{
    TRY(a->count == b->count && a->weighted == b->weighted);
    for (int k = 0; k < a->count; k++)
        TRY(a->addends[k].slot == b->addends[k].slot);
    return true;
}

/* Returns the first of `count` that follow each other. */
static int take_buffers(Schedule *schedule, int count)
{
    int first = 0;
    for (int next = 0; next < first + count; next++)
        first = schedule->taken[next] ? next + 1 : first;
    for (int i = first; i < first + count; i++)
        schedule->taken[i] = true;
    if (schedule->chain->buffer_count < first + count)
        schedule->chain->buffer_count = first + count;
    return first;
}

/* For the addends from `first` on. */
static Step read_addends(Schedule *schedule, int count, const int *group, int first)
{
    const PointSum *sums = schedule->chain->sums, *sum = &sums[group[0]];
    Step step = {count, .weighted = sum->weighted, .mode = first ? LANES_ADD : LANES_SET};
    for (int k = first; k < sum->count && step.in_count < SMALL_MATRIX; k++, step.in_count++) {
        int slot = sum->addends[k].slot;
        step.in[step.in_count] = schedule->buffers[slot];
        for (int i = 0; i < count; i++)
            step.factors[i][step.in_count] = sums[group[i]].addends[k].factor;
        schedule->readers[slot] -= count;
        schedule->taken[schedule->buffers[slot]] = schedule->readers[slot] > 0;
    }
    return step;
}

static void add_steps(Arena *arena, Schedule *schedule, int first_sum)
{
    Chain *chain = schedule->chain;
    int group[SMALL_MATRIX] = {first_sum}, count = 1, out = 0;
    for (int sum = first_sum + 1; sum < chain->sum_count && count < SMALL_MATRIX; sum++)
        if (!schedule->done[sum] && same_values(&chain->sums[first_sum], &chain->sums[sum]))
            group[count++] = sum;
    for (int first = 0; first < chain->sums[first_sum].count; first += SMALL_MATRIX) {
        Step step = read_addends(schedule, count, group, first);
        step.out = out = first ? out : take_buffers(schedule, count);
        *PUSH(arena, chain->steps, chain->step_count) = step;
    }
    for (int i = 0; i < count; i++) {
        schedule->buffers[schedule->trial_count + group[i]] = out + i;
        schedule->done[group[i]] = true;
    }
}

void chain_schedule(Arena *arena, int trial_count, int test_count, Chain *chain)
{
    SCRATCH(scratch);
    int slots = trial_count + chain->sum_count;
    Schedule schedule = {chain,
                         trial_count,
                         NEW(scratch, slots, int),
                         NEW(scratch, slots, int),
                         NEW(scratch, slots, bool),
                         NEW(scratch, chain->sum_count, bool)};
    for (int trial = 0; trial < trial_count; trial++)
        schedule.buffers[trial] = take_buffers(&schedule, 1);
    for (int test = 0; test < test_count; test++)
        schedule.readers[chain->test_slots[test]]++;
    for (const PointSum *sum = chain->sums; sum < chain->sums + chain->sum_count; sum++)
        for (int k = 0; k < sum->count; k++)
            schedule.readers[sum->addends[k].slot]++;
    for (int sum = 0; sum < chain->sum_count; sum++)
        if (!schedule.done[sum])
            add_steps(arena, &schedule, sum);
    chain->test_buffers = NEW(arena, test_count, int);
    for (int test = 0; test < test_count; test++)
        chain->test_buffers[test] = schedule.buffers[chain->test_slots[test]];
}
