#include "analysis/inf_sup.h"
#include "base/dense.h"
#include "dense_system.h"

#define PAIR "problem:\n  fields: {u: {test: v, kind: vector}, p: {test: q}}\n"
#define STOKES PAIR "  weak: inner(grad(u), grad(v)) - p*div(v) - q*div(u)"
#define DARCY PAIR "  weak: dot(u, v) + p*div(v) + q*div(u) = q\n"
#define ENCLOSED "boundary: [{at: all, value: [0, 0]}]\n"
#define MEASURED "diagnostics: [inf-sup]\n"
#define EQUAL_ORDERS "spaces: {u: lagrange 1, p: lagrange 1}\n"

/* Rows whose products with themselves sum to the pseudo-inverse of a diagonal block. */
static double *inverse_root(Arena *arena, const double *matrix, int count, int first, int size)
{
    double *rows = NEW(arena, size * size, double), *values = NEW(arena, size, double);
    for (int i = 0; i < size * size; i++)
        rows[i] = matrix[(first + i / size) * count + first + i % size];
    dense_eigenvalues(size, rows, values);
    for (int i = 0; i < size * size; i++)
        rows[i] *= values[i / size] > 1e-12 * values[size - 1] ? 1 / sqrt(values[i / size]) : 0;
    return rows;
}

/* For a form that is the sum of both norms, b and its transpose. */
static double dense_constant(Arena *arena, const System *system, int *nullity)
{
    int velocities = 0, count = 0;
    const double *matrix =
        dense_matrix(arena, system, system->space->factors[1].first_dof, &velocities, &count);
    int pressures = count - velocities;
    double *b = NEW(arena, pressures * velocities, double),
           *half = NEW(arena, pressures * velocities, double);
    for (int i = 0; i < pressures * velocities; i++)
        b[i] = matrix[(velocities + i / velocities) * count + i % velocities];
    dense_product_transposed(pressures, velocities, velocities, b,
                             inverse_root(arena, matrix, count, 0, velocities), half);
    dense_product(pressures, pressures, velocities, inverse_root(arena, matrix, count, velocities, pressures),
                  half, b);
    double *schur = NEW(arena, pressures * pressures, double), *values = NEW(arena, pressures, double);
    dense_product_transposed(pressures, velocities, pressures, b, b, schur);
    dense_eigenvalues(pressures, schur, values);
    for (*nullity = 0; *nullity < pressures && values[*nullity] < 1e-11;)
        ++*nullity;
    return *nullity < pressures ? sqrt(values[*nullity]) : NAN;
}

static const char *const SEMINORM = "inner(grad(u), grad(v))", *const FLUX_NORM = "dot(u, v) + div(u)*div(v)";

Test(inf_sup, agrees_with_dense_eigenvalues_for_random_pairs)
{
    const struct {
        const char *shape, *u, *p, *norm;
    } pairs[] = {{"tria", "lagrange 2", "lagrange 1", SEMINORM},
                 {"tria", "lagrange 1", "lagrange 1", SEMINORM},
                 {"tria", "lagrange 1", "discontinuous 0", SEMINORM},
                 {"tria", "crouzeix-raviart", "discontinuous 0", SEMINORM},
                 {"crossed", "lagrange 1", "discontinuous 1", SEMINORM},
                 {"quad", "lagrange 1", "discontinuous 0", SEMINORM},
                 {"quad", "hierarchical 2", "dpc 1", SEMINORM},
                 {"tet", "lagrange 1", "discontinuous 0", SEMINORM},
                 {"prism", "lagrange 1", "lagrange 1", SEMINORM},
                 {"tria", "raviart-thomas 1", "discontinuous 0", FLUX_NORM},
                 {"tria", "brezzi-douglas-marini 1", "discontinuous 1", FLUX_NORM},
                 {"quad", "raviart-thomas 1", "lagrange 1", FLUX_NORM}};
    const struct {
        const char *text;
        bool encloses;
    } conditions[] = {{"{at: all, value: ZERO}", true},
                      {"{at: all, normal: 0}", true},
                      {"{at: [left, top], value: ZERO}", false},
                      {"{at: left, value: ZERO}, {at: top, weak: 'x*p*v[0] + x*q*u[0]'}", false},
                      {"{at: left, periodic: right}, {at: [top, bottom], normal: 0}", true}};
    Random random = {15};
    for (int trial = 0; trial < 3 * COUNT_OF(pairs); trial++) {
        SCRATCH(arena);
        int pair = trial % COUNT_OF(pairs), which = random_below(&random, COUNT_OF(conditions));
        bool solid = is_solid(pairs[pair].shape);
        which = solid && which == 4 ? 1 : which; /* a box has two more sides */
        const char *text =
            arena_print(arena,
                        "%sdefine: {ZERO: %s}\n" PAIR "  weak: %s + p*q + p*div(v) + q*div(u)\n"
                        "spaces: {u: %s, p: %s}\nboundary: [%s]",
                        random_block(arena, &random, pairs[pair].shape), solid ? "[0, 0, 0]" : "[0, 0]",
                        pairs[pair].norm, pairs[pair].u, pairs[pair].p, conditions[which].text);
        const Setup *setup = setup_of_case(arena, text);
        InfSup found;
        ASSERT_OK(inf_sup_find(arena, &setup->system, setup->plugins->solver, &found, &error));
        int nullity = 0;
        double wanted = dense_constant(arena, &setup->system, &nullity);
        cr_assert_eq(found.spurious, nullity - conditions[which].encloses, "%d in %s", found.spurious, text);
        cr_assert(fabs(found.constant / wanted - 1) < 1e-7 && found.error < 1e-7 && !found.doubtful,
                  "%.9g for %.9g in %s", found.constant, wanted, text);
    }
}

