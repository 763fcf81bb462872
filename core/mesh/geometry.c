#include "mesh/geometry.h"
#include "base/limits.h"
#include "mesh/part.h"
#include "mesh/vectors.h"
#include "reference/nodes.h"
#include <string.h>

static bool follows_an_axis(Vector side, double tolerance)
{
    return (fabs(side.x[0]) > tolerance) + (fabs(side.x[1]) > tolerance) + (fabs(side.x[2]) > tolerance) <= 1;
}

unsigned mesh_shapes(const Mesh *mesh)
{
    unsigned shapes = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        shapes |= mesh->shapes[cell];
    return shapes;
}

unsigned mesh_cell_traits(const Mesh *mesh, int cell)
{
    if (mesh_degree(mesh, cell) > 1)
        return FEM_CURVED;
    if (mesh->shapes[cell] & (FEM_TRIA | FEM_TET))
        return FEM_AFFINE;
    Corners corners = mesh_corners(mesh, cell);
    StraightMap map = straight_map(&corners);
    double tolerance = corners_tolerance(&corners);
    bool box = shape_of(corners.shape)->tensor;
    for (int term = 1; term < 1 << mesh->dimension; term++) {
        bool linear = (term & (term - 1)) == 0;
        if (!linear && vector_max_norm(map.terms[term]) > tolerance)
            return 0;
        box = box && follows_an_axis(map.terms[term], tolerance);
    }
    return FEM_AFFINE | (box ? FEM_BOX : 0);
}

void mesh_cell_nodes(const Mesh *mesh, int cell, double *nodes)
{
    int degree = mesh_degree(mesh, cell), dimension = mesh->space_dimension;
    if (degree > 1) {
        size_t count = (size_t)polynomial_count(mesh->shapes[cell], degree);
        memcpy(nodes, mesh->nodes + mesh->node_start[cell], count * dimension * sizeof *nodes);
        return;
    }
    for (int k = 0; k < corner_count(mesh->shapes[cell]); k++, nodes += dimension)
        vector_store(mesh_position(mesh, mesh_vertices_of(mesh, cell)[k]), dimension, nodes);
}

void mesh_cell_point(const Mesh *mesh, int cell, const double point[3], double position[3])
{
    if (mesh_degree(mesh, cell) == 1) {
        Corners corners = mesh_corners(mesh, cell);
        vector_store(corners_map(&corners, point), 3, position);
        return;
    }
    SCRATCH(scratch);
    fem_shape shape = mesh->shapes[cell];
    int degree = mesh_degree(mesh, cell), count = polynomial_count(shape, degree),
        size = mesh->space_dimension;
    const double *weights = nodes_tabulate(scratch, shape, degree, NULL, 0, 1, point);
    const double *nodes = mesh->nodes + mesh->node_start[cell];
    Vector sum = {{0}};
    for (int k = 0; k < count; k++)
        sum = vector_add(sum, weights[k], vector_load(nodes + (size_t)k * size, size));
    vector_store(sum, 3, position);
}

static inline double squared_distance(const Mesh *mesh, int a, int b)
{
    Vector between = vector_minus(mesh_position(mesh, a), mesh_position(mesh, b));
    return vector_dot(between, between);
}

/* Cells share their edges, which are all that a triangle or a tetrahedron has between its vertices. */
double mesh_size(const Mesh *mesh)
{
    enum { THREADED_CELLS = 100000 };
    double longest = 0;
#pragma omp parallel for reduction(max : longest) if (mesh->cell_count > THREADED_CELLS)
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->shapes[cell] & (FEM_TRIA | FEM_TET))
            continue;
        const int *vertices = mesh_vertices_of(mesh, cell);
        for (int k = corner_count(mesh->shapes[cell]); k-- > 1;)
            for (int other = 0; other < k; other++)
                longest = greater(longest, squared_distance(mesh, vertices[k], vertices[other]));
    }
#pragma omp parallel for reduction(max : longest) if (mesh->cell_count > THREADED_CELLS)
    for (size_t edge = 0; edge < (size_t)mesh->edge_count; edge++) {
        const int *ends = mesh->edge_vertices + 2 * edge;
        longest = greater(longest, squared_distance(mesh, ends[0], ends[1]));
    }
    return sqrt(longest);
}

Box mesh_box(const Mesh *mesh)
{
    if (mesh_is_partial(mesh))
        return (Box){vector_load(mesh->part->low, 3), vector_load(mesh->part->high, 3)};
    Box box = EMPTY_BOX;
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
        box_include(&box, mesh_position(mesh, vertex));
    return box;
}

