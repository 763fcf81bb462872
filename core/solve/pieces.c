#include "solve/pieces.h"
#include <string.h>

typedef struct {
    int parent, first_cell;
} Label;

static int root_of(Label *labels, int label)
{
    while (labels[label].parent != label)
        label = labels[label].parent = labels[labels[label].parent].parent;
    return label;
}

static int unite(Label *labels, int first, int second)
{
    int a = root_of(labels, first), b = root_of(labels, second), root = a < b ? a : b;
    return labels[a].parent = labels[b].parent = root;
}

/* A cell's new DOFs, which are the next in order, take the label of those that it shares with earlier cells.
 */
static void connect(Arena *arena, const Space *space, Pieces *pieces)
{
    int *of_dofs = NEW(arena, space->dof_count, int), *first_cells = NULL, label_count = 0, labelled = 0;
    Label *labels = NEW(arena, space->mesh->cell_count, Label);
    for (int cell = 0; cell < space->mesh->cell_count; cell++) {
        int label = -1, new_dofs = 0;
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++) {
            int dof = space->dofs[i];
            new_dofs += dof >= labelled;
            if (dof < labelled && of_dofs[dof] != label)
                label = label < 0 ? of_dofs[dof] : (of_dofs[dof] = unite(labels, label, of_dofs[dof]));
        }
        if (label < 0) {
            label = label_count++;
            labels[label] = (Label){label, cell};
        }
        while (new_dofs-- > 0)
            of_dofs[labelled++] = label;
    }
    int *numbers = NEW(arena, label_count, int);
    for (int label = 0; label < label_count; label++) {
        int root = root_of(labels, label);
        numbers[label] = root == label ? pieces->count : numbers[root];
        if (root == label)
            *PUSH(arena, first_cells, pieces->count) = labels[label].first_cell;
    }
    for (int dof = 0; dof < space->dof_count; dof++)
        of_dofs[dof] = numbers[of_dofs[dof]];
    pieces->of_dofs = of_dofs;
    pieces->first_cells = first_cells;
}

static int count_loose(const Pieces *pieces)
{
    int count = 0;
    for (int piece = 0; piece < pieces->count; piece++)
        count += pieces->loose[piece];
    return count;
}

bool pieces_find(Arena *arena, const System *system, Pieces *pieces, Error *error)
{
    SCRATCH(scratch);
    *pieces = (Pieces){0};
    connect(arena, system->space, pieces);
    bool *loose = memset(NEW(arena, pieces->count, bool), true, (size_t)pieces->count);
    pieces->loose = loose;
    for (int dof = 0; dof < system->space->dof_count; dof++)
        if (system->constraints.fixed[dof])
            loose[pieces->of_dofs[dof]] = false;
    double *forces = NULL;
    TRY(count_loose(pieces) == 0 || system_spring_forces(scratch, system, &forces, error));
    for (int dof = 0; forces && dof < system->space->dof_count; dof++)
        loose[pieces->of_dofs[dof]] &= forces[dof] == 0;
    pieces->loose_count = count_loose(pieces);
    return true;
}

const char *piece_name(Arena *arena, const System *system, const Pieces *pieces, int piece)
{
    if (pieces->count == 1)
        return "the mesh";
    return arena_print(arena, "the piece of the mesh with %s",
                       mesh_cell_name(system->space->mesh, pieces->first_cells[piece]).text);
}
