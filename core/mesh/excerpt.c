#include "mesh/excerpt.h"
#include "mesh/builder/stages.h"
#include "mesh/geometry.h"
#include "mesh/groups.h"
#include <string.h>

enum { LEAF_CELLS = 8 };

typedef struct {
    Arena *arena;
    const Mesh *whole;
    const Selection *selection;
    Mesh *mesh;
    int *indices[3]; /* by dimension and entity of the whole: its index in the excerpt, from 1; or 0 */
    TreeNode *tree;
} Excerpt;

/* Of an array by cell, which may be NULL. */
static void *pick_cells(const Excerpt *excerpt, const void *items, size_t size)
{
    char *picked = items ? arena_allocate(excerpt->arena, (size_t)excerpt->mesh->cell_count, size) : NULL;
    for (int cell = 0; items && cell < excerpt->mesh->cell_count; cell++)
        memcpy(picked + cell * size, (const char *)items + excerpt->selection->cells[cell] * size, size);
    return picked;
}

/* Entities without an index get the next, as the cells meet them. */
static const int *pick_entities(const Excerpt *excerpt, int dimension, const int *lists, int stride,
                                int *count)
{
    int *picked = pick_cells(excerpt, lists, stride * sizeof(int)), *indices = excerpt->indices[dimension];
    for (size_t i = 0; picked && i < (size_t)excerpt->mesh->cell_count * stride; i++) {
        if (picked[i] >= 0 && !indices[picked[i]])
            indices[picked[i]] = ++*count;
        picked[i] = picked[i] < 0 ? -1 : indices[picked[i]] - 1;
    }
    return picked;
}

static void pick_vertices(const Excerpt *excerpt)
{
    size_t axes = (size_t)excerpt->mesh->space_dimension;
    double *coordinates = NEW(excerpt->arena, excerpt->mesh->vertex_count * axes, double);
    for (int vertex = 0; vertex < excerpt->mesh->vertex_count; vertex++) {
        int old = excerpt->selection->vertices[vertex];
        excerpt->indices[0][old] = vertex + 1;
        memcpy(coordinates + vertex * axes, mesh_point(excerpt->whole, old), axes * sizeof(double));
    }
    excerpt->mesh->coordinates = coordinates;
}

static void pick_edges(const Excerpt *excerpt)
{
    int *ends = NEW(excerpt->arena, 2 * (size_t)excerpt->mesh->edge_count, int);
    for (size_t old = 0; old < (size_t)excerpt->whole->edge_count; old++) {
        if (!excerpt->indices[1][old])
            continue;
        size_t edge = (size_t)excerpt->indices[1][old] - 1;
        int a = excerpt->indices[0][excerpt->whole->edge_vertices[2 * old]] - 1,
            b = excerpt->indices[0][excerpt->whole->edge_vertices[2 * old + 1]] - 1;
        ends[2 * edge] = a < b ? a : b, ends[2 * edge + 1] = a < b ? b : a;
    }
    excerpt->mesh->edge_vertices = ends;
}

static void find_facets(const Excerpt *excerpt)
{
    Mesh *mesh = excerpt->mesh;
    size_t size = 2 * (size_t)mesh_facet_count(mesh);
    int *cells = memset(NEW(excerpt->arena, size, int), -1, size * sizeof(int)), *boundary = NULL, count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int k = 0; k < shape_of(mesh->shapes[cell])->facet_count; k++) {
            int facet = mesh_facets_of(mesh, cell)[k], *pair = cells + 2 * (size_t)facet;
            pair[pair[0] >= 0] = cell;
            if (excerpt->selection->outer_facets[excerpt->selection->cells[cell]] >> k & 1)
                *PUSH(excerpt->arena, boundary, count) = facet;
        }
    mesh->facet_cells = cells;
    mesh->boundary_count = sort_distinct(boundary, count), mesh->boundary_facets = boundary;
}

static void pick_curves(const Excerpt *excerpt)
{
    const Mesh *whole = excerpt->whole;
    Mesh *mesh = excerpt->mesh;
    if (!whole->degrees)
        return;
    uint8_t *degrees = pick_cells(excerpt, whole->degrees, 1);
    double *nodes = mesh_reserve_nodes(excerpt->arena, mesh, degrees);
    for (int cell = 0; nodes && cell < mesh->cell_count; cell++)
        memcpy(nodes + mesh->node_start[cell],
               whole->nodes + whole->node_start[excerpt->selection->cells[cell]],
               (mesh->node_start[cell + 1] - mesh->node_start[cell]) * sizeof(double));
    arena_release(excerpt->arena, degrees);
}

static void name_cells(const Excerpt *excerpt)
{
    int *origins = pick_cells(excerpt, excerpt->whole->cell_origins, sizeof(int));
    int64_t *ids = NEW(excerpt->arena, excerpt->mesh->cell_count, int64_t);
    for (int cell = 0; cell < excerpt->mesh->cell_count; cell++) {
        ids[cell] = excerpt->whole->cell_ids ? excerpt->whole->cell_ids[origins[cell]] : origins[cell];
        origins[cell] = cell;
    }
    excerpt->mesh->cell_origins = origins, excerpt->mesh->cell_ids = ids;
    excerpt->mesh->refined = excerpt->whole->refined;
}

