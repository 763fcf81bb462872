#include "linear/partition.h"
#include "base/random.h"
#include <limits.h>
#include <stdlib.h>

typedef struct {
    double key;
    int dof;
} Keyed;

static int compare_keys(const void *first, const void *second)
{
    const Keyed *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->dof - b->dof;
}

static void sort_keys(int count, Keyed *items)
{
    if (items)
        qsort(items, (size_t)count, sizeof *items, compare_keys);
}

/* Each rank has a positive token, so that a sum of tokens stands for a set of ranks. */
static bool list_shared(Arena *arena, const CellMatrices *cells, Keyed **shared, int *count, Error *error)
{
    SCRATCH(scratch);
    double token = 1 + (double)(random_bits(&(Random){(uint64_t)rank_among_sharers().index}) >> 32);
    double *sums = NEW(scratch, cells->dof_count, double);
    for (size_t i = cells->dof_start[cells->first_own]; i < cells->dof_start[cells->end_own]; i++)
        sums[cells->dofs[i]] = cells->fixed && cells->fixed[cells->dofs[i]] ? 0 : token;
    const double *own = COPY(scratch, sums, cells->dof_count, double);
    TRY(halo_sum(cells->halo, sums, error));
    for (int dof = 0; dof < cells->dof_count; dof++)
        if (own[dof] > 0 && sums[dof] > token)
            *PUSH(arena, *shared, *count) = (Keyed){sums[dof], dof};
    sort_keys(*count, *shared);
    return true;
}

/* Their owners number them in that order. The numbers become the keys. */
static bool number_shared(const Halo *halo, int count, Keyed *shared, int *total, Error *error)
{
    SCRATCH(scratch);
    double *numbers = NEW(scratch, halo->count, double);
    int owned = 0;
    for (int i = 0; i < count; i++)
        owned += halo_owns(halo, shared[i].dof);
    int64_t next = 0, sum = 0;
    TRY(ranks_line_up(owned, &next, &sum, error));
    if (sum > INT_MAX / 2)
        return FAIL(error, STATUS_BAD_INPUT, "the ranks share too many unknowns for the direct solver");
    *total = (int)sum;
    for (int i = 0; i < count; i++)
        if (halo_owns(halo, shared[i].dof))
            numbers[shared[i].dof] = (double)next++;
    TRY(halo_update(halo, numbers, error));
    for (int i = 0; i < count; i++)
        shared[i].key = numbers[shared[i].dof];
    sort_keys(count, shared);
    return true;
}

bool interface_find(Arena *arena, const CellMatrices *cells, Interface *interface, Error *error)
{
    SCRATCH(scratch);
    *interface = (Interface){.halo = cells->halo};
    if (!cells->halo)
        return true;
    Keyed *shared = NULL;
    int count = 0, total = 0;
    TRY(list_shared(scratch, cells, &shared, &count, error) &&
        number_shared(cells->halo, count, shared, &total, error));
    int *dofs = NEW(arena, count, int), *numbers = NEW(arena, count, int);
    for (int i = 0; i < count; i++)
        dofs[i] = shared[i].dof, numbers[i] = (int)shared[i].key;
    *interface = (Interface){cells->halo, count, total, dofs, numbers};
    return true;
}
