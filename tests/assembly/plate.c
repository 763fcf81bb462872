#include "support/runs.h"

#define PLATE "mesh: {rectangle: {cells: 8}}\nelement: argyris\nproblem: {equation: plate, f: 1}\n"

/* At the centre of a simply supported unit square, under a unit load. */
static void sum_naviers_series(double *deflection, double *moment)
{
    *deflection = *moment = 0;
    for (int m = 399; m > 0; m -= 2)
        for (int n = 399; n > 0; n -= 2) {
            double term = ((m + n) % 4 == 2 ? 16 : -16) / (pow(M_PI, 6) * m * n * pow(m * m + n * n, 2));
            *deflection += term;
            *moment += term * M_PI * M_PI * (m * m + 0.3 * n * n);
        }
}

Test(plate, a_simply_supported_square_and_its_quarter_match_navier)
{
    SCRATCH(arena);
    double deflection = 0, moment = 0;
    sum_naviers_series(&deflection, &moment);
    const Run *whole = RUN(arena, PLATE "probes: {p: [0.5, 0.5]}\nboundary: [{at: all, value: 0}]");
    ASSERT_CLOSE(probed(whole, "u")[0], deflection, 1e-7);
    ASSERT_CLOSE(probed(whole, "moment")[0], moment, 1e-6);
    const Run *quarter = RUN(
        arena, PLATE "probes: {p: [1, 1]}\nboundary: [{at: all, value: 0}, {at: [right, top], slope: 0}]");
    ASSERT_CLOSE(probed(quarter, "u")[0], 16 * deflection, 1e-8);
}

/* tests/configs/test_references.py computes these values. */
Test(plate, clamped_and_free_edges_match_ritzs_method)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, PLATE "probes: {p: [0.5, 0.5]}\nboundary: [{at: all, value: 0, slope: 0}]");
    ASSERT_CLOSE(probed(run, "u")[0], 1.265319087e-3, 1e-5);
    ASSERT_CLOSE(probed(run, "moment")[1], 2.290509078e-2, 1e-4);
    run = RUN(arena, PLATE "probes: {p: [0.5, 0.5]}\nboundary: [{at: [left, right], value: 0}]");
    ASSERT_NEAR(probed(run, "u")[0], 0.01309, 5e-6);
    ASSERT_NEAR(probed(run, "moment")[0], 0.1225, 5e-5);
    ASSERT_NEAR(probed(run, "moment")[1], 0.0271, 5e-5);
}

/* The straight cells miss a part h^2 of the disk, which Richardson's extrapolation puts back. */
Test(plate, round_plates_match_the_closed_forms)
{
    SCRATCH(arena);
    for (int clamped = 0; clamped < 2; clamped++) {
        Results results = RUN_ALL(arena,
                                  "mesh: {disk: {rings: 10}}\nelement: argyris\nprobes: {p: [0, 0]}\n"
                                  "problem: {equation: plate, f: 64, nu: 0.25}\nstudy: {levels: "
                                  "2}\nboundary: [{at: all, value: 0%s}]",
                                  clamped ? ", slope: 0" : "");
        double coarse = probed(&results.runs[0], "u")[0], fine = probed(&results.runs[1], "u")[0];
        ASSERT_CLOSE((4 * fine - coarse) / 3, clamped ? 1 : 5.25 / 1.25, 1e-4);
    }
}

/* Lifting the fourth corner twists the plate into w = x y. */
Test(plate, three_point_supports_hold_it)
{
    SCRATCH(arena);
    static const char *const ELEMENTS[] = {"argyris", "morley", "hct", "bell"};
    for (int i = 0; i < COUNT_OF(ELEMENTS); i++) {
        const Run *run =
            RUN(arena,
                "%selement: %s\nproblem: {equation: plate, rigidity: 2}\nprobes: {p: [0.3, 0.6]}\n"
                "boundary: [{at: pins, value: 0}, {at: tip, value: 1}]",
                halved_square(arena, 1), ELEMENTS[i]);
        ASSERT_CLOSE(probed(run, "u")[0], 0.18, 1e-11);
        ASSERT_CLOSE(probed(run, "moment")[2], -1.4, 1e-10);
        ASSERT_CLOSE(run->energy, 2.8, 1e-10);
    }
}

Test(plate, a_bed_holds_it_but_a_line_does_not)
{
    SCRATCH(arena);
    const char *start = arena_print(arena, "%selement: argyris\n", halved_square(arena, 1));
    const Run *run =
        RUN(arena, "%sproblem: {equation: plate, c: {west: 4, east: 0}, f: {west: 4*x, east: 0}}", start);
    ASSERT_CLOSE(run->integral.values[0], 0.5, 1e-9);
    static const char *const SUPPORTS[] = {"at: left, value: 0", "at: middle, value: 0",
                                           "at: left, slope: 0"};
    for (int i = 0; i < COUNT_OF(SUPPORTS); i++)
        ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "rigid body",
                       "%sproblem: {equation: plate}\nboundary: [{%s}]", start, SUPPORTS[i]);
}

Test(plate, derived_data_serve_each_kind_of_edge_and_a_jump_in_rigidity)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena,
            "%selement: argyris\nproblem: {equation: plate, exact: x^3*y^2 + y^4 - x, c: 2,\n"
            "  rigidity: {west: 1 + y, east: 5}}\nboundary: [{at: left, value: exact, slope: exact},\n"
            "  {at: [walls, middle], value: exact}, {at: right, slope: exact}]",
            halved_square(arena, 1));
    ASSERT_NEAR(run->errors[2].error, 0, 1e-9);
}

Test(plate, a_cantilever_bends_alike_in_any_unit)
{
    SCRATCH(arena);
    for (int power = -9; power <= 9; power += 9) {
        const Run *run =
            RUN(arena,
                "define: {L: 10^(%d)}\nmesh: {interval: {x: [0, L], cells: 5}}\nelement: hermite\n"
                "problem: {equation: plate, rigidity: 3*L^4, f: 24}\nprobes: {p: [L]}\n"
                "boundary: [{at: left, value: 0, slope: 0}]",
                power);
        ASSERT_CLOSE(probed(run, "u")[0], 1, 1e-12);
        ASSERT_CLOSE(probed(run, "gradient")[0], 4 / (3 * pow(10, power)), 1e-12);
    }
}
