#include "mesh/summary.h"
#include "base/limits.h"
#include "mesh/folds.h"
#include "mesh/geometry.h"
#include "mesh/measure.h"
#include "mesh/vectors.h"

/* The measure of a cell that fills its space is that of a polynomial; a surface's is not. */
enum { EXTRA_DEGREE_IN_SPACE = 12 };
enum { CELLS_PER_RUN = 16384 };

static void widen(Range *range, double value)
{
    *range = (Range){lesser(range->least, value), greater(range->greatest, value)};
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

/* The volume of a solid with equal edges, over an edge times its largest face. */
static double regular_fullness(fem_shape shape)
{
    return shape == FEM_TET       ? sqrt(6) / 9
           : shape == FEM_PRISM   ? sqrt(3) / 4
           : shape == FEM_PYRAMID ? sqrt(2) / 6
                                  : 1;
}

/* A face of a straight solid. Its centre and mean normal give the exact volume even if it is warped. */
typedef struct {
    Vector centre, normal;
    double area;
    unsigned vertex_bits;
} Face;

static Face face_of(const Corners *corners, const Entity *entity)
{
    const int *ring = entity->vertices;
    Face face = {0};
    for (int k = 0; k < entity->vertex_count; k++) {
        face.centre = vector_add(face.centre, 1. / entity->vertex_count,
                                 vector_minus(corners->at[ring[k]], corners->at[0]));
        face.vertex_bits |= 1U << ring[k];
    }
    Vector twice =
        vector_cross(vector_minus(corners->at[ring[2]], corners->at[ring[0]]),
                     vector_minus(corners->at[ring[3 % entity->vertex_count]], corners->at[ring[1]]));
    face.area = vector_length(twice) / 2;
    face.normal = vector_scale(0.5 / face.area, twice);
    return face;
}

/* The same for a solid, whose angles are those between its faces. Its aspect ratio is the longest edge over
 * the height above its largest face, or over its shortest edge if that is worse. */
static double rate_solid(const Mesh *mesh, int cell, Tally *tally)
{
    Corners corners = mesh_corners(mesh, cell);
    const Shape *shape = shape_of(corners.shape);
    Range squares = EMPTY_TALLY.squared_length;
    for (const Entity *edge = shape->edges; edge < shape->edges + shape->edge_count; edge++) {
        Vector along = vector_minus(corners.at[edge->vertices[1]], corners.at[edge->vertices[0]]);
        widen(&squares, vector_dot(along, along));
    }
    join_ranges(&tally->squared_length, squares);
    Face faces[MAX_FACETS];
    double volume = 0, largest = 0;
    for (int k = 0; k < shape->face_count; k++) {
        faces[k] = face_of(&corners, &shape->faces[k]);
        volume += faces[k].area * vector_dot(faces[k].centre, faces[k].normal) / 3;
        largest = greater(largest, faces[k].area);
        for (int other = 0; other < k; other++) {
            unsigned shared = faces[k].vertex_bits & faces[other].vertex_bits;
            double cosine = -vector_dot(faces[k].normal, faces[other].normal);
            if (shared & (shared - 1))
                widen(&tally->squared_cosine, cosine * fabs(cosine));
        }
    }
    double per_length =
        greater(regular_fullness(corners.shape) * largest / fabs(volume), 1 / sqrt(squares.least));
    tally->aspect_ratio = greater(tally->aspect_ratio, sqrt(squares.greatest) * per_length);
    return volume;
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
        double measure = shape & SOLID_SHAPES ? rate_solid(mesh, cell, &tally)
                         : shape == FEM_TRIA  ? rate_cell(mesh, cell, 3, &tally)
                         : shape == FEM_QUAD  ? rate_cell(mesh, cell, 4, &tally)
                                              : rate_cell(mesh, cell, 2, &tally);
        tally.measure += is_plain(mesh, cell) ? measure : 0;
    }
    return tally;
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
        *piece_count = mesh_find_pieces(mesh, parents);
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
    MeasureRule rules[CELL_SHAPE_COUNT][MAX_ORDER + 1] = {0};
    int extra = mesh->dimension < mesh->space_dimension ? EXTRA_DEGREE_IN_SPACE : 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        fem_shape shape = mesh->shapes[cell];
        int degree = mesh_degree(mesh, cell);
        summary->shape_counts[shape_row(shape)]++;
        summary->curved_count += degree > 1;
        summary->degree = degree > summary->degree ? degree : summary->degree;
        if (is_plain(mesh, cell))
            continue;
        MeasureRule *rule = &rules[shape_row(shape)][degree];
        if (!rule->slopes)
            *rule = measure_rule_create(scratch, shape, degree,
                                        (shape & SOLID_SHAPES ? 3 : 2) * degree - 1 + extra);
        summary->measure += cell_measure(mesh, cell, rule);
    }
}

static double degrees_of(double squared_cosine)
{
    return acos(copysign(sqrt(lesser(fabs(squared_cosine), 1)), squared_cosine)) * 180 / M_PI;
}

static void include_entity(Box *box, const Mesh *mesh, int dimension, int entity)
{
    if (dimension < 2) {
        for (int k = 0; k <= dimension; k++)
            box_include(
                box, mesh_position(mesh, dimension ? mesh->edge_vertices[2 * (size_t)entity + k] : entity));
        return;
    }
    int cell = mesh->facet_cells[2 * (size_t)entity];
    const Entity *face =
        shape_entity(mesh->shapes[cell], (fem_entity){2, mesh_local_facet(mesh, cell, entity)});
    for (int k = 0; k < face->vertex_count; k++)
        box_include(box, mesh_position(mesh, mesh_vertices_of(mesh, cell)[face->vertices[k]]));
}

/* The rounding keeps a flat face flat. */
static const Range *boxes_of_groups(Arena *arena, const Mesh *mesh, double extent)
{
    Range *ranges = NEW(arena, 3 * mesh->group_count, Range);
    double unit = pow(10, floor(log10(extent)) - 8);
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        Box box = EMPTY_BOX;
        for (int k = 0; group->dimension < mesh->dimension && k < group->count; k++)
            include_entity(&box, mesh, group->dimension, group->entities[k]);
        for (int axis = 0; axis < 3; axis++)
            ranges[3 * i + axis] = (Range){unit * round(box.low.x[axis] / unit) + 0.0,
                                           unit * round(box.high.x[axis] / unit) + 0.0};
    }
    return ranges;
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
    for (size_t i = 0; mesh->degrees && i < mesh->node_start[mesh->cell_count];
         i += (size_t)mesh->space_dimension)
        box_include(&box, vector_load(mesh->nodes + i, mesh->space_dimension));
    for (int axis = 0; axis < 3; axis++)
        summary.box[axis] = (Range){box.low.x[axis], box.high.x[axis]};
    count_cells(mesh, &summary);
    if (mesh->dimension > 1)
        summary.angle =
            (Range){degrees_of(tally.squared_cosine.greatest), degrees_of(tally.squared_cosine.least)};
    int *sizes = NEW(arena, mesh->group_count, int);
    for (int i = 0; i < mesh->group_count; i++)
        sizes[i] = mesh->groups[i].count;
    summary.group_sizes = sizes;
    summary.group_boxes = boxes_of_groups(arena, mesh, box_extent(box));
    Error fold; /* which the ratio tells of */
    mesh_check_folds(mesh, &summary.jacobian_ratio, &fold);
    return summary;
}
