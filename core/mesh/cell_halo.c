#include "mesh/cell_halo.h"
#include "base/limits.h"
#include "parallel/halo_links.h"

/* A key is a cell's place among its owner's, and then so many bits for a place in its list. */
enum { SLOT_BITS = 31 };

typedef struct {
    const MeshPart *part;
    CellLists lists;
} Listing;

static size_t list_start(CellLists lists, int cell)
{
    return lists.start ? lists.start[cell] : (size_t)cell * lists.stride;
}

static int find_entry(const void *data, int64_t key)
{
    const Listing *listing = data;
    int cell = listing->part->first_own + (int)(key >> SLOT_BITS);
    return listing->lists.entries[list_start(listing->lists, cell) + (key & ((1LL << SLOT_BITS) - 1))];
}

/* Marks the entries whose first cell is an own one, and lists the others by their place in that cell. */
static Ghost *find_first_cells(Arena *arena, const Listing *listing, bool *owned, int *ghost_count)
{
    SCRATCH(scratch);
    const MeshPart *part = listing->part;
    CellLists lists = listing->lists;
    bool *seen = NEW(scratch, lists.entry_count, bool);
    Ghost *ghosts = NULL;
    for (int cell = 0; cell < part->cells->count; cell++) {
        int64_t number = part->cells->numbers[cell];
        int rank = part->own[cell] ? 0 : halo_owner_of(part->cells, number);
        for (size_t first = list_start(lists, cell), i = first; i < list_start(lists, cell + 1); i++) {
            int entry = lists.entries[i];
            if (entry < 0 || seen[entry])
                continue;
            seen[entry] = true, owned[entry] = part->own[cell];
            if (!part->own[cell])
                *PUSH(arena, ghosts, *ghost_count) = (Ghost){
                    entry, rank, (number - part->cells->starts[rank]) << SLOT_BITS | (int64_t)(i - first)};
        }
    }
    return ghosts;
}

/* A rank sees all cells around its own, so one update gives it the numbers in those. Farther out, the first
 * cell here may not be the first of all, but its owner knows the number by then. */
static bool learn_numbers(Arena *arena, const Listing *listing, HaloDraft *draft, Error *error)
{
    SCRATCH(scratch);
    bool *owned = NEW(scratch, listing->lists.entry_count, bool);
    int ghost_count = 0;
    const Ghost *ghosts = find_first_cells(scratch, listing, owned, &ghost_count);
    TRY(halo_start(arena, listing->lists.entry_count, owned, draft, error));
    Halo by_cells = draft->halo;
    TRY(halo_link(scratch, &by_cells, ghost_count, ghosts, (KeyFinder){find_entry, listing}, error));
    for (int round = 0; round < 2; round++)
        TRY(halo_update_items(&by_cells, sizeof(int64_t), draft->numbers, error));
    return true;
}

bool cell_halo_create(Arena *arena, const MeshPart *part, CellLists lists, const Halo **halo, Error *error)
{
    *halo = NULL;
    if (!part || rank_among_sharers().count == 1)
        return true;
    HaloDraft draft;
    TRY(learn_numbers(arena, &(Listing){part, lists}, &draft, error) &&
        halo_link_numbers(arena, &draft.halo, error));
    if (draft.halo.total > MAX_DOFS)
        return FAIL(
            error, STATUS_BAD_INPUT,
            "the ranks have %lld DOFs in all, above the limit of %d\nuse a coarser mesh or a lower order",
            (long long)draft.halo.total, MAX_DOFS);
    *halo = COPY(arena, &draft.halo, 1, Halo);
    return true;
}
