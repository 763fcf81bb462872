/* Grids of squares, for the rectangle, the L-shape and the sides of the box. */
#include "meshio/generators/generators.h"

enum { CENTRE = 4 };

/* A square's cells, by its corners, anticlockwise from the lower left, and its centre. */
static const struct {
    fem_shape shape;
    int cell_count, corner_count;
    int corners[12];
} FILLS[] = {[FILL_TRIA] = {FEM_TRIA, 2, 6, {0, 1, 2, 0, 2, 3}},
             [FILL_QUAD] = {FEM_QUAD, 1, 4, {0, 1, 2, 3}},
             [FILL_CROSSED] = {FEM_TRIA, 4, 12, {0, 1, CENTRE, 1, 2, CENTRE, 2, 3, CENTRE, 3, 0, CENTRE}}};

int grid_cells_per_square(Fill fill)
{
    return FILLS[fill].cell_count;
}

void grid_points(Sketch *sketch, const double x[2], const double y[2], const int cells[2], Fill fill)
{
    sketch_reserve(sketch, ((size_t)cells[0] + 1) * ((size_t)cells[1] + 1) * (fill == FILL_CROSSED ? 2 : 1));
    for (int row = 0; row <= cells[1]; row++) {
        double height = subdivide(y, row, cells[1]);
        for (int column = 0; column <= cells[0]; column++)
            sketch_point(sketch, subdivide(x, column, cells[0]), height);
    }
}

static int add_midpoint(Sketch *sketch, int first, int second)
{
    const double *a = sketch->points + 3 * (size_t)first, *b = sketch->points + 3 * (size_t)second;
    return sketch_point(sketch, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
}

void grid_fill(Sketch *sketch, int corner, const int steps[2], int columns, int rows, Fill fill)
{
    int *vertices = sketch_items(sketch, FILLS[fill].shape, columns * rows * FILLS[fill].cell_count, 0);
#pragma omp parallel for if (fill != FILL_CROSSED && columns * rows > THREADED_ITEMS)
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            int *own = vertices + ((size_t)row * columns + column) * FILLS[fill].corner_count;
            int low = corner + row * steps[1] + column * steps[0], high = low + steps[1];
            int centre = fill == FILL_CROSSED ? add_midpoint(sketch, low, high + steps[0]) : -1;
            int points[] = {low, low + steps[0], high + steps[0], high, centre};
            for (int k = 0; k < FILLS[fill].corner_count; k++)
                own[k] = points[FILLS[fill].corners[k]];
        }
}
