#include "parallel/ranks.h"
#include <math.h>

typedef struct Parting {
    Arena arena; /* holds it */
    void (*cleanup)(void *);
    void *data;
    bool due;
    struct Parting *next;
} Parting;

static const Rank ALONE = {0, 1};
static _Thread_local Ranks *current;

void ranks_use(Ranks *ranks)
{
    current = ranks;
}

Rank rank_among_all(void)
{
    return current ? current->own : ALONE;
}

void ranks_share(bool sharing)
{
    if (current)
        current->sharing = sharing;
}

static bool is_sharing(void)
{
    return current && current->sharing;
}

Rank rank_among_sharers(void)
{
    return is_sharing() ? current->own : ALONE;
}

void ranks_copy(int from, int to, size_t size, void *bytes)
{
    if (current)
        current->plugin->copy(from, to, size, bytes);
}

static void make_due(void *parting)
{
    ((Parting *)parting)->due = true;
}

void ranks_defer(Arena *arena, void (*cleanup)(void *), void *data)
{
    if (!is_sharing()) {
        arena_defer(arena, cleanup, data);
        return;
    }
    Arena own = {0};
    Parting *parting = NEW(&own, 1, Parting);
    *parting = (Parting){own, cleanup, data, .due = true, .next = current->partings};
    current->partings = parting;
    arena_defer(arena, make_due, parting);
    parting->due = false; /* only now, as that may have run out of memory */
}

/* For when all ranks are at the same place, so that the same partings are due on each. */
static void part(void)
{
    for (Parting **link = &current->partings; *link;) {
        Parting parting = **link;
        if (!parting.due) {
            link = &(*link)->next;
            continue;
        }
        *link = parting.next;
        parting.cleanup(parting.data);
        arena_free(&parting.arena);
    }
}

/* Returns whether all is well. If not, sets the failure, and the meeting at which the ranks are to gather. */
static bool compare_notes(Meeting meeting, uint32_t token, bool ok, const Error *error)
{
    enum { OUTERMOST, FAILED, HIGH, LOW, COUNT };
    Rank own = current->own;
    double purpose = 4.0 * token + meeting;
    double notes[COUNT] = {
        [OUTERMOST] = meeting, [FAILED] = ok ? 0 : own.count - own.index, [HIGH] = purpose, [LOW] = -purpose};
    current->plugin->combine(FEM_LARGEST, COUNT, notes);
    if (notes[FAILED] == 0 && notes[HIGH] == -notes[LOW])
        return true;
    current->awaited = (Meeting)notes[OUTERMOST];
    if (notes[FAILED] == 0) {
        current->awaited = current->awaited == MEETING_IN_STEP ? MEETING_AFTER_VARIANT : current->awaited;
        return FAIL(&current->failure, STATUS_BAD_INPUT,
                    "the ranks are not solving the same problem\n"
                    "give them all the same case, files and plugins, on machines of one kind\n"
                    "or, to run a case of its own on each, set FEMRUN_MPI=off");
    }
    int first = own.count - (int)notes[FAILED];
    if (own.index == first)
        current->failure = *error;
    ranks_copy(first, FEM_EVERY_RANK, sizeof current->failure, &current->failure);
    if (first > 0)
        error_hint(&current->failure, "this happened on rank %d", first);
    return false;
}

bool ranks_meet(Meeting meeting, uint32_t token, bool ok, Error *error)
{
    if (!current)
        return ok;
    bool behind = current->awaited != MEETING_IN_STEP;
    ok = !behind && compare_notes(meeting, token, ok, error);
    if (!ok)
        *error = current->failure;
    if (meeting >= current->awaited) {
        current->awaited = MEETING_IN_STEP;
        part();
    }
    return ok;
}

bool ranks_agree(bool ok, Error *error)
{
    return is_sharing() ? ranks_meet(MEETING_IN_STEP, 0, ok, error) : ok;
}

bool ranks_combine(fem_combination how, size_t count, double *numbers, Error *error)
{
    if (!is_sharing())
        return true;
    TRY(ranks_meet(MEETING_IN_STEP, (uint32_t)(2 * count + how), true, error));
    current->plugin->combine(how, count, numbers);
    return true;
}

double ranks_sum(double number)
{
    return ranks_combine(FEM_SUM, 1, &number, &(Error){0}) ? number : NAN;
}

double ranks_largest(double number)
{
    double numbers[2] = {isnan(number) ? 0 : number, isnan(number) ? 1 : 0};
    return ranks_combine(FEM_LARGEST, 2, numbers, &(Error){0}) && numbers[1] == 0 ? numbers[0] : NAN;
}

bool ranks_line_up(int64_t count, int64_t *before, int64_t *total, Error *error)
{
    SCRATCH(scratch);
    Rank own = rank_among_sharers();
    double *counts = NEW(scratch, own.count, double);
    counts[own.index] = (double)count;
    TRY(ranks_combine(FEM_SUM, (size_t)own.count, counts, error));
    *before = *total = 0;
    for (int rank = 0; rank < own.count; rank++) {
        *before += rank < own.index ? (int64_t)counts[rank] : 0;
        *total += (int64_t)counts[rank];
    }
    return true;
}

/* For a plugin from before `exchange`. No rank waits in a circle, as the messages ascend by rank. */
static void exchange_in_turn(int count, const fem_message *messages)
{
    int own = current->own.index;
    for (const fem_message *message = messages; message < messages + count; message++)
        for (int turn = 0; turn < 2; turn++)
            if ((own < message->rank) == (turn == 0))
                ranks_copy(own, message->rank, message->sent_size, (void *)message->sent);
            else
                ranks_copy(message->rank, own, message->received_size, message->received);
}

bool ranks_exchange(int count, const fem_message *messages, Error *error)
{
    if (!is_sharing())
        return true;
    TRY(ranks_meet(MEETING_IN_STEP, UINT32_MAX, true, error));
    (current->plugin->exchange ? current->plugin->exchange : exchange_in_turn)(count, messages);
    return true;
}
