/* Points and boxes in space, and the corners of a cell. Coordinates that a mesh does not store are 0. */
#ifndef MESH_VECTORS_H
#define MESH_VECTORS_H

#include "mesh/mesh.h"
#include <math.h>

/* The relative error of a coordinate that has seen some arithmetic and a text file of 16 digits. */
#define ROUND_OFF 2e-15

typedef struct {
    double x[3];
} Vector;

/* Unlike fmin and fmax, these are one instruction. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline Vector vector_load(const double *x, int dimension)
{
    return (Vector){{x[0], dimension > 1 ? x[1] : 0, dimension > 2 ? x[2] : 0}};
}

static inline void vector_store(Vector a, int dimension, double *x)
{
    for (int axis = 0; axis < 3; axis++)
        if (axis < dimension)
            x[axis] = a.x[axis];
}

/* a + factor * b */
static inline Vector vector_add(Vector a, double factor, Vector b)
{
    return (Vector){{a.x[0] + factor * b.x[0], a.x[1] + factor * b.x[1], a.x[2] + factor * b.x[2]}};
}

static inline Vector vector_minus(Vector a, Vector b)
{
    return vector_add(a, -1, b);
}

static inline Vector vector_scale(double factor, Vector a)
{
    return (Vector){{factor * a.x[0], factor * a.x[1], factor * a.x[2]}};
}

static inline double vector_dot(Vector a, Vector b)
{
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}

static inline Vector vector_cross(Vector a, Vector b)
{
    return (Vector){{a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2],
                     a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}

static inline double vector_triple(Vector a, Vector b, Vector c)
{
    return vector_dot(vector_cross(a, b), c);
}

static inline double vector_length(Vector a)
{
    return sqrt(vector_dot(a, a));
}

static inline double vector_max_norm(Vector a)
{
    return greater(fabs(a.x[0]), greater(fabs(a.x[1]), fabs(a.x[2])));
}

/* "(0.25, 0.5)" */
typedef struct {
    char text[64];
} VectorText;
VectorText vector_text(Vector a, int dimension);

typedef struct {
    Vector low, high;
} Box;

#define EMPTY_BOX ((Box){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}})

static inline void box_join(Box *box, Box other)
{
    for (int axis = 0; axis < 3; axis++) {
        box->low.x[axis] = lesser(box->low.x[axis], other.low.x[axis]);
        box->high.x[axis] = greater(box->high.x[axis], other.high.x[axis]);
    }
}

static inline void box_include(Box *box, Vector point)
{
    box_join(box, (Box){point, point});
}

/* Its longest side. */
static inline double box_extent(Box box)
{
    return vector_max_norm(vector_minus(box.high, box.low));
}

static inline double box_distance(Box box, Vector point)
{
    Vector gap;
    for (int axis = 0; axis < 3; axis++)
        gap.x[axis] = greater(greater(box.low.x[axis] - point.x[axis], point.x[axis] - box.high.x[axis]), 0);
    return vector_length(gap);
}

/* How uncertain the coordinates in it are. */
static inline double box_round_off(Box box)
{
    return ROUND_OFF * greater(vector_max_norm(box.low), vector_max_norm(box.high));
}

static inline Vector mesh_position(const Mesh *mesh, int vertex)
{
    return vector_load(mesh_point(mesh, vertex), mesh->space_dimension);
}

/* Of its vertices. */
Box mesh_box(const Mesh *mesh);

static inline int corner_count(fem_shape shape)
{
    return shape == FEM_TRIA ? 3 : shape == FEM_QUAD ? 4 : shape_of(shape)->vertex_count;
}

/* For tables of the cell shapes: from 0 to CELL_SHAPE_COUNT - 1. */
static inline int shape_row(fem_shape shape)
{
    return __builtin_ctz(shape) - __builtin_ctz(FEM_LINE);
}

/* A straight cell. */
typedef struct {
    fem_shape shape;
    int count;
    Vector at[MAX_CORNERS];
} Corners;

static inline Corners mesh_corners(const Mesh *mesh, int cell)
{
    Corners corners; /* clearing all of it would take as long as filling it */
    corners.shape = mesh->shapes[cell];
    corners.count = corner_count(corners.shape);
    for (int k = 0; k < corners.count; k++)
        corners.at[k] = mesh_position(mesh, mesh_vertices_of(mesh, cell)[k]);
    return corners;
}

/* From corner k of a line or a polygon to the next. */
static inline Vector corners_side(const Corners *corners, int k)
{
    return vector_minus(corners->at[k + 1 < corners->count ? k + 1 : 0], corners->at[k]);
}

/* The normal of a polygon at corner k, as long as the Jacobian determinant there. */
static inline Vector corners_normal(const Corners *corners, int k)
{
    return vector_cross(corners_side(corners, k ? k - 1 : corners->count - 1), corners_side(corners, k));
}

/* The map of a straight cell: the sum of terms[i + 2 j + 4 k] x^i y^j z^k, for i, j and k of 0 or 1. On a
 * pyramid x y is divided by 1 - z. */
typedef struct {
    fem_shape shape;
    Vector terms[MAX_CORNERS];
} StraightMap;

/* Where a map takes a point, and its derivatives there along the reference axes. */
typedef struct {
    Vector at, tangents[3];
} MapJet;

StraightMap straight_map(const Corners *corners);
MapJet straight_map_jet(const StraightMap *map, const double point[3]);
/* Where the cell's map takes a reference point. */
Vector corners_map(const Corners *corners, const double point[3]);
/* det J at the corners of a cell that fills its space. Returns how many there are: a simplex needs only its
 * first, and a pyramid's apex has no single value. */
int corners_determinants(const Corners *corners, double determinants[MAX_CORNERS]);
/* Measured along the axis on which it is longest. */
double corners_shortest_edge(const Corners *corners);
/* How far a point may lie from where a simpler cell would have it, for the cell to count as that one. */
double corners_tolerance(const Corners *corners);

/* Spreads a displacement t (1 - t) psi(t) of an edge over its cell, leaving the other edges in place: a
 * reference point moves by the returned factor times psi(*t). Polynomials keep their degree, and cells that
 * share a face agree on it. */
double edge_blend(fem_shape shape, int edge, const double point[3], double *t);

#endif
