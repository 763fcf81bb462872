/* Meshes that are large enough for their edges and faces to be found patch by patch. */
#include "base/key_map.h"
#include "base/threads.h"
#include "samples.h"

/* The same for any order of the vertices. */
static uint64_t fingerprint(const Mesh *mesh, int cell, fem_entity entity)
{
    const Entity *own = shape_entity(mesh->shapes[cell], entity);
    uint64_t sum = 0;
    for (int k = 0; k < own->vertex_count; k++)
        sum += key_scramble(1 + (uint64_t)mesh_vertices_of(mesh, cell)[own->vertices[k]]);
    return sum;
}

static void assert_numbered_as_met(const Mesh *mesh, int dimension)
{
    SCRATCH(arena);
    KeyMap numbers = {.arena = arena};
    int count = 0, faults = 0, *uses = NEW(arena, mesh_entity_count(mesh, dimension), int);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i < shape_entity_count(mesh->shapes[cell], dimension); i++) {
            int number = key_map_insert(&numbers, fingerprint(mesh, cell, (fem_entity){dimension, i}), count);
            count += number == count;
            faults += mesh_entities_of(mesh, dimension, cell)[i] != number;
            if (!faults && dimension == mesh->dimension - 1)
                faults += mesh->facet_cells[2 * number + uses[number]++] != cell;
        }
    cr_assert_eq(faults, 0);
    cr_assert_eq(count, mesh_entity_count(mesh, dimension));
}

Test(topology, numbers_entities_as_the_cells_meet_them_on_any_threads)
{
    static const unsigned SHAPES[] = {FEM_TRIA, FEM_TRIA | FEM_QUAD, FEM_TET, FEM_HEX, SOLID_SHAPES};
    static const int SIDES[] = {70, 80, 11, 17, 13};
    Random random = {3};
    for (int i = 0; i < COUNT_OF(SHAPES); i++) {
        SCRATCH(arena);
        threads_use(1 + i % 3);
        const Mesh *mesh = random_mesh(arena, &random, SHAPES[i], SIDES[i]);
        cr_assert_gt(mesh->cell_count, 4500);
        for (int dimension = 1; dimension < mesh->dimension; dimension++)
            assert_numbered_as_met(mesh, dimension);
        int in_groups = 0;
        for (const Group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
            in_groups += group->dimension == mesh->dimension - 1 ? group->count : 0;
        cr_assert_eq(in_groups, mesh->boundary_count);
    }
}

/* A strip of triangles, and one more that lies on the same side of an edge as one of them. */
Test(topology, finds_an_overlap_or_a_repeat_wherever_it_lies)
{
    enum { CELLS = 4100 };
    SCRATCH(arena);
    double *points = NEW(arena, 3 * (CELLS + 3), double);
    int *nodes = NEW(arena, 3 * (CELLS + 1), int);
    for (size_t i = 0; i < CELLS + 2; i++)
        points[3 * i] = (double)i, points[3 * i + 1] = (double)(i % 2);
    for (int i = 0; i < 3 * CELLS; i++)
        nodes[i] = i / 3 + i % 3;
    DraftBlock block = {FEM_TRIA, 1, 3, .count = CELLS + 1, .nodes = nodes};
    MeshDraft draft = {"strip", CELLS + 3, points, 1, .blocks = &block};
    int *extra = &nodes[3 * (size_t)CELLS];
    for (int cell = 2040; cell < 2056; cell++) {
        Mesh *mesh = NULL;
        extra[0] = cell + 1, extra[1] = cell, extra[2] = cell + 2;
        ASSERT_OK(mesh_build(arena, &draft, NULL, &mesh, &error));
        cr_assert_eq(mesh->cell_count, CELLS);
        extra[2] = CELLS + 2, points[3 * (size_t)extra[2]] = cell + 500;
        ASSERT_FAILS(mesh_build(arena, &draft, NULL, &mesh, &error), STATUS_BAD_INPUT, "overlap");
    }
}
