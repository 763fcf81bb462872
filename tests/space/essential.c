/* What conditions fix of derivative DOFs, and plates on curved boundaries. */
#include "spaces.h"

#define LOADED_PLATE "problem: {equation: plate, f: 1}\nprobes: {centre: [0, 0]}\n"

/* The sag of simply supported plates under a unit load, with nu = 0.3. */
static const double DISK_SAG = 5.3 / (64 * 1.3), SQUARE_SAG = 0.00406235266;

/* Four cells along each side of a rhombus: 4 corners, 12 vertices on straight sides and 16 edges. */
static int fixed_on_rhombus(const char *element, double degrees, const char *condition)
{
    SCRATCH(scratch);
    Run run =
        last_run(scratch,
                 "define: {a: 0.3, b: a + %g*pi/180}\n"
                 "mesh: {refine: 2, inline: {cells: [[0, 1, 2], [0, 2, 3]], vertices:\n"
                 "  [[0, 0], [cos(a), sin(a)], [cos(a) + cos(b), sin(a) + sin(b)], [cos(b), sin(b)]]}}\n"
                 "element: %s\nproblem: {equation: plate, c: 1, f: 1}\nboundary: [{at: all, %s}]",
                 degrees, element, condition);
    return run.dofs - run.unknowns;
}