Test(inf_sup, agrees_with_them_where_most_pressures_are_spurious)
{
    SCRATCH(arena);
    const Setup *setup = setup_of_case(arena, "mesh: {box: {cells: 4, z: [0, 0.03]}}\n" STOKES " + p*q\n"
                                              "spaces: {u: lagrange 1, p: discontinuous 0}\n"
                                              "boundary: [{at: all, value: [0, 0, 0]}]");
    InfSup found;
    ASSERT_OK(inf_sup_find(arena, &setup->system, setup->plugins->solver, &found, &error));
    int nullity = 0;
    ASSERT_CLOSE(found.constant, dense_constant(arena, &setup->system, &nullity), 1e-7);
    cr_assert(found.spurious == nullity - 1 && nullity >= 384 - 81);
}

/* With the eigenvalue mu of the discrete Laplacian, the square of the constant is mu / (1 + mu). In a small
 * square all eigenvalues crowd together below 1. */
Test(inf_sup, has_its_closed_form_for_fluxes_in_any_units)
{
    const double sides[] = {1e-9, 1e-2, 1, 1e3, 1e8}, cells = 12, cosine = cos(M_PI / cells);
    for (int i = 0; i < COUNT_OF(sides); i++) {
        SCRATCH(arena);
        const Run *run =
            RUN(arena,
                "mesh: {rectangle: {cells: 12, x: [0, %g], y: [0, %g], shape: quad}}\n" DARCY MEASURED
                "spaces: {u: raviart-thomas 1, p: discontinuous 0}",
                sides[i], sides[i]);
        double mu = 2 * pow(cells / sides[i], 2) * 6 * (1 - cosine) / (2 + cosine);
        ASSERT_CLOSE(run->inf_sup, sqrt(mu / (1 + mu)), 1e-7);
        cr_assert_eq(run->spurious, 0);
    }
}

/* The divergences are the constants in each cell, so the two slopes of every cell are spurious. */
Test(inf_sup, counts_a_fixed_part_of_all_pressures)
{
    SCRATCH(arena);
    Results results =
        RUN_ALL(arena, "mesh: {rectangle: {cells: 24, x: [0, 300], y: [0, 300]}}\n" DARCY MEASURED
                       "compare: [{spaces: {u: raviart-thomas 1, p: discontinuous 1}},"
                       " {spaces: {u: raviart-thomas 1, p: discontinuous 0}}]");
    cr_assert_eq(results.runs[0].spurious, 2 * results.runs[0].cells);
    ASSERT_CLOSE(results.runs[0].inf_sup, results.runs[1].inf_sup, 1e-7);
    cr_assert(results.runs[0].unsolved && !results.runs[1].unsolved);
}

Test(inf_sup, tells_a_tiny_constant_from_a_spurious_mode)
{
    SCRATCH(arena);
    const char *channel = "mesh: {rectangle: {cells: [8, 4], y: [0, %g], shape: quad}}\n" STOKES
                          "\n" ENCLOSED MEASURED "spaces: {u: lagrange 1, p: discontinuous 0}";
    const Run *thin = RUN(arena, channel, 1e-4), *thinner = RUN(arena, channel, 1e-5);
    ASSERT_CLOSE(thinner->inf_sup, thin->inf_sup / 10, 1e-6);
    cr_assert(thin->spurious == 1 && thinner->spurious == 1);
    Results hopeless = RUN_ALL(arena, channel, 1e-8);
    cr_assert(has_warning(&hopeless, "too small to resolve"));
}

