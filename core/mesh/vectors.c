#include "mesh/vectors.h"
#include <stdio.h>

/* Mesh generators place the nodes of a straight side only to some 12 digits. */
static const double GENERATOR_NOISE = 1e-10;

VectorText vector_text(Vector a, int dimension)
{
    VectorText out;
    int length = 0;
    for (int axis = 0; axis < dimension; axis++)
        length += snprintf(out.text + length, sizeof out.text - (size_t)length, "%s%.8g%s", axis ? ", " : "(",
                           a.x[axis] + 0.0, axis + 1 == dimension ? ")" : "");
    return out;
}

Vector corners_map(const Corners *corners, const double point[3])
{
    Vector along = corners_side(corners, 0), offset = vector_scale(point[0], along);
    if (corners->count > 2)
        offset = vector_add(offset, -point[1], corners_side(corners, corners->count - 1));
    if (corners->count > 3)
        offset = vector_add(offset, -point[0] * point[1], vector_add(along, 1, corners_side(corners, 2)));
    return vector_add(corners->at[0], 1, offset);
}

double corners_tolerance(const Corners *corners)
{
    double magnitude = 0, shortest = INFINITY;
    for (int k = 0; k < corners->count; k++) {
        magnitude = greater(magnitude, vector_max_norm(corners->at[k]));
        shortest = lesser(shortest, vector_max_norm(corners_side(corners, k)));
    }
    return ROUND_OFF * magnitude + GENERATOR_NOISE * shortest;
}

double edge_blend(fem_shape shape, int edge, const double point[3], double *t)
{
    double x = point[0], y = point[1];
    if (shape == FEM_TRIA) {
        double barycentric[] = {1 - x - y, x, y};
        double start = barycentric[edge], end = barycentric[(edge + 1) % 3];
        *t = (1 + end - start) / 2;
        return start * end;
    }
    double along[] = {x, y, 1 - x, 1 - y};
    *t = along[edge];
    return *t * (1 - *t) * along[(edge + 3) % 4];
}
