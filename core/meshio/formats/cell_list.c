#include "meshio/formats/cell_list.h"
#include "base/assignment.h"
#include "mesh/vectors.h"

enum { SAMPLED_CELLS = 100 };
static const double FARTHEST = 1e4; /* that a distance counts, in lengths of an edge */

static CellList *list_for(CellLists *lists, CellKind kind, int node_count)
{
    for (CellList *list = lists->items; list && list < lists->items + lists->count; list++)
        if (list->kind.shape == kind.shape && list->node_count == node_count)
            return list;
    CellList *list = PUSH(lists->arena, lists->items, lists->count);
    *list = (CellList){kind, .node_count = node_count};
    return list;
}

ListedCell *cell_lists_read(CellLists *lists, Scanner *scanner, int width, CellKind kind, int node_count)
{
    CellList *list = list_for(lists, kind, node_count);
    list->nodes =
        arena_make_room(lists->arena, list->nodes, (size_t)list->count, (size_t)node_count * sizeof(int));
    int *nodes = list->nodes + (size_t)list->count * node_count;
    for (int k = 0; k < node_count; k++)
        if (!scan_int(scanner, width, &nodes[k]))
            return NULL;
    ListedCell *cell = PUSH(lists->arena, list->cells, list->count);
    cell->at = scanner->at;
    return cell;
}

int cell_lists_dimension(const CellLists *lists)
{
    int highest = -1;
    for (int i = 0; i < lists->count; i++) {
        int dimension = shape_of(lists->items[i].kind.shape)->dimension;
        highest = dimension > highest ? dimension : highest;
    }
    return highest;
}

static bool check_nodes(const CellList *list, Scanner *scanner, size_t point_count)
{
    for (size_t i = 0; i < (size_t)list->count * list->node_count; i++)
        if (list->nodes[i] < 1 || (size_t)list->nodes[i] > point_count) {
            scanner->at = list->cells[i / list->node_count].at;
            return SCAN_FAIL(scanner, "there is no point %d: the file has %zu, numbered from 1",
                             list->nodes[i], point_count);
        }
    return true;
}

static Vector point_of(const Collector *collector, int node)
{
    return vector_load(collector->points + 3 * (size_t)(node - 1), 3);
}

static Corners corners_of(const Collector *collector, fem_shape shape, const int *nodes)
{
    Corners corners = {.shape = shape, .count = corner_count(shape)};
    for (int k = 0; k < corners.count; k++)
        corners.at[k] = point_of(collector, nodes[k]);
    return corners;
}

/* Returns [node][place]: the squared distances of the listed nodes from the places of the layout in the
 * straight cell, over a sample of cells that each count alike. A node that is not listed fits anywhere. */
static double *misfits_of(Arena *arena, const CellList *list, const Collector *collector,
                          const double *layout)
{
    int size = cell_kind_node_count(list->kind);
    double *misfits = NEW(arena, size * size, double);
    for (int vertex = 0; vertex < corner_count(list->kind.shape); vertex++)
        for (int other = 0; other < size; other++)
            misfits[vertex * size + other] = misfits[other * size + vertex] = other == vertex ? 0 : INFINITY;
    for (int cell = 0; cell < list->count; cell += list->count / SAMPLED_CELLS + 1) {
        const int *nodes = list->nodes + (size_t)cell * list->node_count;
        Corners corners = corners_of(collector, list->kind.shape, nodes);
        double length = vector_length(vector_minus(corners.at[1], corners.at[0]));
        for (int place = corners.count; place < size; place++) {
            Vector straight = corners_map(&corners, layout + 3 * (size_t)place);
            for (int k = corners.count; k < list->node_count; k++) {
                double distance =
                    vector_length(vector_minus(point_of(collector, nodes[k]), straight)) / length;
                misfits[k * size + place] += pow(fmin(distance, FARTHEST), 2);
            }
        }
    }
    return misfits;
}

static int add_straight_node(Collector *collector, fem_shape shape, const int *nodes, const double place[3])
{
    Corners corners = corners_of(collector, shape, nodes);
    vector_store(corners_map(&corners, place), 3, collector_reserve_points(collector, 1));
    return (int)collector->point_count++;
}

/* The nodes take the places that make the total misfit least. Since that is a sum of squares, a bulge that
 * two nodes share does not confuse them, even in a thin cell. */
static void hand_over(const CellList *list, Collector *collector, GroupOfLabel *group_of, void *data)
{
    SCRATCH(scratch);
    fem_shape shape = list->kind.shape;
    const double *layout = cell_kind_layout(scratch, list->kind);
    const int *places = assignment_solve(scratch, cell_kind_node_count(list->kind),
                                         misfits_of(scratch, list, collector, layout));
    for (int cell = 0; cell < list->count; cell++) {
        int group = group_of(data, shape_of(shape)->dimension, list->cells[cell].label);
        if (group < 0)
            continue;
        const int *listed = list->nodes + (size_t)cell * list->node_count;
        Bin *bin = collector_bin(collector, list->kind, collector_join(collector, NO_GROUPS, group));
        int *nodes = collector_add_item(collector, bin, list->cells[cell].number);
        for (int k = 0; k < bin->nodes_per_item; k++)
            nodes[places[k]] = k < list->node_count ? listed[k] - 1
                                                    : add_straight_node(collector, shape, listed,
                                                                        layout + 3 * (size_t)places[k]);
    }
}

bool cell_lists_finish(const CellLists *lists, Scanner *scanner, Collector *collector, GroupOfLabel *group_of,
                       void *data)
{
    scanner->section = NULL;
    for (int i = 0; i < lists->count; i++)
        TRY(check_nodes(&lists->items[i], scanner, collector->point_count));
    for (int i = 0; i < lists->count; i++)
        hand_over(&lists->items[i], collector, group_of, data);
    return true;
}