bool mesh_is_flat(const Mesh *mesh)
{
    if (mesh->dimension == 3)
        return true;
    SCRATCH(scratch);
    Corners first = mesh_corners(mesh, 0);
    Vector axis = mesh->dimension == 1 ? corners_side(&first, 0) : corners_normal(&first, 0);
    double tolerance = 1e-9 * box_extent(mesh_box(mesh)) * vector_length(axis);
    double *nodes = NEW(scratch, 3 * polynomial_count(FEM_QUAD, MAX_ORDER), double);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        mesh_cell_nodes(mesh, cell, nodes);
        for (int k = 0; k < polynomial_count(mesh->shapes[cell], mesh_degree(mesh, cell)); k++) {
            Vector offset = vector_minus(
                vector_load(nodes + k * mesh->space_dimension, mesh->space_dimension), first.at[0]);
            if ((mesh->dimension == 1 ? vector_length(vector_cross(offset, axis))
                                      : fabs(vector_dot(offset, axis))) > tolerance)
                return false;
        }
    }
    return true;
}

Mesh *mesh_straighten(Arena *arena, const Mesh *mesh)
{
    Mesh *straight = COPY(arena, mesh, 1, Mesh);
    straight->degrees = NULL;
    straight->node_start = NULL;
    straight->nodes = NULL;
    return straight;
}

double *mesh_reserve_nodes(Arena *arena, Mesh *mesh, const uint8_t *degrees)
{
    size_t *starts = NEW(arena, mesh->cell_count + 1, size_t);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        size_t count = degrees[cell] > 1 ? (size_t)polynomial_count(mesh->shapes[cell], degrees[cell]) : 0;
        starts[cell + 1] = starts[cell] + count * mesh->space_dimension;
    }
    if (starts[mesh->cell_count] == 0) {
        arena_release(arena, starts);
        return NULL;
    }
    double *nodes = NEW(arena, starts[mesh->cell_count], double);
    mesh->degrees = COPY(arena, degrees, mesh->cell_count, uint8_t);
    mesh->node_start = starts;
    mesh->nodes = nodes;
    return nodes;
}

/* From the point at t on a chord to the point at t on its arc about the origin. */
static Vector chord_to_arc(Vector start, Vector end, double t)
{
    double angle = atan2(vector_cross(start, end).x[2], vector_dot(start, end));
    Vector from_start = vector_scale(sin((1 - t) * angle) / sin(angle) - (1 - t), start);
    return vector_add(from_start, sin(t * angle) / sin(angle) - t, end);
}

static bool is_boundary(const Mesh *mesh, int facet)
{
    int low = 0, high = mesh->boundary_count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        *(mesh->boundary_facets[middle] <= facet ? &low : &high) = middle;
    }
    return mesh->boundary_facets[low] == facet;
}

/* The blend is smooth throughout the cell, which high orders need to keep their rate. */
static Vector rim_cell_point(const Mesh *mesh, int cell, const Corners *corners, const double point[3])
{
    Vector at = corners_map(corners, point);
    for (int k = 0; k < corners->count; k++) {
        double t = 0, blend = edge_blend(mesh->shapes[cell], k, point, &t);
        if (blend <= ROUND_OFF || !is_boundary(mesh, mesh_facets_of(mesh, cell)[k]))
            continue;
        const int *ends = shape_of(corners->shape)->edges[k].vertices;
        Vector bulge = chord_to_arc(corners->at[ends[0]], corners->at[ends[1]], t);
        at = vector_add(at, blend / (t * (1 - t)), bulge);
    }
    return at;
}

static void curve_rim_cell(const Mesh *mesh, int cell, const double *points, double *nodes)
{
    Corners corners = mesh_corners(mesh, cell);
    int count = polynomial_count(mesh->shapes[cell], mesh->degrees[cell]);
    for (int k = 0; k < count; k++, points += 3, nodes += mesh->space_dimension)
        vector_store(k < corners.count ? corners.at[k] : rim_cell_point(mesh, cell, &corners, points),
                     mesh->space_dimension, nodes);
}

const Mesh *mesh_follow_circle(Arena *arena, const Mesh *mesh, const uint8_t *orders)
{
    if (mesh->circle_radius == 0)
        return mesh;
    SCRATCH(scratch);
    uint8_t *degrees = memset(NEW(scratch, mesh->cell_count, uint8_t), 1, (size_t)mesh->cell_count);
    for (int i = 0; i < mesh->boundary_count; i++) {
        int cell = mesh->facet_cells[2 * (size_t)mesh->boundary_facets[i]];
        degrees[cell] = orders[cell] > 1 ? orders[cell] : 1;
    }
    Mesh *curved = mesh_straighten(arena, mesh);
    double *nodes = mesh_reserve_nodes(arena, curved, degrees);
    if (!nodes)
        return curved;
    const double *points[FEM_QUAD + 1][MAX_ORDER + 1] = {{NULL}};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (degrees[cell] == 1)
            continue;
        const double **own = &points[mesh->shapes[cell]][degrees[cell]];
        if (!*own)
            *own = nodes_create(scratch, mesh->shapes[cell], degrees[cell]);
        curve_rim_cell(curved, cell, *own, nodes + curved->node_start[cell]);
    }
    return curved;
}
