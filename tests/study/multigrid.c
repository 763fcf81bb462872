/* Multigrid against the direct solver, and what it does with systems that it cannot serve. */
#include "base/threads.h"
#include "support/meshes.h"
#include "support/runs.h"

/* Runs a case with both solvers. Its first integral must agree, and must weigh the solution unevenly. */
static Results agree(Arena *arena, const char *text, int most_iterations, double tolerance)
{
    Results results = RUN_ALL(arena, "%s\ncompare: [{solver: mumps}, {solver: multigrid}]", text);
    const Run *direct = &results.runs[results.run_count / 2 - 1], *iterated = last_run(results);
    cr_assert_str_eq(direct->solver, "mumps");
    cr_assert_eq(direct->iterations, 0);
    cr_assert_str_eq(iterated->solver, "multigrid", "%s", text);
    cr_assert(0 < iterated->iterations && iterated->iterations <= most_iterations, "%d iterations for\n%s",
              iterated->iterations, text);
    for (int i = 0; i < direct->eigenvalue_count; i++)
        ASSERT_NEAR(iterated->eigenvalues[i], direct->eigenvalues[i],
                    tolerance * direct->eigenvalues[direct->eigenvalue_count - 1]);
    if (direct->eigenvalue_count == 0) {
        double wanted = direct->integrals[0].values[0], found = iterated->integrals[0].values[0];
        cr_assert(wanted != 0 && fabs(found / wanted - 1) < tolerance, "%.16g, not %.16g, for\n%s", found,
                  wanted, text);
    }
    return results;
}

#define AGREE(arena, most_iterations, ...)                                                                   \
    agree(arena, arena_print(arena, __VA_ARGS__), most_iterations, 1e-10)

static const char SCALAR[] = "integrals: {check: (u + 0.01*x)^2*exp(x - y)}";
static const char VECTOR[] = "integrals: {check: 'dot(u, u)*exp(x - y)'}";

static const char *random_problem(Arena *arena, Random *random, int dimension)
{
    double a = random_between(random, 0.5, 2), b = random_between(random, -3, 3);
    const char *zero = dimension == 3 ? ", 0" : "";
    switch (random_below(random, 4)) {
    case 0:
        return arena_print(arena,
                           "problem: {a: %g + x*y, f: sin(%g*x + y)}\n"
                           "boundary: [{at: left, value: y^2}, {at: right, flux: 1}]\n%s",
                           a, b, SCALAR);
    case 1: /* unsymmetric */
        return arena_print(arena, "problem: {b: [%g, y%s], c: %g, f: 1}\nboundary: [{at: all, value: x}]\n%s",
                           b, zero, a, SCALAR);
    case 2: /* with a free constant */
        return arena_print(arena,
                           "problem: {a: %g + y}\nboundary: [{at: left, flux: 1}, {at: right, flux: -1}]\n%s",
                           a, SCALAR);
    default:
        return arena_print(arena,
                           "problem: {equation: elasticity, young: %g, nu: 0.3, f: [1, %g%s]}\n"
                           "boundary: [{at: left, value: [0, 0%s]}]\n%s",
                           a, b, zero, zero, VECTOR);
    }
}

Test(multigrid, agrees_with_the_direct_solver_on_random_meshes_orders_and_threads)
{
    static const unsigned SHAPES[] = {FEM_TRIA, FEM_QUAD,  FEM_TRIA | FEM_QUAD, FEM_TET,
                                      FEM_HEX,  FEM_PRISM, SOLID_SHAPES};
    Random random = {18};
    for (int trial = 0; trial < 3 * COUNT_OF(SHAPES); trial++) {
        SCRATCH(arena);
        unsigned shapes = SHAPES[trial % COUNT_OF(SHAPES)];
        bool solid = shapes & SOLID_SHAPES,
             hierarchical = !(shapes & (FEM_PRISM | FEM_HEX)) && random_below(&random, 2);
        int order = shapes & FEM_PYRAMID ? 2 : 2 + random_below(&random, solid ? 3 : 6);
        const Mesh *mesh = random_mesh(arena, &random, shapes, solid ? 1 + 12 / (order + 1) : 6);
        threads_use(1 + random_below(&random, 4));
        AGREE(arena, 150, "%selement: %s\norder: %d\n%s", mesh_line(arena, mesh),
              hierarchical ? "hierarchical" : "lagrange", order,
              random_problem(arena, &random, mesh->dimension));
    }
}

