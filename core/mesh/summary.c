#include "mesh/summary.h"
#include "base/limits.h"
#include "base/sets.h"
#include "mesh/folds.h"
#include "mesh/geometry.h"
#include "mesh/vectors.h"
#include "reference/nodes.h"
#include "reference/quadrature.h"

/* The measure of a plane cell needs no more than twice its degree; that of a surface is no polynomial. */
enum { EXTRA_DEGREE_IN_SPACE = 12 };
enum { CELLS_PER_RUN = 16384 };

/* For measuring cells of one shape and degree. */
typedef struct {
    Rule rule;
    const double *table; /* [derivative][point][node] */
    double *nodes;       /* room for a cell's */
} Gauge;

static Gauge create_gauge(Arena *arena, const Mesh *mesh, fem_shape shape, int degree)
{
    bool flat = mesh->dimension == mesh->space_dimension;
    Rule rule = quadrature_rule(arena, shape, 2 * degree - 1 + (flat ? 0 : EXTRA_DEGREE_IN_SPACE));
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

/* The extremes and the total of some cells. Squares spare a root for each edge and angle. */
typedef struct {
    double measure;
    Range squared_length;
    Range squared_cosine; /* with the cosine's sign */
    double aspect_ratio;
} Tally;

static const Tally EMPTY_TALLY = {0, {INFINITY, -INFINITY}, {INFINITY, -INFINITY}, 1};

static void join_ranges(Range *range, Range other)
{
    *range = (Range){lesser(range->least, other.least), greater(range->greatest, other.greatest)};
}

/* The aspect ratio is the longest edge over the cell's height above it, scaled to 1 for a regular cell.
 * Returns the measure from vertex to vertex. Inlined for each count, so that its loops unroll. */
static inline __attribute__((always_inline)) double rate_cell(const Mesh *mesh, int cell, int count,
                                                              Tally *tally)
{
    const int *vertices = mesh_vertices_of(mesh, cell);
    Vector sides[MAX_CORNERS];
    double squares[MAX_CORNERS], longest = 0, area = 0;
    for (int k = 0; k < count; k++) {
        sides[k] =
            vector_minus(mesh_position(mesh, vertices[(k + 1) % count]), mesh_position(mesh, vertices[k]));
        squares[k] = vector_dot(sides[k], sides[k]);
        widen(&tally->squared_length, squares[k]);
        longest = greater(longest, squares[k]);
    }
    if (count == 2)
        return sqrt(longest);
    for (int k = 0, before = count - 1; k < count; before = k++) {
        double product = -vector_dot(sides[k], sides[before]);
        widen(&tally->squared_cosine, product * fabs(product) / (squares[k] * squares[before]));
        if (count == 4 || k == 0)
            area += vector_length(vector_cross(sides[before], sides[k])) / (count == 3 ? 2 : 4);
    }
    tally->aspect_ratio = greater(tally->aspect_ratio, longest * (count == 3 ? sqrt(3) / 4 : 1) / area);
    return area;
}

/* Whether its vertices alone tell its measure. */
static bool is_plain(const Mesh *mesh, int cell)
{
    return mesh_degree(mesh, cell) == 1 && (mesh->shapes[cell] != FEM_QUAD || mesh->space_dimension == 2);
}

static Tally rate_cells(const Mesh *mesh, int first, int end)
{
    Tally tally = EMPTY_TALLY;
    for (int cell = first; cell < end; cell++) {
        fem_shape shape = mesh->shapes[cell];
        double measure = shape == FEM_TRIA   ? rate_cell(mesh, cell, 3, &tally)
                         : shape == FEM_QUAD ? rate_cell(mesh, cell, 4, &tally)
                                             : rate_cell(mesh, cell, 2, &tally);
        tally.measure += is_plain(mesh, cell) ? measure : 0;
    }
    return tally;
}

/* `parents` has room for each vertex. */
static int count_pieces(const Mesh *mesh, int *parents)
{
    int count = mesh->vertex_count;
    for (int vertex = 0; vertex < count; vertex++)
        parents[vertex] = vertex;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertices = mesh_vertices_of(mesh, cell);
        int root = set_root(parents, vertices[0]);
        for (int k = 1; k < corner_count(mesh->shapes[cell]); k++) {
            int other = set_root(parents, vertices[k]), lower = root < other ? root : other;
            parents[root + other - lower] = lower;
            count -= root != other;
            root = lower;
        }
    }
    return count;
}

