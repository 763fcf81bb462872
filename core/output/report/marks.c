/* DOFs and edge normals, as the marks that marks.js draws. */
#include "base/dense.h"
#include "mesh/part.h"
#include "mesh/vectors.h"
#include "output/report/codes.h"
#include "output/report/pictures.h"
#include "output/report/solid/cell_lattice.h"
#include "output/report/view.h"
#include "reference/nodes.h"
#include <math.h>

enum { MOST_MARKED_CELLS = 128, MOST_MARKED_DOFS = 600, MOST_DIAGRAMS = 24, CELLS_SURVEYED = 8192 };

/* In the order of GLYPHS in marks.js. */
typedef enum {
    GLYPH_VALUE,
    GLYPH_FIRST_DERIVATIVE,
    GLYPH_SECOND_DERIVATIVE,
    GLYPH_MOMENT,
    GLYPH_NORMAL,
    GLYPH_TANGENTIAL,
    GLYPH_EDGE_NORMAL
} Glyph;

typedef struct {
    uint16_t x, y;
    uint16_t angle; /* of its edge's direction, in degrees */
    uint16_t glyph, number;
    uint16_t hidden; /* inside a solid or behind it */
} Mark;

typedef struct {
    Arena *arena;
    View view;
    int count;
    Mark *marks;
} Marks;

static Glyph glyph_of(fem_shape shape, const DofSketch *dof)
{
    if (dof->normal && dof->entity_dimension == (shape & SOLID_SHAPES ? 2 : 1))
        return GLYPH_NORMAL;
    if (dof->tangential && dof->entity_dimension == 1)
        return GLYPH_TANGENTIAL;
    if (dof->moment)
        return GLYPH_MOMENT;
    return dof->derivative_order == 0   ? GLYPH_VALUE
           : dof->derivative_order == 1 ? GLYPH_FIRST_DERIVATIVE
                                        : GLYPH_SECOND_DERIVATIVE;
}

/* A DOF's point, and one a little further along its edge in the cell's sense. A face's stands for the edge
 * that would seem to have the same normal. */
static void point_pair(const View *view, fem_shape shape, const DofSketch *dof, double pair[2][3])
{
    double from[3] = {0}, to[3] = {0};
    if (dof->entity_dimension == 1 && shape != FEM_LINE) {
        shape_edge_point(shape, dof->entity, 0, from);
        shape_edge_point(shape, dof->entity, 1, to);
    } else if (dof->entity_dimension == 2 && shape & SOLID_SHAPES) {
        Vector normal;
        shape_facet_normal(shape, dof->entity, normal.x);
        vector_store(vector_cross(vector_load(view->axes[2], 3), normal), 3, to);
    }
    for (int k = 0; k < 3; k++) {
        pair[0][k] = dof->point[k];
        pair[1][k] = dof->point[k] + 1e-3 * (to[k] - from[k]);
    }
}

static void add_mark(Marks *marks, const Spot pair[2], bool reversed, Glyph glyph, int number)
{
    double angle = atan2((pair[1].y - pair[0].y) * marks->view.aspect, pair[1].x - pair[0].x);
    int degrees = (int)lround(angle * 180 / M_PI) + (reversed ? 540 : 360);
    *PUSH(marks->arena, marks->marks, marks->count) =
        (Mark){fraction_code(pair[0].x), fraction_code(pair[0].y), degrees % 360, glyph, number, false};
}

static void export_marks(const Marks *marks, cJSON *picture)
{
    export_codes(picture, "marks", marks->count * (int)(sizeof(Mark) / sizeof(uint16_t)),
                 (uint16_t *)marks->marks);
}

static bool is_in_front(const View *view, fem_shape shape, int face)
{
    double normal[3];
    shape_facet_normal(shape, face, normal);
    return dense_dot(3, normal, view->axes[2]) > 0;
}

static bool is_hidden(const View *view, fem_shape shape, const double point[3])
{
    for (int face = 0; face < shape_of(shape)->face_count; face++)
        if (facets_at(shape, point) >> face & 1 && is_in_front(view, shape, face))
            return false;
    return shape & SOLID_SHAPES;
}

static void add_polygon(const View *view, fem_shape shape, const Entity *entity, cJSON *polygons)
{
    cJSON *polygon = json_array(polygons, NULL);
    for (int k = 0; k < entity->vertex_count; k++) {
        Spot spot = view_project(view, 3, shape_of(shape)->vertices[entity->vertices[k]]);
        json_numbers(polygon, NULL, 2, (double[]){spot.x, spot.y});
    }
}

/* The cell itself, or the faces of a solid that are in front and behind. */
static void draw_outline(const View *view, fem_shape shape, cJSON *diagram)
{
    const Shape *cell = shape_of(shape);
    cJSON *front = json_array(diagram, "front"), *behind = json_array(diagram, "behind");
    if (cell->dimension < 3)
        add_polygon(view, shape, &cell->whole, front);
    for (int face = 0; face < cell->face_count; face++)
        add_polygon(view, shape, &cell->faces[face], is_in_front(view, shape, face) ? front : behind);
}

static void draw_element(fem_shape shape, const ElementSketch *sketch, cJSON *diagram)
{
    SCRATCH(scratch);
    const DofSketch *dofs = sketch->dofs;
    Marks marks = {.arena = scratch, .view = view_of_reference_cell(shape)};
    for (int i = 0; i < sketch->dof_count; i++) {
        double pair[2][3];
        point_pair(&marks.view, shape, &dofs[i], pair);
        Spot spots[] = {view_project(&marks.view, 3, pair[0]), view_project(&marks.view, 3, pair[1])};
        add_mark(&marks, spots, false, glyph_of(shape, &dofs[i]), i);
        marks.marks[i].hidden = is_hidden(&marks.view, shape, dofs[i].point);
    }
    json_text(diagram, "element", sketch->element);
    json_number(diagram, "order", sketch->order);
    draw_outline(&marks.view, shape, diagram);
    json_numbers(diagram, "pieces", 6 * sketch->piece_count, sketch->corners);
    export_marks(&marks, diagram);
}

