/* Refuses cells without a proper shape, and turns the others so that their Jacobians are positive. */
#include "mesh/builder/stages.h"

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

static inline Verdict judge(const Mesh *mesh, int cell)
{
    const int *vertices = mesh_vertices_of(mesh, cell);
    fem_shape shape = mesh->shapes[cell];
    for (int k = 1; k < corner_count(shape); k++)
        for (int earlier = 0; earlier < k; earlier++)
            if (vertices[earlier] == vertices[k])
                return REPEATED_VERTEX;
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

/* Among a polygon's interior nodes, which come row by row. */
static int interior_index(fem_shape shape, int degree, int column, int row)
{
    return shape == FEM_QUAD ? row * (degree - 1) + column
                             : row * (degree - 2) - row * (row - 1) / 2 + column;
}

/* After the vertices, the nodes round the rim run backwards and those inside are transposed. */
static void mirror_inner_nodes(fem_shape shape, int degree, int size, double *nodes)
{
    int corners = corner_count(shape), interior = shape == FEM_LINE ? degree + 1 : corners * degree;
    for (int a = corners, b = interior - 1; a < b; a++, b--)
        swap_nodes(nodes, size, a, b);
    for (int row = 0; shape != FEM_LINE && row < degree - 1; row++)
        for (int column = 0; column < row && (shape == FEM_QUAD || column + row < degree - 2); column++)
            swap_nodes(nodes, size, interior + interior_index(shape, degree, column, row),
                       interior + interior_index(shape, degree, row, column));
}

/* Exchanges a polygon's reference axes, or a line's ends. */
static void turn(const Build *build, int cell)
{
    const Mesh *mesh = build->mesh;
    fem_shape shape = mesh->shapes[cell];
    int *vertices = build->cell_vertices + (size_t)cell * mesh->stride;
    int a = shape == FEM_LINE ? 0 : 1, b = corner_count(shape) - 1, vertex = vertices[a];
    vertices[a] = vertices[b];
    vertices[b] = vertex;
    if (mesh_degree(mesh, cell) == 1)
        return;
    double *nodes = build->nodes + mesh->node_start[cell];
    swap_nodes(nodes, mesh->space_dimension, a, b);
    mirror_inner_nodes(shape, mesh->degrees[cell], mesh->space_dimension, nodes);
}

bool build_orientation(Build *build, Error *error)
{
    static const char *const FAULTS[] = {
        [REPEATED_VERTEX] = "has the same vertex twice",
        [FLAT] = "is flat: its vertices coincide or lie on one line",
        [NOT_CONVEX] = "is not convex\nlist its vertices in order round it, or split it into triangles"};
    const Mesh *mesh = build->mesh;
    int faulty = mesh->cell_count;
#pragma omp parallel for reduction(min : faulty) if (mesh->cell_count > THREADED_CELLS)
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        Verdict verdict = judge(mesh, cell);
        if (verdict > BACKWARD && cell < faulty)
            faulty = cell;
        if (verdict == BACKWARD && mesh->dimension == mesh->space_dimension)
            turn(build, cell);
    }
    return faulty == mesh->cell_count ||
           FAIL(error, STATUS_BAD_INPUT, "%s of %s %s", mesh_cell_name(mesh, faulty).text, mesh->name,
                FAULTS[judge(mesh, faulty)]);
}
