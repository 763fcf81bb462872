#include "mesh/groups.h"
#include "mesh/refine.h"
#include "samples.h"
#include <stdio.h>
#include <string.h>

enum { LOG_SIZE = 4096 };

static void log_warning(void *log, const char *text)
{
    size_t used = strlen(log);
    snprintf((char *)log + used, LOG_SIZE - used, "%s\n", text);
}

#define BLOCK(shape_, ...)                                                                                   \
    shape_, 1, corner_count(shape_), .nodes = (int[]){__VA_ARGS__},                                          \
                                     .count = COUNT_OF(((int[]){__VA_ARGS__})) / corner_count(shape_)

/* 6 7 8
 * 3 4 5
 * 0 1 2, then a copy of 1, and a point that is no number. */
static const double GRID[][3] = {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1},
                                 {0, 2}, {1, 2}, {2, 2}, {1, 0}, {NAN}};
static const DraftGroup GROUPS[] = {{2, 1, "steel"}, {2, 2, NULL}, {1, 7, "wall"}, {0, 7, "pin"}};

typedef struct {
    double scale, shift;
    Mesh *mesh;
    char log[LOG_SIZE];
} Trial;

static bool build(Arena *arena, Trial *trial, const DraftBlock *blocks, int count, Error *error)
{
    double points[COUNT_OF(GRID)][3] = {{0}};
    for (int i = 0; i < COUNT_OF(GRID); i++)
        for (int axis = 0; axis < 2; axis++)
            points[i][axis] = (trial->scale ? trial->scale : 1) * (GRID[i][axis] + trial->shift);
    MeshDraft draft = {"grid", COUNT_OF(GRID), points[0], count, blocks, COUNT_OF(GROUPS), .groups = GROUPS};
    return mesh_build(arena, &draft, &(Observer){log_warning, NULL, trial->log}, &trial->mesh, error);
}

Test(build, random_meshes_tile_their_domain)
{
    SCRATCH(arena);
    Random random = {1};
    const unsigned shapes[] = {FEM_LINE, FEM_TRIA, FEM_QUAD, FEM_TRIA | FEM_QUAD};
    for (int size = 1; size < 30; size++) {
        const Mesh *mesh = random_mesh(arena, &random, shapes[size % 4], size);
        assert_consistent(mesh);
        cr_assert_eq(mesh->space_dimension, mesh->dimension);
        cr_assert_eq(mesh->boundary_count, mesh->dimension == 1 ? 2 : 4 * size);
        cr_assert_eq(boundary_named(arena, mesh, "right")->count, mesh->dimension == 1 ? 1 : size);
        ASSERT_NEAR(mesh_summarise(arena, mesh).measure, 1, 1e-13);
    }
}

Test(build, a_large_mesh_numbers_its_vertices_as_the_cells_meet_them)
{
    SCRATCH(arena);
    const Mesh *mesh = random_mesh(arena, &(Random){2}, FEM_TRIA | FEM_QUAD, 224);
    for (int k = 0; k < 3; k++)
        cr_assert_lt(mesh_vertices_of(mesh, 0)[k], 4);
    ASSERT_NEAR(mesh_summarise(arena, mesh).measure, 1, 1e-12);
    const Group *right = boundary_named(arena, mesh, "right");
    cr_assert_eq(right->count, 224);
    for (int i = 0; i < 2 * right->count; i++)
        ASSERT_NEAR(mesh_point(mesh, mesh->edge_vertices[2 * right->entities[i / 2] + i % 2])[0], 1, 0);
}

Test(build, refuses_bad_cells_in_any_unit_and_place)
{
    SCRATCH(arena);
    const struct {
        DraftBlock block;
        const char *words;
    } faults[] = {{{BLOCK(FEM_TRIA, 0, 1, 3, 0, 4, 8)}, "cell 1 (a triangle at"},
                  {{BLOCK(FEM_TRIA, 0, 4, 8)}, "flat"},
                  {{BLOCK(FEM_LINE, 1, 9)}, "flat"},
                  {{BLOCK(FEM_QUAD, 0, 1, 1, 3)}, "same vertex twice"},
                  {{BLOCK(FEM_QUAD, 0, 1, 3, 4)}, "not convex"},
                  {{BLOCK(FEM_QUAD, 0, 5, 4, 7)}, "not convex"},
                  {{BLOCK(FEM_QUAD, 0, 1, 2, 4)}, "not convex"},
                  {{BLOCK(FEM_TRIA, 0, 1, 3, 0, 4, 1)}, "overlap"},
                  {{BLOCK(FEM_TRIA, 0, 1, 10)}, "finite"},
                  {{BLOCK(FEM_POINT, 0)}, "no cells"}};
    for (int i = 0; i < COUNT_OF(faults); i++)
        for (int power = -9; power <= 9; power += 9) {
            Trial trial = {.scale = 0.7 * pow(10, power), .shift = power ? 1e6 / 3 : 0};
            ASSERT_FAILS(build(arena, &trial, &faults[i].block, 1, &error), STATUS_BAD_INPUT,
                         faults[i].words);
            ASSERT_OK(build(arena, &trial, &(DraftBlock){BLOCK(FEM_QUAD, 0, 3, 4, 1)}, 1, &error));
            cr_assert_eq(mesh_cell_traits(trial.mesh, 0), FEM_AFFINE | FEM_BOX);
        }
    ASSERT_FAILS(build(arena, &(Trial){0}, &(DraftBlock){BLOCK(FEM_LINE, 0, 1, 2, 0)}, 1, &error),
                 STATUS_BAD_INPUT, "overlap");
}