/* The rows of a matrix have one element. */
static void draw_elements(const Solution *solution, int cell, cJSON *diagrams)
{
    SCRATCH(scratch);
    ElementSketch last = {0};
    for (int factor = 0; factor < solution->factor_count; factor++) {
        ElementSketch sketch = solution_sketch(scratch, solution, factor, cell);
        if (sketch.dof_count && (sketch.element != last.element || sketch.dof_count != last.dof_count))
            draw_element(solution->mesh->shapes[cell], &sketch, json_object(diagrams, NULL));
        last = sketch;
    }
}

static bool has_lower_neighbour(const Solution *solution, int cell)
{
    const Mesh *mesh = solution->mesh;
    for (int facet = 0; mesh->dimension > 1 && facet < shape_of(mesh->shapes[cell])->facet_count; facet++) {
        const int *pair = mesh->facet_cells + 2 * (size_t)mesh_facets_of(mesh, cell)[facet];
        if (pair[1] >= 0 && solution->orders[pair[pair[0] == cell]] < solution->orders[cell])
            return true;
    }
    return false;
}

void picture_elements(const Solution *solution, cJSON *diagrams)
{
    const Mesh *mesh = solution->mesh;
    bool drawn[CELL_SHAPE_COUNT][UINT8_MAX + 1][2] = {0};
    int step = mesh->cell_count / CELLS_SURVEYED + 1;
    for (int cell = 0, count = 0; cell < mesh->cell_count && count < MOST_DIAGRAMS; cell += step) {
        bool *kind = &drawn[shape_row(mesh->shapes[cell])][solution->orders[cell]]
                           [has_lower_neighbour(solution, cell)];
        if (!*kind) {
            draw_elements(solution, cell, diagrams);
            count++;
        }
        *kind = true;
    }
}

/* The cell's DOFs, and after them one stand-in for the middle of each edge. Returns how many there are. */
static int sketch_with_edges(Arena *arena, const Solution *solution, int cell, DofSketch **dofs)
{
    fem_shape shape = solution->mesh->shapes[cell];
    int total = 0;
    for (int factor = 0; factor < solution->factor_count; factor++) {
        ElementSketch sketch = solution_sketch(arena, solution, factor, cell);
        for (int i = 0; i < sketch.dof_count; i++)
            *PUSH(arena, *dofs, total) = sketch.dofs[i];
    }
    for (int edge = 0; edge < shape_of(shape)->edge_count; edge++) {
        DofSketch *middle = PUSH(arena, *dofs, total);
        *middle = (DofSketch){
            .entity_dimension = 1, .entity = edge, .global = mesh_facets_of(solution->mesh, cell)[edge]};
        shape_edge_point(shape, edge, 0.5, middle->point);
    }
    return total;
}

static Spot *project_pairs(Arena *arena, const View *view, const Mesh *mesh, int cell, const DofSketch *dofs,
                           int count)
{
    double(*pairs)[2][3] = arena_allocate(arena, (size_t)count, sizeof *pairs);
    for (int i = 0; i < count; i++)
        point_pair(view, mesh->shapes[cell], &dofs[i], pairs[i]);
    Spot *spots = NEW(arena, 2 * count, Spot);
    const double *table = nodes_tabulate(arena, mesh->shapes[cell], mesh_degree(mesh, cell), NULL, 0,
                                         2 * count, (double *)pairs);
    view_project_cell(view, mesh, cell, 2 * count, table, spots);
    return spots;
}

/* `marked` has a flag for each DOF, then for each edge. */
static void mark_cell(Marks *marks, const Solution *solution, int cell, int dof_count, bool *marked)
{
    SCRATCH(scratch);
    const Shape *shape = shape_of(solution->mesh->shapes[cell]);
    const int *vertices = mesh_vertices_of(solution->mesh, cell);
    DofSketch *dofs = NULL;
    int count = sketch_with_edges(scratch, solution, cell, &dofs), own = count - shape->edge_count;
    const Spot *spots = project_pairs(scratch, &marks->view, solution->mesh, cell, dofs, count);
    for (int i = 0; i < count; i++, spots += 2) {
        int edge = dofs[i].entity_dimension == 1 ? dofs[i].entity : 0;
        bool reversed = vertices[edge] > vertices[(edge + 1) % shape->vertex_count];
        bool *done = &marked[dofs[i].global + (i < own ? 0 : dof_count)];
        if (!*done)
            add_mark(marks, spots, reversed,
                     i < own ? glyph_of(solution->mesh->shapes[cell], &dofs[i]) : GLYPH_EDGE_NORMAL,
                     dofs[i].global);
        *done = true;
    }
}

void picture_dofs(const Solution *solution, int dof_count, cJSON *picture)
{
    SCRATCH(scratch);
    const Mesh *mesh = solution->mesh;
    if (mesh->cell_count > MOST_MARKED_CELLS || dof_count > MOST_MARKED_DOFS || mesh->space_dimension == 3 ||
        mesh_is_partial(mesh))
        return;
    Marks marks = {.arena = scratch, .view = view_of_mesh(mesh)};
    bool *marked = NEW(scratch, dof_count + mesh->edge_count, bool);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        mark_cell(&marks, solution, cell, dof_count, marked);
    export_marks(&marks, picture);
}
