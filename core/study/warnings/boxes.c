#include "study/warnings/boxes.h"
#include "base/threads.h"
#include "mesh/vectors.h"

enum { SHORT_SLICE = 256 }; /* the boxes of shorter ones are not kept */
enum { SHARES = 64 };       /* for threads; a power of 2 */

/* A slice whose box may be kept. All own sides have the index 1, and the halves of i have 2i and 2i + 1. */
typedef struct {
    Slice slice;
    size_t index;
} Node;

Ranges ranges_empty(void)
{
    Ranges box;
    for (int variable = 0; variable < BOX_VARIABLES; variable++)
        box.of[variable] = (Interval){INFINITY, -INFINITY, false};
    return box;
}

double ranges_width(const Ranges *box)
{
    double size = 0;
    for (int axis = VARIABLE_X; axis <= VARIABLE_Z; axis++)
        size = fmax(size, box->of[axis].high - box->of[axis].low);
    return size;
}

Slice slice_half(Slice slice, int half)
{
    int64_t middle = slice.first + (slice.end - slice.first) / 2;
    return (Slice){half ? middle : slice.first, half ? slice.end : middle};
}

static Node root_of(const Boxes *boxes)
{
    return (Node){{boxes->own.first, boxes->own.end}, 1};
}

static Node child_of(Node node, int half)
{
    return (Node){slice_half(node.slice, half), 2 * node.index + half};
}

static bool is_short(Slice slice)
{
    return slice.end - slice.first <= SHORT_SLICE;
}

static Ranges join(Ranges box, Ranges other)
{
    for (int variable = 0; variable < BOX_VARIABLES; variable++) {
        box.of[variable].low = lesser(box.of[variable].low, other.of[variable].low);
        box.of[variable].high = greater(box.of[variable].high, other.of[variable].high);
    }
    return box;
}

static inline __attribute__((always_inline)) void reach_cells(const Boxes *boxes, Slice slice, int axes,
                                                              Ranges *result)
{
    const Mesh *mesh = boxes->mesh;
    Ranges box = *result;
    for (int64_t item = slice.first; item < slice.end; item++) {
        int cell = boxes_side(boxes, item).cell;
        const int *vertices = mesh_vertices_of(mesh, cell);
        for (int i = 0; i < corner_count(mesh->shapes[cell]); i++)
            for (int axis = 0; axis < axes; axis++)
                ranges_reach(&box, axis, mesh->coordinates[(size_t)vertices[i] * axes + axis]);
    }
    *result = box;
}

static void reach_curves_and_regions(const Boxes *boxes, Slice slice, Ranges *box)
{
    const Mesh *mesh = boxes->mesh;
    int64_t end = mesh->nodes || mesh->cell_regions ? slice.end : slice.first + 1;
    for (int64_t item = slice.first; item < end; item++) {
        int cell = boxes_side(boxes, item).cell;
        ranges_reach(box, VARIABLE_REGION, mesh_region(mesh, cell));
        size_t count = mesh->nodes ? mesh->node_start[cell + 1] - mesh->node_start[cell] : 0;
        for (size_t i = 0; i < count; i++)
            ranges_reach(box, (int)(i % mesh->space_dimension), mesh->nodes[mesh->node_start[cell] + i]);
    }
}

/* A facet takes the box of its cell, with any normal. */
static Ranges box_of_sides(const Boxes *boxes, Slice slice)
{
    Ranges box = ranges_empty();
    int axes = boxes->mesh->space_dimension;
    if (axes == 2)
        reach_cells(boxes, slice, 2, &box); /* the usual case keeps its bounds in registers */
    else
        reach_cells(boxes, slice, axes, &box);
    reach_curves_and_regions(boxes, slice, &box);
    for (int axis = 0; axis < 3; axis++) {
        box.of[VARIABLE_X + axis] = axis < axes ? box.of[VARIABLE_X + axis] : (Interval){0};
        box.of[VARIABLE_NX + axis] = (Interval){-1, 1, false};
    }
    box.of[VARIABLE_CURVATURE] = (Interval){0};
    return box;
}

static Ranges find_below(const Boxes *boxes, Node node, Slice slice)
{
    slice.first = slice.first > node.slice.first ? slice.first : node.slice.first;
    slice.end = slice.end < node.slice.end ? slice.end : node.slice.end;
    if (slice.first >= slice.end)
        return ranges_empty();
    if (is_short(slice))
        return box_of_sides(boxes, slice);
    if (slice.first == node.slice.first && slice.end == node.slice.end)
        return boxes->kept[node.index];
    return join(find_below(boxes, child_of(node, 0), slice), find_below(boxes, child_of(node, 1), slice));
}

Ranges boxes_find(const Boxes *boxes, Slice slice)
{
    return find_below(boxes, root_of(boxes), slice);
}

void boxes_merge(const Boxes *boxes, int count, Ranges *found)
{
    SCRATCH(scratch);
    double *ends = NEW(scratch, 2 * BOX_VARIABLES * count, double), *end = ends;
    for (int i = 0; i < BOX_VARIABLES * count; i++) {
        const Interval *range = &found[i / BOX_VARIABLES].of[i % BOX_VARIABLES];
        *end++ = -range->low;
        *end++ = range->high;
    }
    mesh_merge(boxes->mesh, FEM_LARGEST, (size_t)(end - ends), ends);
    for (int i = 0; i < BOX_VARIABLES * count; i++, ends += 2)
        found[i / BOX_VARIABLES].of[i % BOX_VARIABLES] = (Interval){-ends[0], ends[1], false};
}

/* Nodes from the index `done` on have been kept before. */
static Ranges keep_boxes(Boxes *boxes, Node node, size_t done)
{
    if (is_short(node.slice) || node.index >= done)
        return find_below(boxes, node, node.slice);
    return boxes->kept[node.index] =
               join(keep_boxes(boxes, child_of(node, 0), done), keep_boxes(boxes, child_of(node, 1), done));
}

static bool keep_share(void *data, int share, int thread, Error *error)
{
    (void)thread, (void)error;
    Boxes *boxes = data;
    Node node = root_of(boxes);
    for (int bit = SHARES / 2; bit; bit /= 2)
        node = child_of(node, (share & bit) != 0);
    keep_boxes(boxes, node, SIZE_MAX);
    return true;
}

const Boxes *boxes_create(Arena *arena, const Mesh *mesh, Sides sides)
{
    int first = sides_before(sides, mesh_first_own(mesh)),
        count = sides_before(sides, mesh_end_own(mesh)) - first;
    Boxes *boxes = NEW(arena, 1, Boxes);
    *boxes = (Boxes){mesh, sides, first, mesh_line_up(mesh, count),
                     NEW(arena, 2 * (count / SHORT_SLICE + 1), Ranges)};
    Error never;
    bool shared = count > SHARES * SHORT_SLICE && parallel_for(SHARES, keep_share, boxes, &never);
    keep_boxes(boxes, root_of(boxes), shared ? SHARES : SIZE_MAX);
    return boxes;
}
