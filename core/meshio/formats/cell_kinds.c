#include "meshio/formats/cell_kinds.h"
#include "base/limits.h"
#include "reference/polynomials.h"
#include "reference/quadrature.h"
#include <string.h>

enum { GMSH_POINT = 15 };

static const struct {
    fem_shape shape;
    bool incomplete;
    int types[GMSH_MAX_DEGREE]; /* by degree, from 1 */
} GMSH_FAMILIES[] = {
    {FEM_TRIA, false, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}},
    {FEM_QUAD, false, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}},
    {FEM_LINE, false, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
    {FEM_TET, false, {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}},
    {FEM_HEX, false, {5, 12, 92, 93, 94, 95, 96, 97, 98}},
    {FEM_PRISM, false, {6, 13, 90, 91, 106, 107, 108, 109, 110}},
    {FEM_PYRAMID, false, {7, 14, 118, 119, 120, 121, 122, 123, 124}},
    {FEM_TRIA, true, {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
    {FEM_QUAD, true, {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    {FEM_TET, true, {4, 11, 137, 32, 33, 79, 80, 81, 82, 83}},
    {FEM_HEX, true, {5, 17, 99, 100, 101, 102, 103, 104, 105}},
    {FEM_PRISM, true, {6, 18, 111, 112, 113, 114, 115, 116, 117}},
    {FEM_PYRAMID, true, {7, 19, 125, 126, 127, 128, 129, 130, 131}},
};

/* How a format lists the nodes of a shape. It numbers the vertices as femrun does. */
typedef struct {
    NodeOrder order;
    fem_shape shape;
    bool in_rows;         /* the inside of a face or cell comes row by row; otherwise as a smaller one */
    const char *entities; /* the edges, then the faces, each by the vertices that give it its axes */
} Convention;

static const Convention CONVENTIONS[] = {
    {NODES_OF_GMSH, FEM_TRIA, false, "01 12 20"},
    {NODES_OF_GMSH, FEM_QUAD, false, "01 12 23 30"},
    {NODES_OF_GMSH, FEM_TET, false, "01 12 20 30 32 31  021 013 032 312"},
    {NODES_OF_GMSH, FEM_HEX, false, "01 03 04 12 15 23 26 37 45 47 56 67  0321 0154 0473 1265 2376 4567"},
    {NODES_OF_GMSH, FEM_PRISM, false, "01 02 03 12 14 25 34 35 45  021 345 0143 0352 1254"},
    {NODES_OF_GMSH, FEM_PYRAMID, false, "01 03 04 12 14 23 24 34  014 304 124 234 0321"},
    {NODES_OF_VTK, FEM_TRIA, false, "01 12 20"},
    {NODES_OF_VTK, FEM_QUAD, true, "01 12 32 03"},
    {NODES_OF_VTK, FEM_TET, false, "01 12 20 03 13 23  013 231 032 021"},
    {NODES_OF_VTK, FEM_HEX, true, "01 12 32 03 45 56 76 47 04 15 26 37  0374 1265 0154 3267 0123 4567"},
    {NODES_OF_VTK_8, FEM_HEX, true, "01 12 32 03 45 56 76 47 04 15 37 26  0374 1265 0154 3267 0123 4567"},
    {NODES_OF_VTK, FEM_PRISM, true, "01 12 20 34 45 53 03 14 25  012 345 0143 1254 2035"},
    {NODES_OF_VTK, FEM_PYRAMID, false, "01 12 23 30 04 14 24 34  0123 014 124 234 304"},
};

static Convention convention_of(NodeOrder order, fem_shape shape)
{
    for (int i = 0; i < COUNT_OF(CONVENTIONS); i++)
        if (CONVENTIONS[i].order == order && CONVENTIONS[i].shape == shape)
            return CONVENTIONS[i];
    return (Convention){order, shape, true, ""};
}

Entity next_listed_entity(const char **text)
{
    Entity entity = {0};
    for (*text += strspn(*text, " "); **text && **text != ' '; ++*text)
        entity.vertices[entity.vertex_count++] = **text - '0';
    entity.shape = entity.vertex_count == 2 ? FEM_LINE : entity.vertex_count == 3 ? FEM_TRIA : FEM_QUAD;
    return entity;
}

int cell_kind_node_count(CellKind kind)
{
    const Shape *shape = shape_of(kind.shape);
    if (kind.shape == FEM_POINT)
        return 1;
    return kind.incomplete ? shape->vertex_count + shape->edge_count * (kind.degree - 1)
                           : polynomial_count(kind.shape, kind.degree);
}

/* Nodes are placed in steps of a lattice, in a cell that is `size` steps wide. */
typedef double Steps[3];
typedef struct {
    int count;
    Steps *steps;
} Nodes;

static void add_node(Nodes *nodes, double i, double j, double k)
{
    memcpy(nodes->steps[nodes->count++], (double[]){i, j, k}, sizeof *nodes->steps);
}

static void add_cell(Nodes *nodes, Convention convention, int size, bool incomplete);

static void add_inner_rows(Nodes *nodes, fem_shape shape, int size)
{
    int dimension = shape_of(shape)->dimension;
    for (int k = dimension > 2; k < (dimension > 2 ? size : 1); k++)
        for (int j = dimension > 1; j < (dimension > 1 ? size : 1); j++)
            for (int i = 1; i < (shape & (FEM_TRIA | FEM_PRISM) ? size - j : size); i++)
                add_node(nodes, i, j, k);
}

/* Inside Gmsh's prism, a line stands on each node of a triangle. */
static void add_columns(Nodes *nodes, NodeOrder order, int size)
{
    SCRATCH(scratch);
    Nodes base = {.steps = NEW(scratch, polynomial_count(FEM_TRIA, size), Steps)};
    Nodes line = {.steps = NEW(scratch, size, Steps)};
    add_cell(&base, convention_of(order, FEM_TRIA), size - 3, false);
    add_cell(&line, convention_of(order, FEM_LINE), size - 2, false);
    for (int i = 0; i < base.count; i++)
        for (int k = 0; k < line.count; k++)
            add_node(nodes, base.steps[i][0], base.steps[i][1], line.steps[k][0]);
}

static void add_inside(Nodes *nodes, Convention outer, fem_shape shape, int size)
{
    if (outer.in_rows || shape == FEM_LINE) {
        add_inner_rows(nodes, shape, size);
        return;
    }
    int first = nodes->count, shrink = shape == FEM_TET ? 4 : shape_of(shape)->tensor ? 2 : 3;
    if (size < shrink)
        return;
    if (shape == FEM_PRISM)
        add_columns(nodes, outer.order, size);
    else
        add_cell(nodes, convention_of(outer.order, shape), size - shrink, false);
    for (int node = first; node < nodes->count; node++)
        for (int axis = 0; axis < shape_of(shape)->dimension; axis++)
            nodes->steps[node][axis]++;
}

static void add_entity(Nodes *nodes, Convention convention, const Entity *entity, int size)
{
    Embedding embedding = shape_embedding(convention.shape, entity);
    for (int axis = 0; axis < 3; axis++)
        embedding.origin[axis] *= size;
    int first = nodes->count;
    add_inside(nodes, convention, entity->shape, size);
    for (Steps *node = nodes->steps + first; node < nodes->steps + nodes->count; node++)
        embedding_apply(&embedding, (double[]){(*node)[0], (*node)[1], (*node)[2]}, *node);
}

static void add_cell(Nodes *nodes, Convention convention, int size, bool incomplete)
{
    const Shape *shape = shape_of(convention.shape);
    for (int vertex = 0; vertex < (size ? shape->vertex_count : 1); vertex++) {
        const double *corner = shape->vertices[vertex];
        add_node(nodes, size * corner[0], size * corner[1], size * corner[2]);
    }
    for (const char *text = convention.entities; *text;) {
        Entity entity = next_listed_entity(&text);
        if (!incomplete || entity.shape == FEM_LINE)
            add_entity(nodes, convention, &entity, size);
    }
    if (!incomplete && convention.shape != FEM_POINT)
        add_inside(nodes, convention, convention.shape, size);
}

/* The steps along the axes of a simplex become barycentric weights, as in MFEM. Other axes go each by itself.
 */
static void space_by(const double *points, CellKind kind, Steps node)
{
    int joint = kind.shape == FEM_TET ? 3 : kind.shape & (FEM_TRIA | FEM_PRISM) ? 2 : 0, rest = kind.degree;
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        rest -= axis < joint ? (int)node[axis] : 0;
        node[axis] = points[(int)node[axis]];
        sum += axis < joint ? node[axis] : 0;
    }
    for (int axis = 0; axis < joint; axis++)
        node[axis] /= sum + points[rest];
}

double *cell_kind_layout(Arena *arena, CellKind kind)
{
    int size = 3 * cell_kind_node_count(kind);
    double *layout = NEW(arena, size, double);
    add_cell(&(Nodes){.steps = (Steps *)layout}, convention_of(kind.order, kind.shape), kind.degree,
             kind.incomplete);
    double points[MAX_ORDER + 1];
    if (kind.lobatto)
        lobatto_points(kind.degree, points);
    for (int i = 0; i < size; i++)
        if (!kind.lobatto)
            layout[i] /= kind.degree;
        else if (i % 3 == 0)
            space_by(points, kind, layout + i);
    return layout;
}

bool gmsh_kind_of_type(int type, CellKind *kind)
{
    for (int degree = 1; degree <= GMSH_MAX_DEGREE && type != 0; degree++)
        for (int i = 0; i < COUNT_OF(GMSH_FAMILIES); i++)
            if (GMSH_FAMILIES[i].types[degree - 1] == type) {
                *kind = (CellKind){GMSH_FAMILIES[i].shape, degree, GMSH_FAMILIES[i].incomplete,
                                   .order = NODES_OF_GMSH};
                return true;
            }
    *kind = (CellKind){.shape = FEM_POINT, .degree = 1};
    return type == GMSH_POINT;
}

int gmsh_type_of(fem_shape shape, int degree)
{
    for (int i = 0; i < COUNT_OF(GMSH_FAMILIES); i++)
        if (GMSH_FAMILIES[i].shape == shape)
            return degree <= GMSH_MAX_DEGREE ? GMSH_FAMILIES[i].types[degree - 1] : 0;
    return GMSH_POINT;
}
