/* A space's mesh. */
#include "api/objects.h"
#include <string.h>

femrun_mesh api_mesh_create(Arena *arena, const Mesh *core)
{
    femrun_mesh mesh = {.core = core};
    for (int dimension = 0; dimension < core->dimension; dimension++) {
        int *cells = NEW(arena, mesh_entity_count(core, dimension), int);
        for (int cell = 0; cell < core->cell_count; cell++)
            for (int i = 0; i < shape_entity_count(core->shapes[cell], dimension); i++)
                cells[mesh_entities_of(core, dimension, cell)[i]] = cell;
        mesh.cells_at[dimension] = cells;
    }
    return mesh;
}

CellPart api_cell_part(const femrun_mesh *mesh, int dimension, int entity)
{
    if (dimension == mesh->core->dimension)
        return (CellPart){entity, fem_interior()};
    CellPart part = {mesh->cells_at[dimension][entity], {dimension, 0}};
    while (mesh_entities_of(mesh->core, dimension, part.cell)[part.local.index] != entity)
        part.local.index++;
    return part;
}

int femrun_mesh_dimension(const femrun_mesh *mesh)
{
    return mesh->core->dimension;
}

int femrun_mesh_count(const femrun_mesh *mesh, int dimension)
{
    return dimension < 0 || dimension > mesh->core->dimension ? 0 : mesh_entity_count(mesh->core, dimension);
}

bool api_check_entity(const femrun_mesh *mesh, int dimension, int entity, femrun_error *error)
{
    if (dimension < 0 || dimension > mesh->core->dimension)
        return api_refuse(error, "%s has no entities of dimension %d", mesh->core->name, dimension);
    static const char *const NOUNS[] = {"vertex", "edge", "face"};
    const char *noun = dimension == mesh->core->dimension ? "cell" : NOUNS[dimension];
    return api_check_index(noun, entity, femrun_mesh_count(mesh, dimension), error);
}

bool femrun_mesh_point(const femrun_mesh *mesh, int vertex, double point[3], femrun_error *error)
{
    TRY(api_check_entity(mesh, 0, vertex, error));
    for (int axis = 0; axis < 3; axis++)
        point[axis] = axis < mesh->core->space_dimension ? mesh_point(mesh->core, vertex)[axis] : 0;
    return true;
}

int femrun_mesh_points(const femrun_mesh *mesh, double *points)
{
    const Mesh *core = mesh->core;
    if (points)
        memcpy(points, core->coordinates,
               (size_t)core->vertex_count * core->space_dimension * sizeof *points);
    return core->space_dimension;
}

/* Its vertices come in the order on which its cells agree, so it does not matter which of them is asked. */
static Entity agreed_entity(const Mesh *mesh, CellPart part)
{
    const Entity *own = shape_entity(mesh->shapes[part.cell], part.local);
    if (same_entity(part.local, fem_interior()))
        return *own;
    return entity_oriented(own, entity_orientation(own, mesh_ranks_of(mesh, part.cell)));
}

/* The mesh's number for a part of an entity of the cell. */
static int number_of_part(const Mesh *mesh, int cell, const Entity *whole, fem_entity part)
{
    const Entity *own = shape_entity(whole->shape, part);
    int vertices[MAX_FACET_CORNERS];
    for (int k = 0; k < own->vertex_count; k++)
        vertices[k] = whole->vertices[own->vertices[k]];
    int local = shape_find_entity(mesh->shapes[cell], own->vertex_count, vertices).index;
    return mesh_entities_of(mesh, part.dimension, cell)[local];
}

int femrun_mesh_parts(const femrun_mesh *mesh, int dimension, int entity, int part_dimension, int *items,
                      int capacity, femrun_error *error)
{
    const Mesh *core = mesh->core;
    if (!api_check_entity(mesh, dimension, entity, error))
        return -1;
    if (part_dimension < 0 || part_dimension >= dimension) {
        api_refuse(error, "an entity of dimension %d has no parts of dimension %d", dimension,
                   part_dimension);
        return -1;
    }
    CellPart seen = api_cell_part(mesh, dimension, entity);
    Entity whole = agreed_entity(core, seen);
    Listing parts = {items, capacity, 0};
    for (int i = 0; i < shape_entity_count(whole.shape, part_dimension); i++)
        listing_add(&parts, number_of_part(core, seen.cell, &whole, (fem_entity){part_dimension, i}));
    return parts.count;
}

static int most_vertices(const femrun_mesh *mesh, int dimension)
{
    int most = 0;
    for (int entity = 0; entity < femrun_mesh_count(mesh, dimension); entity++) {
        CellPart part = api_cell_part(mesh, dimension, entity);
        int count = shape_entity(mesh->core->shapes[part.cell], part.local)->vertex_count;
        most = count > most ? count : most;
    }
    return most;
}

int femrun_mesh_vertices(const femrun_mesh *mesh, int dimension, int *vertices, femrun_error *error)
{
    if (!api_check_entity(mesh, dimension, 0, error))
        return -1;
    int width = most_vertices(mesh, dimension);
    for (int entity = 0; vertices && entity < femrun_mesh_count(mesh, dimension); entity++) {
        CellPart part = api_cell_part(mesh, dimension, entity);
        Entity whole = agreed_entity(mesh->core, part);
        const int *of_cell = mesh_entities_of(mesh->core, 0, part.cell);
        for (int i = 0; i < width; i++)
            vertices[(size_t)entity * width + i] = i < whole.vertex_count ? of_cell[whole.vertices[i]] : -1;
    }
    return width;
}

int64_t femrun_mesh_cell_number(const femrun_mesh *mesh, int cell, femrun_error *error)
{
    const Mesh *core = mesh->core;
    if (!api_check_entity(mesh, core->dimension, cell, error))
        return -1;
    return core->cell_ids ? core->cell_ids[core->cell_origins[cell]] : core->cell_origins[cell];
}

const char *femrun_mesh_group(const femrun_mesh *mesh, int group, int *dimension)
{
    if (group < 0 || group >= mesh->core->group_count)
        return NULL;
    if (dimension)
        *dimension = mesh->core->groups[group].dimension;
    return mesh->core->groups[group].name;
}

static bool is_in_group(const Mesh *mesh, int cell, int group)
{
    const Region *region = &mesh->regions[mesh_region(mesh, cell)];
    for (int i = 0; i < region->group_count; i++)
        if (region->groups[i] == group)
            return true;
    return false;
}

int femrun_mesh_group_entities(const femrun_mesh *mesh, int group, int *items, int capacity,
                               femrun_error *error)
{
    const Mesh *core = mesh->core;
    if (!api_check_index("group", group, core->group_count, error))
        return -1;
    if (core->groups[group].dimension < core->dimension)
        return api_list(core->groups[group].entities, core->groups[group].count, items, capacity);
    Listing cells = {items, capacity, 0};
    for (int cell = 0; cell < core->cell_count; cell++)
        if (is_in_group(core, cell, group))
            listing_add(&cells, cell);
    return cells.count;
}
