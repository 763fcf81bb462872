/* Refuses cells without a proper shape, and turns the others so that their Jacobians are positive. */
#include "base/limits.h"
#include "mesh/builder/stages.h"
#include "mesh/measure.h"
#include "reference/nodes.h"

/* Exact for the volume of a cell of degree 2. Any rule gives the sign of a cell that does not fold. */
enum { VOLUME_RULE_DEGREE = 5 };

/* What is needed for the cells of one shape and degree. */
typedef struct {
    int node_count;
    const int *mirrored; /* [node]: the one with which it changes places when the cell is turned */
    MeasureRule volume;  /* for a curved solid */
} Kind;

typedef Kind Kinds[CELL_SHAPE_COUNT][MAX_ORDER + 1];

typedef enum { FORWARD, BACKWARD, REPEATED_VERTEX, FLAT, NOT_CONVEX } Verdict;

static Verdict judge_line(const Corners *line)
{
    Vector along = corners_side(line, 0);
    if (vector_max_norm(along) <= ROUND_OFF * vector_max_norm(line->at[0]))
        return FLAT;
    return along.x[0] > 0 ? FORWARD : BACKWARD;
}

/* Whether two sides that start near a point are parallel, as far as its coordinates can tell. */
static inline bool parallel(Vector a, Vector b, Vector point)
{
    double length = vector_max_norm(a) + vector_max_norm(b);
    return vector_max_norm(vector_cross(a, b)) <= ROUND_OFF * (vector_max_norm(point) + length) * length;
}

static Verdict judge_triangle(const Mesh *mesh, const int *vertices)
{
    Vector start = mesh_position(mesh, vertices[0]);
    Vector a = vector_minus(mesh_position(mesh, vertices[1]), start);
    Vector b = vector_minus(mesh_position(mesh, vertices[2]), start);
    return parallel(a, b, start) ? FLAT : vector_cross(a, b).x[2] > 0 ? FORWARD : BACKWARD;
}

static Verdict judge_quadrilateral(const Corners *quad)
{
    Vector normal = vector_add(corners_normal(quad, 0), 1, corners_normal(quad, 2));
    int straight = 0, reflex = 0;
    for (int k = 0; k < 4; k++) {
        straight += parallel(corners_side(quad, k), corners_side(quad, (k + 3) % 4), quad->at[k]);
        reflex += vector_dot(corners_normal(quad, k), normal) <= 0;
    }
    if (straight || reflex)
        return straight == 4 ? FLAT : NOT_CONVEX;
    return normal.x[2] > 0 ? FORWARD : BACKWARD;
}

/* By the area inside the nodes of its edges: a thin curved cell may run against its own vertices. Whether it
 * folds is for the fold test to say. */
static Verdict judge_curved_polygon(const Mesh *mesh, int cell)
{
    int count = corner_count(mesh->shapes[cell]), degree = mesh->degrees[cell], size = mesh->space_dimension;
    const double *nodes = mesh->nodes + mesh->node_start[cell];
    Vector start = vector_load(nodes, size), previous = {{0}}, area = {{0}};
    Box box = EMPTY_BOX;
    for (int edge = 0; edge < count; edge++)
        for (int i = 0; i < degree; i++) {
            int node = i == 0 ? edge : count + edge * (degree - 1) + i - 1;
            Vector at = vector_load(nodes + (size_t)node * size, size), next = vector_minus(at, start);
            box_include(&box, at);
            area = vector_add(area, 1, vector_cross(previous, next));
            previous = next;
        }
    if (vector_max_norm(area) <= box_round_off(box) * box_extent(box))
        return FLAT;
    return area.x[2] > 0 ? FORWARD : BACKWARD;
}

/* The volume that the round-off of the corners' coordinates could make or take. */
static double uncertain_volume(const Corners *corners)
{
    Box box = EMPTY_BOX;
    for (int k = 0; k < corners->count; k++)
        box_include(&box, corners->at[k]);
    Vector sides = vector_minus(box.high, box.low);
    return box_round_off(box) * vector_dot(sides, (Vector){{sides.x[1], sides.x[2], sides.x[0]}});
}

/* A straight solid must have the same sense at all its corners. Whether it folds between them is for the
 * fold test to say. */
static Verdict judge_straight_solid(const Corners *corners)
{
    double determinants[MAX_CORNERS], zero = uncertain_volume(corners);
    int count = corners_determinants(corners, determinants), positive = 0, negative = 0;
    for (int k = 0; k < count; k++) {
        positive += determinants[k] > zero;
        negative += determinants[k] < -zero;
    }
    return positive == count     ? FORWARD
           : negative == count   ? BACKWARD
           : positive + negative ? NOT_CONVEX
                                 : FLAT;
}

/* The same verdict for most tetrahedra, with a cruder bound in place of uncertain_volume. Else FLAT. */
static Verdict judge_plain_tetrahedron(const Mesh *mesh, const int *vertices)
{
    Vector start = vector_load(mesh_point(mesh, vertices[0]), 3), sides[3];
    double reach = 0;
    for (int k = 0; k < 3; k++) {
        sides[k] = vector_minus(vector_load(mesh_point(mesh, vertices[k + 1]), 3), start);
        reach = greater(reach, vector_max_norm(sides[k]));
    }
    double volume = vector_triple(sides[0], sides[1], sides[2]);
    if (fabs(volume) <= 16 * ROUND_OFF * (vector_max_norm(start) + reach) * reach * reach)
        return FLAT;
    return volume > 0 ? FORWARD : BACKWARD;
}