static Group pick_group(const Excerpt *excerpt, const Group *old)
{
    Group group = {old->dimension, old->number, .name = arena_print(excerpt->arena, "%s", old->name)};
    int *entities = NULL;
    for (int i = 0; i < old->count && old->dimension < excerpt->mesh->dimension; i++)
        if (excerpt->indices[old->dimension][old->entities[i]])
            *PUSH(excerpt->arena, entities, group.count) =
                excerpt->indices[old->dimension][old->entities[i]] - 1;
    sort_distinct(entities, group.count);
    group.entities = entities;
    return group;
}

static void pick_groups(const Excerpt *excerpt)
{
    SCRATCH(scratch);
    Mesh *mesh = excerpt->mesh;
    Group *groups = NEW(excerpt->arena, mesh->group_count, Group);
    for (int i = 0; i < mesh->group_count; i++)
        groups[i] = pick_group(excerpt, &excerpt->whole->groups[i]);
    int *sizes = NEW(scratch, mesh->region_count, int);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        sizes[mesh_region(mesh, cell)]++;
    Region *regions = COPY(excerpt->arena, excerpt->whole->regions, mesh->region_count, Region);
    for (Region *region = regions; region < regions + mesh->region_count; region++) {
        region->groups =
            region->group_count ? COPY(excerpt->arena, region->groups, region->group_count, int) : NULL;
        for (int i = 0; i < region->group_count; i++)
            if (groups[region->groups[i]].dimension == mesh->dimension)
                groups[region->groups[i]].count += sizes[region - regions];
    }
    mesh->groups = groups, mesh->regions = regions;
    mesh->group_index = group_index_create(excerpt->arena, mesh);
}

/* The functions that append to the tree return the new root, or -1 if it would have no cells. */
static int add_node(Excerpt *excerpt, TreeNode node)
{
    if (node.first == node.end)
        return -1;
    *PUSH(excerpt->arena, excerpt->tree, excerpt->mesh->tree_size) = node;
    return excerpt->mesh->tree_size - 1;
}

static int join(Excerpt *excerpt, int left, int right)
{
    if (left < 0 || right < 0)
        return left < 0 ? right : left;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): both are nodes of the tree
    return add_node(excerpt, (TreeNode){excerpt->tree[left].first, excerpt->tree[right].end, left, right});
}

static int halve(Excerpt *excerpt, int first, int end)
{
    if (end - first <= LEAF_CELLS)
        return add_node(excerpt, (TreeNode){first, end, -1, -1});
    int left = halve(excerpt, first, (first + end) / 2);
    return join(excerpt, left, halve(excerpt, (first + end) / 2, end));
}

/* The sorted cells, from `next` on, that lie in a node of the whole tree. */
static int prune(Excerpt *excerpt, TreeNode node, int *next)
{
    const Selection *selection = excerpt->selection;
    int first = *next;
    if (node.left >= 0 && first < selection->end_sorted && selection->cells[first] < node.end) {
        int left = prune(excerpt, excerpt->whole->tree[node.left], next);
        return join(excerpt, left, prune(excerpt, excerpt->whole->tree[node.right], next));
    }
    while (*next < selection->end_sorted && selection->cells[*next] < node.end)
        ++*next;
    return add_node(excerpt, (TreeNode){first, *next, -1, -1});
}

static void grow_tree(Excerpt *excerpt)
{
    int next = excerpt->selection->first_sorted, root = halve(excerpt, 0, next);
    root = join(excerpt, root, prune(excerpt, excerpt->whole->tree[excerpt->whole->tree_size - 1], &next));
    join(excerpt, root, halve(excerpt, next, excerpt->mesh->cell_count));
    excerpt->mesh->tree = excerpt->tree;
}

Mesh *mesh_excerpt(Arena *arena, const Mesh *whole, const Selection *selection)
{
    SCRATCH(scratch);
    Mesh *mesh = NEW(arena, 1, Mesh);
    *mesh = (Mesh){arena_print(arena, "%s", whole->name),
                   whole->dimension,
                   whole->space_dimension,
                   .vertex_count = selection->vertex_count,
                   .cell_count = selection->cell_count,
                   .stride = whole->stride,
                   .edge_stride = whole->edge_stride,
                   .face_stride = whole->face_stride,
                   .circle_radius = whole->circle_radius,
                   .group_count = whole->group_count,
                   .region_count = whole->region_count};
    Excerpt excerpt = {arena, whole, selection, .mesh = mesh};
    for (int dimension = 0; dimension < 3; dimension++)
        excerpt.indices[dimension] = NEW(scratch, mesh_entity_count(whole, dimension), int);
    pick_vertices(&excerpt);
    mesh->shapes = pick_cells(&excerpt, whole->shapes, 1);
    mesh->orders = pick_cells(&excerpt, whole->orders, 1);
    mesh->cell_regions = pick_cells(&excerpt, whole->cell_regions, sizeof(int));
    mesh->cell_vertices = pick_entities(&excerpt, 0, whole->cell_vertices, mesh->stride, &mesh->vertex_count);
    mesh->cell_edges = pick_entities(&excerpt, 1, whole->cell_edges, mesh->edge_stride, &mesh->edge_count);
    mesh->cell_faces = pick_entities(&excerpt, 2, whole->cell_faces, mesh->face_stride, &mesh->face_count);
    if (mesh->dimension > 1)
        pick_edges(&excerpt);
    find_facets(&excerpt);
    pick_curves(&excerpt);
    name_cells(&excerpt);
    pick_groups(&excerpt);
    grow_tree(&excerpt);
    return mesh;
}