/* Its functions are far from orthogonal there, which the diagonal cannot mend. */
Test(multigrid, is_slow_but_right_in_a_hierarchical_basis_on_hexahedra)
{
    SCRATCH(arena);
    Random random = {19};
    AGREE(arena, 300,
          "%selement: hierarchical\norder: 4\nproblem: {f: 1}\nboundary: [{at: left, value: y}]\n%s",
          mesh_line(arena, random_mesh(arena, &random, FEM_HEX, 2)), SCALAR);
}

/* Time steps go unrefined. The lowest order solves at once for what is large here, but not for the rest. */
Test(multigrid, does_not_stop_when_only_a_penalty_or_a_large_field_has_converged)
{
    SCRATCH(arena);
    static const char STEPS[] = "mesh: {rectangle: {cells: 6}}\ntime: {end: 1, steps: 2}";
    AGREE(arena, 60,
          "%s\norder: 3\nproblem: {weak: 'ddt(u)*v + dot(grad(u), grad(v)) = x*y*v'}\n"
          "boundary: [{at: left, weak: 1e24*u*v = 1e24*y*v}]\n%s",
          STEPS, SCALAR);
    static const char *const SMALL_SOURCES[] = {"1e-13", "1e-13*u"}; /* symmetric, and not */
    for (int i = 0; i < COUNT_OF(SMALL_SOURCES); i++)
        AGREE(arena, 60,
              "%s\nspaces: {u: lagrange 1, w: lagrange 3}\nproblem:\n"
              "  fields: {u: {test: v}, w: {test: q}}\n"
              "  weak: ddt(u)*v + dot(grad(u), grad(v)) + ddt(w)*q + dot(grad(w), grad(q)) = "
              "v + %s*sin(9*y)*q\n"
              "boundary: [{at: left, value: 0}, {at: top, field: w, value: 0}]\nintegrals: {check: w^2}",
              STEPS, SMALL_SOURCES[i]);
}

/* With enough vertices for an algebraic multigrid, where the lowest order is the only one. */
Test(multigrid, agrees_with_the_direct_solver_through_an_algebraic_multigrid)
{
    Random random = {20};
    for (int trial = 0; trial < 4; trial++) {
        SCRATCH(arena);
        const Mesh *mesh = random_mesh(arena, &random, trial % 2 ? FEM_QUAD : FEM_TRIA, 72);
        threads_use(1 + trial);
        AGREE(arena, 80, "%s%s", mesh_line(arena, mesh), random_problem(arena, &random, 2));
    }
}

Test(multigrid, needs_no_more_iterations_on_finer_meshes)
{
    SCRATCH(arena);
    Results results = AGREE(arena, 16,
                            "mesh: {rectangle: {cells: 4, shape: quad}}\norder: 4\nstudy: {levels: 4}\n"
                            "problem: {f: 1}\nboundary: [{at: left, value: 0}]\n%s",
                            SCALAR);
    cr_assert_leq(results.runs[7].iterations, results.runs[4].iterations + 2);
}

