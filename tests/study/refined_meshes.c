/* Solving on meshes that are refined locally. */
#include "mesh/geometry.h"
#include "mesh/local_refinement.h"
#include "meshio/formats/formats.h"
#include "meshio/source.h"
#include "support/meshes.h"
#include "support/runs.h"

static const Mesh *refined(Arena *arena, const Mesh *mesh, const uint8_t *cuts)
{
    Mesh *fine = NULL;
    const int *parents = NULL;
    ASSERT_OK(mesh_refine_locally(arena, mesh, mesh, (Cuts){.of_cells = cuts}, &fine, &parents, &error));
    return fine;
}

Test(refined_meshes, reproduce_polynomials_with_random_cuts_and_orders)
{
    static const unsigned KINDS[] = {FEM_LINE, FEM_TRIA, FEM_QUAD, FEM_TRIA | FEM_QUAD, FEM_TET};
    Random random = {41};
    for (int trial = 0; trial < 2 * COUNT_OF(KINDS); trial++) {
        SCRATCH(arena);
        const Mesh *mesh = random_mesh(arena, &random, KINDS[trial / 2], KINDS[trial / 2] == FEM_TET ? 1 : 4);
        for (int pass = 0; pass < 4; pass++) {
            uint8_t *cuts = NEW(arena, mesh->cell_count, uint8_t);
            cuts[random_below(&random, mesh->cell_count)] = (uint8_t)(1 + random_below(&random, 4));
            mesh = refined(arena, mesh, cuts);
        }
        int degree = mesh->dimension == 3 ? 2 : 3;
        Mesh ordered = *mesh;
        uint8_t *orders = NEW(arena, mesh->cell_count, uint8_t);
        for (int cell = 0; cell < mesh->cell_count; cell++)
            orders[cell] = (uint8_t)(degree + trial % 2 * random_below(&random, degree));
        ordered.orders = orders;
        const Run *run = RUN(arena,
                             "%selement: %s\nproblem: {exact: (1 + x - 2*y + z)^%d, c: 1}\n"
                             "boundary: [{at: left, value: exact}, {where: x > 1e-9, flux: exact}]",
                             mesh_line(arena, &ordered), trial % 2 ? "hierarchical" : "lagrange", degree);
        cr_assert_eq(run->highest_order, trial % 2 ? 2 * degree - 1 : degree);
        ASSERT_NEAR(run->errors[1].error, 0, 1e-9);
    }
}

/* The square of side 2 round a point, halved there as often as asked, or as is possible. */
static const char *graded_square(Arena *arena, double centre, int halvings)
{
    Mesh *first = NULL;
    MeshSource source = {MESH_RECTANGLE, .x = {centre - 1, centre + 1}, .y = {centre - 1, centre + 1},
                         .cells = {2, 2}};
    ASSERT_OK(mesh_create(arena, &source, 0, NULL, &first, &error));
    const Mesh *mesh = first;
    for (int pass = 0; pass < halvings; pass++) {
        Location found[16];
        uint8_t *cuts = NEW(arena, mesh->cell_count, uint8_t);
        for (int i = locator_find(locator_create(arena, mesh), (double[]){centre, centre, 0}, found, 16);
             i-- > 0;)
            cuts[found[i].cell] = 2;
        mesh = refined(arena, mesh, cuts);
    }
    return arena_print(arena, "define: {X: x - %g, Y: y - %g}\n%s", centre, centre, mesh_line(arena, mesh));
}

Test(refined_meshes, of_tiny_cells_give_solutions_and_eigenvalues)
{
    static const double CENTRES[] = {0, 1, 1000};
    for (int i = 0; i < COUNT_OF(CENTRES); i++) {
        SCRATCH(arena);
        const char *mesh = graded_square(arena, CENTRES[i], 80);
        const Run *run = RUN(arena, "%sorder: 2\nproblem: {exact: X^2 + X*Y + 1}", mesh);
        ASSERT_NEAR(run->errors[1].error, 0, 1e-11);
        run = RUN(arena, "%sorder: 3\nproblem: {eigenvalues: 1}\nboundary: [{at: all, value: 0}]", mesh);
        ASSERT_CLOSE(run->eigenvalues[0], M_PI * M_PI / 2, 1e-4);
    }
}

/* The sources that the jumps of `a` add to the load must be read within the tiny cells. */
Test(refined_meshes, of_tiny_cells_tell_the_sides_of_a_jump_apart)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena,
            "%sproblem: {a: 'if(abs(X) + abs(Y) < 2^-40, 1000, 1)', exact: X}\nprobes: {tip: [1e-14, 3e-15]}",
            graded_square(arena, 0, 50));
    ASSERT_NEAR(probed(run, "gradient")[0], 1, 1e-2);
}
