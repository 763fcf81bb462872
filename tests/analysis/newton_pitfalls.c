/* Where Newton's method could end on a wrong solution, take a detour, or blame the wrong thing. */
#include "support/runs.h"

#define LINE "mesh: {interval: {cells: 11}}\n"
#define QUADS "mesh: {rectangle: {cells: 2, shape: quad}}\n"

/* The stress of this material has values in an inverted cell too, and whole steps would end with one. */
Test(newton_pitfalls, a_solid_is_never_inverted_though_its_stress_has_no_logarithm)
{
    static const char *const PROBLEMS[] = {
        "equation: hyperelasticity, young: 96000, nu: 0",
        "fields: {u: {test: v, kind: vector}}, potential: '24000*(inner(F, F) - 2*log(det(F)))'"};
    for (int i = 0; i < COUNT_OF(PROBLEMS); i++) {
        SCRATCH(arena);
        const char *beam = arena_print(arena,
                                       "mesh: {rectangle: {y: [-0.025, 0.025], cells: [10, 1], shape: "
                                       "quad}}\norder: 2\nprobes: {tip: [1, 0]}\n"
                                       "define: {F: I + grad(u), P: 1000}\nproblem: {%s}\n"
                                       "boundary: [{at: left, value: 0}, {at: right, weak: 'P*v[1]'}]\n",
                                       PROBLEMS[i]);
        const Run *gradual = RUN(arena, "%sstudy: {sweep: {P: [50, 100, 200, 400, 600, 800, 1000]}}", beam);
        ASSERT_CLOSE(probed(RUN(arena, "%s", beam), "u")[1], probed(gradual, "u")[1], 1e-10);
        ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "did not converge",
                       QUADS
                       "define: {F: I + grad(u)}\nproblem: {%s}\nboundary: [{at: all, value: [-2*x, 0]}]",
                       PROBLEMS[i]);
    }
}

/* The corner of a cell turns inside out once the middle vertex has come a quarter of the way. */
Test(newton_pitfalls, warns_of_a_cell_that_is_inverted_at_a_corner_alone)
{
    for (int beyond = 0; beyond < 2; beyond++) {
        SCRATCH(arena);
        Results results =
            RUN_ALL(arena,
                    QUADS "problem: {equation: hyperelasticity}\n"
                          "boundary: [{at: all, value: 0}, {point: [0.5, 0.5], value: [%g, %g]}]",
                    beyond ? -0.2525 : -0.24, beyond ? -0.2525 : -0.24);
        cr_assert_eq(has_warning(&results, "no value near a corner of 1 of 4 cells"), beyond);
    }
}

Test(newton_pitfalls, the_peclet_number_is_that_of_the_solution)
{
    static const struct {
        const char *text;
        bool warns;
    } CASES[] = {
        {LINE "problem: {a: 0.01, b: [u]}\nboundary: [{at: all, value: 1 - 2*x}]", true},
        {LINE "problem: {a: u, b: [1], f: 1}\nboundary: [{at: all, value: 1}]", false},
        {LINE "problem: {a: exp(u), f: 4000}\nboundary: [{at: all, value: 0}]", false},
        {QUADS "problem: {equation: navier-stokes, viscosity: 0.02, exact: {u: [y*(1 - y) + 1, 0], p: -x}}",
         false}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        SCRATCH(arena);
        Results results = RUN_ALL(arena, "%s", CASES[i].text);
        cr_assert_eq(has_warning(&results, "Péclet"), CASES[i].warns, "%s", CASES[i].text);
    }
}

/* The first step overshoots about tenfold, and plain Newton takes 11. */
Test(newton_pitfalls, whole_steps_go_on_while_they_gain_pace)
{
    SCRATCH(arena);
    const Run *run = RUN(
        arena, "mesh: {rectangle: {cells: 3}}\norder: 2\n"
               "problem: {potential: '(1 + dot(grad(u), grad(u)))^2', weak: 0 = exact, exact: x*y + y^2}\n"
               "boundary: [{at: left, value: exact}, {at: [top, right, bottom], weak: exact}]");
    cr_assert_leq(run->newton_steps, 11);
}

Test(newton_pitfalls, a_failure_names_its_cause)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "'sqrt(2 - u)' is not a finite number",
                   LINE
                   "problem: {a: sqrt(2 - u), c: log(u - 1.5), initial: 3}\nboundary: [{at: all, value: 3}]");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "add up to 1, not 0",
                   "mesh: {rectangle: {cells: 3}}\nproblem: {a: '1 + dot(grad(u), grad(u))', f: 1}");
    const char *dropped =
        QUADS "boundary: [{at: left, normal: 0}, {at: bottom, weak: '1e3*min(u[1] + 0.01, 0)*v[1]'}]\n"
              "probes: {foot: [0.5, 0]}\nproblem: {equation: elasticity, nu: 0, f: [0, -0.1]";
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "only a contact holds it", "%s}", dropped);
    ASSERT_CLOSE(probed(RUN(arena, "%s, initial: [0, -0.02]}", dropped), "u")[1], -0.0101, 1e-12);
}

/* The first step overshoots so far that no damping mends it. The solution has u'^3 = 10 (peak - x). */
Test(newton_pitfalls, a_degenerate_law_beside_steep_data_gets_a_smooth_start)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {interval: {cells: 400}}\norder: 2\nprobes: {middle: [0.5]}\n"
                                "problem: {a: '1e-6 + dot(grad(u), grad(u))', f: 10}\n"
                                "boundary: [{at: all, value: x}]");
    double peak = 0.5;
    for (int i = 0; i < 100; i++)
        peak += 0.2 * (1 - 0.75 * cbrt(10) * (pow(peak, 4. / 3) - pow(1 - peak, 4. / 3)));
    ASSERT_CLOSE(*probed(run, "u"), 0.75 * cbrt(10) * (pow(peak, 4. / 3) - pow(peak - 0.5, 4. / 3)), 1e-4);
}
