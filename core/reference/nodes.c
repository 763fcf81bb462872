#include "reference/nodes.h"
#include "base/dense.h"
#include "reference/quadrature.h"
#include <string.h>

/* Isaac's recursive nodes: the mean of the node's three projections onto the edges, each a Lobatto point of
 * a lower degree. `lobatto[n]` has the points of degree n. */
static void triangle_node(double *const *lobatto, int degree, const int index[3], double *point)
{
    double barycentric[3] = {0}, total = 0;
    for (int opposite = 0; opposite < 3; opposite++) {
        int rest = degree - index[opposite];
        double weight = lobatto[degree][rest];
        for (int k = 0; k < 3; k++)
            barycentric[k] += k == opposite ? 0 : weight * lobatto[rest][index[k]];
        total += weight;
    }
    point[0] = barycentric[0] / total;
    point[1] = barycentric[1] / total;
}

static void fill_interior(fem_shape shape, double *const *lobatto, int degree, double *node)
{
    for (int j = 1; j < (shape == FEM_LINE ? 2 : degree); j++)
        for (int i = 1; i < (shape == FEM_TRIA ? degree - j : degree); i++, node += 3) {
            node[0] = lobatto[degree][i];
            if (shape == FEM_QUAD)
                node[1] = lobatto[degree][j];
            if (shape == FEM_TRIA)
                triangle_node(lobatto, degree, (int[]){i, j, degree - i - j}, node);
        }
}

double *nodes_create(Arena *arena, fem_shape shape, int degree)
{
    SCRATCH(scratch);
    double **lobatto = NEW(scratch, degree + 1, double *);
    for (int n = shape == FEM_TRIA ? 1 : degree; n <= degree; n++)
        lobatto_points(n, lobatto[n] = NEW(scratch, n + 1, double));

    const Shape *cell = shape_of(shape);
    double *nodes = NEW(arena, 3 * polynomial_count(shape, degree), double), *node = nodes;
    for (int vertex = 0; vertex < cell->vertex_count; vertex++, node += 3)
        memcpy(node, cell->vertices[vertex], sizeof cell->vertices[vertex]);
    for (int edge = 0; edge < cell->edge_count; edge++)
        for (int i = 1; i < degree; i++, node += 3)
            shape_facet_point(shape, edge, lobatto[degree][i], node);
    if (cell->dimension > 0)
        fill_interior(shape, lobatto, degree, node);
    return nodes;
}

double *nodes_tabulate(Arena *arena, fem_shape shape, int degree, const double *nodes, int derivative_order,
                       int point_count, const double *points)
{
    SCRATCH(scratch);
    int count = polynomial_count(shape, degree);
    int rows = derivative_count(shape_of(shape)->dimension, derivative_order) * point_count;
    double *vandermonde = polynomials_tabulate(scratch, shape, degree, 0, count,
                                               nodes ? nodes : nodes_create(scratch, shape, degree));
    dense_invert(count, vandermonde);
    double *table = NEW(arena, (size_t)rows * count, double);
    dense_product(rows, count, count,
                  polynomials_tabulate(scratch, shape, degree, derivative_order, point_count, points),
                  vandermonde, table);
    return table;
}
