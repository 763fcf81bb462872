#include "linear/null_space/pieces.h"
#include "base/sets.h"
#include "linear/null_space/shared_pieces.h"
#include "mesh/gather.h"

/* The root of a set is its first cell, and no cell comes before its parent. */
static void unite(int *parents, int first, int second)
{
    if (parents[first] == parents[second])
        return;
    if (parents[second] == second && first < second) {
        parents[second] = parents[first];
        return;
    }
    int a = set_root(parents, first), b = set_root(parents, second);
    parents[a] = parents[b] = parents[first] = parents[second] = a < b ? a : b;
}

/* By DOF: the label of the first cell that has it, or without labels that cell. */
static int *label_dofs(Arena *arena, const Space *space, const int *labels)
{
    int *found = NEW(arena, space->dof_count, int);
    for (int cell = space->mesh->cell_count - 1; cell >= 0; cell--)
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++)
            found[space->dofs[i]] = labels ? labels[cell] : cell;
    return found;
}

static void join_by_dofs(const System *system, Joining joining, int *parents)
{
    SCRATCH(scratch);
    const Space *space = system->space;
    const Constraints *constraints = &system->constraints;
    int *owners = label_dofs(scratch, space, NULL);
    for (int i = 0; i < constraints->tie_count; i++)
        unite(parents, owners[constraints->ties[i].fixed], owners[constraints->ties[i].free]);
    if (joining == JOINED_BY_FACETS)
        return;
    for (int dof = 0; dof < space->dof_count; dof++)
        if (constraints->fixed[dof] && !(constraints->first_tie && constraints->first_tie[dof]))
            owners[dof] = -1;
    for (int cell = 0; cell < space->mesh->cell_count; cell++)
        for (size_t i = space->dof_start[cell], end = space->dof_start[cell + 1]; i < end; i++)
            if (owners[space->dofs[i]] >= 0)
                unite(parents, owners[space->dofs[i]], cell);
}

static void join_by_facets(const Mesh *mesh, int *parents)
{
    size_t count = (size_t)mesh_entity_count(mesh, mesh->dimension - 1);
    for (const int *cells = mesh->facet_cells; cells < mesh->facet_cells + 2 * count; cells += 2)
        if (cells[1] >= 0)
            unite(parents, cells[0], cells[1]);
}

Pieces pieces_find(Arena *arena, const System *system, Joining joining)
{
    const Mesh *mesh = system->space->mesh;
    int *parents = NEW(arena, mesh->cell_count, int);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        parents[cell] = cell;
    if (joining != JOINED_BY_UNKNOWNS)
        join_by_facets(mesh, parents);
    if (joining != JOINED_BY_FACETS || system->constraints.tie_count)
        join_by_dofs(system, joining, parents);
    for (int i = 0; system->model->facets.stiffness.count && i < system->facets.count; i++)
        unite(parents, system->facets.items[i].cell, system->facets.neighbours[i].side.cell);

    int *of_cells = parents, *first_cells = NULL, count = 0; /* which take the parents' place */
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        int parent = parents[cell];
        of_cells[cell] = parent == cell ? count : of_cells[parent];
        if (parent == cell)
            *PUSH(arena, first_cells, count) = cell;
    }
    Pieces pieces = {count, of_cells, first_cells};
    return mesh_is_partial(mesh) ? pieces_join_ranks(arena, mesh, pieces) : pieces;
}

int *pieces_of_dofs(Arena *arena, const Space *space, const Pieces *pieces)
{
    return pieces->count == 1 ? NEW(arena, space->dof_count, int)
                              : label_dofs(arena, space, pieces->of_cells);
}

const char *piece_name(Arena *arena, const Mesh *mesh, const Pieces *pieces, int piece)
{
    if (pieces->count == 1)
        return "the mesh";
    int cell = pieces->first_cells[piece];
    CellName name = mesh_cell_name(mesh, cell < 0 ? 0 : cell);
    if (mesh_is_partial(mesh))
        mesh_choose(mesh, cell >= 0 && mesh_owns(mesh, cell), sizeof name, &name);
    return arena_print(arena, "the piece of the mesh with %s", name.text);
}
