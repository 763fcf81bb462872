#include "mesh/summary.h"
#include "base/limits.h"
#include "mesh/folds.h"
#include "mesh/geometry.h"
#include "mesh/vectors.h"
#include "reference/nodes.h"
#include "reference/quadrature.h"

/* The measure of a plane cell needs no more than twice its degree; that of a surface is no polynomial. */
enum { EXTRA_DEGREE_IN_SPACE = 12 };

/* For measuring cells of one shape and degree. */
typedef struct {
    Rule rule;
    const double *table; /* [derivative][point][node] */
    double *nodes;       /* room for a cell's */
} Gauge;

static Gauge create_gauge(Arena *arena, const Mesh *mesh, fem_shape shape, int degree)
{
    bool affine = degree == 1 && shape != FEM_QUAD, flat = mesh->dimension == mesh->space_dimension;
    Rule rule =
        quadrature_rule(arena, shape, affine ? 1 : 2 * degree - 1 + (flat ? 0 : EXTRA_DEGREE_IN_SPACE));
    return (Gauge){rule, nodes_tabulate(arena, shape, degree, NULL, 1, rule.count, rule.points),
                   NEW(arena, polynomial_count(shape, degree) * mesh->space_dimension, double)};
}

static void widen(Range *range, double value)
{
    *range = (Range){lesser(range->least, value), greater(range->greatest, value)};
}

/* Returns the cell's measure, and widens the box to hold its nodes. */
static double measure_cell(const Mesh *mesh, int cell, const Gauge *gauge, Range box[3])
{
    size_t count = (size_t)polynomial_count(mesh->shapes[cell], mesh_degree(mesh, cell));
    int size = mesh->space_dimension;
    mesh_cell_nodes(mesh, cell, gauge->nodes);
    for (size_t node = 0; node < count; node++)
        for (int axis = 0; axis < 3; axis++)
            widen(&box[axis], vector_load(gauge->nodes + node * size, size).x[axis]);
    double measure = 0;
    Vector start = vector_load(gauge->nodes, size);
    for (int point = 0; point < gauge->rule.count; point++) {
        Vector tangents[2] = {0};
        for (int axis = 0; axis < mesh->dimension; axis++) {
            const double *slopes = gauge->table + ((axis + 1) * gauge->rule.count + point) * count;
            for (size_t node = 1; node < count; node++)
                tangents[axis] =
                    vector_add(tangents[axis], slopes[node],
                               vector_minus(vector_load(gauge->nodes + node * size, size), start));
        }
        measure += gauge->rule.weights[point] *
                   vector_length(mesh->dimension == 1 ? tangents[0] : vector_cross(tangents[0], tangents[1]));
    }
    return measure;
}

static void measure_cells(const Mesh *mesh, MeshSummary *summary)
{
    SCRATCH(scratch);
    Gauge gauges[FEM_QUAD + 1][MAX_ORDER + 1] = {0};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        fem_shape shape = mesh->shapes[cell];
        int degree = mesh_degree(mesh, cell);
        if (!gauges[shape][degree].table)
            gauges[shape][degree] = create_gauge(scratch, mesh, shape, degree);
        summary->measure += measure_cell(mesh, cell, &gauges[shape][degree], summary->box);
        summary->line_count += shape == FEM_LINE;
        summary->triangle_count += shape == FEM_TRIA;
        summary->quadrilateral_count += shape == FEM_QUAD;
        summary->curved_count += degree > 1;
        summary->degree = degree > summary->degree ? degree : summary->degree;
    }
}

/* The aspect ratio is the longest edge over the cell's height above it, scaled to 1 for a regular cell. */
static void rate_cell(const Corners *corners, MeshSummary *summary, Range *cosines)
{
    double lengths[MAX_CORNERS], longest = 0, area = 0;
    int count = corners->count;
    for (int k = 0; k < count; k++) {
        lengths[k] = vector_length(corners_side(corners, k));
        widen(&summary->edge_length, lengths[k]);
        longest = greater(longest, lengths[k]);
    }
    if (count == 2)
        return;
    for (int k = 0, before = count - 1; k < count; before = k++) {
        widen(cosines, -vector_dot(corners_side(corners, k), corners_side(corners, before)) /
                           (lengths[k] * lengths[before]));
        area += vector_length(corners_normal(corners, k)) / (count == 3 ? 6 : 4);
    }
    double regular_area = longest * longest * (count == 3 ? sqrt(3) / 4 : 1);
    summary->aspect_ratio = greater(summary->aspect_ratio, regular_area / area);
}

static double degrees_of(double cosine)
{
    return acos(greater(lesser(cosine, 1), -1)) * 180 / M_PI;
}

static int find_root(int *parents, int vertex)
{
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

static int count_pieces(const Mesh *mesh)
{
    SCRATCH(scratch);
    int count = mesh->vertex_count, *parents = NEW(scratch, count, int);
    for (int vertex = 0; vertex < count; vertex++)
        parents[vertex] = vertex;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertices = mesh_vertices_of(mesh, cell);
        for (int k = 1; k < corner_count(mesh->shapes[cell]); k++) {
            int a = find_root(parents, vertices[0]), b = find_root(parents, vertices[k]);
            parents[a < b ? b : a] = a < b ? a : b;
            count -= a != b;
        }
    }
    return count;
}

MeshSummary mesh_summarise(Arena *arena, const Mesh *mesh)
{
    const Range empty = {INFINITY, -INFINITY};
    MeshSummary summary = {.piece_count = count_pieces(mesh),
                           .box = {empty, empty, empty},
                           .edge_length = empty,
                           .aspect_ratio = 1};
    measure_cells(mesh, &summary);
    Range cosines = empty;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        Corners corners = mesh_corners(mesh, cell);
        rate_cell(&corners, &summary, &cosines);
    }
    if (mesh->dimension == 2)
        summary.angle = (Range){degrees_of(cosines.greatest), degrees_of(cosines.least)};
    int *sizes = NEW(arena, mesh->group_count, int);
    for (int i = 0; i < mesh->group_count; i++)
        sizes[i] = mesh->groups[i].count;
    summary.group_sizes = sizes;
    Error fold; /* which the ratio tells of */
    mesh_check_folds(mesh, &summary.jacobian_ratio, &fold);
    return summary;
}
