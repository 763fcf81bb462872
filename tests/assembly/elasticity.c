#include "support/runs.h"

#define SQUARE "mesh: {rectangle: {cells: 2}}\n"
#define ROLLERS "boundary:\n- {at: left, value: [0, free]}\n- {at: bottom, value: [free, 0]}\n"

Test(elasticity, tension_follows_hookes_law_with_every_element)
{
    SCRATCH(arena);
    static const char *const ELEMENTS[] = {"lagrange", "hermite", "argyris", "bell", "hct", "hierarchical"};
    for (int i = 0; i < 2 * COUNT_OF(ELEMENTS); i++) {
        bool strain = i % 2;
        double nu = 0.25, across = strain ? nu : 0;
        const Run *run =
            RUN(arena,
                SQUARE "element: %s\nproblem: {equation: elasticity, young: 200, nu: 0.25, plane: %s}\n"
                       "probes: {p: [1, 1]}\n" ROLLERS "- {at: right, traction: [10, 0]}",
                ELEMENTS[i / 2], strain ? "strain" : "stress");
        ASSERT_CLOSE(probed(run, "u")[0], (1 - nu * across) / 20, 1e-11);
        ASSERT_CLOSE(probed(run, "u")[1], -nu * (1 + across) / 20, 1e-11);
        ASSERT_CLOSE(probed(run, "stress")[0], 10, 1e-11);
        ASSERT_NEAR(probed(run, "stress")[1], 0, 1e-10);
        ASSERT_CLOSE(probed(run, "von_mises")[0], 10 * sqrt(1 - across + across * across), 1e-11);
    }
}

Test(elasticity, shear_passes_through_two_materials)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena,
            "%sproblem: {equation: elasticity, young: {west: 2.6, east: 4}, nu: {west: 0.3, east: 0}}\n"
            "probes: {p: [1, 0.4]}\n"
            "boundary: [{at: all, traction: [3*ny, 3*nx]}, {at: left, value: [0, 0]}]",
            halved_square(arena, 1));
    ASSERT_CLOSE(probed(run, "u")[1], 1.5 + 0.75, 1e-12);
    ASSERT_CLOSE(probed(run, "stress")[2], 3, 1e-12);
    ASSERT_CLOSE(probed(run, "von_mises")[0], 3 * sqrt(3), 1e-12);
}

/* Lame's solution in a ring of radii 1 and 2 is u = A r + B / r. */
Test(elasticity, pressure_in_a_thick_pipe)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {rectangle: {x: [1, 2], y: [0, pi/2], cells: 3, shape: quad}}\norder: 8\n"
                   "deform: {displacement: [x*cos(y) - x, x*sin(y) - y]}\nprobes: {p: [1, 0]}\n"
                   "problem: {equation: elasticity, young: 1000, nu: 0.3, plane: strain}\n"
                   "boundary: [{at: bottom, value: [free, 0]}, {at: top, value: [0, free]},\n"
                   "  {at: left, pressure: 3}]");
    ASSERT_CLOSE(probed(run, "u")[0], 1.3 * (0.4 + 4) / 1000, 1e-5);
    ASSERT_CLOSE(probed(run, "stress")[0], -3, 1e-3);
    ASSERT_CLOSE(probed(run, "stress")[1], 5, 1e-3);
}

Test(elasticity, derived_data_converge_on_a_disk_of_graded_material)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena,
            "mesh: {disk: {rings: 3}}\norder: 3\nstudy: {levels: 2}\n"
            "problem: {equation: elasticity, exact: [y*sin(x), exp(x + y)], young: 2 + x, nu: 0.3 + y/10}\n"
            "boundary: [{at: all, traction: exact}, {where: x < 0, value: exact},\n"
            "  {where: y > 0.5, value: [exact, free], traction: exact}]");
    cr_assert(run->errors[0].rate > 3.8 && run->errors[1].rate > 2.8);
    ASSERT_NEAR(run->errors[0].error, 0, 1e-5);
}

Test(elasticity, each_rigid_motion_must_be_held)
{
    SCRATCH(arena);
    static const char *const SUPPORTS[] = {
        "", "{at: left, value: [0, free]}", "{at: tip, value: [0, 0]}", "{at: walls, value: [0, free]}",
        "{at: left, value: [free, 0]}, {where: y < 1e-9, value: [0, free]}"};
    const char *start = arena_print(arena, "%sproblem: {equation: elasticity}\n", halved_square(arena, 1));
    for (int i = 0; i < COUNT_OF(SUPPORTS); i++)
        ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "rigid body", "%sboundary: [%s]", start, SUPPORTS[i]);
    const Run *run =
        RUN(arena, "%sboundary: [{at: tip, value: [2, 0]}, {at: left, value: [free, 0]}]", start);
    ASSERT_CLOSE(run->integral.values[0], 2, 1e-12);
}

/* Three squares on a zigzag, which touch at (1, 1) and (2, 1). */
Test(elasticity, bodies_turn_about_a_single_vertex)
{
    SCRATCH(arena);
    const char *start = "mesh: {inline: {vertices: [[0, 0], [1, 0], [1, 1], [0, 1], [2, 1], [2, 2], [1, 2], "
                        "[2, 0], [3, 0], [3, 1]],"
                        " cells: [[0, 1, 2, 3], [2, 4, 5, 6], [7, 8, 9, 4]]}, refine: 1}\n"
                        "problem: {equation: elasticity}\nboundary:\n- {where: x < 1e-9, value: [1, 0]}\n";
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "single vertex", "%s", start);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "single vertex", "%s- {where: y > 1.999, value: [free, 0]}",
                   start);
    ASSERT_CLOSE(RUN(arena, "%s- {where: x > 2.999, value: [1, 0]}", start)->integral.values[0], 3, 1e-12);
    /* Neither of the two others is held alone. The last can only slide along y, which turns the middle one.
     */
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "single vertex", "%s- {where: x > 2.999, value: [1, free]}",
                   start);
    /* Or only along x, which the middle one prevents. */
    const Run *run = RUN(arena, "%s- {where: x > 2 and y < 1e-9, value: [free, 0]}", start);
    ASSERT_CLOSE(run->integral.values[0], 3, 1e-12);
}

Test(elasticity, impossible_materials_and_conditions_are_refused)
{
    SCRATCH(arena);
    const char *start = SQUARE ROLLERS "problem: {equation: elasticity, ";
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "`young` must be above 0", "%syoung: 0}", start);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "`young` must be above 0", "%syoung: x - 0.5}", start);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "between -1 and 0.5", "%snu: 0.5, plane: strain}", start);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "between -1 and 0.5", "%snu: y, plane: strain}", start);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "cannot carry", "%s}\nelement: crouzeix-raviart", start);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "no effect",
                   SQUARE
                   "problem: {equation: elasticity}\nboundary: [{at: all, value: [0, 0], pressure: 1}]");
}
