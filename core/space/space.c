#include "space/space.h"
#include "mesh/cell_halo.h"
#include "mesh/periodic.h"
#include "space/change.h"
#include "space/kinds.h"
#include "space/numbering.h"
#include <math.h>

static double distance(const Mesh *mesh, int first, int second)
{
    double square = 0;
    for (int axis = 0; axis < mesh->space_dimension; axis++)
        square += pow(mesh_point(mesh, first)[axis] - mesh_point(mesh, second)[axis], 2);
    return sqrt(square);
}

/* The mean length of the cells' edges at each vertex, and at those that are tied to it. */
static double *measure_vertices(Arena *arena, const Mesh *mesh)
{
    SCRATCH(scratch);
    double *sizes = NEW(arena, mesh->vertex_count, double);
    int *counts = NEW(scratch, mesh->vertex_count, int);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertices = mesh_vertices_of(mesh, cell);
        fem_shape shape = mesh->shapes[cell];
        for (int i = 0; i < shape_entity_count(shape, 1); i++) {
            const int *ends = shape_entity(shape, fem_edge(i))->vertices;
            int start = vertices[ends[0]], end = vertices[ends[1]];
            double length = distance(mesh, start, end);
            start = mesh_master(mesh, 0, start), end = mesh_master(mesh, 0, end);
            sizes[start] += length, counts[start]++;
            sizes[end] += length, counts[end]++;
        }
    }
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++)
        sizes[vertex] = counts[vertex] ? sizes[vertex] / counts[vertex] : sizes[mesh_master(mesh, 0, vertex)];
    return sizes;
}

static bool fit_to_mesh(Arena *arena, Space *space, const Mesh *mesh, Error *error)
{
    TRY(choose_kinds(arena, space, mesh, error));
    space->components = space->kinds[0].basis->components;
    bool needs_sizes = false;
    for (const Kind *kind = space->kinds; kind < space->kinds + space->kind_count; kind++) {
        const fem_element *element = kind->basis->element, *first = space->kinds[0].basis->element;
        bool invariant = kind->basis->functionals.invariant;
        if (element->mapping != first->mapping || element->on_facets != first->on_facets)
            return FAIL_AT(error, STATUS_BAD_INPUT, space->recipe.elements_place,
                           "%s and %s have different kinds of values, and cannot share a mesh", first->name,
                           element->name);
        if (space_is_embedded(space) && (!invariant || element->mapping != FEM_SCALAR))
            return FAIL_AT(error, STATUS_BAD_INPUT, space->recipe.elements_place,
                           "%s has DOFs with a direction, so it needs a mesh %s\n%s lies in %d dimensions",
                           element->name, mesh->dimension == 1 ? "on the x axis" : "in the plane z = 0",
                           mesh->name, mesh->space_dimension);
        needs_sizes |= !invariant;
    }
    double *sizes = needs_sizes ? measure_vertices(arena, mesh) : NULL;
    space->vertex_sizes = sizes;
    return !sizes || !mesh_is_partial(mesh) || halo_update(mesh->part->vertices, sizes, error);
}

static void define_constants(const fem_cell_kind *cell, fem_definition *definition)
{
    (void)cell;
    fem_span_polynomials(definition, 0);
    fem_add_dof(definition, fem_interior(), fem_moment(fem_value(), 0, 0, 0));
}

PluginList constant_elements(void)
{
    static const fem_element ELEMENT = {.name = "constant",
                                        .shape = FLAT_SHAPES | SOLID_SHAPES,
                                        .define = define_constants,
                                        .accepts = fem_accept_any};
    static const Plugin PLUGIN = {FEM_KIND_ELEMENT, "constant", .vtable = &ELEMENT};
    static const Plugin *items[] = {&PLUGIN};
    return (PluginList){1, items};
}

bool space_create(Arena *arena, const SpaceRecipe *recipe, const Mesh *mesh, const uint8_t *orders,
                  Space **created, Error *error)
{
    Space *space = *created = NEW(arena, 1, Space);
    space->recipe = *recipe;
    space->orders = orders;
    TRY(fit_to_mesh(arena, space, mesh, error));
    TRY_AT(number_dofs(arena, space, error), error, recipe->elements_place);
    return cell_halo_create(arena, mesh->part,
                            (CellLists){space->dof_count, space->dofs, .start = space->dof_start},
                            &space->halo, error) &&
           changes_find(arena, space, error);
}

static bool move_factors(Arena *arena, const Space *space, const Mesh *moved, Space **result, Error *error)
{
    Space *factors[MAX_FACTORS];
    for (int i = 0; i < space->factor_count; i++)
        TRY(space_move(arena, &space->factors[i], moved, &factors[i], error));
    return space_product(arena, space->factor_count, factors, result, error);
}

bool space_move(Arena *arena, const Space *space, const Mesh *moved, Space **result, Error *error)
{
    if (space->factors)
        return move_factors(arena, space, moved, result, error);
    *result = COPY(arena, space, 1, Space);
    TRY(fit_to_mesh(arena, *result, moved, error));
    for (int cell = 0; cell < moved->cell_count; cell++)
        if (space_kind(*result, cell)->basis != space_kind(space, cell)->basis)
            return FAIL_AT(
                error, STATUS_BAD_INPUT, space->recipe.elements_place,
                "%s changes its element as the mesh moves\nlist only elements that accept any shape",
                mesh_cell_name(moved, cell).text);
    return changes_find(arena, *result, error);
}

void space_to_shared(const Space *space, int cell, size_t step, double *values)
{
    const Basis *basis = space_kind(space, cell)->basis;
    for (fem_entity entity = {1, 0};
         basis->has_orientation_matrices && entity.dimension < space->mesh->dimension; entity.dimension++)
        for (entity.index = 0; entity.index < shape_entity_count(basis->cell.shape, entity.dimension);
             entity.index++) {
            const EntityDofs *own = basis_entity(basis, entity);
            const double *matrix = space_orientation(space, cell, entity)->to_shared;
            if (!matrix)
                continue;
            SCRATCH(scratch);
            double *shared = NEW(scratch, own->count, double);
            for (int i = 0; i < own->count * own->count; i++)
                shared[i / own->count] += matrix[i] * values[own->dofs[i % own->count] * step];
            for (int place = 0; place < own->count; place++)
                values[own->dofs[place] * step] = shared[place];
        }
}

int dof_sign(const Space *space, int cell, int dof)
{
    const Basis *basis = space_kind(space, cell)->basis;
    const Functional *functional = &basis->functionals.items[dof];
    const double *matrix = space_orientation(space, cell, functional->entity)->to_shared;
    return matrix && matrix[functional->slot * (basis_entity(basis, functional->entity)->count + 1)] < 0 ? -1
                                                                                                         : 1;
}

bool dof_on_facet(const Basis *basis, int dof, int facet)
{
    fem_shape shape = basis->cell.shape;
    return shape_entity_contains(shape, shape_facet(shape, facet), basis->functionals.items[dof].entity);
}
