/* Argyris: quintics, fixed by value, gradient and Hessian at the vertices and by the normal derivative at the
 * middle of each edge. */
#include <femrun/element.h>

enum { PER_VERTEX = 6, FIRST_EDGE_DOF = 18, DOFS = 21 };

static void define(const fem_cell_kind *cell, fem_definition *element)
{
    fem_span_polynomials(element, cell->order);
    for (int i = 0; i < 3; i++)
        fem_add_derivatives(element, fem_vertex(i), 2);
    for (int i = 0; i < 3; i++)
        fem_add_dof(element, fem_edge(i), fem_normal_derivative(0.5));
}

/* Column j of T writes reference DOF j in terms of the physical ones (Kirby, "A general approach to
 * transforming finite elements"). The functions below each add a multiple of one quantity to a column. */
typedef struct {
    double *entries;
    int stride;
    const double *sizes;
} Column;

typedef struct {
    double x, y;
} Vector;

static void add(Column column, int dof, double weight)
{
    column.entries[dof * column.stride] += weight;
}

static void add_derivative(Column column, int vertex, double weight, Vector a)
{
    weight /= column.sizes[vertex];
    add(column, PER_VERTEX * vertex + 1, weight * a.x);
    add(column, PER_VERTEX * vertex + 2, weight * a.y);
}

static void add_second_derivative(Column column, int vertex, double weight, Vector a, Vector b)
{
    weight /= column.sizes[vertex] * column.sizes[vertex];
    add(column, PER_VERTEX * vertex + 3, weight * a.x * b.x);
    add(column, PER_VERTEX * vertex + 4, weight * (a.x * b.y + a.y * b.x));
    add(column, PER_VERTEX * vertex + 5, weight * a.y * b.y);
}

/* The mapped reference normal has a part along the edge. There u is a quintic in t, known from its ends:
 * u'(1/2) = 15/8 (u(1) - u(0)) - 7/16 (u'(1) + u'(0)) + 1/32 (u''(1) - u''(0)). */
static void add_edge_derivative(Column column, int edge, Vector tangent, Vector along)
{
    double squared_length = tangent.x * tangent.x + tangent.y * tangent.y;
    double tangential = (along.x * tangent.x + along.y * tangent.y) / squared_length;
    add(column, FIRST_EDGE_DOF + edge, (along.x * tangent.y - along.y * tangent.x) / squared_length);
    for (int end = 0; end < 2; end++) {
        int vertex = (edge + end) % 3;
        double sign = end ? 1 : -1;
        add(column, PER_VERTEX * vertex, sign * tangential * 15 / 8);
        add_derivative(column, vertex, -tangential * 7 / 16, tangent);
        add_second_derivative(column, vertex, sign * tangential / 32, tangent, tangent);
    }
}

static void transform_cell(const double *corners, const double *sizes, int stride, double *matrix)
{
    Vector s = {corners[3] - corners[0], corners[4] - corners[1]};
    Vector t = {corners[6] - corners[0], corners[7] - corners[1]};
    const Vector tangents[3] = {s, {t.x - s.x, t.y - s.y}, {-t.x, -t.y}};
    const Vector mapped_normals[3] = {{-t.x, -t.y}, {s.x + t.x, s.y + t.y}, {-s.x, -s.y}};
    Column columns[DOFS];
    for (int dof = 0; dof < DOFS; dof++)
        columns[dof] = (Column){matrix + dof, stride, sizes};
    for (int i = 0; i < 3; i++) {
        const Column *own = &columns[PER_VERTEX * i];
        add(own[0], PER_VERTEX * i, 1);
        add_derivative(own[1], i, 1, s);
        add_derivative(own[2], i, 1, t);
        add_second_derivative(own[3], i, 1, s, s);
        add_second_derivative(own[4], i, 1, s, t);
        add_second_derivative(own[5], i, 1, t, t);
        add_edge_derivative(columns[FIRST_EDGE_DOF + i], i, tangents[i], mapped_normals[i]);
    }
}

static void transform(const fem_transformation *task)
{
    for (size_t cell = 0; cell < (size_t)task->cell_count; cell++)
        transform_cell(task->vertices + 9 * cell, task->vertex_sizes + 3 * cell, task->stride,
                       task->matrices + cell * DOFS * task->stride);
}

FEM_ELEMENT(.name = "argyris", .summary = "quintics with continuous gradients", .shape = FEM_TRIA,
            .orders = {5, 5}, .serves = FEM_H1 | FEM_H2, .continuity = FEM_C1, .define = define,
            .transform = transform)
