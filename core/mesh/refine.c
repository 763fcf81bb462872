#include "mesh/refine.h"
#include "mesh/draft.h"
#include "mesh/sharing.h"
#include "mesh/subdivision.h"
#include "reference/polynomials.h"
#include <string.h>

/* The points are the coarse vertices, the edges' midpoints, and then the others as the cells meet them. */
typedef struct {
    Arena *arena;
    const Mesh *coarse;
    MeshDraft draft;
    Vector *points;
    int *face_points; /* [face]: its centre, or 0 if it has none yet */
    DraftBlock *blocks;
    Subdivisions subdivisions;
    int child_count, *parents; /* by origin; only of a rank's part */
} Refinement;

static int add_point(Refinement *refinement, Vector point)
{
    refinement->points[refinement->draft.point_count] = point;
    return refinement->draft.point_count++;
}

static void add_shared_points(Refinement *refinement)
{
    const Mesh *coarse = refinement->coarse;
    size_t room = (size_t)coarse->vertex_count + coarse->edge_count + coarse->face_count + coarse->cell_count;
    if (coarse->degrees)
        room += MAX_CHILDREN * coarse->node_start[coarse->cell_count] / coarse->space_dimension;
    Vector *points = refinement->points = NEW(refinement->arena, room, Vector);
    refinement->face_points = NEW(refinement->arena, coarse->face_count, int);
    refinement->draft.points = (const double *)points;
    for (int vertex = 0; vertex < coarse->vertex_count; vertex++)
        add_point(refinement, mesh_position(coarse, vertex));
    const int *ends = coarse->edge_vertices;
    for (int edge = 0; edge < coarse->edge_count; edge++, ends += 2)
        add_point(refinement, vector_scale(0.5, vector_add(points[ends[0]], 1, points[ends[1]])));
}

static Vector interpolate(const Mesh *mesh, int cell, int count, const double *weights)
{
    int size = mesh->space_dimension;
    const double *node = mesh->nodes + mesh->node_start[cell];
    Vector start = vector_load(node, size), offset = {{0}};
    for (int k = 0; k < count; k++, node += size)
        offset = vector_add(offset, weights[k], vector_minus(vector_load(node, size), start));
    return vector_add(start, 1, offset);
}

/* The point in the middle of one of a cell's entities, which is added if it is new. */
static int middle_point(Refinement *refinement, int cell, fem_entity entity)
{
    const Mesh *coarse = refinement->coarse;
    bool shared = entity.dimension < coarse->dimension;
    int index = shared ? mesh_entities_of(coarse, entity.dimension, cell)[entity.index] : cell;
    if (shared && entity.dimension < 2)
        return entity.dimension * coarse->vertex_count + index;
    if (shared && refinement->face_points[index])
        return refinement->face_points[index];
    const Entity *own = shape_entity(coarse->shapes[cell], entity);
    Vector mean = {{0}};
    for (int k = 0; k < own->vertex_count; k++)
        mean = vector_add(mean, 1. / own->vertex_count,
                          mesh_position(coarse, mesh_vertices_of(coarse, cell)[own->vertices[k]]));
    int point = add_point(refinement, mean);
    if (shared)
        refinement->face_points[index] = point;
    return point;
}

/* Lists a child's nodes. Those of a curved one lie on the parent's curve, its new corners too. */
static void list_child(Refinement *refinement, int cell, const Child *child, const int *points, int *nodes)
{
    const Mesh *coarse = refinement->coarse;
    int degree = mesh_degree(coarse, cell), corners = corner_count(child->shape);
    for (int k = 0; k < corners; k++)
        nodes[k] = points[child->corners[k]];
    if (degree == 1)
        return;
    int count = polynomial_count(coarse->shapes[cell], degree);
    const double *weights = child->weights[degree];
    for (int k = 0; k < polynomial_count(child->shape, degree); k++, weights += count) {
        Vector point = interpolate(coarse, cell, count, weights);
        if (k >= corners)
            nodes[k] = add_point(refinement, point);
        else if (nodes[k] >= coarse->vertex_count)
            refinement->points[nodes[k]] = point;
    }
}

