#include "output/vtk/cells.h"

enum {
    VTK_LINE = 3,
    VTK_TRIANGLE = 5,
    VTK_QUAD = 9,
    VTK_LAGRANGE_CURVE = 68,
    VTK_LAGRANGE_TRIANGLE = 69,
    VTK_LAGRANGE_QUADRILATERAL = 70
};

uint8_t vtk_cell_type(fem_shape shape, int degree)
{
    if (shape == FEM_LINE)
        return degree == 1 ? VTK_LINE : VTK_LAGRANGE_CURVE;
    if (shape == FEM_TRIA)
        return degree == 1 ? VTK_TRIANGLE : VTK_LAGRANGE_TRIANGLE;
    return degree == 1 ? VTK_QUAD : VTK_LAGRANGE_QUADRILATERAL;
}

bool vtk_edge_runs_back(fem_shape shape, int edge)
{
    return shape == FEM_QUAD && edge >= 2;
}

/* The vertices and edges of the cell, shrunk to `side` steps and moved by `inset` along both axes. */
static int *list_rim(fem_shape shape, int degree, int inset, int side, int *node)
{
    const Shape *cell = shape_of(shape);
    for (int vertex = 0; vertex < (side ? cell->vertex_count : 1); vertex++)
        *node++ = lattice_index(shape, degree, inset + side * (int)cell->vertices[vertex][0],
                                inset + side * (int)cell->vertices[vertex][1]);
    for (int edge = 0; edge < cell->edge_count; edge++) {
        const double *from = cell->vertices[edge], *to = cell->vertices[(edge + 1) % cell->vertex_count];
        for (int k = 1; k < side; k++) {
            int step = vtk_edge_runs_back(shape, edge) ? side - k : k;
            *node++ = lattice_index(shape, degree, inset + (int)(from[0] * (side - step) + to[0] * step),
                                    inset + (int)(from[1] * (side - step) + to[1] * step));
        }
    }
    return node;
}

int *vtk_node_order(Arena *arena, fem_shape shape, int degree)
{
    int *order = NEW(arena, lattice_size(shape, degree), int);
    int *node = list_rim(shape, degree, 0, degree, order);
    /* A triangle's interior is a triangle again. */
    for (int inset = 1; shape == FEM_TRIA && 3 * inset <= degree; inset++)
        node = list_rim(shape, degree, inset, degree - 3 * inset, node);
    for (int j = 1; shape == FEM_QUAD && j < degree; j++)
        for (int i = 1; i < degree; i++)
            *node++ = lattice_index(shape, degree, i, j);
    for (int i = 1; shape == FEM_LINE && i < degree; i++)
        *node++ = i;
    return order;
}
