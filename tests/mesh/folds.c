#include "mesh/folds.h"
#include "reference/nodes.h"
#include "samples.h"

static const fem_shape SHAPES[] = {FEM_LINE, FEM_TRIA, FEM_QUAD};

/* A map of degree 3 whose det J is the squared distance from (0.3, 0.2), or 0.3 on a line, plus `depth`. */
static double *dimpled_nodes(Arena *arena, fem_shape shape, int degree, double depth)
{
    int count = polynomial_count(shape, degree), size = shape_of(shape)->dimension;
    double *points = nodes_create(arena, shape, degree), *nodes = NEW(arena, count * size, double);
    for (int k = 0; k < count; k++) {
        double x = points[3 * k] - 0.3, y = size == 2 ? points[3 * k + 1] - 0.2 : 0;
        vector_store((Vector){{x * x * x / 3 + x * (y * y + depth), y}}, size, nodes + k * size);
    }
    return nodes;
}

Test(folds, a_tiny_fold_is_told_from_a_near_miss_at_any_degree)
{
    SCRATCH(arena);
    FoldTest *test = fold_test_create(arena);
    const int degrees[] = {3, 4, 9, 16, 20};
    const double farthest[] = {0.49, 0.73, 1.13};
    for (int i = 0; i < 3 * COUNT_OF(degrees); i++) {
        fem_shape shape = SHAPES[i % 3];
        int degree = degrees[i / 3], size = shape_of(shape)->dimension;
        double worst[3], wanted = 0.1 / (0.1 + farthest[i % 3]);
        ASSERT_NEAR(
            fold_test_ratio(test, shape, degree, size, dimpled_nodes(arena, shape, degree, 0.1), NULL),
            wanted, 0.01 * wanted);
        cr_assert_gt(
            fold_test_ratio(test, shape, degree, size, dimpled_nodes(arena, shape, degree, 1e-7), NULL), 0);
        cr_assert_lt(
            fold_test_ratio(test, shape, degree, size, dimpled_nodes(arena, shape, degree, -1e-7), worst), 0);
        ASSERT_NEAR(worst[0], 0.3, 1e-3);
    }
}

/* The extremes of det J on a fine lattice. */
static double sampled_ratio(Arena *arena, fem_shape shape, int degree, const double *nodes)
{
    enum { STEPS = 60, POINTS = (STEPS + 1) * (STEPS + 1) };
    double *points = NEW(arena, 3 * POINTS, double), least = INFINITY, greatest = 0;
    for (int i = 0; i < POINTS; i++) {
        int row = i / (STEPS + 1);
        points[3 * i] = (double)row / STEPS;
        points[3 * i + 1] = (double)(i % (STEPS + 1)) / STEPS * (shape == FEM_TRIA ? 1 - points[3 * i] : 1);
    }
    int count = polynomial_count(shape, degree);
    const double *table = nodes_tabulate(arena, shape, degree, NULL, 1, POINTS, points);
    for (int i = 0; i < POINTS; i++) {
        Vector tangents[2] = {0};
        for (int k = 0; k < 2 * count; k++)
            tangents[k % 2] = vector_add(tangents[k % 2], table[((1 + k % 2) * POINTS + i) * count + k / 2],
                                         vector_load(nodes + k / 2 * 2, 2));
        double determinant = vector_cross(tangents[0], tangents[1]).x[2];
        least = lesser(least, determinant);
        greatest = greater(greatest, fabs(determinant));
    }
    return least / greatest;
}

Test(folds, random_cells_agree_with_dense_sampling)
{
    Random random = {6};
    for (int trial = 0; trial < 60; trial++) {
        SCRATCH(arena);
        fem_shape shape = SHAPES[1 + trial % 2];
        int degree = 1 + trial / 2 % 5, count = polynomial_count(shape, degree);
        double *points = nodes_create(arena, shape, degree), *nodes = NEW(arena, 2 * count, double);
        for (int k = 0; k < 2 * count; k++)
            nodes[k] = points[k / 2 * 3 + k % 2] + random_between(&random, -0.4, 0.4) / (degree * degree);
        ASSERT_NEAR(fold_test_ratio(fold_test_create(arena), shape, degree, 2, nodes, NULL),
                    sampled_ratio(arena, shape, degree, nodes), 0.01);
    }
}

Test(folds, a_mesh_has_the_ratio_of_its_worst_cell_and_names_a_folded_one)
{
    SCRATCH(arena);
    Mesh mesh = *deformed(arena, random_mesh(arena, &(Random){7}, FEM_TRIA | FEM_QUAD, 9), 2, true, bend);
    FoldTest *test = fold_test_create(arena);
    double ratio = 0, least = 1;
    for (int cell = 0; cell < mesh.cell_count; cell++)
        least = lesser(
            least, fold_test_ratio(test, mesh.shapes[cell], 2, 2, mesh.nodes + mesh.node_start[cell], NULL));
    ASSERT_OK(mesh_check_folds(&mesh, &ratio, &error));
    ASSERT_NEAR(ratio, least, 0.011 * least);
    double *nodes = COPY(arena, mesh.nodes, mesh.node_start[mesh.cell_count], double);
    nodes[mesh.node_start[41] - 1] += 0.5;
    mesh.nodes = nodes;
    ASSERT_FAILS(mesh_check_folds(&mesh, &ratio, &error), STATUS_UNSOLVABLE, mesh_cell_name(&mesh, 40).text);
    cr_assert_lt(ratio, 0);
}

Test(folds, a_moved_vertex_folds_straight_cells)
{
    SCRATCH(arena);
    for (int i = 0; i < 3; i++) {
        Mesh mesh = *random_mesh(arena, &(Random){8}, SHAPES[i], 3);
        double *coordinates = COPY(arena, mesh.coordinates, mesh.vertex_count * mesh.dimension, double);
        for (int k = 0; k < mesh.vertex_count * mesh.dimension; k++)
            coordinates[k] = coordinates[k] == 0 ? 0.6 : coordinates[k];
        mesh.coordinates = coordinates;
        ASSERT_FAILS(mesh_check_folds(&mesh, NULL, &error), STATUS_UNSOLVABLE, "folded");
    }
}

Test(folds, a_triangle_in_space_folds_when_a_midpoint_passes_the_quarter)
{
    SCRATCH(arena);
    for (int folded = 0; folded < 2; folded++) {
        double t = folded ? 0.24 : 0.26;
        const double nodes[] = {0, 0, 0, 1, 0, 1, 0, -1, 0, t, 0, t, 0.5, -0.5, 0.5, 0, -0.5, 0};
        cr_assert_eq(fold_test_ratio(fold_test_create(arena), FEM_TRIA, 2, 3, nodes, NULL) < 0, folded);
    }
}
