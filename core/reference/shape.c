#include "reference/shape.h"
#include <math.h>

static const Shape POINT = {"point", "point", 0, 1, 0, true, 1, {{0}}, {0}};
static const Shape LINE = {"line", "line", 1, 2, 0, true, 1, {{0}, {1}}, {0.5}};
static const Shape TRIA = {"tria",          "triangle", 2, 3, 3, true, 0.5, {{0, 0}, {1, 0}, {0, 1}},
                           {1. / 3, 1. / 3}};
static const Shape QUAD = {"quad",    "quadrilateral", 2, 4, 4, false, 1, {{0, 0}, {1, 0}, {1, 1}, {0, 1}},
                           {0.5, 0.5}};

const Shape *shape_of(fem_shape shape)
{
    return shape == FEM_TRIA ? &TRIA : shape == FEM_QUAD ? &QUAD : shape == FEM_LINE ? &LINE : &POINT;
}

void shape_facet_point(fem_shape shape, int facet, double t, double point[3])
{
    const Shape *cell = shape_of(shape);
    const double *start = cell->vertices[facet];
    const double *end = cell->edge_count ? cell->vertices[(facet + 1) % cell->vertex_count] : start;
    for (int axis = 0; axis < 3; axis++)
        point[axis] = start[axis] + t * (end[axis] - start[axis]);
}

double shape_distance(fem_shape shape, const double point[3])
{
    double distance = shape == FEM_TRIA ? point[0] + point[1] - 1 : -INFINITY;
    for (int axis = 0; axis < shape_of(shape)->dimension; axis++)
        distance = fmax(distance, fmax(-point[axis], point[axis] - 1));
    return distance;
}
