#include "study/same_problem.h"
#include "assembly/supports.h"
#include "base/name_map.h"
#include "mesh/gather.h"
#include "mesh/vectors.h"
#include <limits.h>
#include <string.h>

/* Moments of two meshes that agree to this part of their size count as equal. */
static const double EQUAL = 1e-9;

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

/* Within an algebra equal expressions are one pointer. Between two, only numbers can be compared. */
static bool same_expr(const Expr *a, const Expr *b)
{
    double first = 0, second = 0;
    return a == b || (a && b && expr_is_number(a, &first) && expr_is_number(b, &second) && first == second);
}

static bool same_numbers(int count, const double *a, int other_count, const double *b)
{
    bool same = count == other_count;
    for (int i = 0; same && i < count; i++)
        same = a[i] == b[i];
    return same;
}

static bool same_names(int count, const Name *a, int other_count, const Name *b)
{
    bool same = count == other_count;
    for (int i = 0; same && i < count; i++)
        same = same_text(a[i].text, b[i].text);
    return same;
}

static bool same_data(Data a, Data b)
{
    bool same = a.count == b.count;
    for (int i = 0; same && i < a.count; i++)
        same = a.items[i].key == b.items[i].key && syntax_equal(a.items[i].value, b.items[i].value);
    return same;
}

static bool same_equation(const Equation *a, const Equation *b)
{
    bool same = a->file == b->file && a->field_count == b->field_count && syntax_equal(a->weak, b->weak) &&
                syntax_equal(a->facets, b->facets) && syntax_equal(a->cell_boundaries, b->cell_boundaries) &&
                syntax_equal(a->potential, b->potential) && syntax_equal(a->mass, b->mass);
    for (int i = 0; same && i < a->field_count; i++)
        same = same_text(a->fields[i].name.text, b->fields[i].name.text) &&
               same_text(a->fields[i].test.text, b->fields[i].test.text) &&
               a->fields[i].kind == b->fields[i].kind;
    return same;
}

static bool same_condition(const Condition *a, const Condition *b)
{
    bool same = syntax_equal(a->where, b->where) && a->field == b->field && syntax_equal(a->weak, b->weak) &&
                syntax_equal(a->mass, b->mass) && a->smooth == b->smooth && same_data(a->data, b->data);
    same = same && same_numbers(a->point_dimension, a->point, b->point_dimension, b->point);
    return same && same_names(a->group_count, a->groups, b->group_count, b->groups) &&
           same_names(a->opposite_count, a->opposites, b->opposite_count, b->opposites);
}

/* The map does not matter: it moves only the interior. */
static bool same_deformation(const Deformation *a, const Deformation *b)
{
    bool same = a->kind == b->kind && same_numbers(a->cos_count, a->cos, b->cos_count, b->cos) &&
                same_numbers(a->sin_count, a->sin, b->sin_count, b->sin) &&
                same_numbers(a->parameter_count, a->parameters, b->parameter_count, b->parameters) &&
                same_expr(a->radius.expr, b->radius.expr) && a->displacement_count == b->displacement_count;
    for (int i = 0; same && i < a->displacement_count; i++)
        same = same_expr(a->displacement[i].expr, b->displacement[i].expr);
    return same;
}

static bool same_parameters(Parameters a, Parameters b)
{
    bool same = a.count == b.count;
    for (int i = 0; same && i < a.count; i++)
        same = a.items[i].value == b.items[i].value && same_text(a.items[i].name, b.items[i].name);
    return same;
}

bool same_problem(const Variant *a, const Variant *b)
{
    const Problem *first = &a->problem, *second = &b->problem;
    bool same = same_parameters(a->parameters, b->parameters) &&
                same_equation(first->equation, second->equation) &&
                first->eigenvalues == second->eigenvalues && first->has_shift == second->has_shift &&
                first->shift == second->shift && first->has_boundary == second->has_boundary &&
                first->condition_count == second->condition_count && same_data(first->data, second->data) &&
                first->time.start == second->time.start && first->time.end == second->time.end &&
                same_deformation(&a->deformation, &b->deformation);
    for (int i = 0; same && i < first->equation->field_count; i++)
        same = syntax_equal(first->exact[i], second->exact[i]) &&
               syntax_equal(first->initial[0][i], second->initial[0][i]) &&
               syntax_equal(first->initial[1][i], second->initial[1][i]);
    for (int i = 0; same && i < first->condition_count; i++)
        same = same_condition(&first->conditions[i], &second->conditions[i]);
    return same;
}