static Verdict judge_solid(const Mesh *mesh, int cell, const Kind *kind)
{
    Corners corners = mesh_corners(mesh, cell);
    if (mesh_degree(mesh, cell) == 1)
        return judge_straight_solid(&corners);
    double volume = cell_measure(mesh, cell, &kind->volume);
    return fabs(volume) <= uncertain_volume(&corners) ? FLAT : volume > 0 ? FORWARD : BACKWARD;
}

static inline Verdict judge(const Mesh *mesh, int cell, const Kind *kind)
{
    const int *vertices = mesh_vertices_of(mesh, cell);
    fem_shape shape = mesh->shapes[cell];
    Verdict plain =
        shape == FEM_TET && mesh_degree(mesh, cell) == 1 ? judge_plain_tetrahedron(mesh, vertices) : FLAT;
    if (plain != FLAT)
        return plain;
    for (int k = 1, count = corner_count(shape); k < count; k++)
        for (int earlier = 0; earlier < k; earlier++)
            if (vertices[earlier] == vertices[k])
                return REPEATED_VERTEX;
    if (shape & SOLID_SHAPES)
        return judge_solid(mesh, cell, kind);
    if (shape != FEM_LINE && mesh_degree(mesh, cell) > 1)
        return judge_curved_polygon(mesh, cell);
    if (shape == FEM_TRIA)
        return judge_triangle(mesh, vertices);
    Corners corners = mesh_corners(mesh, cell);
    return shape == FEM_LINE ? judge_line(&corners) : judge_quadrilateral(&corners);
}

static void swap_nodes(double *nodes, int size, int a, int b)
{
    Vector first = vector_load(nodes + (size_t)a * size, size);
    vector_store(vector_load(nodes + (size_t)b * size, size), size, nodes + (size_t)a * size);
    vector_store(first, size, nodes + (size_t)b * size);
}

/* Turning exchanges a line's ends, and the first two reference axes of any other cell. */
static const int *mirrored_nodes(Arena *arena, fem_shape shape, int degree)
{
    int count = polynomial_count(shape, degree), *mirrored = NEW(arena, count, int);
    const double *nodes = nodes_create(arena, shape, degree);
    for (int node = 0; node < count; node++) {
        const double *own = nodes + 3 * (size_t)node;
        Vector image = shape == FEM_LINE ? (Vector){{1 - own[0]}} : (Vector){{own[1], own[0], own[2]}};
        while (vector_max_norm(vector_minus(vector_load(nodes + 3 * (size_t)mirrored[node], 3), image)) >
               1e-9)
            mirrored[node]++;
    }
    return mirrored;
}

static inline Kind *kind_of(Kinds kinds, const Mesh *mesh, int cell)
{
    return &kinds[shape_row(mesh->shapes[cell])][mesh_degree(mesh, cell)];
}

static void prepare_kinds(Arena *arena, const Mesh *mesh, Kinds kinds)
{
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        Kind *kind = kind_of(kinds, mesh, cell);
        if (kind->mirrored)
            continue;
        fem_shape shape = mesh->shapes[cell];
        int degree = mesh_degree(mesh, cell);
        kind->node_count = polynomial_count(shape, degree);
        kind->mirrored = mirrored_nodes(arena, shape, degree);
        if ((shape & SOLID_SHAPES) && degree > 1)
            kind->volume = measure_rule_create(arena, shape, degree, VOLUME_RULE_DEGREE);
    }
}

static void turn(const Build *build, int cell, const Kind *kind)
{
    const Mesh *mesh = build->mesh;
    int *vertices = build->cell_vertices + (size_t)cell * mesh->stride;
    for (int node = 0; node < kind->node_count; node++) {
        int other = kind->mirrored[node];
        if (other >= node)
            continue;
        if (node < corner_count(mesh->shapes[cell])) {
            int vertex = vertices[node];
            vertices[node] = vertices[other];
            vertices[other] = vertex;
        }
        if (mesh_degree(mesh, cell) > 1)
            swap_nodes(build->nodes + mesh->node_start[cell], mesh->space_dimension, node, other);
    }
}

static const char *fault_text(Verdict verdict, bool solid)
{
    if (verdict == REPEATED_VERTEX)
        return solid
                   ? "has the same vertex twice\nlist a collapsed cell as the prism, pyramid or tetrahedron "
                     "that it is"
                   : "has the same vertex twice";
    if (verdict == FLAT)
        return solid ? "is flat: its vertices lie in one plane\nmove them apart, or mesh that part again"
                     : "is flat: its vertices coincide or lie on one line";
    return solid ? "is flat or inside out at a corner\nlist its vertices in Gmsh's order, or mesh that part "
                   "again"
                 : "is not convex\nlist its vertices in order round it, or split it into triangles";
}

bool build_orientation(Build *build, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = build->mesh;
    Kinds kinds = {0};
    prepare_kinds(scratch, mesh, kinds);
    int faulty = mesh->cell_count;
#pragma omp parallel for reduction(min : faulty) if (mesh->cell_count > THREADED_CELLS)
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const Kind *kind = kind_of(kinds, mesh, cell);
        Verdict verdict = judge(mesh, cell, kind);
        if (verdict > BACKWARD && cell < faulty)
            faulty = cell;
        if (verdict == BACKWARD && mesh->dimension == mesh->space_dimension)
            turn(build, cell, kind);
    }
    return faulty == mesh->cell_count ||
           FAIL(error, STATUS_BAD_INPUT, "%s of %s %s", mesh_cell_name(mesh, faulty).text, mesh->name,
                fault_text(judge(mesh, faulty, kind_of(kinds, mesh, faulty)), mesh->dimension == 3));
}