Test(essential, fixes_what_the_trace_determines_and_no_more)
{
    const struct {
        const char *element, *condition;
        double degrees;
        int at_corner, on_side, on_edge;
    } cases[] = {{"argyris", "value: 0", 90, 5, 3, 0},  {"argyris", "value: 0", 37, 5, 3, 0},
                 {"argyris", "value: 0", 179, 5, 3, 0}, {"argyris", "value: 0, slope: 0", 90, 6, 5, 1},
                 {"argyris", "slope: 0", 90, 3, 2, 1},  {"argyris", "slope: 0", 90.0001, 3, 2, 1},
                 {"argyris", "slope: 0", 89, 4, 2, 1},  {"bell", "value: 0, slope: 0", 60, 6, 5, 0},
                 {"hct", "value: 0", 60, 3, 2, 0},      {"hct", "value: 0, slope: 0", 60, 3, 3, 1},
                 {"morley", "value: 0", 60, 1, 1, 0},   {"morley", "slope: 0", 60, 0, 0, 1}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        cr_expect_eq(fixed_on_rhombus(cases[i].element, cases[i].degrees, cases[i].condition),
                     4 * cases[i].at_corner + 12 * cases[i].on_side + 16 * cases[i].on_edge, "%s, %s at %g",
                     cases[i].element, cases[i].condition, cases[i].degrees);
}

Test(essential, meets_different_conditions_with_nonzero_data_exactly)
{
    const char *const cases[][2] = {{"morley", "x^2 + 3*x*y - y"},
                                    {"hct", "x^3 - 2*x*y^2 + y"},
                                    {"bell", "x^4 - 2*x*y^3 + y"},
                                    {"argyris", "x^5 - 2*x^2*y^3 + y"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        SCRATCH(scratch);
        Run run = last_run(scratch,
                           "mesh: {refine: 1, inline: {cells: [[0, 1, 4], [1, 2, 4], [2, 3, 4]],\n"
                           "  vertices: [[0, 0], [1, 0.2], [1.1, 0.9], [-0.2, 0.7], [0.4, 0.5]]}}\n"
                           "element: %s\nproblem: {equation: plate, exact: %s}\n"
                           "boundary: [{at: all, value: exact}, {where: nx > 0.9, slope: exact},\n"
                           "  {where: y > 0.75, value: exact, slope: exact}]",
                           cases[i][0], cases[i][1]);
        cr_expect_lt(error_in(run, "h2"), 1e-10, "%s", cases[i][0]);
    }
}

/* Five digits leave the right angles a hair off, where supports meet lines of symmetry. */
Test(essential, keeps_a_rounded_right_angle_from_locking)
{
    SCRATCH(scratch);
    Run run = last_run(scratch, "mesh: {refine: 3, inline: {cells: [[0, 1, 2], [0, 2, 3]], vertices:\n"
                                "  [[0, 0], [0.46053, 0.19471], [0.26583, 0.65524], [-0.19471, 0.46053]]}}\n"
                                "element: argyris\n" LOADED_PLATE
                                "boundary: [{at: all, slope: 0}, {where: nx/2 + ny > 0, value: 0}]");
    ASSERT_NEAR(first_probe(run), SQUARE_SAG, 2e-7);
}

/* A fan over a quarter of the unit circle, with uneven chords. */
static const char *quarter_disk(Arena *arena, int chords)
{
    const char *vertices = "[0, 0], [1, 0]", *cells = "";
    for (int i = 1; i <= chords; i++) {
        double angle = M_PI_2 * (i + (i < chords ? 0.2 * sin(5 * i) : 0)) / chords;
        vertices = arena_print(arena, "%s, [%.17g, %.17g]", vertices, cos(angle), sin(angle));
        cells = arena_print(arena, "%s%s[0, %d, %d]", cells, i > 1 ? ", " : "", i, i + 1);
    }
    return arena_print(arena, "inline: {vertices: [%s], cells: [%s]}", vertices, cells);
}

Test(essential, lets_smooth_chords_stand_for_their_curve_however_refined)
{
    const struct {
        const char *element;
        int refinements;
        double tolerance;
    } cases[] = {{"argyris", 1, 2e-3}, {"argyris", 3, 2e-3}, {"hct", 3, 2e-3}, {"morley", 4, 1e-2}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        SCRATCH(scratch);
        Run run = last_run(scratch,
                           "mesh: {%s, refine: %d}\nelement: %s\n" LOADED_PLATE
                           "boundary: [{at: all, slope: 0}, {where: nx + ny > 0, value: 0, smooth: true}]",
                           quarter_disk(scratch, 12), cases[i].refinements, cases[i].element);
        ASSERT_NEAR(first_probe(run), DISK_SAG, cases[i].tolerance * DISK_SAG);
    }
}

Test(essential, warns_of_a_polygon_that_looks_like_a_curve)
{
    SCRATCH(scratch);
    for (int smooth = 0; smooth < 2; smooth++) {
        Results results =
            run_case(scratch, arena_print(scratch,
                                          "mesh: {%s}\nelement: argyris\n" LOADED_PLATE
                                          "boundary: [{at: all, value: 0, smooth: %s}]",
                                          quarter_disk(scratch, 12), smooth ? "true" : "false"));
        cr_expect_eq(has_warning(&results, "smooth: true"), !smooth);
    }
}

Test(essential, follows_the_curve_of_a_disk)
{
    SCRATCH(scratch);
    const char *const names[] = {"hct", "bell", "argyris"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Run run = last_run(
            scratch, "mesh: {disk: {rings: 8}}\nelement: %s\n" LOADED_PLATE "boundary: [{at: rim, value: 0}]",
            names[i]);
        ASSERT_NEAR(first_probe(run), DISK_SAG, 1e-3 * DISK_SAG);
    }
}

/* Two parabolas for a quarter circle meet with a kink, which stays while the edges beside it shrink. */
Test(essential, sees_no_corner_where_coarse_curved_cells_are_refined)
{
    SCRATCH(scratch);
    const char *nodes = "1 0 0 0\n";
    for (int i = 0; i < 8; i++) {
        double radius = i < 5 ? 1 : 0.5, angle = i < 5 ? i * M_PI / 8 : (i - 5) * M_PI_4;
        nodes = arena_print(scratch, "%s%d %.17g %.17g 0\n", nodes, i + 2, radius * cos(angle),
                            radius * sin(angle));
    }
    const char *file =
        scratch_file(scratch, scratch_folder(scratch), "quarter.msh",
                     arena_print(scratch,
                                 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n%s$EndNodes\n"
                                 "$Elements\n2\n1 9 0 1 2 4 7 3 8\n2 9 0 1 4 6 8 5 9\n$EndElements\n",
                                 nodes));
    Run run = last_run(scratch,
                       "mesh: {file: '%s', refine: 5}\nelement: hct\n" LOADED_PLATE
                       "boundary: [{at: all, slope: 0}, {where: nx + ny > 0, value: 0}]",
                       file);
    ASSERT_NEAR(first_probe(run), DISK_SAG, 5e-3 * DISK_SAG);
}

/* The data are zero along both sides of the notch, though their formula has no gradient at its tip. */
Test(essential, estimates_a_derivative_that_the_data_lack)
{
    SCRATCH(scratch);
    Results results =
        run_case(scratch, "mesh: {lshape: {cells: 2}}\nelement: argyris\nstudy: {levels: 3}\n"
                          "problem: {f: 0, exact: 'hypot(x, y)^(2/3) * sin(2/3*mod(atan2(y, x), 2*pi))'}\n"
                          "probes: {beside: [0.01, 0]}");
    cr_expect(has_warning(&results, "no derivative at (0, 0)"));
    ASSERT_NEAR(first_probe(results.runs[2]), 0, 1e-13);
    ASSERT_NEAR(log2(error_in(results.runs[1], "h1") / error_in(results.runs[2], "h1")), 2. / 3, 0.05);
}

Test(essential, holds_a_beam_by_value_and_slope)
{
    SCRATCH(scratch);
    Run run = last_run(scratch, "mesh: {interval: {x: [0, 2], cells: 3}}\nelement: hermite\n"
                                "problem: {equation: plate, f: 1}\nprobes: {tip: [2]}\n"
                                "boundary: [{at: left, value: 1, slope: -0.25}]");
    ASSERT_NEAR(first_probe(run), 1 + 0.25 * 2 + 16. / 8, 1e-12);
}
