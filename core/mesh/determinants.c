#include "mesh/determinants.h"
#include "base/dense.h"
#include "reference/nodes.h"

CurvedKind *curved_kind_create(Arena *arena, fem_shape shape, int degree)
{
    CurvedKind *kind = NEW(arena, 1, CurvedKind);
    int dimension = shape_of(shape)->dimension, nodes = polynomial_count(shape, degree);
    ChebyshevGrid grid = chebyshev_grid_create(arena, dimension,
                                               shape == FEM_QUAD ? 2 * degree - 1 : dimension * (degree - 1));
    int count = grid.rows * grid.columns;
    double *points = NEW(arena, 3 * count, double);
    for (int i = 0; i < count; i++)
        vector_store(from_square(shape, grid.points[i % grid.columns], grid.points[i / grid.columns]), 3,
                     points + 3 * (size_t)i);
    *kind = (CurvedKind){shape, dimension, nodes, count, .grid = grid};
    kind->slopes = nodes_tabulate(arena, shape, degree, NULL, 1, count, points) + (size_t)count * nodes;
    kind->batch = NEW(arena, nodes * dimension * BATCH, double);
    kind->jacobians = NEW(arena, count * dimension * dimension * BATCH, double);
    kind->determinants = NEW(arena, count * BATCH, double);
    return kind;
}

/* Axes for the cell's chord or mean plane. A factor in their lengths does not change the ratio. */
static void shadow_axes(fem_shape shape, int size, const double *nodes, Vector axes[2])
{
    Corners corners = {.count = corner_count(shape)};
    for (int k = 0; k < corners.count; k++)
        corners.at[k] = vector_load(nodes + (size_t)k * size, size);
    axes[0] = corners_side(&corners, 0);
    axes[0] = vector_scale(1 / vector_length(axes[0]), axes[0]);
    if (shape == FEM_LINE)
        return;
    Vector normal = vector_add(corners_normal(&corners, 0), 1, corners_normal(&corners, 2));
    axes[1] = vector_cross(vector_scale(1 / vector_length(normal), normal), axes[0]);
}

void flatten_nodes(fem_shape shape, int count, int size, const double *nodes, size_t step, double *out)
{
    int dimension = shape == FEM_LINE ? 1 : 2;
    if (size == dimension) {
        for (int axis = 0; axis < size; axis++)
            for (int i = axis; i < count * size; i += size)
                out[i * step] = nodes[i] - nodes[axis];
        return;
    }
    Vector axes[2];
    shadow_axes(shape, size, nodes, axes);
    for (size_t node = 0; node < (size_t)count; node++) {
        Vector offset = vector_minus(vector_load(nodes + node * size, size), vector_load(nodes, size));
        for (int axis = 0; axis < dimension; axis++, out += step)
            *out = vector_dot(offset, axes[axis]);
    }
}

VECTORISED static void evaluate(const CurvedKind *kind, int width, const double *nodes)
{
    int dimension = kind->dimension;
    dense_product(dimension * kind->point_count, kind->node_count, dimension * width, kind->slopes, nodes,
                  dimension == 1 ? kind->determinants : kind->jacobians);
    for (size_t point = 0; dimension == 2 && point < (size_t)kind->point_count; point++) {
        const double *a = kind->jacobians + 2 * point * width, *b = a + 2 * (size_t)kind->point_count * width;
        for (int lane = 0; lane < width; lane++)
            kind->determinants[point * width + lane] = a[lane] * b[width + lane] - a[width + lane] * b[lane];
    }
}

void curved_kind_evaluate(const CurvedKind *kind, int width, const double *nodes)
{
    evaluate(kind, width, nodes);
}
