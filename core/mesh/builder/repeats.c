/* Finds the cells that are listed more than once, as old Gmsh files list a cell for each of its groups. */
#include "mesh/builder/stages.h"

/* Where a listed cell is filed. Cells with the same nodes have the same fingerprint. */
typedef struct {
    int older; /* at first the vertex that owns the cell; once filed, the next in its chain or -1 */
    uint32_t fingerprint;
} Entry;

static Entry entry_of(const Build *build, int origin)
{
    if (origin + 2 * LOOK_AHEAD < build->listed_count) {
        fetch_corners(build, origin + 2 * LOOK_AHEAD, build->vertex_of, sizeof(int));
        for (int k = 0; k <= build->mesh->dimension; k++)
            __builtin_prefetch(&build->chains[build->vertex_of[listed_nodes(build, origin + LOOK_AHEAD)[k]]]);
    }
    const DraftBlock *block = listed_block(build, origin);
    const int *nodes = listed_nodes(build, origin);
    Entry entry = {build->vertex_of[nodes[0]], 0};
    for (int k = 1; k < corner_count(block->shape); k++)
        entry.older = chain_owner(build->chains, entry.older, build->vertex_of[nodes[k]]);
    for (int k = 0; k < block->nodes_per_item; k++)
        entry.fingerprint += (uint32_t)nodes[k] * (uint32_t)nodes[k];
    return entry;
}

static bool has_corners_of(const Build *build, int origin, int other)
{
    const int *nodes = listed_nodes(build, origin), *wanted = listed_nodes(build, other);
    int count = corner_count(listed_block(build, origin)->shape);
    for (int i = 0; i < corner_count(listed_block(build, other)->shape); i++) {
        int k = 0;
        while (k < count && nodes[k] != wanted[i])
            k++;
        if (k == count)
            return false;
    }
    return true;
}

/* Returns the earlier listing of the same cell, or else files this one and returns it. The chains of the
 * edges are still free to use. */
static int file_cell(const Build *build, Entry *entries, int origin)
{
    if (origin + 2 * LOOK_AHEAD < build->listed_count) {
        int newest = build->chains[entries[origin + LOOK_AHEAD].older].newest[0];
        __builtin_prefetch(&build->chains[entries[origin + 2 * LOOK_AHEAD].older]);
        __builtin_prefetch(&entries[newest - (newest > 0)]);
    }
    Chain *chain = &build->chains[entries[origin].older];
    for (int other = chain->newest[0] - 1; other >= 0; other = entries[other].older)
        if (entries[other].fingerprint == entries[origin].fingerprint &&
            has_corners_of(build, origin, other) && has_corners_of(build, other, origin))
            return other;
    entries[origin].older = chain->newest[0] - 1;
    chain->newest[0] = origin + 1;
    return origin;
}

static void find_first_listings(Build *build)
{
    SCRATCH(scratch);
    Entry *entries = NEW(scratch, build->listed_count, Entry);
    build->first_listing = NEW(build->scratch, build->listed_count, int);
#pragma omp parallel for if (build->listed_count > THREADED_CELLS)
    for (int origin = 0; origin < build->listed_count; origin++)
        entries[origin] = entry_of(build, origin);
    for (int origin = 0; origin < build->listed_count; origin++)
        build->first_listing[origin] = file_cell(build, entries, origin);
    for (int vertex = 0; vertex < build->mesh->vertex_count; vertex++)
        build->chains[vertex].newest[0] = 0;
}

void build_distinct_cells(Build *build, bool search)
{
    if (search)
        find_first_listings(build);
    int *origins = NEW(build->arena, build->listed_count, int), count = 0;
    for (int origin = 0; origin < build->listed_count; origin++)
        if (!build->first_listing || build->first_listing[origin] == origin)
            origins[count++] = origin;
    build->mesh->cell_count = count;
    build->mesh->cell_origins = build->origins = origins;
}
