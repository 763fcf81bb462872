#include "support/runs.h"
#include <string.h>

#define SQUARE "mesh: {rectangle: {cells: 4}}\n"
#define TWO_TRIANGLES                                                                                        \
    "mesh: {inline: {vertices: [[0, 0], [1, 0], [0, 1], [2, 0], [3, 0], [2, 1]], "                           \
    "cells: [[0, 1, 2], [3, 4, 5]]}, refine: 2}\n"

Test(diffusion, layers_conduct_in_series)
{
    SCRATCH(arena);
    const Run *run = RUN(arena,
                         "%sproblem: {a: {west: 1, east: [[3, 0], [0, 7]]}}\nprobes: {p: [0.5, 0.3]}\n"
                         "boundary: [{at: left, value: 0}, {at: right, value: 1}]",
                         halved_square(arena, 1));
    ASSERT_CLOSE(probed(run, "u")[0], 0.75, 1e-13);
    ASSERT_CLOSE(flux_through(run, "right"), 1.5, 1e-13);
    ASSERT_CLOSE(flux_through(run, "left"), -1.5, 1e-13);
    ASSERT_CLOSE(run->energy, 1.5, 1e-13);
    cr_assert(isnan(flux_through(run, "middle")), "a curve without a condition has no outward flux");
}

/* The load and the data are worked out by hand, so that a transposed `a` would show. */
Test(diffusion, a_skew_matrix_with_convection_and_robin_terms_keeps_a_cubic)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, SQUARE "order: 3\nproblem: {a: [[2, 1], [0, 3]], b: [1, 2], c: 5, exact: x^2*y,\n"
                          "  f: -4*y - 2*x + 2*x*y + 2*x^2 + 5*x^2*y}\n"
                          "boundary: [{at: [left, bottom], value: 0}, {at: top, flux: 3*x^2},\n"
                          "  {at: right, robin: 1 + y, flux: 4*y + 1 + (1 + y)*y}]");
    ASSERT_NEAR(run->errors[1].error, 0, 1e-13);
    ASSERT_CLOSE(flux_through(run, "right"), 3, 1e-13);
    ASSERT_CLOSE(flux_through(run, "bottom"), -1, 1e-13);
}

Test(diffusion, convection_makes_a_boundary_layer)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {interval: {cells: 20}}\norder: 8\nproblem: {b: [30]}\nprobes: {p: [0.9]}\n"
                   "boundary: [{at: left, value: 0}, {at: right, value: 1}]");
    ASSERT_CLOSE(probed(run, "u")[0], expm1(27) / expm1(30), 1e-11);
    ASSERT_CLOSE(flux_through(run, "right"), -30 / expm1(-30), 1e-11);
}

Test(diffusion, an_indefinite_problem_is_solved)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, SQUARE "order: 10\nproblem: {c: -100, exact: cos(6*x + 8*y), f: 0}");
    ASSERT_NEAR(run->errors[0].error, 0, 1e-8);
}

Test(diffusion, fluxes_balance_the_source_with_every_element)
{
    SCRATCH(arena);
    static const char *const ELEMENTS[] = {"lagrange", "hermite", "argyris", "crouzeix-raviart", "hct"};
    for (int i = 0; i < COUNT_OF(ELEMENTS); i++) {
        const Run *run = RUN(arena,
                             SQUARE "element: %s\nproblem: {f: 6*x^2, a: 1 + y}\n"
                                    "boundary: [{at: all, value: x*y}, {at: top, robin: 2, flux: x}]",
                             ELEMENTS[i]);
        double sum = 0;
        for (int k = 0; k < run->flux_count; k++)
            sum += run->fluxes[k].values[0];
        ASSERT_CLOSE(sum, -2, 1e-11);
    }
}

Test(diffusion, an_interior_curve_takes_a_source_or_a_value)
{
    SCRATCH(arena);
    const char *start =
        arena_print(arena, "%sprobes: {p: [0.5, 0.3]}\nboundary:\n- {at: [left, right], value: 0}\n",
                    halved_square(arena, 1));
    const Run *source = RUN(arena, "%s- {at: middle, flux: 4}", start);
    const Run *value = RUN(arena, "%s- {at: middle, value: 1}", start);
    ASSERT_CLOSE(probed(source, "u")[0], 1, 1e-13);
    ASSERT_CLOSE(flux_through(source, "left"), -2, 1e-13);
    ASSERT_CLOSE(flux_through(value, "middle"), 4, 1e-13);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "no outward normal", "%s- {at: middle, flux: nx}", start);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "group of points", "%s- {at: tip, flux: 1}", start);
}

Test(diffusion, a_point_fixes_the_constant)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "%sboundary: [{at: all, flux: nx}, {at: tip, value: 3}]", halved_square(arena, 1));
    ASSERT_CLOSE(run->integral.values[0], 2.5, 1e-13);
}

