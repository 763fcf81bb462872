/* Finds points by walking the bisection tree, with a box round each of its nodes. */
#include "mesh/geometry.h"
#include "mesh/nearest.h"
#include "reference/polynomials.h"

enum { THREADED_NODES = 20000 };

static const double DEFAULT_TOLERANCE = 1e-10;

struct Locator {
    const Mesh *mesh;
    double tolerance;
    Box *boxes; /* [tree node] */
    CellInverter inverter;
};

typedef struct {
    Locator *locator;
    Vector target;
    Location *found;
    int capacity, count;
    Location nearest;
    double reach; /* the distance of the nearest; 0 once a cell holds the target */
} Search;

static Box widen(Box box, Vector margin)
{
    return (Box){vector_minus(box.low, margin), vector_add(box.high, 1, margin)};
}

static inline Box node_box(const Mesh *mesh, int cell)
{
    Box box = EMPTY_BOX;
    int degree = mesh_degree(mesh, cell), size = mesh->space_dimension;
    for (int k = 0; k < corner_count(mesh->shapes[cell]); k++)
        box_include(&box, mesh_position(mesh, mesh_vertices_of(mesh, cell)[k]));
    for (int k = 0; degree > 1 && k < polynomial_count(mesh->shapes[cell], degree); k++)
        box_include(&box, vector_load(mesh->nodes + mesh->node_start[cell] + (size_t)k * size, size));
    return box;
}

static double slack(const Locator *locator, Box box)
{
    return locator->tolerance * box_extent(box) + box_round_off(box);
}

/* Holds all that the cells hold. Between its nodes, a curved cell swings out by a part of their spread. */
static Box enclose(const Locator *locator, int first, int end)
{
    Box all = EMPTY_BOX;
    for (int cell = first; cell < end; cell++) {
        Box box = node_box(locator->mesh, cell);
        if (mesh_degree(locator->mesh, cell) > 1)
            box = widen(box, vector_scale(1. / 3, vector_minus(box.high, box.low)));
        box_join(&all, box);
    }
    double margin = slack(locator, all);
    return widen(all, (Vector){{margin, margin, margin}});
}

Locator *locator_create_tolerant(Arena *arena, const Mesh *mesh, double tolerance)
{
    Locator *locator = NEW(arena, 1, Locator);
    Box *boxes = NEW(arena, mesh->tree_size, Box);
    *locator = (Locator){mesh, tolerance, boxes, {.arena = arena_children(arena, 1), .mesh = mesh}};
#pragma omp parallel for if (mesh->tree_size > THREADED_NODES)
    for (int node = 0; node < mesh->tree_size; node++)
        if (mesh->tree[node].left < 0)
            boxes[node] = enclose(locator, mesh->tree[node].first, mesh->tree[node].end);
    for (int node = 0; node < mesh->tree_size; node++)
        if (mesh->tree[node].left >= 0) {
            boxes[node] = boxes[mesh->tree[node].left];
            box_join(&boxes[node], boxes[mesh->tree[node].right]);
        }
    return locator;
}

Locator *locator_create(Arena *arena, const Mesh *mesh)
{
    return locator_create_tolerant(arena, mesh, DEFAULT_TOLERANCE);
}

static void try_cell(Search *search, int cell)
{
    Locator *locator = search->locator;
    Box box = node_box(locator->mesh, cell);
    Location location = {.cell = cell};
    double enough = slack(locator, box);
    double distance = cell_nearest_point(&locator->inverter, cell, search->target, enough, location.point);
    location.distance = distance / vector_length(vector_minus(box.high, box.low));
    if (distance <= enough) {
        search->found[search->count++] = location;
        search->reach = 0;
    } else if (distance < search->reach) {
        search->nearest = location;
        search->reach = distance;
    }
}

static bool worth_a_look(const Search *search, Box box)
{
    return search->count < search->capacity && box_distance(box, search->target) <= search->reach;
}

/* The nearer child comes first, since what it finds mostly rules out the other. */
static void visit(Search *search, int index)
{
    const Locator *locator = search->locator;
    TreeNode node = locator->mesh->tree[index];
    if (!worth_a_look(search, locator->boxes[index]))
        return;
    if (node.left < 0) {
        for (int cell = node.first; cell < node.end; cell++)
            if (worth_a_look(search, enclose(locator, cell, cell + 1)))
                try_cell(search, cell);
        return;
    }
    bool left_first = box_distance(locator->boxes[node.left], search->target) <=
                      box_distance(locator->boxes[node.right], search->target);
    visit(search, left_first ? node.left : node.right);
    visit(search, left_first ? node.right : node.left);
}

int locator_find(Locator *locator, const double point[3], Location *found, int capacity)
{
    int root = locator->mesh->tree_size - 1;
    Search search = {locator,  vector_load(point, 3),        found,
                     capacity, .nearest.distance = INFINITY, .reach = 2 * box_extent(locator->boxes[root])};
    if (!isfinite(vector_length(search.target)))
        return 0;
    for (int pass = 0; pass < (locator->mesh->degrees ? 2 : 1) && search.count == 0; pass++) {
        locator->inverter.hasty = pass == 0;
        visit(&search, root);
    }
    if (search.count == 0 && search.nearest.distance <= 1)
        found[search.count++] = search.nearest;
    return search.count;
}