/* One thread counts the pieces meanwhile, which cannot be shared out. */
static Tally rate_all_cells(const Mesh *mesh, int *piece_count)
{
    SCRATCH(scratch);
    int run_count = (mesh->cell_count + CELLS_PER_RUN - 1) / CELLS_PER_RUN;
    Tally *tallies = NEW(scratch, run_count, Tally), total = EMPTY_TALLY;
    int *parents = NEW(scratch, mesh->vertex_count, int);
#pragma omp parallel if (run_count > 1)
    {
#pragma omp single nowait
        *piece_count = count_pieces(mesh, parents);
#pragma omp for schedule(dynamic)
        for (int run = 0; run < run_count; run++)
            tallies[run] = rate_cells(mesh, run * CELLS_PER_RUN,
                                      run + 1 < run_count ? (run + 1) * CELLS_PER_RUN : mesh->cell_count);
    }
    for (const Tally *tally = tallies; tally < tallies + run_count; tally++) {
        total.measure += tally->measure;
        join_ranges(&total.squared_length, tally->squared_length);
        join_ranges(&total.squared_cosine, tally->squared_cosine);
        total.aspect_ratio = greater(total.aspect_ratio, tally->aspect_ratio);
    }
    return total;
}

/* Counts the cells, and adds the measures of those that are not plain. */
static void count_cells(const Mesh *mesh, MeshSummary *summary)
{
    SCRATCH(scratch);
    Gauge gauges[FEM_QUAD + 1][MAX_ORDER + 1] = {0};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        fem_shape shape = mesh->shapes[cell];
        int degree = mesh_degree(mesh, cell);
        summary->line_count += shape == FEM_LINE;
        summary->triangle_count += shape == FEM_TRIA;
        summary->quadrilateral_count += shape == FEM_QUAD;
        summary->curved_count += degree > 1;
        summary->degree = degree > summary->degree ? degree : summary->degree;
        if (is_plain(mesh, cell))
            continue;
        if (!gauges[shape][degree].table)
            gauges[shape][degree] = create_gauge(scratch, mesh, shape, degree);
        summary->measure += measure_cell(mesh, cell, &gauges[shape][degree], summary->box);
    }
}

static double degrees_of(double squared_cosine)
{
    return acos(copysign(sqrt(lesser(fabs(squared_cosine), 1)), squared_cosine)) * 180 / M_PI;
}

MeshSummary mesh_summarise(Arena *arena, const Mesh *mesh)
{
    int piece_count = 0;
    Tally tally = rate_all_cells(mesh, &piece_count);
    MeshSummary summary = {
        .piece_count = piece_count,
        .measure = tally.measure,
        .edge_length = {sqrt(tally.squared_length.least), sqrt(tally.squared_length.greatest)},
        .aspect_ratio = tally.aspect_ratio};
    Box box = mesh_box(mesh);
    for (int axis = 0; axis < 3; axis++)
        summary.box[axis] = (Range){box.low.x[axis], box.high.x[axis]};
    count_cells(mesh, &summary);
    if (mesh->dimension == 2)
        summary.angle =
            (Range){degrees_of(tally.squared_cosine.greatest), degrees_of(tally.squared_cosine.least)};
    int *sizes = NEW(arena, mesh->group_count, int);
    for (int i = 0; i < mesh->group_count; i++)
        sizes[i] = mesh->groups[i].count;
    summary.group_sizes = sizes;
    Error fold; /* which the ratio tells of */
    mesh_check_folds(mesh, &summary.jacobian_ratio, &fold);
    return summary;
}
