#include "meshio/formats/collector.h"
#include "base/limits.h"
#include <limits.h>

/* A set is a smaller set and one more group. */
typedef struct GroupSet {
    int rest, group, size;
} GroupSet;

Collector *collector_create(Arena *arena)
{
    Collector *collector = NEW(arena, 1, Collector);
    collector->arena = arena;
    collector->group_map = collector->set_map = collector->bin_map = collector->orders =
        (KeyMap){.arena = arena};
    *PUSH(arena, collector->sets, collector->set_count) = (GroupSet){0};
    return collector;
}

/* Doubling keeps many small requests linear in time. */
static size_t larger_capacity(size_t capacity, size_t needed)
{
    return needed > 2 * capacity ? needed : 2 * capacity;
}

double *collector_reserve_points(Collector *collector, size_t count)
{
    size_t needed = collector->point_count + count;
    if (needed > collector->point_capacity || !collector->points) {
        collector->point_capacity = larger_capacity(collector->point_capacity, needed);
        collector->points =
            arena_resize(collector->arena, collector->points, collector->point_capacity, 3 * sizeof(double));
    }
    return collector->points + 3 * collector->point_count;
}

static uint64_t group_key(int family, int dimension, int number)
{
    return key_pair(4 * family + dimension, number);
}

int collector_find_group(const Collector *collector, int family, int dimension, int number)
{
    return key_map_find(&collector->group_map, group_key(family, dimension, number));
}

int collector_group(Collector *collector, int family, int dimension, int number)
{
    int group =
        key_map_insert(&collector->group_map, group_key(family, dimension, number), collector->group_count);
    if (group == collector->group_count) {
        /* A draft has no negative numbers, so those become names. */
        const char *name = number < 0 ? arena_print(collector->arena, "%d", number) : NULL;
        *PUSH(collector->arena, collector->groups, collector->group_count) =
            (DraftGroup){dimension, name ? -1 : number, name};
    }
    return group;
}

int collector_join(Collector *collector, int set, int group)
{
    int joined = key_map_find(&collector->set_map, key_pair(set, group));
    if (joined >= 0)
        return joined;
    for (int rest = set; rest != NO_GROUPS; rest = collector->sets[rest].rest)
        if (collector->sets[rest].group == group)
            return set;
    int size = collector->sets[set].size + 1;
    if (size > MAX_GROUPS_OF_CELL)
        return -1;
    *PUSH(collector->arena, collector->sets, collector->set_count) = (GroupSet){set, group, size};
    return key_map_insert(&collector->set_map, key_pair(set, group), collector->set_count - 1);
}

int collector_single_group(Collector *collector, int dimension, int number)
{
    return collector_join(collector, NO_GROUPS, collector_group(collector, 0, dimension, number));
}

int collector_list_groups(const Collector *collector, int set, int groups[MAX_GROUPS_OF_CELL])
{
    for (int rest = set; rest != NO_GROUPS; rest = collector->sets[rest].rest)
        groups[collector->sets[rest].size - 1] = collector->sets[rest].group;
    return collector->sets[set].size;
}

static int kind_key(CellKind kind)
{
    return kind.degree << 12 | kind.lobatto << 11 | (int)kind.shape << 3 | kind.incomplete << 2 |
           (int)kind.order;
}

Bin *collector_bin(Collector *collector, CellKind kind, int set)
{
    int index = key_map_insert(&collector->bin_map, key_pair(kind_key(kind), set), collector->bin_count);
    if (index == collector->bin_count)
        *PUSH(collector->arena, collector->bins, collector->bin_count) =
            (Bin){.kind = kind, .nodes_per_item = cell_kind_node_count(kind), .set = set};
    return &collector->bins[index];
}

void collector_reserve_items(Collector *collector, Bin *bin, size_t count)
{
    if (bin->count + count <= bin->capacity)
        return;
    bin->capacity = larger_capacity(bin->capacity, bin->count + count);
    bin->nodes = arena_resize(collector->arena, bin->nodes, bin->capacity, bin->nodes_per_item * sizeof(int));
    bin->ids = arena_resize(collector->arena, bin->ids, bin->capacity, sizeof(int64_t));
}

int *collector_add_item(Collector *collector, Bin *bin, int64_t id)
{
    collector_reserve_items(collector, bin, 1);
    bin->ids[bin->count] = id;
    return bin->nodes + bin->count++ * bin->nodes_per_item;
}

