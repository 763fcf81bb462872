/* Ranks: the copies of the program that an MPI launcher has started. Like the number of threads, they belong
 * to the calling thread. Without any, all that follows acts as for a single rank.
 *
 * Every rank runs the same code, and each exchange starts with a meeting of them all. So a rank may fail
 * anywhere: it unwinds to the end of the variant or of the program, and takes its error to the meeting there.
 * The others learn of it at whichever meeting they reach next, and fail until they have caught up. */
#ifndef PARALLEL_RANKS_H
#define PARALLEL_RANKS_H

#include "base/memory.h"
#include <femrun/ranks.h>
#include <stdint.h>

/* One of `count`, from 0. */
typedef struct {
    int index, count;
} Rank;

/* Each lies within the next. */
typedef enum { MEETING_IN_STEP, MEETING_AFTER_VARIANT, MEETING_AT_END } Meeting;

typedef struct {
    const fem_ranks *plugin;
    Rank own;
    bool sharing;
    Meeting awaited; /* where a rank that has failed with `failure` is waiting; MEETING_IN_STEP if none is */
    Error failure;
    struct Parting *partings; /* see ranks_defer */
} Ranks;

/* NULL takes them away. */
void ranks_use(Ranks *ranks);
Rank rank_among_all(void);

/* Succeeds if all ranks are `ok`, and otherwise gives them the error of the first that is not. They must
 * bring the same `token`, which stands for what they are about to do. */
bool ranks_meet(Meeting meeting, uint32_t token, bool ok, Error *error);
/* Straight after a meeting: the plugin's `copy`. */
void ranks_copy(int from, int to, size_t size, void *bytes);

/* Whether the ranks share the cells of one problem. If not, each is on its own in the functions below. */
void ranks_share(bool sharing);
Rank rank_among_sharers(void);
/* A meeting in step, after work that may have failed on some ranks only. */
bool ranks_agree(bool ok, Error *error);
bool ranks_combine(fem_combination how, size_t count, double *numbers, Error *error);
/* Of one number. NaN if it is that on any rank, or if a rank has failed: the next meeting then says why. */
double ranks_sum(double number);
double ranks_largest(double number);
/* With the ranks' items in a row: how many come before this rank's `count`, and how many there are. */
bool ranks_line_up(int64_t count, int64_t *before, int64_t *total, Error *error);
/* The plugin's `exchange`, which all ranks call here, even with no message. They ascend by rank. */
bool ranks_exchange(int count, const fem_message *messages, Error *error);
/* Like arena_defer, for a cleanup that the ranks must do together: it waits for their next meeting. */
void ranks_defer(Arena *arena, void (*cleanup)(void *), void *data);

#endif
