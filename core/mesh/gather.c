#include "mesh/gather.h"
#include <string.h>

/* Returns numbers[rank], or NULL if each rank is on its own. */
static const double *list_by_rank(Arena *arena, const Mesh *mesh, double own)
{
    Rank rank = rank_among_sharers();
    if (!mesh->part || rank.count == 1)
        return NULL;
    double *numbers = NEW(arena, rank.count, double);
    numbers[rank.index] = own;
    return ranks_combine(FEM_SUM, (size_t)rank.count, numbers, &(Error){0}) ? numbers : NULL;
}

static Stretch own_stretch(const double *counts)
{
    Rank rank = rank_among_sharers();
    Stretch stretch = {0};
    for (int other = 0; other < rank.count; other++) {
        stretch.first += other < rank.index ? (int64_t)counts[other] : 0;
        stretch.total += (int64_t)counts[other];
    }
    stretch.end = stretch.first + (int64_t)counts[rank.index];
    return stretch;
}

Stretch mesh_line_up(const Mesh *mesh, int own_count)
{
    SCRATCH(scratch);
    const double *counts = list_by_rank(scratch, mesh, own_count);
    return counts ? own_stretch(counts) : (Stretch){0, own_count, own_count};
}

/* `all` has room for everything, and has this rank's items at `own`. */
static bool exchange_items(const double *counts, size_t size, const char *own, char *all)
{
    SCRATCH(scratch);
    Rank rank = rank_among_sharers();
    fem_message *messages = NEW(scratch, rank.count, fem_message), *next = messages;
    for (int other = 0; other < rank.count; all += size * (size_t)counts[other++])
        if (other != rank.index)
            *next++ = (fem_message){other, size * (size_t)counts[rank.index], size * (size_t)counts[other],
                                    own, all};
    return ranks_exchange(rank.count - 1, messages, &(Error){0});
}

Gathered mesh_gather(Arena *arena, const Mesh *mesh, size_t size, int count, const void *items)
{
    SCRATCH(scratch);
    const double *counts = list_by_rank(scratch, mesh, count);
    Stretch stretch = counts ? own_stretch(counts) : (Stretch){0, count, count};
    char *all = arena_allocate(arena, (size_t)stretch.total, size), *own = all + stretch.first * size;
    if (count)
        memcpy(own, items, count * size);
    if (counts && exchange_items(counts, size, own, all))
        return (Gathered){(int)stretch.total, (int)stretch.first, all};
    return (Gathered){count, 0, own};
}

bool mesh_choose(const Mesh *mesh, double merit, size_t size, void *item)
{
    SCRATCH(scratch);
    const double *merits = list_by_rank(scratch, mesh, merit);
    if (!merits)
        return true;
    Rank rank = rank_among_sharers();
    int best = 0;
    for (int other = 1; other < rank.count; other++)
        best = merits[other] > merits[best] ? other : best;
    ranks_copy(best, FEM_EVERY_RANK, size, item);
    return best == rank.index;
}

int64_t mesh_count(const Mesh *mesh, int64_t own)
{
    double count = (double)own;
    mesh_merge(mesh, FEM_SUM, 1, &count);
    return (int64_t)count;
}

void mesh_merge_range(const Mesh *mesh, double range[2])
{
    range[0] = -range[0];
    mesh_merge(mesh, FEM_LARGEST, 2, range);
    range[0] = -range[0];
}

Box mesh_merge_box(const Mesh *mesh, Box own)
{
    double reach[6];
    vector_store(vector_scale(-1, own.low), 3, reach);
    vector_store(own.high, 3, reach + 3);
    mesh_merge(mesh, FEM_LARGEST, 6, reach);
    return (Box){vector_scale(-1, vector_load(reach, 3)), vector_load(reach + 3, 3)};
}

bool *mesh_own_entities(Arena *arena, const Mesh *mesh, int dimension)
{
    size_t count = (size_t)mesh_entity_count(mesh, dimension);
    bool *own = memset(NEW(arena, count, bool), true, count);
    for (int cell = mesh->cell_count - 1, shape = 0, size = 0; cell >= 0 && mesh->part; cell--) {
        if (shape != mesh->shapes[cell])
            shape = mesh->shapes[cell], size = shape_entity_count(shape, dimension);
        const int *entities = mesh_entities_of(mesh, dimension, cell);
        bool owned = mesh_owns(mesh, cell);
        for (int k = 0; k < size; k++)
            own[entities[k]] = owned;
    }
    return own;
}
