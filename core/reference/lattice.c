#include "reference/lattice.h"

double *lattice_points(Arena *arena, fem_shape shape, int divisions)
{
    double *points = NEW(arena, 3 * lattice_size(shape, divisions), double), *point = points;
    for (int j = 0; j <= (shape == FEM_LINE ? 0 : divisions); j++)
        for (int i = 0; i <= (shape == FEM_TRIA ? divisions - j : divisions); i++, point += 3) {
            point[0] = (double)i / divisions;
            point[1] = (double)j / divisions;
        }
    return points;
}

static int whole_part(double value, int limit)
{
    return value < limit ? (int)value : limit;
}

void lattice_interpolate(fem_shape shape, int divisions, const double point[2], int indices[3],
                         double weights[3])
{
    int j = whole_part(point[1] * divisions, divisions - 1);
    int last = divisions - 1 - (shape == FEM_TRIA ? j : 0);
    int i = whole_part(point[0] * divisions, last);
    double s = point[0] * divisions - i, t = point[1] * divisions - j;
    /* Each square is cut along its falling diagonal. A triangle's rows end in a lower half. */
    bool upper = s + t > 1 && (shape == FEM_QUAD || (shape == FEM_TRIA && i < last));
    indices[0] = lattice_index(shape, divisions, i + upper, j + upper);
    indices[1] = lattice_index(shape, divisions, i + 1, j);
    indices[2] = lattice_index(shape, divisions, i, j + (shape != FEM_LINE));
    weights[1] = upper ? 1 - t : s;
    weights[2] = upper ? 1 - s : t;
    weights[0] = 1 - weights[1] - weights[2];
    for (int k = 0; k < 3; k++)
        weights[k] = weights[k] > 0 ? weights[k] : 0;
}