bool only_size_differs(const Variant *a, const Variant *b)
{
    bool same = a->entry == b->entry && a->mesh.meshing.size != b->mesh.meshing.size;
    for (int i = 0; same && i < a->parameters.count; i++)
        same =
            a->parameters.items[i].only_sizes || a->parameters.items[i].value == b->parameters.items[i].value;
    return same;
}

/* The integrals of the monomials up to degree 2 over some points, straight edges and flat faces, in the unit
 * box. */
typedef struct {
    Box box;
    double sums[10];
} Moments;

static void add_point(Moments *moments, Vector point, double weight)
{
    point = vector_scale(1 / box_extent(moments->box), vector_minus(point, moments->box.low));
    double x = point.x[0], y = point.x[1], z = point.x[2];
    const double monomials[] = {1, x, y, z, x * x, y * y, z * z, x * y, y * z, x * z};
    for (int i = 0; i < COUNT_OF(monomials); i++)
        moments->sums[i] += weight * monomials[i];
}

static void add_edge(Moments *moments, const Mesh *mesh, int edge)
{
    Vector start = mesh_position(mesh, mesh->edge_vertices[2 * (size_t)edge]);
    Vector way = vector_minus(mesh_position(mesh, mesh->edge_vertices[2 * (size_t)edge + 1]), start);
    for (int side = -1; side <= 1; side += 2) /* Gauss's rule */
        add_point(moments, vector_add(start, 0.5 + side / sqrt(12), way),
                  vector_length(way) / box_extent(moments->box) / 2);
}

/* As a fan of triangles, each by the midpoints of its edges. */
static void add_face(Moments *moments, const Mesh *mesh, int face)
{
    Side side = side_of_facet(mesh, face);
    const Entity *corners = shape_entity(mesh->shapes[side.cell], (fem_entity){2, side.facet});
    const int *vertices = mesh_vertices_of(mesh, side.cell);
    Vector apex = mesh_position(mesh, vertices[corners->vertices[0]]);
    for (int k = 2; k < corners->vertex_count; k++) {
        Vector a = vector_minus(mesh_position(mesh, vertices[corners->vertices[k - 1]]), apex);
        Vector b = vector_minus(mesh_position(mesh, vertices[corners->vertices[k]]), apex);
        double weight = vector_length(vector_cross(a, b)) / pow(box_extent(moments->box), 2) / 6;
        add_point(moments, vector_add(apex, 0.5, a), weight);
        add_point(moments, vector_add(apex, 0.5, b), weight);
        add_point(moments, vector_add(apex, 0.5, vector_add(a, 1, b)), weight);
    }
}

static void add_entity(Moments *moments, const Mesh *mesh, int dimension, int entity)
{
    if (dimension == 0)
        add_point(moments, mesh_position(mesh, entity), 1);
    else
        (dimension == 1 ? add_edge : add_face)(moments, mesh, entity);
}

static Region region_beside(const Mesh *mesh, int facet, int side)
{
    int cell = mesh->facet_cells[2 * (size_t)facet + side];
    return cell < 0 ? (Region){0} : mesh->regions[mesh_region(mesh, cell)];
}

/* A facet outlines the groups that hold only one of its sides. A region's groups ascend. */
static void add_to_outlines(Moments *moments, const Mesh *mesh, int facet)
{
    Region a = region_beside(mesh, facet, 0), b = region_beside(mesh, facet, 1);
    for (int i = 0, k = 0; i < a.group_count || k < b.group_count;) {
        int first = i < a.group_count ? a.groups[i] : INT_MAX,
            second = k < b.group_count ? b.groups[k] : INT_MAX;
        if (first != second)
            add_entity(&moments[first < second ? first : second], mesh, mesh->dimension - 1, facet);
        i += first <= second;
        k += second <= first;
    }
}

