#include "meshio/formats/vtk_types.h"
#include "base/limits.h"

/* A type may stand for several kinds, and the number of points tells which. */
static const struct VtkType {
    int type;
    fem_shape shape;
    int degree; /* 0: any */
    bool incomplete;
    bool chain; /* of any length, with a cell on each run of consecutive points */
} TYPES[] = {
    {VTK_TRIANGLE, FEM_TRIA, .degree = 1},
    {VTK_QUAD, FEM_QUAD, .degree = 1},
    {VTK_TETRA, FEM_TET, .degree = 1},
    {VTK_HEXAHEDRON, FEM_HEX, .degree = 1},
    {VTK_WEDGE, FEM_PRISM, .degree = 1},
    {VTK_PYRAMID, FEM_PYRAMID, .degree = 1},
    {VTK_LINE, FEM_LINE, .degree = 1},
    {VTK_VERTEX, FEM_POINT, .degree = 1},
    {VTK_PIXEL, FEM_QUAD, .degree = 1},
    {VTK_VOXEL, FEM_HEX, .degree = 1},
    {VTK_POLYGON, FEM_TRIA, .degree = 1},
    {VTK_POLYGON, FEM_QUAD, .degree = 1},
    {VTK_POLY_VERTEX, FEM_POINT, .degree = 1, .chain = true},
    {VTK_POLY_LINE, FEM_LINE, .degree = 1, .chain = true},
    {VTK_TRIANGLE_STRIP, FEM_TRIA, .degree = 1, .chain = true},
    {VTK_QUADRATIC_EDGE, FEM_LINE, .degree = 2},
    {VTK_QUADRATIC_TRIANGLE, FEM_TRIA, .degree = 2},
    {VTK_QUADRATIC_QUAD, FEM_QUAD, .degree = 2, .incomplete = true},
    {VTK_QUADRATIC_TETRA, FEM_TET, .degree = 2},
    {VTK_QUADRATIC_HEXAHEDRON, FEM_HEX, .degree = 2, .incomplete = true},
    {VTK_QUADRATIC_WEDGE, FEM_PRISM, .degree = 2, .incomplete = true},
    {VTK_QUADRATIC_PYRAMID, FEM_PYRAMID, .degree = 2, .incomplete = true},
    {VTK_BIQUADRATIC_QUAD, FEM_QUAD, .degree = 2},
    {VTK_TRIQUADRATIC_HEXAHEDRON, FEM_HEX, .degree = 2},
    {VTK_BIQUADRATIC_QUADRATIC_WEDGE, FEM_PRISM, .degree = 2},
    {VTK_BIQUADRATIC_TRIANGLE, FEM_TRIA, .degree = 2},
    {VTK_CUBIC_LINE, FEM_LINE, .degree = 3},
    {VTK_LAGRANGE_CURVE, FEM_LINE, .degree = 0},
    {VTK_LAGRANGE_TRIANGLE, FEM_TRIA, .degree = 0},
    {VTK_LAGRANGE_QUADRILATERAL, FEM_QUAD, .degree = 0},
    {VTK_LAGRANGE_TETRAHEDRON, FEM_TET, .degree = 0},
    {VTK_LAGRANGE_HEXAHEDRON, FEM_HEX, .degree = 0},
    {VTK_LAGRANGE_WEDGE, FEM_PRISM, .degree = 0},
};

static bool fits(const struct VtkType *type, size_t size, CellKind *kind)
{
    *kind = (CellKind){type->shape, type->degree, type->incomplete, .order = NODES_OF_VTK};
    if (kind->degree == 0)
        do
            kind->degree++;
        while (kind->degree < MAX_ORDER && (size_t)cell_kind_node_count(*kind) < size);
    size_t node_count = (size_t)cell_kind_node_count(*kind);
    return type->chain ? size >= node_count : size == node_count;
}

bool vtk_kind_of_type(int type, size_t point_count, CellKind *kind)
{
    for (int i = 0; i < COUNT_OF(TYPES); i++)
        if (TYPES[i].type == type && fits(&TYPES[i], point_count, kind))
            return true;
    return false;
}

int vtk_type_of(fem_shape shape, int degree)
{
    for (int i = 0; i < COUNT_OF(TYPES); i++)
        if (TYPES[i].shape == shape && TYPES[i].degree == (degree == 1))
            return TYPES[i].type;
    return VTK_LAGRANGE_HEXAHEDRON;
}

static CellKind written_kind(fem_shape shape, int degree)
{
    if (vtk_type_of(shape, degree) == VTK_LAGRANGE_HEXAHEDRON)
        return (CellKind){FEM_HEX, degree, .order = NODES_OF_VTK_8};
    return (CellKind){shape, degree, .order = NODES_OF_VTK};
}

int vtk_node_count(fem_shape shape, int degree)
{
    return cell_kind_node_count(written_kind(shape, degree));
}

double *vtk_layout(Arena *arena, fem_shape shape, int degree)
{
    CellKind kind = written_kind(shape, degree);
    /* Unlike the Lagrange wedge, the linear one has long had a base whose normal points outwards. */
    bool mirrored = shape == FEM_PRISM && degree == 1;
    double *layout = cell_kind_layout(arena, kind), *end = layout + 3 * cell_kind_node_count(kind);
    for (double *node = layout; node < end; node += 3) {
        double x = node[0], y = node[1], width = kind.shape == shape ? 1 : 1 - node[2];
        node[0] = width * (mirrored ? y : x);
        node[1] = width * (mirrored ? x : y);
    }
    return layout;
}
