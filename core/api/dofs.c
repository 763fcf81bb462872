/* The DOFs of cells, entities and boundaries. */
#include "api/objects.h"
#include "mesh/groups.h"
#include <string.h>

int femrun_space_cell_dofs(const femrun_space *space, int cell, int *items, int capacity, femrun_error *error)
{
    const size_t *start = space->setup.space->dof_start;
    if (!api_check_entity(&space->mesh, space->mesh.core->dimension, cell, error))
        return -1;
    return api_list(space->cell_dofs + start[cell], (int)(start[cell + 1] - start[cell]), items, capacity);
}

/* An entity as a cell that has it sees it. */
static fem_entity seen_from_cell(const femrun_space *space, int dimension, int entity, int *cell)
{
    const Mesh *mesh = space->mesh.core;
    if (dimension == mesh->dimension) {
        *cell = entity;
        return fem_interior();
    }
    *cell = dimension == 0 ? space->vertex_cells[entity] : mesh->facet_cells[2 * (size_t)entity];
    const int *parts = dimension == 0 ? mesh_vertices_of(mesh, *cell) : mesh_facets_of(mesh, *cell);
    fem_entity local = {dimension, 0};
    while (parts[local.index] != entity)
        local.index++;
    return local;
}

/* The core numbers an entity's DOFs consecutively. */
typedef struct {
    int first, count;
} DofRange;

static DofRange entity_range(const femrun_space *space, int dimension, int entity)
{
    int cell = 0;
    fem_entity local = seen_from_cell(space, dimension, entity, &cell);
    const Basis *basis = space_kind(space->setup.space, cell)->basis;
    const int *dofs = space_dofs(space->setup.space, cell);
    DofRange range = {0, 0};
    for (int dof = 0; dof < basis->dof_count; dof++)
        if (same_entity(basis->functionals.items[dof].entity, local)) {
            range.first = range.count == 0 || dofs[dof] < range.first ? dofs[dof] : range.first;
            range.count++;
        }
    return range;
}

int femrun_space_entity_dofs(const femrun_space *space, int dimension, int entity, int *items, int capacity,
                             femrun_error *error)
{
    if (!api_check_entity(&space->mesh, dimension, entity, error))
        return -1;
    DofRange range = entity_range(space, dimension, entity);
    return api_list(space->numbers + range.first, range.count, items, capacity);
}

/* Marks the DOFs of vertices, or of edges with their ends. */
static void mark_closures(const femrun_space *space, int dimension, const int *entities, int count,
                          bool *marks)
{
    for (int i = 0; i < count; i++) {
        DofRange range = entity_range(space, dimension, entities[i]);
        for (int dof = range.first; dof < range.first + range.count; dof++)
            marks[space->numbers[dof]] = true;
        if (dimension == 1)
            mark_closures(space, 0, space->mesh.core->edge_vertices + 2 * (size_t)entities[i], 2, marks);
    }
}

typedef struct {
    const femrun_space *space;
    const char *name;
    Listing dofs;
} BoundaryRequest;

static bool list_boundary(void *data, Error *error)
{
    SCRATCH(scratch);
    BoundaryRequest *request = data;
    const femrun_space *space = request->space;
    const Mesh *mesh = space->mesh.core;
    bool *marks = NEW(scratch, femrun_space_dof_count(space), bool);
    const Group **groups = NULL;
    int count = 0;
    if (strcmp(request->name, "all") == 0)
        mark_closures(space, mesh->dimension - 1, mesh->boundary_facets, mesh->boundary_count, marks);
    else
        TRY(mesh_find_boundaries(scratch, mesh, (Name){.text = request->name}, &groups, &count, error));
    for (int i = 0; i < count; i++)
        mark_closures(space, groups[i]->dimension, groups[i]->entities, groups[i]->count, marks);
    for (int dof = 0; dof < femrun_space_dof_count(space); dof++)
        if (marks[dof])
            listing_add(&request->dofs, dof);
    return true;
}

int femrun_space_boundary_dofs(const femrun_space *space, const char *name, int *items, int capacity,
                               femrun_error *error)
{
    BoundaryRequest request = {space, name, {items, capacity, 0}};
    return api_enter(list_boundary, &request, error) ? request.dofs.count : -1;
}
