/* Steady nonlinear problems, against closed forms. */
#include "sampling/statistics.h"
#include "support/runs.h"
#include <string.h>

#define BAR "mesh: {interval: {cells: 8}}\norder: 8\nprobes: {middle: [0.5]}\n"
#define SQUARE "mesh: {rectangle: {cells: 4}}\n"
#define HELD "boundary: [{at: all, value: 0}]\n"

/* The middle value of Bratu's problem on a line is 2 log cosh s, where s solves 8 s^2 = load cosh^2 s. */
static double bratu_load(double s)
{
    return 8 * s * s / (cosh(s) * cosh(s));
}

Test(newton, converges_quadratically_to_the_last_digits)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, BAR HELD "problem: {f: %.17g*exp(u)}", bratu_load(0.7));
    ASSERT_CLOSE(*probed(run, "u"), 2 * log(cosh(0.7)), 1e-13);
    cr_assert_leq(run->newton_steps, 5);
    cr_assert(isnan(run->energy));
}

Test(newton, a_sweep_follows_the_branch_that_it_starts_on)
{
    SCRATCH(arena);
    Results results =
        RUN_ALL(arena, BAR HELD "define: {s: 1}\nproblem: {f: 8*s^2/cosh(s)^2*exp(u), initial: 9*x*(1 - x)}\n"
                                "study: {sweep: {s: [1.8, 2.2, 2.6, 3, 3.4, 3.8]}}");
    ASSERT_CLOSE(*probed(last_run(results), "u"), 2 * log(cosh(3.8)), 1e-7);
    cr_assert(has_warning(&results, "unstable equilibrium"));
}

Test(newton, a_finer_level_starts_from_the_coarser_one)
{
    static const char *const PROBLEMS[] = {
        "order: 2\nproblem: {a: 1 + u^2, exact: 4*sin(x + 2*y)}",
        "order: 2\nproblem: {a: 1 + u^2, f: 50}\n" HELD,
        "element: argyris\nproblem: {equation: plate, c: 1e4*u^2, exact: 4*sin(x + 2*y)}",
        "element: nedelec\norder: 2\nproblem: {equation: curl-curl, c: '1 + dot(u, u)', exact: [9*y^2, "
        "9*sin(x)]}"};
    for (int i = 0; i < COUNT_OF(PROBLEMS); i++) {
        SCRATCH(arena);
        Results results =
            RUN_ALL(arena, "mesh: {rectangle: {cells: 2}}\nstudy: {levels: 3}\n%s", PROBLEMS[i]);
        cr_assert(last_run(results)->newton_steps <= 4 && results.runs[0].newton_steps > 5,
                  "%d, then %d in %s", results.runs[0].newton_steps, last_run(results)->newton_steps,
                  PROBLEMS[i]);
    }
}

Test(newton, refuses_a_load_beyond_the_turning_point)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "% of the loads", BAR HELD "problem: {f: 3.6*exp(u)}");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "last residuals",
                   BAR "problem: {weak: (u^2 + 1)*v, initial: 1}");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "'log(u - 5)' is not a finite number",
                   BAR HELD "problem: {f: log(u - 5)}");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "rigid body",
                   SQUARE "problem: {equation: hyperelasticity}\nboundary: [{at: left, value: [0, free]}]");
}

Test(newton, takes_the_same_steps_in_any_units)
{
    int steps = 0;
    for (int exponent = -12; exponent <= 12; exponent += 8) {
        SCRATCH(arena);
        const Run *run = RUN(arena,
                             SQUARE "define: {U: 1e%d, R: 1e%d}\n"
                                    "problem: {equation: navier-stokes, density: R, viscosity: R*U/20,\n"
                                    "  exact: {u: [U*y^2, U*x^2], p: R*U^2*x}}",
                             exponent, -2 * exponent + 5);
        ASSERT_NEAR(run->errors[0].error, 0, 1e-13 * pow(10, exponent));
        ASSERT_NEAR(run->fields[1].errors[0].error, 0, 1e-12 * 1e5);
        cr_assert(steps == 0 || run->newton_steps == steps);
        steps = run->newton_steps;
    }
}

