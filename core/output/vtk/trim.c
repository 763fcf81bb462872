/* From the grid of all cells that a rank holds to what it writes. The ghosts have served for the means. */
#include "mesh/cell_halo.h"
#include "mesh/gather.h"
#include "output/vtk/grid.h"
#include <limits.h>
#include <string.h>

static void keep_rows(int count, const bool *kept, int width, double *values)
{
    size_t size = (size_t)width, next = 0;
    for (size_t row = 0; row < (size_t)count; row++)
        if (kept[row])
            memmove(values + size * next++, values + size * row, size * sizeof *values);
}

/* Keeps the own cells and some points. `numbers` are what the cells and the twins call the points. */
static void trim(const Mesh *mesh, const bool *kept, const int *numbers, Grid *grid)
{
    int first = mesh_first_own(mesh), first_link = grid->offsets[first], count = 0;
    grid->cell_count = mesh_end_own(mesh) - first;
    grid->offsets += first, grid->types += first, grid->regions += first, grid->orders += first;
    grid->connectivity += first_link;
    for (int cell = 0; cell <= grid->cell_count; cell++)
        grid->offsets[cell] -= first_link;
    for (int link = 0; link < grid_link_count(grid); link++)
        grid->connectivity[link] = numbers[grid->connectivity[link]];
    for (int i = 0; i < grid->twin_count; i++) {
        Twin twin = grid->twins[i];
        if (kept[twin.point] && numbers[twin.point] != numbers[twin.original])
            grid->twins[count++] = (Twin){numbers[twin.point], numbers[twin.original]};
    }
    grid->twin_count = count;
    keep_rows(grid->point_count, kept, 3, grid->positions);
    for (int i = 0; i < grid->data_count; i++)
        keep_rows(grid->point_count, kept, grid->data[i].width, grid->data[i].values);
    count = 0;
    for (int point = 0; point < grid->point_count; point++)
        count += kept[point];
    grid->point_count = count;
}

/* Points are numbered in the order of their first use. */
static int points_before(const Grid *grid, int cell)
{
    int count = 0;
    for (int link = 0; link < grid->offsets[cell]; link++)
        count = grid->connectivity[link] < count ? count : grid->connectivity[link] + 1;
    return count;
}

int64_t grid_total_points(const Mesh *mesh, const Grid *grid)
{
    return mesh_count(mesh,
                      points_before(grid, mesh_end_own(mesh)) - points_before(grid, mesh_first_own(mesh)));
}

void grid_make_piece(const Mesh *mesh, Grid *grid)
{
    SCRATCH(scratch);
    bool *kept = NEW(scratch, grid->point_count, bool);
    int *numbers = NEW(scratch, grid->point_count, int);
    for (int link = grid->offsets[mesh_first_own(mesh)]; link < grid->offsets[mesh_end_own(mesh)]; link++)
        kept[grid->connectivity[link]] = true;
    for (int point = 0, next = 0; point < grid->point_count; point++)
        numbers[point] = kept[point] ? next++ : -1;
    for (int i = 0; i < grid->twin_count; i++) /* the first twin stands in for an original that is left out */
        if (numbers[grid->twins[i].original] < 0)
            numbers[grid->twins[i].original] = numbers[grid->twins[i].point];
    trim(mesh, kept, numbers, grid);
    grid->file = grid_size(grid);
}

/* Counts what all ranks have, and lets the offsets go on from those of the rank before. */
static bool line_up(const Mesh *mesh, Grid *grid, Error *error)
{
    Stretch links = mesh_line_up(mesh, grid_link_count(grid));
    if (links.total > INT_MAX - mesh_total_cells(mesh))
        return grid_is_too_large(error);
    grid->file = (GridSize){(int)mesh_total_cells(mesh), (int)mesh_count(mesh, grid->point_count),
                            (int)links.total, (int)mesh_count(mesh, grid->twin_count)};
    for (int cell = 0; cell <= grid->cell_count; cell++)
        grid->offsets[cell] += (int)links.first;
    grid->is_share = true;
    return true;
}

bool grid_make_share(const Mesh *mesh, Grid *grid, Error *error)
{
    SCRATCH(scratch);
    size_t *starts = NEW(scratch, grid->cell_count + 1, size_t);
    for (int cell = 0; cell <= grid->cell_count; cell++)
        starts[cell] = (size_t)grid->offsets[cell];
    const Halo *points = NULL;
    TRY(cell_halo_create(scratch, mesh->part,
                         (CellLists){grid->point_count, grid->connectivity, .start = starts}, &points,
                         error));
    bool *kept = NEW(scratch, grid->point_count, bool);
    int *numbers = NEW(scratch, grid->point_count, int);
    for (int point = 0; point < grid->point_count; point++)
        kept[point] = halo_owns(points, point), numbers[point] = (int)halo_number(points, point);
    trim(mesh, kept, numbers, grid);
    return line_up(mesh, grid, error);
}