/* Lists the children that have the block's shape, and returns the end of their nodes. */
static int *split_cell(Refinement *refinement, int cell, const DraftBlock *block, int *nodes)
{
    Corners corners = mesh_corners(refinement->coarse, cell);
    Subdivision *split = subdivision_of(&refinement->subdivisions, corners.shape, best_diagonal(&corners));
    if (block->degree > 1 && !split->children[0].weights[block->degree])
        subdivision_weigh(&refinement->subdivisions, corners.shape, split, block->degree);
    int points[MAX_SPLIT_POINTS] = {0};
    for (int i = 0; i < split->point_count; i++)
        points[i] = middle_point(refinement, cell, split->points[i]);
    for (const Child *child = split->children; child < split->children + split->child_count; child++)
        if (child->shape == block->shape) {
            list_child(refinement, cell, child, points, nodes);
            nodes += block->nodes_per_item;
        }
    return nodes;
}

/* One block for the children of one shape, from cells that are alike. */
static void split_run(Refinement *refinement, int first, int end, fem_shape shape)
{
    const Mesh *coarse = refinement->coarse;
    const Region *region = &coarse->regions[mesh_region(coarse, first)];
    const Subdivision *split = subdivision_of(&refinement->subdivisions, coarse->shapes[first], 0);
    int each = 0;
    for (int i = 0; i < split->child_count; i++)
        each += split->children[i].shape == shape;
    DraftBlock block = {shape, mesh_degree(coarse, first), .count = (end - first) * each,
                        .group_count = region->group_count, .groups = region->groups};
    block.nodes_per_item = polynomial_count(shape, block.degree);
    block.layout = block.degree > 1 ? child_layout(&refinement->subdivisions, shape, block.degree) : NULL;
    int *nodes = NEW(refinement->arena, (size_t)block.count * block.nodes_per_item, int);
    uint8_t *orders = coarse->orders ? NEW(refinement->arena, block.count, uint8_t) : NULL;
    block.nodes = nodes;
    block.orders = orders;
    for (int cell = first; cell < end; cell++) {
        nodes = split_cell(refinement, cell, &block, nodes);
        for (int k = 0; k < each && coarse->part; k++)
            *PUSH(refinement->arena, refinement->parents, refinement->child_count) = cell;
        if (orders)
            memset(orders + (size_t)(cell - first) * each, coarse->orders[cell], (size_t)each);
    }
    *PUSH(refinement->arena, refinement->blocks, refinement->draft.block_count) = block;
}

static bool alike(const Mesh *mesh, int a, int b)
{
    return mesh->shapes[a] == mesh->shapes[b] && mesh_degree(mesh, a) == mesh_degree(mesh, b) &&
           mesh_region(mesh, a) == mesh_region(mesh, b);
}

/* Appends the corners of a face's children, if it has this shape. Returns their end. */
static int *split_face(Refinement *refinement, int face, fem_shape shape, int *nodes)
{
    const Mesh *coarse = refinement->coarse;
    int cell = coarse->facet_cells[2 * (size_t)face], points[MAX_SPLIT_POINTS] = {0};
    fem_shape solid = coarse->shapes[cell];
    const Entity *whole = &shape_of(solid)->faces[mesh_local_facet(coarse, cell, face)];
    if (whole->shape != shape)
        return nodes;
    const Subdivision *split = subdivision_of(&refinement->subdivisions, shape, 0);
    for (int i = 0; i < split->point_count; i++) {
        Entity part = *shape_entity(shape, split->points[i]);
        for (int k = 0; k < part.vertex_count; k++)
            part.vertices[k] = whole->vertices[part.vertices[k]];
        points[i] =
            middle_point(refinement, cell, shape_find_entity(solid, part.vertex_count, part.vertices));
    }
    for (int child = 0; child < split->child_count; child++)
        for (int k = 0; k < whole->vertex_count; k++)
            *nodes++ = points[split->children[child].corners[k]];
    return nodes;
}

static int *split_edge(const Mesh *coarse, int edge, int *nodes)
{
    for (int half = 0; half < 2; half++) {
        *nodes++ = coarse->edge_vertices[2 * (size_t)edge + half];
        *nodes++ = coarse->vertex_count + edge;
    }
    return nodes;
}

/* Appends the corners of a member of a group that stays whole, if it has this shape. Returns their end. */
static int *keep_entity(const Mesh *coarse, int dimension, int entity, fem_shape shape, int *nodes)
{
    if (dimension < 2) {
        for (int k = 0; k <= dimension; k++)
            *nodes++ = dimension == 0 ? entity : coarse->edge_vertices[2 * (size_t)entity + k];
        return nodes;
    }
    int cell = coarse->facet_cells[2 * (size_t)entity];
    const Entity *face = &shape_of(coarse->shapes[cell])->faces[mesh_local_facet(coarse, cell, entity)];
    for (int k = 0; face->shape == shape && k < face->vertex_count; k++)
        *nodes++ = mesh_vertices_of(coarse, cell)[face->vertices[k]];
    return nodes;
}

