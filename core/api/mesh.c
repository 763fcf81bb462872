/* A space's mesh. */
#include "api/objects.h"

int femrun_mesh_dimension(const femrun_mesh *mesh)
{
    return mesh->core->dimension;
}

int femrun_mesh_count(const femrun_mesh *mesh, int dimension)
{
    const Mesh *core = mesh->core;
    if (dimension == core->dimension)
        return core->cell_count;
    return dimension == 0 ? core->vertex_count : dimension == 1 ? core->edge_count : 0;
}

bool api_check_entity(const femrun_mesh *mesh, int dimension, int entity, femrun_error *error)
{
    if (dimension < 0 || dimension > mesh->core->dimension)
        return api_refuse(error, "%s has no entities of dimension %d", mesh->core->name, dimension);
    const char *noun = dimension == mesh->core->dimension ? "cell" : dimension == 0 ? "vertex" : "edge";
    return api_check_index(noun, entity, femrun_mesh_count(mesh, dimension), error);
}

bool femrun_mesh_point(const femrun_mesh *mesh, int vertex, double point[3], femrun_error *error)
{
    TRY(api_check_entity(mesh, 0, vertex, error));
    for (int axis = 0; axis < 3; axis++)
        point[axis] = axis < mesh->core->space_dimension ? mesh_point(mesh->core, vertex)[axis] : 0;
    return true;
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
    if (dimension < core->dimension)
        return api_list(core->edge_vertices + 2 * (size_t)entity, 2, items, capacity);
    const int *parts = part_dimension == 0 ? mesh_vertices_of(core, entity) : mesh_facets_of(core, entity);
    return api_list(parts, shape_of(core->shapes[entity])->vertex_count, items, capacity);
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