/* With w = u + u^3/3, the equation is -w'' = 8. At the start the conductivity is 1e16 times too large. */
Test(newton, a_tangent_that_was_huge_does_not_pass_for_convergence)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, BAR "problem: {a: 1 + 1e6*(u - 1e5)^2, f: 8e-3}\nboundary: [{at: all, value: 1e5}]");
    double u = 1e3 * (*probed(run, "u") - 1e5);
    ASSERT_NEAR(u + u * u * u / 3, 1, 1e-6);
}

Test(newton, power_laws_start_from_a_flat_state)
{
    static const double POWERS[] = {1.5, 3, 4}, OFFSETS[] = {0, 1};
    for (int i = 0; i < 2 * COUNT_OF(POWERS); i++) {
        SCRATCH(arena);
        double p = POWERS[i / 2], offset = OFFSETS[i % 2], q = p / (p - 1);
        const Run *run = RUN(arena,
                             BAR "problem: {potential: norm(grad(u))^%g/%g - u, initial: %g}\n"
                                 "boundary: [{at: left, value: %g}, {at: right, weak: 0 = v}]",
                             p, p, offset, offset);
        ASSERT_CLOSE(*probed(run, "u") - offset, (pow(2, q) - pow(1.5, q)) / q, 1e-11);
    }
}

Test(newton, starts_where_the_formulas_have_values)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, BAR "problem: {a: 1/u}\nboundary: [{at: left, value: 300}, {at: right, value: 900}]");
    ASSERT_CLOSE(*probed(run, "u"), sqrt(300 * 900), 1e-12);
    ASSERT_CLOSE(flux_through(run, "right"), log(3), 1e-12);
}

Test(newton, radiation_alone_fixes_the_temperature)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, BAR "problem: {a: 50, f: 1e5}\nboundary: [{at: all, flux: -5e-8*u^4}]");
    ASSERT_CLOSE(*probed(run, "u"), 1000 + 1e5 / 400, 1e-12);
    ASSERT_CLOSE(flux_through(run, "left"), -5e4, 1e-12);
}

Test(newton, a_free_constant_gets_its_mean)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, BAR "problem: {a: '1 + dot(grad(u), grad(u))', exact: 3 + x^2}\n"
                                    "boundary: [{at: all, flux: exact}]");
    ASSERT_NEAR(run->errors[0].error, 0, 1e-13);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "add up to",
                   BAR "problem: {a: '1 + dot(grad(u), grad(u))', f: x}");
}

Test(newton, whole_steps_find_where_an_obstacle_is_touched)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {interval: {cells: 40}}\n" HELD "probes: {middle: [0.5]}\n"
                                "problem: {f: '-32 + 1e8*max(-1 - u, 0)'}");
    ASSERT_CLOSE(*probed(run, "u"), -1 - 32e-8, 1e-10);
    ASSERT_CLOSE(flux_through(run, "left"), 8, 2e-2);
    cr_assert_leq(run->newton_steps, 30); /* three for each node that leaves the obstacle */
}

Test(newton, a_coefficient_must_keep_its_bounds_at_the_solution)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "`nu` must lie",
                   SQUARE "problem: {equation: elasticity, plane: strain, nu: '0.3 - 30*u[0]^2'}\n"
                          "boundary: [{at: all, value: [0.3, 0]}]");
}

#define BEAM                                                                                                 \
    "mesh: {rectangle: {x: [0, 40], cells: [20, 1], shape: quad}}\norder: 3\nprobes: {tip: [40, 0.5]}\n"

/* The elastica under P L^2 / EI = 10, from its elliptic integrals. A thickness of L/40 leaves a part in 300.
 */
Test(hyperelasticity, bends_as_the_elastica_does)
{
    SCRATCH(arena);
    Results results =
        RUN_ALL(arena, BEAM "problem: {equation: hyperelasticity, young: 12*1600, nu: 0}\n"
                            "boundary: [{at: left, value: 0}, {at: right, traction: [0, -10]}]");
    const Run *run = last_run(results);
    ASSERT_CLOSE(probed(run, "u")[0], -40 * 0.55500, 3e-3);
    ASSERT_CLOSE(probed(run, "u")[1], -40 * 0.81061, 3e-3);
    ASSERT_CLOSE(reaction_of(run, "left")[1], 10, 1e-10);
    cr_assert_eq(results.warning_count, 0);
}