/* On a line the derivatives of the velocities are all pressures, or all of the mean 0. */
Test(inf_sup, takes_b_from_any_form)
{
    const char *const forms[] = {"weak: dot(grad(u), grad(v)) - 3*p*grad(v)[0] - q*grad(u)[0] = v",
                                 "weak: dot(grad(u), grad(v)) - q*grad(u)[0] = v\n"
                                 "  cell_boundaries: 3*p*v*n[0]",
                                 "weak: dot(grad(u), grad(v)) - q*grad(u)[0] = v\n"
                                 "  facets: 3*jump(p)*v*n[0]",
                                 "weak: dot(grad(u), grad(v)) + p*q - 3*q*grad(u)[0] = v"};
    for (int i = 0; i < COUNT_OF(forms); i++) {
        SCRATCH(arena);
        const Run *run =
            RUN(arena,
                "mesh: {interval: {cells: 7}}\nproblem:\n  fields: {u: {test: v}, p: {test: q}}\n  %s\n"
                "spaces: {u: lagrange 1, p: discontinuous 0}\nboundary: [{at: all, value: 0}]\n" MEASURED,
                forms[i]);
        ASSERT_CLOSE(run->inf_sup, 3, 1e-9);
        cr_assert_eq(run->spurious, 0);
    }
}

Test(inf_sup, leaves_a_singular_run_unsolved_and_solves_a_stabilised_one)
{
    SCRATCH(arena);
    const char *flow = "mesh: {rectangle: {cells: 4}}\n" STOKES "%s = y*v[0]\n" ENCLOSED EQUAL_ORDERS MEASURED
                       "study: {levels: 2}";
    Results plain = RUN_ALL(arena, flow, ""),
            stabilised = RUN_ALL(arena, flow, " - h^2*dot(grad(p), grad(q))");
    cr_assert(plain.runs[1].unsolved && isnan(plain.runs[1].energy) && plain.runs[0].norm_count == 0);
    cr_assert(has_warning(&plain, "there is no solution"));
    cr_assert(!stabilised.runs[1].unsolved && stabilised.runs[0].norm_count > 0 && !stabilised.warning_count);
    cr_assert(plain.runs[0].spurious == 7 && stabilised.runs[0].spurious == 7);
    ASSERT_CLOSE(stabilised.runs[0].inf_sup, plain.runs[0].inf_sup, 1e-9);
}

/* Its constant pressure is free only by terms on facets that cancel those in the cells. */
Test(inf_sup, is_infinite_where_the_seminorm_misses_jumps)
{
    SCRATCH(arena);
    Results results =
        RUN_ALL(arena, "mesh: {rectangle: {cells: 4}}\n" STOKES " = y*v[0]\n"
                       "  facets: dot(jump(u), jump(v))/h + dot(avg(p)*jump(v) + avg(q)*jump(u), n)\n"
                       "boundary: [{at: all, weak: 'dot(u, v)/h + dot(p*v + q*u, n)'}]\n"
                       "spaces: {u: discontinuous 1, p: discontinuous 0}\n" MEASURED);
    cr_assert(isinf(results.runs->inf_sup) && has_warning(&results, "is infinite"));
    ASSERT_NEAR(results.runs->fields[1].integral.values[0], 0, 1e-12);
}

Test(inf_sup, refuses_what_has_no_pair)
{
    SCRATCH(arena);
    const char *square = "mesh: {rectangle: {cells: 2}}\n" MEASURED;
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "needs two fields", "%sproblem: {f: 1}", square);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "no linear term couples", "%s" PAIR "  weak: dot(u, v) + p*q = q",
                   square);
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "can still move as a rigid body",
                   "%s" STOKES " = v[0]\nspaces: {u: lagrange 2, p: lagrange 1}", square);
}

Test(inf_sup, takes_the_linear_coupling_of_a_nonlinear_or_transient_flow)
{
    SCRATCH(arena);
    const char *flow =
        "mesh: {rectangle: {cells: 3}}\n" STOKES "%s = y*v[0]\n%s" ENCLOSED MEASURED
        "compare: [{spaces: {u: lagrange 2, p: lagrange 1}}, {spaces: {u: lagrange 1, p: lagrange 1}}]";
    Results linear = RUN_ALL(arena, flow, "", "");
    Results others[] = {RUN_ALL(arena, flow, " + dot(dot(grad(u), u), v) + dot(u, u)*dot(grad(p), v)",
                                "  initial: {u: [1, x]}\n"),
                        RUN_ALL(arena, flow, " + dot(ddt(u), v)", "time: {end: 1, steps: 2}\n")};
    for (int i = 0; i < 2 * COUNT_OF(others); i++) {
        const Run *run = &others[i / 2].runs[i % 2], *wanted = &linear.runs[i % 2];
        ASSERT_CLOSE(run->inf_sup, wanted->inf_sup, 1e-9);
        cr_assert(run->spurious == wanted->spurious && run->unsolved == wanted->unsolved);
    }
}