Test(build, warns_of_cells_that_touch_but_are_not_joined)
{
    SCRATCH(arena);
    const struct {
        DraftBlock block;
        const char *words;
    } seams[] = {{{BLOCK(FEM_QUAD, 0, 1, 4, 3, 9, 2, 5, 4)}, "duplicate nodes (1,"},
                 {{BLOCK(FEM_QUAD, 0, 1, 7, 6, 1, 2, 5, 4, 4, 5, 8, 7)}, "hanging nodes (1,"},
                 {{BLOCK(FEM_LINE, 0, 1, 9, 2)}, "duplicate nodes (1,"},
                 {{BLOCK(FEM_QUAD, 0, 1, 4, 3, 4, 5, 8, 7)}, NULL}};
    for (int i = 0; i < COUNT_OF(seams); i++)
        for (int power = -9; power <= 9; power += 9) {
            Trial trial = {.scale = pow(10, power), .shift = power ? 1e6 / 3 : 0};
            ASSERT_OK(build(arena, &trial, &seams[i].block, 1, &error));
            cr_assert(seams[i].words ? strstr(trial.log, seams[i].words) != NULL : !*trial.log, "%s",
                      trial.log);
        }
}

static const Mesh *grouped_mesh(Arena *arena, Trial *trial)
{
    const DraftBlock blocks[] = {
        {BLOCK(FEM_QUAD, 0, 1, 4, 3, 1, 2, 5, 4), .group_count = 1, .groups = (int[]){0}},
        {BLOCK(FEM_QUAD, 4, 5, 2, 1), .group_count = 1, .groups = (int[]){1}},
        {BLOCK(FEM_LINE, 1, 4, 4, 1, 0, 4, 7, 8), .group_count = 1, .groups = (int[]){2}},
        {BLOCK(FEM_POINT, 5), .group_count = 1, .groups = (int[]){3}}};
    ASSERT_OK(build(arena, trial, blocks, COUNT_OF(blocks), &error));
    return trial->mesh;
}

Test(build, merges_repeated_cells_and_keeps_groups_through_refinement)
{
    SCRATCH(arena);
    Trial trial = {0};
    const Mesh *mesh = grouped_mesh(arena, &trial);
    cr_assert(mesh->cell_count == 2 && mesh->vertex_count == 6 && mesh->region_count == 2);
    cr_assert(strstr(trial.log, "'wall' of grid loses 2 of its lines"), "%s", trial.log);
    Mesh *fine = NULL;
    ASSERT_OK(mesh_refine(arena, mesh, &fine, &error));
    cr_assert(fine->groups[0].count == 8 && fine->groups[1].count == 4 && fine->groups[2].count == 2);
    for (int i = 0; i < 4; i++)
        cr_assert_eq(mesh_point(fine, fine->edge_vertices[2 * fine->groups[2].entities[i / 2] + i % 2])[0],
                     1);
    cr_assert_arr_eq(mesh_point(fine, fine->groups[3].entities[0]), GRID[5], 2 * sizeof(double));
    int choices[2];
    ASSERT_OK(mesh_choose_by_region(fine, (Name[]){{.text = "steel"}, {.text = "2"}}, 2, (Place){0}, choices,
                                    &error));
    for (int cell = 0; cell < fine->cell_count; cell++)
        cr_assert_eq(choices[mesh_region(fine, cell)],
                     position_in(fine, cell, (Vector){{0.5, 0.5}}).x[0] > 1);
}

Test(build, finds_groups_by_name_or_number)
{
    SCRATCH(arena);
    const Mesh *mesh = grouped_mesh(arena, &(Trial){0});
    const Group **groups = NULL;
    int count = 0, choices[2];
    ASSERT_OK(mesh_find_boundaries(arena, mesh, (Name){.text = "7"}, &groups, &count, &error));
    cr_assert_eq(count, 2);
    ASSERT_FAILS(mesh_find_boundaries(arena, mesh, (Name){.text = "wal"}, &groups, &count, &error),
                 STATUS_BAD_INPUT, "did you mean 'wall'");
    ASSERT_FAILS(mesh_find_boundaries(arena, mesh, (Name){.text = "steel"}, &groups, &count, &error),
                 STATUS_BAD_INPUT, "'steel' is a region");
    ASSERT_FAILS(mesh_choose_by_region(mesh, &(Name){.text = "2"}, 1, (Place){0}, choices, &error),
                 STATUS_BAD_INPUT, "'steel' of grid is left out");
}

Test(build, a_surface_may_branch_and_only_z_of_zero_is_a_plane)
{
    SCRATCH(arena);
    double points[][3] = {{0, 0, 5}, {1, 0, 5}, {0, 1, 5}, {0, -1, 5}, {0, 0, 6}};
    DraftBlock block = {BLOCK(FEM_TRIA, 0, 1, 2, 0, 1, 3, 0, 1, 4)};
    MeshDraft draft = {"fins", 5, points[0], 1, .blocks = &block};
    Mesh *mesh = NULL;
    ASSERT_OK(mesh_build(arena, &draft, NULL, &mesh, &error));
    cr_assert(mesh->edge_count == 7 && mesh->boundary_count == 6);
    block.count = 2;
    ASSERT_OK(mesh_build(arena, &draft, NULL, &mesh, &error));
    cr_assert_eq(mesh->space_dimension, 3);
    for (int i = 0; i < 4; i++)
        points[i][2] = i * 1e-16;
    ASSERT_OK(mesh_build(arena, &draft, NULL, &mesh, &error));
    cr_assert_eq(mesh->space_dimension, 2);
}