Test(hyperelasticity, warns_of_a_column_beyond_its_buckling_load)
{
    for (int beyond = 0; beyond < 2; beyond++) {
        SCRATCH(arena);
        Results results =
            RUN_ALL(arena,
                    BEAM "problem: {equation: hyperelasticity, young: 12*1600, nu: 0}\n"
                         "boundary: [{at: left, value: 0}, {at: right, traction: [-%g*pi^2/4, 0]}]",
                    beyond ? 1.02 : 0.98);
        cr_assert_eq(has_warning(&results, "unstable equilibrium"), beyond);
    }
}

Test(hyperelasticity, is_linear_elasticity_at_tiny_strains)
{
    SCRATCH(arena);
    Results results =
        RUN_ALL(arena, SQUARE "order: 2\nprobes: {corner: [1, 1]}\n"
                              "boundary: [{at: left, value: 0}, {at: right, traction: [1, 1]}]\ncompare:\n"
                              "- {label: a, problem: {equation: elasticity, young: 1e13, plane: strain}}\n"
                              "- {label: b, problem: {equation: hyperelasticity, young: 1e13}}");
    for (int i = 0; i < 2; i++) {
        ASSERT_CLOSE(probed(&results.runs[1], "u")[i], probed(&results.runs[0], "u")[i], 1e-11);
        ASSERT_CLOSE(probed(&results.runs[1], "stress")[i], probed(&results.runs[0], "stress")[i], 1e-9);
    }
}

Test(hyperelasticity, is_the_variation_of_its_energy)
{
    SCRATCH(arena);
    Results results = RUN_ALL(
        arena,
        "mesh: {box: {cells: 2}}\nprobes: {corner: [1, 1, 1]}\ndefine: {F: I + grad(u), J: det(F)}\n"
        "boundary: [{at: left, value: 0}, {at: right, weak: '0 = dot([0.4, 0.2, -0.3], v)'}]\ncompare:\n"
        "- {label: a, problem: {equation: hyperelasticity, young: 2.5, nu: 0.25}}\n"
        "- label: b\n  problem:\n    fields: {u: {test: v, kind: vector}}\n"
        "    potential: (inner(F, F) - 3)/2 - log(J) + log(J)^2/2");
    for (int i = 0; i < 3; i++)
        ASSERT_CLOSE(probed(&results.runs[1], "u")[i], probed(&results.runs[0], "u")[i], 1e-12);
}

static const Estimate *estimate_of(const Statistics *statistics, const char *name)
{
    int index = 0;
    while (index < statistics->outcome_count && strcmp(statistics->outcomes[index].name, name) != 0)
        index++;
    cr_assert_lt(index, statistics->outcome_count, "%s", name);
    return &statistics->estimates[index];
}

Test(newton, is_exact_on_every_sampled_shape_steady_or_in_time)
{
    for (int transient = 0; transient < 2; transient++) {
        SCRATCH(arena);
        const Run *run =
            RUN(arena,
                SQUARE "deform: {displacement: [w*x*y/3, 0], parameters: [w]}\nsampling: {samples: 8}\n"
                       "problem: {a: 1 + u^2, exact: (x + 2*y)*%s",
                transient ? "(1 + t)}\ntime: {end: 1, steps: 3}" : "2}");
        cr_assert_eq(run->statistics->failed, 0);
        cr_assert_gt(estimate_of(run->statistics, "measure")->std, 0.05);
        ASSERT_NEAR(estimate_of(run->statistics, "errors.l2")->max, 0, 1e-12);
    }
}

/* The large system takes rough steps with old factors, and the small one exact steps. */
Test(newton, rough_steps_in_a_large_system_lead_to_the_same_solution)
{
    static const char *const PROBLEMS[] = {"{f: 3*exp(u)}", "{a: 1 + u^2, f: 10}", "{c: u^2, f: 100}",
                                           "{b: [u], f: 30}"};
    for (int i = 0; i < COUNT_OF(PROBLEMS); i++) {
        SCRATCH(arena);
        const Run *runs[2];
        for (int large = 0; large < 2; large++)
            runs[large] =
                RUN(arena,
                    "mesh: {interval: {cells: %d}}\norder: 8\nprobes: {middle: [0.5]}\n" HELD "problem: %s",
                    large ? 2600 : 100, PROBLEMS[i]);
        ASSERT_CLOSE(*probed(runs[1], "u"), *probed(runs[0], "u"), 1e-12);
        cr_assert_leq(runs[1]->newton_steps, runs[0]->newton_steps + 2, "%s", PROBLEMS[i]);
    }
}