/* One block for the children of those members of a group that have this shape. */
static void split_group(Refinement *refinement, int index, fem_shape shape)
{
    const Group *group = &refinement->coarse->groups[index];
    int corners = corner_count(shape);
    int *nodes = NEW(refinement->arena, ((size_t)group->count << group->dimension) * corners, int),
        *end = nodes;
    for (int i = 0; i < group->count; i++)
        if (group->dimension == 0 || refinement->subdivisions.barycentric)
            end = keep_entity(refinement->coarse, group->dimension, group->entities[i], shape, end);
        else if (group->dimension == 2)
            end = split_face(refinement, group->entities[i], shape, end);
        else
            end = split_edge(refinement->coarse, group->entities[i], end);
    *PUSH(refinement->arena, refinement->blocks, refinement->draft.block_count) =
        (DraftBlock){shape,
                     1,
                     corners,
                     .count = (int)((end - nodes) / corners),
                     .nodes = nodes,
                     .group_count = 1,
                     .groups = COPY(refinement->arena, &index, 1, int)};
}

static void split_groups(Refinement *refinement)
{
    static const fem_shape SHAPES[] = {FEM_POINT, FEM_LINE, FEM_TRIA, FEM_QUAD};
    const Mesh *coarse = refinement->coarse;
    DraftGroup *groups = NEW(refinement->arena, coarse->group_count, DraftGroup);
    for (int i = 0; i < coarse->group_count; i++) {
        const Group *group = &coarse->groups[i];
        groups[i] = (DraftGroup){group->dimension, group->number, group->name};
        for (int k = 0; k < COUNT_OF(SHAPES) && group->dimension < coarse->dimension; k++)
            if (shape_of(SHAPES[k])->dimension == group->dimension)
                split_group(refinement, i, SHAPES[k]);
    }
    refinement->draft.group_count = coarse->group_count;
    refinement->draft.groups = groups;
}

static void move_rim_onto_circle(const Refinement *refinement)
{
    const Mesh *coarse = refinement->coarse;
    for (int i = 0; i < coarse->boundary_count; i++) {
        Vector *midpoint = &refinement->points[coarse->vertex_count + coarse->boundary_facets[i]];
        *midpoint = vector_scale(coarse->circle_radius / vector_length(*midpoint), *midpoint);
    }
}

static bool subdivide(Arena *arena, const Mesh *coarse, bool barycentric, Mesh **fine, Error *error)
{
    SCRATCH(scratch);
    Refinement refinement = {
        scratch, coarse, .subdivisions = {scratch, .barycentric = barycentric},
        .draft = {coarse->name, .circle_radius = coarse->circle_radius, .trusted = true}};
    add_shared_points(&refinement);
    for (int first = 0, end = 1; first < coarse->cell_count; end++)
        if (end == coarse->cell_count || !alike(coarse, first, end)) {
            split_run(&refinement, first, end, coarse->shapes[first]);
            if (coarse->shapes[first] == FEM_PYRAMID)
                split_run(&refinement, first, end, FEM_TET);
            first = end;
        }
    split_groups(&refinement);
    if (coarse->circle_radius != 0 && !barycentric)
        move_rim_onto_circle(&refinement);
    refinement.draft.blocks = refinement.blocks;
    Mesh *children = NULL;
    TRY(mesh_build(coarse->part ? scratch : arena, &refinement.draft, NULL, &children, error));
    children->refined = true;
    *fine = children;
    return !coarse->part || mesh_share_children(arena, coarse, children, refinement.parents, fine, error);
}

bool mesh_refine(Arena *arena, const Mesh *coarse, Mesh **fine, Error *error)
{
    return subdivide(arena, coarse, false, fine, error);
}

bool mesh_split_barycentric(Arena *arena, const Mesh *coarse, Mesh **fine, Error *error)
{
    for (int cell = 0; cell < coarse->cell_count; cell++)
        if (corner_count(coarse->shapes[cell]) != coarse->dimension + 1)
            return FAIL(error, STATUS_BAD_INPUT,
                        "a barycentric split cuts only lines, triangles and tetrahedra, and %s has %s\n"
                        "mesh with those alone, or leave out 'split'",
                        coarse->name, mesh_cell_name(coarse, cell).text);
    return subdivide(arena, coarse, true, fine, error);
}
