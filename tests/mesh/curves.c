#include "mesh/refine.h"
#include "samples.h"
#include <string.h>

/* Each cell must be the image of its straight origin, with its reference axes exchanged if it was turned. */
static void assert_image(const Mesh *mesh, const Mesh *straight, Deformation *deformation, Random *random)
{
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        Vector point = random_point(random, mesh->shapes[cell]), turned = {{point.x[1], point.x[0]}};
        Vector wanted = deformation(
            position_in(straight, mesh->cell_origins[cell], deformation == bend ? point : turned));
        ASSERT_NEAR(vector_length(vector_minus(position_in(mesh, cell, point), wanted)), 0, 1e-13);
    }
}

Test(curves, keep_their_map_when_converted_and_turned)
{
    SCRATCH(arena);
    Random random = {2};
    const Mesh *straight = random_mesh(arena, &random, FEM_TRIA | FEM_QUAD, 3);
    for (int degree = 2; degree <= 7; degree++)
        for (int mirrored = 0; mirrored < 2; mirrored++) {
            Deformation *deformation = mirrored ? bend_and_mirror : bend;
            const Mesh *mesh = deformed(arena, straight, degree, true, deformation);
            assert_consistent(mesh);
            assert_image(mesh, straight, deformation, &random);
        }
}

/* Serendipity maps hold the quadratics on parallelograms. */
Test(curves, incomplete_cells_reproduce_a_quadratic_map)
{
    SCRATCH(arena);
    Random random = {3};
    for (Fill fill = FILL_TRIA; fill <= FILL_QUAD; fill++) {
        const Mesh *straight = generated(
            arena, (MeshSource){MESH_RECTANGLE, .x = {0, 1}, .y = {0, 1}, .cells = {2, 3}, .fill = fill});
        for (int degree = 2; degree <= 5; degree++)
            assert_image(deformed(arena, straight, degree, false, bend), straight, bend, &random);
    }
}

static Vector shear_far_away(Vector point)
{
    return (Vector){{1e7 + point.x[0] + point.x[1] / 3, point.x[1] - 1e7}};
}

Test(curves, straight_cells_of_high_order_get_degree_one)
{
    SCRATCH(arena);
    const Mesh *straight = random_mesh(arena, &(Random){4}, FEM_TRIA | FEM_QUAD, 4);
    cr_assert_null(deformed(arena, straight, 3, true, shear_far_away)->degrees);
}

static Vector mirrored_cubic(Vector point)
{
    return (Vector){{-point.x[0] - pow(point.x[0], 3)}};
}

Test(curves, survive_refinement)
{
    SCRATCH(arena);
    Random random = {5};
    const Mesh *plane = deformed(arena, random_mesh(arena, &random, FEM_TRIA | FEM_QUAD, 2), 3, true, bend);
    const Mesh *line = deformed(arena, random_mesh(arena, &random, FEM_LINE, 3), 3, true, mirrored_cubic);
    Mesh *fine = NULL;
    ASSERT_OK(mesh_refine(arena, plane, &fine, &error) && mesh_refine(arena, fine, &fine, &error));
    assert_consistent(fine);
    ASSERT_NEAR(mesh_summarise(arena, fine).measure, 31. / 32, 1e-13);
    ASSERT_OK(mesh_refine(arena, line, &fine, &error));
    assert_consistent(fine);
    cr_assert_eq(mesh_summarise(arena, fine).curved_count, 6);
    ASSERT_NEAR(mesh_summarise(arena, fine).measure, 2, 1e-13);
}

static double disk_area_error(Arena *arena, int rings, int order)
{
    const Mesh *disk = generated(arena, (MeshSource){MESH_DISK, .radius = 3, .rings = rings});
    uint8_t *orders = memset(NEW(arena, disk->cell_count, uint8_t), order, (size_t)disk->cell_count);
    MeshSummary summary = mesh_summarise(arena, mesh_follow_circle(arena, disk, orders));
    cr_assert(summary.curved_count == (order > 1 ? 6 * rings : 0) && summary.jacobian_ratio > 0.5);
    return fabs(summary.measure - 9 * M_PI);
}

/* Nodes on the circle at Gauss-Lobatto points give the area to twice the order. */
Test(curves, the_rim_converges_to_the_circle)
{
    SCRATCH(arena);
    for (int order = 1; order <= 4; order++)
        ASSERT_NEAR(log2(disk_area_error(arena, 2, order) / disk_area_error(arena, 4, order)), 2 * order,
                    0.1);
    ASSERT_NEAR(disk_area_error(arena, 1, 16), 0, 1e-12);
}