Test(multigrid, serves_ties_facet_terms_mixed_orders_and_several_fields)
{
    SCRATCH(arena);
    AGREE(arena, 40,
          "mesh: {rectangle: {cells: 6}}\norder: 4\nproblem: {f: sin(2*pi*x)*cos(2*pi*y) + sin(2*pi*y)}\n"
          "boundary: [{at: left, periodic: right}, {at: bottom, periodic: top}]\n%s",
          SCALAR);
    AGREE(arena, 80,
          "mesh: {disk: {rings: 4}}\norder: 4\n"
          "problem: {weak: 'inner(grad(u), grad(v)) + dot(u, v) = dot([1, x], v)', fields: {u: {test: v, "
          "kind: vector}}}\n"
          "boundary: [{at: all, normal: 0}]\n%s",
          VECTOR);
    AGREE(arena, 150,
          "mesh: {rectangle: {cells: 6}}\nelement: discontinuous\norder: 2\nproblem:\n"
          "  weak: dot(grad(u), grad(v)) + u*v = x*v\n"
          "  facets: 20/h*jump(u)*jump(v) - dot(avg(grad(u)), n)*jump(v) - dot(avg(grad(v)), n)*jump(u)\n%s",
          SCALAR);
    AGREE(arena, 60,
          "mesh: {rectangle: {cells: 6}}\nelement: hierarchical\norder: 1 + floor(5*x)\n"
          "problem: {f: 1}\nboundary: [{at: all, value: 0}]\n%s",
          SCALAR);
    AGREE(arena, 40,
          "mesh: {rectangle: {cells: 6}}\nspaces: {u: lagrange 4, w: lagrange 1}\nproblem:\n"
          "  fields: {u: {test: v}, w: {test: s}}\n"
          "  weak: dot(grad(u), grad(v)) + 1e-16*dot(grad(w), grad(s)) + (u - 1e-8*w)*(v - 1e-8*s) = v\n"
          "boundary: [{at: left, value: 0}]\nintegrals: {check: u*w*x}");
}

Test(multigrid, serves_newton_time_steps_eigenvalues_and_adaptivity)
{
    SCRATCH(arena);
    const char *cube = "mesh: {box: {cells: 2}}\norder: 3\nboundary: [{at: left, value: 0}]\n";
    AGREE(arena, 50, "%sproblem: {a: 1 + u^2, f: 5}\n%s", cube, SCALAR);
    AGREE(arena, 50, "%sproblem: {f: sin(t + x)}\ntime: {end: 1, steps: 4}\n%s", cube, SCALAR);
    AGREE(arena, 50, "%sproblem: {eigenvalues: 3}", cube);
    AGREE(arena, 80,
          "mesh: {rectangle: {cells: 4}}\norder: 2\nproblem: {equation: hyperelasticity, young: 1, nu: 0.3, "
          "f: [0, -0.1]}\n"
          "boundary: [{at: left, value: [0, 0]}]\n%s",
          VECTOR);
    agree(arena,
          arena_print(arena,
                      "mesh: {lshape: {cells: 2}}\norder: 2\nproblem: {f: exp(x + y/3)}\n"
                      "boundary: [{at: all, value: 0}]\nstudy: {adapt: hp, dofs: 600}\n%s",
                      SCALAR),
          60, 1e-10);
}

/* The beam's tangent is indefinite on the way. */
Test(multigrid, follows_newton_in_a_slender_beam_and_on_facets)
{
    SCRATCH(arena);
    AGREE(arena, 60,
          "mesh: {rectangle: {cells: [12, 2], x: [0, 8]}}\norder: 4\n"
          "problem: {equation: hyperelasticity, young: 1, nu: 0.3, f: [0, -5e-4]}\n"
          "boundary: [{at: left, value: [0, 0]}]\n%s",
          VECTOR);
    AGREE(arena, 150,
          "mesh: {rectangle: {cells: 4}}\nelement: discontinuous\norder: 2 + floor(2*x)\nproblem:\n"
          "  weak: dot(grad(u), grad(v)) + (u + u^3)*v = x*v\n"
          "  facets: (40 + avg(u)^2)/h*jump(u)*jump(v) - dot(avg(grad(u)), n)*jump(v) - dot(avg(grad(v)), "
          "n)*jump(u)\n%s",
          SCALAR);
}

Test(multigrid, warns_of_an_unstable_equilibrium_as_the_direct_solver_does)
{
    SCRATCH(arena);
    for (int buckles = 0; buckles < 2; buckles++) {
        Results results =
            RUN_ALL(arena,
                    "mesh: {rectangle: {cells: [10, 1], x: [0, 10], shape: quad}}\norder: 3\n"
                    "problem: {equation: hyperelasticity, young: 1, nu: 0.3}\nsolver: multigrid\n"
                    "boundary: [{at: left, value: [0, 0]}, {at: right, traction: [%g, 0]}]",
                    buckles ? -0.004 : -0.001); /* Euler's load is 0.0023 */
        cr_assert_str_eq(results.runs->solver, "multigrid");
        cr_assert_eq(has_warning(&results, "saddle"), buckles);
    }
}