int collector_dimension(const Collector *collector)
{
    int highest = -1;
    for (int i = 0; i < collector->bin_count; i++) {
        int dimension = shape_of(collector->bins[i].kind.shape)->dimension;
        highest = dimension > highest ? dimension : highest;
    }
    return highest;
}

/* Gives the draft the groups that hold something, and returns each group's index among those. */
static const int *keep_used_groups(Arena *scratch, const Collector *collector, MeshDraft *draft)
{
    int *indices = NEW(scratch, collector->group_count, int), members[MAX_GROUPS_OF_CELL];
    bool *used = NEW(scratch, collector->group_count, bool);
    for (int i = 0; i < collector->bin_count; i++)
        for (int k = collector_list_groups(collector, collector->bins[i].set, members); k-- > 0;)
            used[members[k]] = true;
    DraftGroup *groups = NEW(collector->arena, collector->group_count, DraftGroup);
    for (int group = 0; group < collector->group_count; group++)
        if (used[group]) {
            indices[group] = draft->group_count++;
            groups[indices[group]] = collector->groups[group];
        }
    draft->groups = groups;
    return indices;
}

static const uint8_t *orders_of(const Collector *collector, const Bin *bin)
{
    uint8_t *orders = NEW(collector->arena, bin->count, uint8_t);
    for (size_t item = 0; item < bin->count; item++) {
        int order = key_map_find(&collector->orders, (uint64_t)bin->ids[item]);
        orders[item] = (uint8_t)(order < 0 ? 0 : order);
    }
    return orders;
}

static DraftBlock block_of(const Collector *collector, const Bin *bin, const int *group_indices)
{
    int groups[MAX_GROUPS_OF_CELL], group_count = collector_list_groups(collector, bin->set, groups);
    for (int i = 0; i < group_count; i++)
        groups[i] = group_indices[groups[i]];
    return (DraftBlock){.shape = bin->kind.shape,
                        .degree = bin->kind.degree,
                        .nodes_per_item = bin->nodes_per_item,
                        .count = (int)bin->count,
                        .nodes = bin->nodes,
                        .ids = bin->ids,
                        .orders = collector->orders.count ? orders_of(collector, bin) : NULL,
                        .group_count = group_count,
                        .groups = COPY(collector->arena, groups, group_count, int)};
}

/* Blocks of one kind share their layout. */
static const DraftBlock *make_blocks(Arena *scratch, const Collector *collector, const int *group_indices)
{
    DraftBlock *blocks = NEW(collector->arena, collector->bin_count, DraftBlock);
    KeyMap first_of_kind = {.arena = scratch};
    for (int i = 0; i < collector->bin_count; i++) {
        CellKind kind = collector->bins[i].kind;
        blocks[i] = block_of(collector, &collector->bins[i], group_indices);
        int first = key_map_insert(&first_of_kind, (uint64_t)kind_key(kind), i);
        if (kind.degree > 1)
            blocks[i].layout = first < i ? blocks[first].layout : cell_kind_layout(collector->arena, kind);
    }
    return blocks;
}

bool collector_finish(const Collector *collector, const char *name, MeshDraft *draft, Error *error)
{
    Place place = {.file = name};
    size_t item_count = 0;
    for (int i = 0; i < collector->bin_count; i++)
        item_count += collector->bins[i].count;
    if (item_count > MAX_CELLS || collector->point_count > INT_MAX)
        return FAIL_AT(error, STATUS_BAD_INPUT, place, "the mesh is above the limit of %d cells", MAX_CELLS);
    if (collector_dimension(collector) < 1)
        return FAIL_AT(error, STATUS_BAD_INPUT, place,
                       "the file holds no cells: no lines, polygons or solids\n"
                       "it may be truncated, or saved before meshing (in Gmsh: gmsh -2, or gmsh -3)");
    SCRATCH(scratch);
    *draft = (MeshDraft){.name = name,
                         .point_count = (int)collector->point_count,
                         .points = collector->points,
                         .block_count = collector->bin_count,
                         .circle_radius = collector->circle_radius,
                         .periodic = collector->periodic};
    draft->blocks = make_blocks(scratch, collector, keep_used_groups(scratch, collector, draft));
    return true;
}
