/* Adaptive studies: how they converge, and when they end. */
#include "support/runs.h"

#define CORNER                                                                                               \
    "mesh: {lshape: {cells: 2}}\n"                                                                           \
    "define: {theta: \"mod(atan2(y, x) + pi/4, 2*pi) - pi/4\", g: (x^2 + y^2)^(1/3)*sin(2/3*theta)}\n"
#define SQUARE "mesh: {rectangle: {cells: 2}}\n"
#define HELD "boundary: [{at: all, value: 0}]\n"

static const Run *first_with(Results results, int dofs)
{
    const Run *run = results.runs;
    while (run < last_run(results) && run->dofs < dofs)
        run++;
    return run;
}

Test(passes, h_regains_the_rate_of_a_smooth_solution_at_a_corner)
{
    for (int order = 1; order <= 3; order++) {
        SCRATCH(arena);
        Results results = RUN_ALL(
            arena, CORNER "order: %d\nproblem: {exact: g, f: 0}\nstudy: {adapt: h, dofs: 8000}", order);
        const Run *early = first_with(results, 600), *last = last_run(results);
        cr_assert(last->dofs <= 8000 && last->dofs > 5500 && last->is_last_pass);
        double rate =
            log(early->errors[1].error / last->errors[1].error) / log(1.0 * last->dofs / early->dofs);
        cr_assert_gt(rate, 0.9 * order / 2); /* uniform refinement has 1/3 */
        cr_assert_eq(results.warning_count, 0);
    }
}

Test(passes, are_few_at_singular_corners)
{
    SCRATCH(arena);
    Results cubic =
        RUN_ALL(arena, CORNER "order: 3\nproblem: {exact: g, f: 0}\nstudy: {adapt: h, tolerance: 2e-4}");
    cr_assert_leq(cubic.run_count, 6); /* one bisection a pass takes 30 */
    Results elastic =
        RUN_ALL(arena, "mesh: {lshape: {cells: 2}}\norder: 2\n"
                       "problem: {equation: elasticity, young: 1, nu: 0.3, plane: strain, f: [0, -1]}\n"
                       "boundary: [{at: outer, value: [0, 0]}]\nstudy: {adapt: hp, tolerance: 5e-3}");
    cr_assert(elastic.run_count <= 7 && last_run(elastic)->dofs < 4000);
}

/* The cells beside the singular point lag in order, and so look like peaks of their own. */
Test(passes, hp_converges_exponentially_from_linear_elements)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {interval: {cells: 2}}\nproblem: {exact: x^1.2}\nstudy: {adapt: hp, dofs: 400}");
    cr_assert_lt(run->errors[1].error, 1e-9);
}

Test(passes, end_at_the_first_that_meets_the_tolerance)
{
    SCRATCH(arena);
    Results results = RUN_ALL(arena, CORNER "problem: {exact: g, f: 0}\nstudy: {adapt: hp, tolerance: 1e-3}");
    for (const Run *run = results.runs; run <= last_run(results); run++)
        cr_assert_eq(run->estimate < 1e-3 * sqrt(run->energy), run == last_run(results));
    cr_assert_lt(last_run(results)->errors[1].error, 1e-3 * sqrt(last_run(results)->energy));
    cr_assert_eq(results.warning_count, 0);
}

Test(passes, a_spring_that_stands_for_a_value_does_not_meet_the_tolerance_by_its_energy)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, CORNER "order: 2\nproblem: {weak: \"dot(grad(u), grad(v))\", exact: g}\n"
                                       "boundary: [{at: all, weak: \"1e30*(u - g)*v\"}]\n"
                                       "study: {adapt: h, tolerance: 1e-2}");
    cr_assert_lt(run->errors[1].error, 1.4e-2); /* the root of the cells' energy is 1.355 */
}

