/* Fitting a surface into a budget: first by joining its cells, then by merging the vertices in each box of a
 * grid (Rossignac and Borrel). A vertex that stays keeps its place, so its values remain true. */
#include "base/key_map.h"
#include "mesh/gather.h"
#include "output/report/solid/surface.h"
#include <string.h>

enum { KEY_BITS = 19, FINEST_GRID = 1 << (KEY_BITS - 1) };

/* A place where samples coincide. */
typedef struct {
    Vector position;
    /* A bit for each of the six directions that the boundary faces there. Only places that agree in them
     * merge, which keeps edges, corners and both sides of a thin wall. */
    unsigned facing;
    bool is_own; /* the first cell there is this rank's */
} Joint;

typedef struct {
    const Mesh *mesh;
    const Surface *surface;
    int joint_count;
    Joint *joints;
    int *joint_of;  /* by sample */
    int *leaders;   /* by joint: the one that stands for it */
    Vector grid;    /* in whose boxes joints are merged */
    uint64_t *keys; /* of the vertices that were made last, which other ranks may have made too */
} Merger;

static unsigned facing_of(const Mesh *mesh, int cell, int facet)
{
    if (mesh->facet_cells[2 * (size_t)mesh_facets_of(mesh, cell)[facet] + 1] >= 0)
        return 0;
    const Entity *face = &shape_of(mesh->shapes[cell])->faces[facet];
    Vector at[MAX_FACET_CORNERS];
    for (int k = 0; k < MAX_FACET_CORNERS; k++)
        at[k] = mesh_position(mesh, mesh_vertices_of(mesh, cell)[face->vertices[k % face->vertex_count]]);
    Vector normal = vector_cross(vector_minus(at[2], at[0]), vector_minus(at[3], at[1]));
    int axis = 0;
    for (int k = 1; k < 3; k++) /* round-off must not decide for a face at 45 degrees */
        axis = fabs(normal.x[k]) > 1.01 * fabs(normal.x[axis]) ? k : axis;
    return 1U << (2 * axis + (normal.x[axis] > 0));
}

/* Of the box that holds a position, in a grid of that many boxes along each axis. */
static uint64_t box_key(Vector position, Vector grid)
{
    uint64_t key = 0;
    for (int k = 0; k < 3; k++) /* the shift keeps round positions off the walls */
        key = key << KEY_BITS | (uint64_t)(greater(position.x[k], 0) * grid.x[k] + 0.4142);
    return key;
}

static uint64_t cluster_key(const Joint *joint, Vector grid)
{
    return box_key(joint->position, grid) << 6 | joint->facing;
}

/* Returns how many all ranks have. */
static double find_joints(Arena *arena, Merger *merger)
{
    const Mesh *mesh = merger->mesh;
    int own_count = 0;
    merger->grid = (Vector){{FINEST_GRID, FINEST_GRID, FINEST_GRID}};
    SCRATCH(scratch);
    const Surface *surface = merger->surface;
    KeyMap known = {.arena = scratch};
    unsigned facings[MAX_FACETS] = {0};
    merger->joints = NEW(arena, surface->sample_count, Joint);
    for (int i = 0, cell = -1; i < surface->sample_count; i++) {
        const Sample *sample = &surface->samples[i];
        for (int facet = 0; sample->cell != cell && facet < shape_of(mesh->shapes[sample->cell])->facet_count;
             facet++)
            facings[facet] = facing_of(mesh, sample->cell, facet);
        cell = sample->cell;
        Vector position = sample_position(sample);
        uint64_t key = box_key(position, merger->grid);
        int joint = merger->joint_of[i] = key_map_insert(&known, key, merger->joint_count);
        if (joint == merger->joint_count) {
            merger->joints[merger->joint_count++] = (Joint){position, .is_own = mesh_owns(mesh, cell)};
            own_count += mesh_owns(mesh, cell);
        }
        for (unsigned facets = sample->facets; facets; facets &= facets - 1)
            merger->joints[joint].facing |= facings[__builtin_ctz(facets)];
    }
    return (double)mesh_count(mesh, own_count);
}

typedef struct {
    Vector sum;
    int count, leader;
    double distance; /* of the leader from the mean, squared */
} Cluster;

/* Each cluster is led by the joint that is nearest to its mean. Returns how many all ranks have. */
static double choose_leaders(Merger *merger)
{
    SCRATCH(scratch);
    KeyMap known = {.arena = scratch};
    Cluster *clusters = NULL;
    int count = 0, *cluster_of = merger->leaders;
    for (int i = 0; i < merger->joint_count; i++) {
        const Joint *joint = &merger->joints[i];
        cluster_of[i] = key_map_insert(&known, cluster_key(joint, merger->grid), count);
        if (cluster_of[i] == count)
            PUSH(scratch, clusters, count)->distance = INFINITY;
        clusters[cluster_of[i]].sum = vector_add(clusters[cluster_of[i]].sum, 1, joint->position);
        clusters[cluster_of[i]].count++;
    }
    for (int i = 0; i < merger->joint_count; i++) {
        Cluster *cluster = &clusters[cluster_of[i]];
        Vector offset = vector_add(merger->joints[i].position, -1.0 / cluster->count, cluster->sum);
        if (vector_dot(offset, offset) < cluster->distance) {
            cluster->distance = vector_dot(offset, offset);
            cluster->leader = i;
        }
    }
    for (int i = 0; i < merger->joint_count; i++)
        merger->leaders[i] = clusters[cluster_of[i]].leader;
    int own_count = 0;
    for (int i = 0; i < count; i++)
        own_count += merger->joints[clusters[i].leader].is_own;
    return (double)mesh_count(merger->mesh, own_count);
}

