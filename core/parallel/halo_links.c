#include "parallel/halo_links.h"
#include <stdlib.h>

bool halo_start(Arena *arena, int count, const bool *owned, HaloDraft *draft, Error *error)
{
    SCRATCH(scratch);
    Rank rank = rank_among_sharers();
    double *counts = NEW(scratch, rank.count, double);
    int owned_count = 0;
    for (int entry = 0; entry < count; entry++)
        owned_count += owned[entry];
    counts[rank.index] = owned_count;
    TRY(ranks_combine(FEM_SUM, (size_t)rank.count, counts, error));
    int64_t *starts = NEW(arena, rank.count + 1, int64_t), *numbers = NEW(arena, count, int64_t);
    for (int i = 0; i < rank.count; i++)
        starts[i + 1] = starts[i] + (int64_t)counts[i];
    int64_t next = starts[rank.index];
    for (int entry = 0; entry < count; entry++)
        numbers[entry] = owned[entry] ? next++ : NO_NUMBER;
    *draft = (HaloDraft){
        {count, owned_count, starts[rank.index], starts[rank.count], numbers, .starts = starts}, numbers};
    return true;
}

/* Tells each other rank how many ghosts it is asked for, and learns the same of it. */
static bool exchange_counts(Rank rank, HaloLink *links, Error *error)
{
    SCRATCH(scratch);
    fem_message *messages = NEW(scratch, rank.count, fem_message);
    for (int other = 0, next = 0; other < rank.count; other++)
        if (other != rank.index)
            messages[next++] = (fem_message){other, sizeof(int), sizeof(int), &links[other].ghost_count,
                                             &links[other].lent_count};
    return ranks_exchange(rank.count - 1, messages, error);
}

/* Lists the ghosts of each link, and returns their keys, both by rank. */
static int64_t **sort_ghosts(Arena *arena, Arena *scratch, int rank_count, HaloLink *links, int count,
                             const Ghost *ghosts)
{
    int64_t **keys = NEW(scratch, rank_count, int64_t *);
    int **entries = NEW(scratch, rank_count, int *), *filled = NEW(scratch, rank_count, int);
    for (int i = 0; i < count; i++)
        links[ghosts[i].rank].ghost_count++;
    for (int rank = 0; rank < rank_count; rank++) {
        links[rank].rank = rank;
        links[rank].ghosts = entries[rank] = NEW(arena, links[rank].ghost_count, int);
        keys[rank] = NEW(scratch, links[rank].ghost_count, int64_t);
    }
    for (const Ghost *ghost = ghosts; count && ghost < ghosts + count; ghost++) {
        entries[ghost->rank][filled[ghost->rank]] = ghost->entry;
        keys[ghost->rank][filled[ghost->rank]++] = ghost->key;
    }
    return keys;
}

bool halo_link(Arena *arena, Halo *halo, int ghost_count, const Ghost *ghosts, KeyFinder finder, Error *error)
{
    SCRATCH(scratch);
    Rank rank = rank_among_sharers();
    HaloLink *links = NEW(arena, rank.count, HaloLink);
    int64_t **keys = sort_ghosts(arena, scratch, rank.count, links, ghost_count, ghosts);
    TRY(exchange_counts(rank, links, error));
    fem_message *messages = NEW(scratch, rank.count, fem_message);
    int count = 0;
    for (int other = 0; other < rank.count; other++) {
        HaloLink link = links[other];
        if (link.ghost_count == 0 && link.lent_count == 0)
            continue;
        messages[count] =
            (fem_message){other, link.ghost_count * sizeof(int64_t), link.lent_count * sizeof(int64_t),
                          keys[other], NEW(scratch, link.lent_count, int64_t)};
        links[count++] = link;
    }
    TRY(ranks_exchange(count, messages, error));
    for (int i = 0; i < count; i++) {
        int *lent = NEW(arena, links[i].lent_count, int);
        for (int k = 0; k < links[i].lent_count; k++)
            lent[k] = finder.find(finder.data, ((const int64_t *)messages[i].received)[k]);
        links[i].lent = lent;
    }
    halo->link_count = count, halo->links = links;
    return true;
}

int number_place(int count, const int64_t *numbers, int64_t number)
{
    int low = 0, high = count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        *(numbers[middle] <= number ? &low : &high) = middle;
    }
    return low;
}

int halo_owner_of(const Halo *halo, int64_t number)
{
    return number_place(rank_among_sharers().count, halo->starts, number);
}

static int look_up(const void *entries, int64_t key)
{
    return ((const int *)entries)[key];
}

bool halo_link_numbers(Arena *arena, Halo *halo, Error *error)
{
    SCRATCH(scratch);
    int *owned = NEW(scratch, halo->owned_count, int), count = 0;
    Ghost *ghosts = NEW(scratch, halo->count - halo->owned_count, Ghost);
    for (int entry = 0; entry < halo->count; entry++) {
        int64_t number = halo->numbers[entry];
        if (halo_owns(halo, entry)) {
            owned[number - halo->first] = entry;
        } else if (number != NO_NUMBER) {
            int rank = halo_owner_of(halo, number);
            ghosts[count++] = (Ghost){entry, rank, number - halo->starts[rank]};
        }
    }
    return halo_link(arena, halo, count, ghosts, (KeyFinder){look_up, owned}, error);
}

static int compare_keys(const void *first, const void *second)
{
    const Ghost *a = first, *b = second;
    return (a->key > b->key) - (a->key < b->key);
}

int *halo_order(Arena *arena, const Halo *halo, int *count)
{
    SCRATCH(scratch);
    Ghost *ghosts = NEW(scratch, halo->count - halo->owned_count, Ghost);
    int ghost_count = 0, lower = 0;
    for (int entry = 0; entry < halo->count; entry++)
        if (!halo_owns(halo, entry) && halo->numbers[entry] != NO_NUMBER) {
            ghosts[ghost_count++] = (Ghost){entry, .key = halo->numbers[entry]};
            lower += halo->numbers[entry] < halo->first;
        }
    qsort(ghosts, (size_t)ghost_count, sizeof *ghosts, compare_keys);
    *count = ghost_count + halo->owned_count;
    int *order = NEW(arena, *count, int);
    for (int i = 0; i < ghost_count; i++)
        order[i < lower ? i : i + halo->owned_count] = ghosts[i].entry;
    for (int entry = 0; entry < halo->count; entry++)
        if (halo_owns(halo, entry))
            order[lower + halo->numbers[entry] - halo->first] = entry;
    return order;
}
