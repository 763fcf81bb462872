#include "mesh/bounds.h"
#include "base/dense.h"
#include "base/lanes.h"
#include "mesh/vectors.h"
#include <string.h>

enum { MOST_HALVINGS = 20, MOST_PATCHES = 20000 };

static const double ACCURACY = 0.005;
/* Relative to the greatest magnitude: the sign of anything smaller is left open, and digits beyond it. */
static const double NEGLIGIBLE = 1e-12, FINE_ENOUGH = 1e-4;

/* table[point][polynomial] at the grid's points, shrunk by `scale` and moved by `shift`. */
static double *tabulate(Arena *arena, int count, const double *points, double scale, double shift)
{
    double *table = NEW(arena, count * count, double);
    for (int i = 0; i < count; i++)
        for (int k = 0; k < count; k++)
            table[i * count + k] = cos(k * acos(2 * (shift + scale * points[i]) - 1));
    return table;
}

ChebyshevGrid chebyshev_grid_create(Arena *arena, int dimension, int degree)
{
    SCRATCH(scratch);
    int count = degree + 1;
    double *points = NEW(arena, count, double);
    for (int i = 0; i < count; i++)
        points[i] = (1 - cos(M_PI * i / degree)) / 2;
    double *to_coefficients = tabulate(arena, count, points, 1, 0);
    dense_invert(count, to_coefficients);
    ChebyshevGrid grid = {count, dimension == 2 ? count : 1, points, .to_coefficients = to_coefficients};
    for (int half = 0; half < 2; half++) {
        double *table = NEW(arena, count * count, double);
        dense_product(count, count, count, tabulate(scratch, count, points, 0.5, 0.5 * half), to_coefficients,
                      table);
        grid.to_halves[half] = table;
    }
    return grid;
}

/* Applies one table along the rows and another down the columns, in place. */
static void transform(const ChebyshevGrid *grid, const double *along, const double *down, int width,
                      double *values, double *work)
{
    int count = grid->columns, row_size = count * width;
    if (width == 1)
        dense_product_transposed(grid->rows, count, count, values, along, work);
    for (size_t row = 0; width > 1 && row < (size_t)grid->rows; row++)
        dense_product(count, count, width, along, values + row * row_size, work + row * row_size);
    if (grid->rows == 1)
        memcpy(values, work, (size_t)row_size * sizeof *values);
    else
        dense_product(count, count, row_size, down, work, values);
}

VECTORISED static void bound_coefficients(const ChebyshevGrid *grid, size_t width, const double *coefficients,
                                          double *restrict lower, double *restrict upper)
{
    double *margin = memset(upper, 0, width * sizeof *upper);
    for (int row = 0; row < grid->rows; row++)
        for (int column = row < 2 ? 2 : 0; column < grid->columns; column++)
            for (size_t lane = 0; lane < width; lane++)
                margin[lane] += fabs(coefficients[(row * grid->columns + column) * width + lane]);
    const double *second_row = coefficients + (grid->rows > 1 ? grid->columns * width : 0);
    double present = grid->rows > 1;
    for (size_t lane = 0; lane < width; lane++) { /* a + b x + c y + d x y is extreme at x, y = -1 or 1 */
        double a = coefficients[lane], b = coefficients[width + lane];
        double c = present * second_row[lane], d = present * second_row[width + lane];
        lower[lane] = lesser(a - b - fabs(c - d), a + b - fabs(c + d)) - margin[lane];
        upper[lane] = greater(a - b + fabs(c - d), a + b + fabs(c + d)) + margin[lane];
    }
}

void chebyshev_bounds(const ChebyshevGrid *grid, int width, double *values, double *work, double *lower,
                      double *upper)
{
    transform(grid, grid->to_coefficients, grid->to_coefficients, width, values, work);
    bound_coefficients(grid, (size_t)width, values, lower, upper);
}

typedef struct {
    const ChebyshevGrid *grid;
    size_t size;
    double scale;
    double *work;
    int patches_left;
    Minimum minimum;
} Search;

static void sample(Search *search, const double *values, const double corner[2], double side)
{
    const ChebyshevGrid *grid = search->grid;
    for (int i = 0; i < (int)search->size; i++)
        if (values[i] < search->minimum.value) {
            search->minimum.value = values[i];
            search->minimum.point[0] = corner[0] + side * grid->points[i % grid->columns];
            search->minimum.point[1] = corner[1] + side * grid->points[i / grid->columns];
        }
}

static bool settles(const Search *search, double lower)
{
    double least = search->minimum.value;
    bool sign_known = lower > 0 || least <= 2 * NEGLIGIBLE * search->scale;
    return sign_known && lower >= least - ACCURACY * fabs(least) - FINE_ENOUGH * search->scale;
}

/* The patch's values are followed by room for those of its descendants. */
static void examine(Search *search, double *values, const double corner[2], int halvings)
{
    const ChebyshevGrid *grid = search->grid;
    double side = ldexp(1, -halvings), *next = values + search->size, lower = 0, upper = 0;
    sample(search, values, corner, side);
    chebyshev_bounds(grid, 1, memcpy(next, values, search->size * sizeof *next), search->work, &lower,
                     &upper);
    lower -= NEGLIGIBLE * search->scale;
    if (settles(search, lower) || halvings == MOST_HALVINGS || --search->patches_left < 0) {
        search->minimum.bound = lesser(search->minimum.bound, lower);
        return;
    }
    for (int part = 0; part < (grid->rows > 1 ? 4 : 2); part++) {
        int right = part % 2, top = part / 2;
        memcpy(next, values, search->size * sizeof *next);
        transform(grid, grid->to_halves[right], grid->to_halves[top], 1, next, search->work);
        examine(search, next, (double[]){corner[0] + right * side / 2, corner[1] + top * side / 2},
                halvings + 1);
    }
}

Minimum chebyshev_minimum(const ChebyshevGrid *grid, const double *values)
{
    SCRATCH(scratch);
    size_t size = (size_t)grid->rows * grid->columns;
    double *work = NEW(scratch, size * (MOST_HALVINGS + 3), double);
    Search search = {grid, size, dense_max_norm(size, values), work, MOST_PATCHES, {INFINITY, {0}, INFINITY}};
    if (!isfinite(search.scale))
        return (Minimum){-INFINITY, {0}, -INFINITY};
    examine(&search, memcpy(work + size, values, size * sizeof *values), (double[]){0, 0}, 0);
    return search.minimum;
}
