/* Building a halo: first the owned entries get their numbers, and then the ghosts are linked to their owners.
 * All ranks call these functions together. */
#ifndef PARALLEL_HALO_LINKS_H
#define PARALLEL_HALO_LINKS_H

#include "parallel/halo.h"

enum { NO_NUMBER = -1 };

/* A halo while it is built. */
typedef struct {
    Halo halo;
    int64_t *numbers; /* the halo's; NO_NUMBER for an entry that is not owned, until it learns its own */
} HaloDraft;

bool halo_start(Arena *arena, int count, const bool *owned, HaloDraft *draft, Error *error);

/* An entry that another rank has too, and knows by this key. */
typedef struct {
    int entry, rank;
    int64_t key;
} Ghost;

/* The entry for a key. */
typedef struct {
    int (*find)(const void *data, int64_t key);
    const void *data;
} KeyFinder;

/* Gives the halo the links along which halo_update brings these ghosts their values. */
bool halo_link(Arena *arena, Halo *halo, int ghost_count, const Ghost *ghosts, KeyFinder finder,
               Error *error);
/* Links each entry that has another rank's number to that rank. */
bool halo_link_numbers(Arena *arena, Halo *halo, Error *error);

/* The place of the last of some ascending numbers that is not above this one; or 0. */
int number_place(int count, const int64_t *numbers, int64_t number);
/* The rank that owns a number. */
int halo_owner_of(const Halo *halo, int64_t number);
/* The entries that have a number, ascending by it. */
int *halo_order(Arena *arena, const Halo *halo, int *count);

#endif