/* The same for a triangle from whichever corner it is listed. */
static uint64_t triangle_key(const int corners[3])
{
    int first = corners[1] < corners[0];
    first = corners[2] < corners[first] ? 2 : first;
    uint64_t key = 0;
    for (int k = 0; k < 3; k++)
        key = key << 21 | (uint64_t)corners[(first + k) % 3];
    return key;
}

/* `vertices` are by joint, with -1 for none. */
static uint64_t *list_keys(Arena *arena, const Merger *merger, const Surface *merged, const int *vertices)
{
    uint64_t *keys = NEW(arena, merged->vertex_count, uint64_t);
    for (int i = 0; i < merger->joint_count && merged->detail != DETAIL_FULL; i++)
        if (vertices[i] >= 0)
            keys[vertices[i]] = merged->detail == DETAIL_COARSE
                                    ? cluster_key(&merger->joints[i], merger->grid)
                                    : box_key(merger->joints[i].position, merger->grid);
    return keys;
}

/* Keeps the triangles that still have three corners, once each, and the samples at the leaders among those.
 */
static Surface merge_own(Arena *arena, Merger *merger, Detail detail)
{
    SCRATCH(scratch);
    const Surface *surface = merger->surface;
    Surface merged = {.detail = detail};
    KeyMap known = {.arena = scratch};
    int *vertices = memset(NEW(scratch, merger->joint_count, int), -1, merger->joint_count * sizeof(int));
    for (int i = 0; i < surface->triangle_count; i++) {
        Triangle triangle = surface->triangles[i];
        int *at = triangle.corners, count = merged.triangle_count;
        for (int k = 0; k < 3; k++)
            at[k] = merger->leaders[merger->joint_of[at[k]]];
        if (!mesh_owns(merger->mesh, triangle.cell) || at[0] == at[1] || at[1] == at[2] || at[2] == at[0])
            continue;
        for (int k = 0; k < 3; k++)
            at[k] = vertices[at[k]] < 0 ? vertices[at[k]] = merged.vertex_count++ : vertices[at[k]];
        if (detail == DETAIL_COARSE)
            triangle.sides &= ALL_SIDES * SIDE_IS_SHARP;
        if (detail != DETAIL_COARSE || key_map_insert(&known, triangle_key(at), count) == count)
            *PUSH(arena, merged.triangles, merged.triangle_count) = triangle;
    }
    for (int i = 0; i < surface->sample_count; i++) {
        Sample sample = surface->samples[i];
        sample.vertex = vertices[merger->joint_of[i]];
        if (sample.vertex >= 0)
            *PUSH(arena, merged.samples, merged.sample_count) = sample;
    }
    merger->keys = list_keys(arena, merger, &merged, vertices);
    return merged;
}

static Surface merge(Arena *arena, Merger *merger, Detail detail)
{
    Surface own = merge_own(arena, merger, detail);
    return merger->mesh->part ? surface_unite(arena, merger->mesh, &own, merger->keys) : own;
}

/* Boxes are flatter than cubes where the frame is, so that a thin body keeps some detail across. */
static Vector grid_of(const Frame *frame, double boxes)
{
    Vector grid;
    for (int k = 0; k < 3; k++)
        grid.x[k] = boxes * sqrt(frame->size.x[k] / vector_max_norm(frame->size));
    return grid;
}

/* A surface has about two triangles for each vertex. */
static Surface coarsen(Arena *arena, const Frame *frame, Merger *merger, double joints, Budget budget)
{
    double wanted = joints;
    while (wanted > 1 && !budget_allows(budget, wanted, 2 * wanted))
        wanted *= 0.97;
    for (double boxes = 4 * sqrt(wanted);;) {
        merger->grid = grid_of(frame, boxes);
        double count = choose_leaders(merger);
        if (count <= wanted || boxes < 1) {
            Surface merged = merge(arena, merger, DETAIL_COARSE);
            if (boxes < 1 || budget_allows(budget, merged.vertex_count, merged.triangle_count))
                return merged;
        }
        boxes *= 0.93 * sqrt(lesser(wanted / count, 1));
    }
}

static int *identity(Arena *arena, int count)
{
    int *numbers = NEW(arena, count, int);
    for (int i = 0; i < count; i++)
        numbers[i] = i;
    return numbers;
}

Surface surface_fit(Arena *arena, const Lattices *lattices, const Surface *surface, Budget budget)
{
    SCRATCH(scratch);
    int count = surface->sample_count;
    const Mesh *mesh = lattices->mesh;
    Merger merger = {mesh, surface, count, .joint_of = identity(scratch, count),
                     .leaders = identity(scratch, count)};
    double own[2] = {0}; /* samples and triangles */
    for (int i = 0; i < count; i++)
        own[0] += mesh_owns(mesh, surface->samples[i].cell);
    for (int i = 0; i < surface->triangle_count; i++)
        own[1] += mesh_owns(mesh, surface->triangles[i].cell);
    mesh_merge(mesh, FEM_SUM, 2, own);
    if (budget_allows(budget, own[0], own[1]))
        return merge(arena, &merger, DETAIL_FULL);
    merger.joint_count = 0;
    double joints = find_joints(scratch, &merger);
    if (budget_allows(budget, joints, own[1]))
        return merge(arena, &merger, DETAIL_JOINED);
    return coarsen(arena, &lattices->frame, &merger, joints, budget);
}
