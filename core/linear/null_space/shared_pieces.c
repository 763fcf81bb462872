#include "linear/null_space/shared_pieces.h"
#include "mesh/gather.h"
#include "parallel/halo_links.h"
#include <string.h>

/* Lowers the label of each local piece to the least that the owners of its cells have, until none changes. */
static bool spread_labels(const Mesh *mesh, Pieces local, int64_t *labels, Error *error)
{
    SCRATCH(scratch);
    int64_t *of_cells = NEW(scratch, mesh->cell_count, int64_t);
    for (bool changed = true; mesh_any(mesh, changed);) {
        for (int cell = 0; cell < mesh->cell_count; cell++)
            of_cells[cell] = labels[local.of_cells[cell]];
        TRY(halo_update_items(mesh->part->cells, sizeof *of_cells, of_cells, error));
        changed = false;
        for (int cell = 0; cell < mesh->cell_count; cell++)
            if (of_cells[cell] < labels[local.of_cells[cell]])
                labels[local.of_cells[cell]] = of_cells[cell], changed = true;
    }
    return true;
}

/* A piece is known by the number of its first cell, whose owner announces it. */
Pieces pieces_join_ranks(Arena *arena, const Mesh *mesh, Pieces local)
{
    SCRATCH(scratch);
    const int64_t *numbers = mesh->part->cells->numbers;
    int64_t *labels = NEW(scratch, local.count, int64_t), *known = NEW(scratch, local.count, int64_t);
    for (int piece = 0; piece < local.count; piece++)
        labels[piece] = numbers[local.first_cells[piece]];
    Error failure;
    int count = 0;
    if (!spread_labels(mesh, local, labels, &failure))
        return local;
    for (int piece = 0; piece < local.count; piece++)
        if (mesh_owns(mesh, local.first_cells[piece]) && labels[piece] == numbers[local.first_cells[piece]])
            known[count++] = labels[piece];
    Gathered all = mesh_gather(scratch, mesh, sizeof *known, count, known);
    if (!ranks_agree(true, &failure))
        return local;
    count = all.count, known = all.items;
    int *first_cells = memset(NEW(arena, count, int), -1, (size_t)count * sizeof(int));
    int *joined = NEW(scratch, local.count, int), *of_cells = (int *)local.of_cells;
    for (int piece = local.count - 1; piece >= 0; piece--) {
        joined[piece] = number_place(count, known, labels[piece]);
        first_cells[joined[piece]] = local.first_cells[piece];
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        of_cells[cell] = joined[of_cells[cell]];
    return (Pieces){count, of_cells, first_cells};
}
