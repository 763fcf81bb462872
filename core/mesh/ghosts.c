#include "mesh/ghosts.h"
#include "base/key_map.h"
#include "mesh/geometry.h"
#include "mesh/vectors.h"

static void mark_cell(const Mesh *mesh, int cell, bool *vertices)
{
    for (int k = 0; k < corner_count(mesh->shapes[cell]); k++)
        vertices[mesh_vertices_of(mesh, cell)[k]] = true;
}

static void mark_entity(const Mesh *mesh, int dimension, int entity, bool *vertices)
{
    if (dimension < 2) {
        for (int k = 0; k <= dimension; k++)
            vertices[dimension ? mesh->edge_vertices[2 * (size_t)entity + k] : entity] = true;
        return;
    }
    int cell = mesh->facet_cells[2 * (size_t)entity];
    const Entity *face = &shape_of(mesh->shapes[cell])->faces[mesh_local_facet(mesh, cell, entity)];
    for (int k = 0; k < face->vertex_count; k++)
        vertices[mesh_vertices_of(mesh, cell)[face->vertices[k]]] = true;
}

/* All members of the tied groups, or else the first of each group. */
static void mark_groups(const Mesh *mesh, const bool *tied, bool *vertices)
{
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        int count = group->dimension == mesh->dimension ? 0
                    : tied                              ? tied[i] * group->count
                                                        : group->count > 0;
        for (int k = 0; k < count; k++)
            mark_entity(mesh, group->dimension, group->entities[k], vertices);
    }
}

static void keep_cells_at(const Mesh *mesh, const bool *vertices, bool *kept)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int k = corner_count(mesh->shapes[cell]); !kept[cell] && k-- > 0;)
            kept[cell] = vertices[mesh_vertices_of(mesh, cell)[k]];
}

/* So that all ranks find the same groups, and compile the same forms. */
static void keep_one_of_each(const Mesh *mesh, bool *kept)
{
    SCRATCH(scratch);
    KeyMap sorts = {.arena = scratch};
    uint64_t last = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        uint64_t sort =
            key_pair(mesh_region(mesh, cell), (int)mesh_cell_traits(mesh, cell) << 16 |
                                                  mesh_degree(mesh, cell) << 8 | mesh->shapes[cell]);
        kept[cell] |= sort != last && key_map_insert(&sorts, sort, cell) == cell;
        last = sort;
    }
    bool *vertices = NEW(scratch, mesh->vertex_count, bool);
    mark_groups(mesh, NULL, vertices);
    int outermost = 0; /* which is on the boundary */
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
        outermost = *mesh_point(mesh, vertex) > *mesh_point(mesh, outermost) ? vertex : outermost;
    vertices[outermost] = true;
    keep_cells_at(mesh, vertices, kept);
}

bool *ghosts_choose(Arena *arena, const Mesh *mesh, const bool *own, const uint8_t *outer_facets, int first,
                    const GhostRule *rule)
{
    SCRATCH(scratch);
    bool *kept = COPY(arena, own, mesh->cell_count, bool), *vertices = NEW(scratch, mesh->vertex_count, bool);
    mark_groups(mesh, rule->tied_groups, vertices);
    for (int cell = 0; cell < mesh->cell_count && rule->whole_boundary; cell++)
        for (int k = 0; outer_facets[cell] >> k; k++)
            if (outer_facets[cell] >> k & 1)
                mark_entity(mesh, mesh->dimension - 1, mesh_facets_of(mesh, cell)[k], vertices);
    for (int layer = 0; layer < rule->layers; layer++) {
        for (int cell = 0; cell < mesh->cell_count; cell++)
            if (kept[cell])
                mark_cell(mesh, cell, vertices);
        keep_cells_at(mesh, vertices, kept);
    }
    keep_one_of_each(mesh, kept);
    kept[first] = true;
    return kept;
}