Test(passes, an_exact_solution_ends_them_at_once)
{
    static const char *const CASES[] = {
        "problem: {f: 0}\nboundary: [{at: all, value: 0}]\n",
        "problem: {f: 0}\nboundary: [{at: all, value: 5}]\n", "problem: {exact: x^2 + y}\n",
        "problem: {a: 1 + u, exact: 1 + x}\n",
        "problem: {equation: stokes, f: [0, -9.81]}\nboundary: [{at: all, value: [0, 0]}]\n"};
    for (int i = 0; i < 2 * COUNT_OF(CASES); i++) {
        SCRATCH(arena);
        Results results = RUN_ALL(arena, SQUARE "order: 2\n%sstudy: {adapt: h, %s}", CASES[i / 2],
                                  i % 2 ? "dofs: 3000" : "tolerance: 1e-3");
        cr_assert(results.run_count == 1 && results.warning_count == 0, "case %d", i);
    }
}

static void assert_falls_short(const char *text, const char *reason, double reached)
{
    SCRATCH(arena);
    Results results = run_case(arena, text);
    cr_assert(has_warning(&results, "is not met; the relative estimate is"), "%s", text);
    cr_assert(has_warning(&results, reason), "%s", results.warnings[0]);
    cr_assert(last_run(results)->is_last_pass);
    cr_assert_lt(last_run(results)->relative_estimate, reached);
}

Test(passes, say_what_keeps_them_from_the_tolerance)
{
    assert_falls_short(SQUARE "problem: {f: 1}\n" HELD "study: {adapt: h, tolerance: 1e-6, dofs: 500}",
                       "more than `dofs`", 0.5);
    assert_falls_short(SQUARE "problem: {exact: sin(x + 2*y)}\nstudy: {adapt: hp, tolerance: 1e-16}",
                       "round-off", 1e-11);
    assert_falls_short(SQUARE "problem: {exact: 1e5 + sin(x + 2*y)}\nstudy: {adapt: hp, tolerance: 1e-14}",
                       "round-off", 1e-8);
    assert_falls_short(SQUARE "order: 2\nproblem: {f: 0}\nstudy: {adapt: h, tolerance: 1e-3}\n"
                              "boundary: [{at: all, value: 0}, {point: [0.3, 0.4], load: 1}]",
                       "no finite energy", 1);
    assert_falls_short("mesh: {interval: {cells: 2}}\nproblem: {exact: (1 - x)^0.6}\n"
                       "study: {adapt: hp, tolerance: 1e-8}",
                       "as small as they can be", 0.1);
    assert_falls_short("mesh: {rectangle: {cells: 320}}\nproblem: {f: 1}\n" HELD
                       "study: {adapt: h, tolerance: 1e-8}",
                       "more than two billion", 0.02);
}

/* Tiny cells at a free end are stiffer than the rest by more than a double can tell. */
Test(passes, keep_the_last_that_can_be_solved)
{
    assert_falls_short(
        "mesh: {interval: {cells: 2}}\nproblem: {f: x^-0.9}\nboundary: [{at: right, value: 0}]\n"
        "study: {adapt: hp, tolerance: 1e-13}",
        "the next pass cannot be solved", 1e-6);
}

Test(passes, a_nonlinear_one_starts_from_the_one_before)
{
    SCRATCH(arena);
    Results results = RUN_ALL(arena, CORNER "order: 2\nproblem: {a: 1 + 10*u^2, exact: g}\n"
                                            "study: {adapt: h, dofs: 2000}");
    cr_assert_leq(last_run(results)->newton_steps, 3);
    cr_assert_gt(results.runs->newton_steps, 4);
}

Test(passes, are_refused_where_no_estimate_applies)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "no error estimator for a problem in time",
                   SQUARE "problem: {f: 1}\n" HELD "time: {end: 1}\nstudy: {adapt: h, dofs: 100}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "hexahedra",
                   "mesh: {box: {cells: 1, shape: hex}}\nproblem: {f: 1}\n" HELD
                   "study: {adapt: h, dofs: 100}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "order can differ",
                   SQUARE "element: crouzeix-raviart\nproblem: {f: 1}\n" HELD
                          "study: {adapt: hp, dofs: 100}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "these are: hierarchical, transition\n",
                   SQUARE "element: lagrange\nproblem: {f: 1}\n" HELD "study: {adapt: hp, dofs: 100}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "9 DOFs already",
                   SQUARE "problem: {f: 1}\n" HELD "study: {adapt: h, dofs: 5}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "tolerance", SQUARE "problem: {f: 1}\n" HELD "study: {adapt: h}");
}