Test(diffusion, a_derived_load_has_line_sources_where_the_flux_jumps)
{
    SCRATCH(arena);
    static const char *const PROBLEMS[] = {"a: {west: 1, east: 10}, exact: x + y^2",
                                           "a: 'if(x < 0.5, 1, 10)', exact: x + y^2",
                                           "a: 1 + floor(4*y), exact: x*y",
                                           "a: '1 + mod(x, 0.25)', exact: x",
                                           "exact: abs(x - 0.5)*y",
                                           "exact: 'max(x, 0.25) + min(y, 0.75)'",
                                           "exact: {west: x, east: 2*x^2}"};
    const char *mesh = halved_square(arena, 2);
    for (int i = 0; i < COUNT_OF(PROBLEMS); i++)
        ASSERT_NEAR(RUN(arena, "%sorder: 2\nproblem: {%s}", mesh, PROBLEMS[i])->errors[1].error, 0, 1e-9);
}

Test(diffusion, each_floating_piece_takes_the_mean_of_the_exact_solution)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, TWO_TRIANGLES "order: 2\nproblem: {b: [1, x], exact: x^2 + y}\n"
                                              "boundary: [{at: all, flux: exact}]");
    ASSERT_NEAR(run->errors[0].error, 0, 1e-12);
    run = RUN(arena, TWO_TRIANGLES "boundary: [{at: all, flux: nx}, {where: x < 1.5, value: 7}]\n"
                                   "probes: {p: [3, 0]}");
    ASSERT_CLOSE(probed(run, "u")[0], 2. / 3, 1e-12);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "the piece of the mesh",
                   TWO_TRIANGLES "problem: {f: 'if(x < 1.5, 1, -1)'}");
}

Test(diffusion, a_tilted_surface_and_a_line_in_space_are_like_flat_ones)
{
    SCRATCH(arena);
    const Run *line =
        RUN(arena, "mesh: {inline: {vertices: [[0, 0, 0], [1, 2, 2]], cells: [[0, 1]]}, refine: 2}\n"
                   "order: 2\nproblem: {f: 1}\nboundary: [{at: all, value: 0}]");
    ASSERT_CLOSE(line->energy, 27. / 12, 1e-13);
    const Run *strip = RUN(arena, "mesh: {inline: {vertices: [[0, 0, 0], [3, 0, 4], [3, 1, 4], [0, 1, 0]], "
                                  "cells: [[0, 1, 2, 3]]}, refine: 1}\norder: 2\nproblem: {f: 1}\n"
                                  "boundary: [{where: abs(nx) > 0.5, value: 0}]");
    ASSERT_CLOSE(strip->energy, 125. / 12, 1e-13);
}

Test(diffusion, results_do_not_depend_on_units)
{
    SCRATCH(arena);
    for (int power = -12; power <= 12; power += 8) {
        const Run *run =
            RUN(arena,
                "define: {L: 10^(%d), k: 10^(%d)}\norder: 2\nprobes: {p: [L/2, L/3]}\n"
                "mesh: {rectangle: {x: [0, L], y: [0, L], cells: 3}}\nproblem: {a: k, f: 2*k/L^2}\n"
                "boundary: [{at: [left, right], robin: k/L}]",
                power, -5 * power);
        ASSERT_CLOSE(probed(run, "u")[0], 1.25, 1e-12);
    }
}

Test(diffusion, singular_systems_are_refused_even_without_a_load)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "singular",
                   SQUARE "order: 12\nproblem: {c: -2*pi^2, f: 1}\nboundary: [{at: all, value: 0}]");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "singular",
                   "mesh: {rectangle: {cells: 5}}\nproblem: {a: abs(x - 0.5) > 0.1}\n"
                   "boundary: [{at: left, value: 1}]");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "singular",
                   "mesh: {interval: {cells: 7}}\nboundary: [{at: left, value: 0}, {at: right, robin: -1}]");
}

Test(diffusion, data_that_are_no_numbers_are_named)
{
    SCRATCH(arena);
    static const char *const PLACES[] = {"problem: {c: 1, a: %s}",
                                         "problem: {c: 1, b: [0, %s]}",
                                         "problem: {c: %s}",
                                         "problem: {c: 1, f: %s}",
                                         "boundary: [{at: all, value: %s}]",
                                         "problem: {c: 1, f: 1, exact: %s}",
                                         "boundary: [{at: all, robin: %s}]",
                                         "boundary: [{at: all, robin: 1, flux: %s}]"};
    for (int i = 0; i < COUNT_OF(PLACES); i++) {
        const char *mark = strstr(PLACES[i], "%s");
        ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "'sqrt(x - 0.3)' is not a finite number",
                       SQUARE "%.*ssqrt(x - 0.3)%s", (int)(mark - PLACES[i]), PLACES[i], mark + 2);
    }
}

/* 18.3 is published. Separation of variables gives 18.2538, in tests/configs/test_references.py. */
Test(diffusion, nafems_t4_has_its_temperature)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {rectangle: {x: [0, 0.6], cells: [12, 20]}}\norder: 4\nproblem: {a: 52}\n"
                   "boundary: [{at: bottom, value: 100}, {at: [right, top], robin: 750}]\n"
                   "probes: {E: [0.6, 0.2]}");
    ASSERT_NEAR(probed(run, "u")[0], 18.2538, 5e-4);
}