/* Of each group's members or, if they are cells, of its outline; and last, of the boundary. */
static const Moments *moments_of(Arena *arena, const Mesh *mesh, Box box)
{
    SCRATCH(scratch);
    Moments *moments = NEW(arena, mesh->group_count + 1, Moments);
    for (int i = 0; i <= mesh->group_count; i++)
        moments[i].box = box;
    const bool *own[3] = {0};
    for (int dimension = 0; dimension < mesh->dimension; dimension++)
        own[dimension] = mesh_own_entities(scratch, mesh, dimension);
    for (int i = 0; i < mesh->group_count; i++)
        for (int k = 0; mesh->groups[i].dimension < mesh->dimension && k < mesh->groups[i].count; k++)
            if (own[mesh->groups[i].dimension][mesh->groups[i].entities[k]])
                add_entity(&moments[i], mesh, mesh->groups[i].dimension, mesh->groups[i].entities[k]);
    for (int facet = 0; facet < mesh_facet_count(mesh); facet++)
        if (own[mesh->dimension - 1][facet])
            add_to_outlines(moments, mesh, facet);
    for (int i = 0; i < mesh->boundary_count; i++)
        if (own[mesh->dimension - 1][mesh->boundary_facets[i]])
            add_entity(&moments[mesh->group_count], mesh, mesh->dimension - 1, mesh->boundary_facets[i]);
    for (int i = 0; i <= mesh->group_count; i++)
        mesh_merge(mesh, FEM_SUM, COUNT_OF(moments[i].sums), moments[i].sums);
    return moments;
}

static bool same_moments(const Moments *a, const Moments *b)
{
    bool same = true;
    for (int i = 0; i < COUNT_OF(a->sums); i++)
        same &= fabs(a->sums[i] - b->sums[i]) <= EQUAL * a->sums[0];
    return same;
}

static const char *key_of(Arena *arena, const Group *group, bool by_number)
{
    return by_number && group->number >= 0 ? arena_print(arena, "%d#%d", group->dimension, group->number)
                                           : arena_print(arena, "%d %s", group->dimension, group->name);
}

/* Whether each group of `a` is like the first of `b` that has its name, and the first that has its number. */
static bool groups_agree(const Mesh *a, const Moments *of_a, const Mesh *b, const Moments *of_b)
{
    SCRATCH(scratch);
    NameMap keys = {.arena = scratch};
    for (int i = 0; i < 2 * b->group_count; i++)
        name_map_insert(&keys, key_of(scratch, &b->groups[i / 2], i % 2), i / 2);
    for (int i = 0; i < 2 * a->group_count; i++) {
        int twin = name_map_find(&keys, key_of(scratch, &a->groups[i / 2], i % 2));
        TRY(twin < 0 || same_moments(&of_a[i / 2], &of_b[twin]));
    }
    return true;
}

/* A group that only one mesh has cannot matter to a problem that both have solved. */
static bool same_polytope(const Mesh *a, const Mesh *b)
{
    SCRATCH(scratch);
    TRY(a->dimension == a->space_dimension && b->dimension == b->space_dimension &&
        a->dimension == b->dimension);
    Box box = mesh_box(a);
    const Moments *of_a = moments_of(scratch, a, box), *of_b = moments_of(scratch, b, box);
    return same_moments(&of_a[a->group_count], &of_b[b->group_count]) && groups_agree(a, of_a, b, of_b) &&
           groups_agree(b, of_b, a, of_a);
}

/* The radius of the disk that a generator's meshes stand for; 0 for other meshes. */
static double disk_radius(const MeshSource *source)
{
    return source->origin == MESH_DISK ? source->radius : source->origin == MESH_HP_DISK;
}

static bool same_source(const MeshSource *a, const MeshSource *b)
{
    TRY(a->scale == b->scale);
    if (disk_radius(a) > 0)
        return disk_radius(a) == disk_radius(b);
    if (a->origin == MESH_INLINE && b->origin == MESH_INLINE && a->place.source == b->place.source &&
        a->place.column == b->place.column)
        return same_numbers(3 * a->listed.vertex_count, a->listed.vertices, 3 * b->listed.vertex_count,
                            b->listed.vertices);
    return a->origin == MESH_FILE && b->origin == MESH_FILE && same_text(a->path, b->path);
}

bool same_domain(const Variant *a, const Mesh *a_mesh, const Variant *b, const Mesh *b_mesh)
{
    return a == b || same_source(&a->mesh, &b->mesh) || same_polytope(a_mesh, b_mesh);
}