Test(multigrid, is_accurate_in_any_units_and_under_contrasts)
{
    static const char *const PROBLEMS[] = {"a: 1e-120, f: 1e-120", "a: 1e120, f: 1e60",
                                           "a: 1 + 1e8*(x > 0.5), f: 1", "a: 1 + 1e8*(x < 0.5), f: 1"};
    for (int i = 0; i < COUNT_OF(PROBLEMS); i++) {
        SCRATCH(arena);
        Results results = AGREE(arena, 40,
                                "mesh: {rectangle: {cells: 8}}\norder: 3\nproblem: {%s}\n"
                                "boundary: [{at: left, value: 0}]\nintegrals: {check: u*exp(y)}",
                                PROBLEMS[i]);
        ASSERT_CLOSE(flux_through(&results.runs[1], "left"), flux_through(&results.runs[0], "left"), 1e-9);
    }
}

Test(multigrid, keeps_the_flux_of_a_good_conductor_under_an_offset)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {rectangle: {cells: 8}}\norder: 3\nsolver: multigrid\n"
                                "problem: {a: 1 + 1e10*(x < 0.5)}\n"
                                "boundary: [{at: left, value: 1e9}, {at: right, value: 1e9 + 1}]");
    cr_assert_str_eq(run->solver, "multigrid");
    ASSERT_CLOSE(fabs(flux_through(run, "left")), 2 / (1 + 1 / (1 + 1e10)), 1e-10);
}

static void hands_over(const char *text, const char *words)
{
    SCRATCH(arena);
    Results results = RUN_ALL(arena, "%s\ncompare: [{solver: mumps}, {solver: multigrid}]", text);
    cr_assert(has_warning(&results, words), "%s", text);
    cr_assert_str_eq(results.runs[1].solver, "mumps");
    cr_assert_eq(results.runs[1].iterations, 0);
    cr_assert_eq(results.runs[1].energy, results.runs[0].energy);
}

Test(multigrid, hands_other_systems_to_the_direct_solver)
{
    hands_over("mesh: {rectangle: {cells: 4}}\nproblem: {equation: stokes, f: [y, 0]}\n"
               "boundary: [{at: all, value: [0, 0]}]",
               "is a multiplier");
    hands_over(
        "mesh: {rectangle: {cells: 4}}\norder: 3\nproblem: {c: -300, f: 1}\nboundary: [{at: all, value: 0}]",
        "this one is not");
    hands_over("mesh: {rectangle: {cells: [4, 200], y: [0, 1e-3]}}\norder: 4\nproblem: {f: 1}\n"
               "boundary: [{at: left, value: 0}]",
               "stall");
}

/* The load is consistent, so plain iterations would converge to one of the many solutions. */
Test(multigrid, refuses_a_singular_system_whose_null_space_only_the_high_order_has)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "singular",
                   "mesh: {rectangle: {cells: 4, shape: quad}}\norder: 2\nsolver: multigrid\n"
                   "problem: {weak: 'quadrature(dot(grad(u), grad(v)) + u*v, 3) = quadrature(x*v, 3)'}");
}

Test(multigrid, is_chosen_for_a_large_volume_but_not_for_a_small_one_or_the_plane)
{
    SCRATCH(arena);
    const char *rest = "order: 3\nproblem: {f: 1}\nboundary: [{at: left, value: 0}]";
    cr_assert_str_eq(RUN(arena, "mesh: {box: {cells: 3, shape: hex}}\n%s", rest)->solver, "mumps");
    cr_assert_str_eq(RUN(arena, "mesh: {box: {cells: 13, shape: hex}}\n%s", rest)->solver, "multigrid");
    cr_assert_str_eq(RUN(arena, "mesh: {rectangle: {cells: 84}}\n%s", rest)->solver, "mumps");
}
