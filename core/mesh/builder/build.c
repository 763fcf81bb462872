#include "base/limits.h"
#include "mesh/builder/stages.h"
#include <string.h>

static bool holds_cells(const Build *build, const DraftBlock *block)
{
    return block->count > 0 && shape_of(block->shape)->dimension == build->mesh->dimension;
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static void find_strides(const Build *build)
{
    Mesh *mesh = build->mesh;
    for (int index = 0; index < build->draft->block_count; index++) {
        if (!holds_cells(build, &build->draft->blocks[index]))
            continue;
        const Shape *shape = shape_of(build->draft->blocks[index].shape);
        mesh->stride = larger(mesh->stride, shape->vertex_count);
        mesh->edge_stride = larger(mesh->edge_stride, shape->edge_count);
        mesh->face_stride = larger(mesh->face_stride, shape->face_count);
    }
}

static bool count_cells(Build *build, Error *error)
{
    const MeshDraft *draft = build->draft;
    Mesh *mesh = build->mesh;
    int64_t counts[4] = {0};
    for (const DraftBlock *block = draft->blocks; block < draft->blocks + draft->block_count; block++) {
        int limit = block->shape & SOLID_SHAPES ? MAX_SOLID_DEGREE : MAX_ORDER;
        if (block->degree > limit)
            return FAIL(error, STATUS_BAD_INPUT, "%s has cells of degree %d, above the limit of %d",
                        mesh->name, block->degree, limit);
        counts[shape_of(block->shape)->dimension] += block->count;
    }
    mesh->dimension = counts[3] ? 3 : counts[2] ? 2 : 1;
    if (counts[mesh->dimension] == 0)
        return FAIL(error, STATUS_BAD_INPUT, "%s has no cells: no lines, triangles, quadrilaterals or solids",
                    mesh->name);
    if (counts[mesh->dimension] > MAX_CELLS)
        return FAIL(error, STATUS_BAD_INPUT, "%s has more cells than the limit of %d", mesh->name, MAX_CELLS);
    build->listed_count = (int)counts[mesh->dimension];
    return true;
}

static void list_cells(Build *build)
{
    const MeshDraft *draft = build->draft;
    int64_t *ids = NULL;
    build->block_start = NEW(build->scratch, draft->block_count, int);
    for (int index = 0, origin = 0; index < draft->block_count; index++) {
        const DraftBlock *block = &draft->blocks[index];
        if (!holds_cells(build, block))
            continue;
        if (block->ids && !ids)
            build->mesh->cell_ids = ids = NEW(build->arena, build->listed_count, int64_t);
        build->block_start[index] = origin;
        if (block->count == build->listed_count)
            build->only_block = index;
        else if (!build->block_of)
            build->block_of = NEW(build->scratch, build->listed_count, int);
        for (int item = 0; build->block_of && item < block->count; item++)
            build->block_of[origin + item] = index;
        if (block->ids)
            memcpy(ids + origin, block->ids, (size_t)block->count * sizeof *ids);
        origin += block->count;
    }
}

static bool proposes_orders(const Build *build)
{
    for (int index = 0; index < build->draft->block_count; index++)
        if (build->draft->blocks[index].orders)
            return true;
    return false;
}

static void place_cells(Build *build)
{
    Mesh *mesh = build->mesh;
    uint8_t *shapes = NEW(build->arena, mesh->cell_count, uint8_t);
    uint8_t *orders = proposes_orders(build) ? NEW(build->arena, mesh->cell_count, uint8_t) : NULL;
    int *vertices = NEW(build->arena, (size_t)mesh->cell_count * mesh->stride, int);
#pragma omp parallel for if (mesh->cell_count > THREADED_CELLS)
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (cell + 3 * LOOK_AHEAD < mesh->cell_count) {
            if (build->block_of)
                __builtin_prefetch(&build->block_of[build->origins[cell + 3 * LOOK_AHEAD]]);
            __builtin_prefetch(listed_nodes(build, build->origins[cell + 2 * LOOK_AHEAD]));
            fetch_corners(build, build->origins[cell + LOOK_AHEAD], build->vertex_of, sizeof(int));
        }
        int origin = build->origins[cell];
        const DraftBlock *block = listed_block(build, origin);
        const int *nodes = listed_nodes(build, origin);
        for (int k = 0, count = corner_count(block->shape); k < mesh->stride; k++)
            vertices[(size_t)cell * mesh->stride + k] = k < count ? build->vertex_of[nodes[k]] : -1;
        shapes[cell] = (uint8_t)block->shape;
        if (orders)
            orders[cell] = block->orders ? block->orders[listed_item(build, origin)] : 1;
    }
    mesh->shapes = shapes;
    mesh->orders = orders;
    mesh->cell_vertices = build->cell_vertices = vertices;
}

/* Up to the topology; nothing warns so far. Cells that fill their space overlap where they are repeated, so
 * there the slow search for repeats can wait for a failure. */
static bool connect_cells(Build *build, bool failed_before, Error *error)
{
    Mesh *mesh = build->mesh = NEW(build->arena, 1, Mesh);
    mesh->name = arena_print(build->arena, "%s", build->draft->name ? build->draft->name : "the mesh");
    mesh->circle_radius = build->draft->circle_radius;
    TRY(count_cells(build, error));
    find_strides(build);
    list_cells(build);
    TRY(build_vertices(build, error));
    build_distinct_cells(build, !build->draft->trusted &&
                                    (failed_before || mesh->dimension < mesh->space_dimension));
    build_tree(build);
    place_cells(build);
    build_vertex_order(build);
    build_curves(build);
    return build_orientation(build, error) && build_topology(build, error);
}

bool mesh_build(Arena *arena, const MeshDraft *draft, const Observer *observer, Mesh **mesh, Error *error)
{
    SCRATCH(scratch);
    const Build start = {arena_children(arena, 1), scratch, .draft = draft, .observer = observer};
    Build build = start;
    if (!connect_cells(&build, false, error)) {
        TRY(!draft->trusted && !build.first_listing);
        arena_free(build.arena);
        arena_free(scratch);
        build = start;
        TRY(connect_cells(&build, true, error));
    }
    TRY(build_groups(&build, error));
    if (!draft->trusted) {
        TRY(build_check_overlaps(&build, error));
        build_check_seams(&build);
    }
    *mesh = build.mesh;
    return true;
}
