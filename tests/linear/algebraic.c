/* The assembled matrix against the matrix-free operator, and hypre's cycle against its contract. */
#include "linear/algebraic.h"
#include "base/dense.h"
#include "base/random.h"
#include "base/threads.h"
#include "linear/multigrid.h"
#include "run/orders.h"
#include "run/setup.h"
#include "support/cases.h"

typedef struct {
    const char *text;
    int most_iterations; /* for ten digits; 0 if the matrix is unsymmetric */
} Trial;

#define SOLID "problem: {equation: elasticity, nu: 0.3, young: "
#define HELD "boundary: [{at: left, value: 0}]"

static const Trial TRIALS[] = {
    {"mesh: {interval: {cells: 3000}}\n" HELD, 15},
    {"mesh: {rectangle: {cells: 1}}\n" HELD, 5},
    {"mesh: {rectangle: {cells: 60}, distort: 0.3}\nproblem: {a: 1e-30}\n" HELD, 30},
    {"mesh: {rectangle: {cells: 50, shape: quad, y: [0, 0.001]}}\n" HELD, 20},
    {"mesh: {rectangle: {cells: 40}}\nproblem: {c: 1e7}", 15},
    {"mesh: {rectangle: {cells: 40}}\nproblem: {b: [5, 2]}\n" HELD, 0},
    {"mesh: {rectangle: {cells: 30}}\nboundary: [{at: left, periodic: right}, {at: top, value: 0}]", 20},
    {"mesh: {rectangle: {cells: 20}}\nelement: hermite\norder: 3\n" HELD, 50},
    {"mesh: {box: {cells: 14}}\nproblem: {a: 1 + 1e6*(sin(9*x)*sin(9*y)*sin(9*z) > 0.2)}\n" HELD, 30},
    {"mesh: {box: {cells: 12, shape: hex, z: [0, 0.01]}}\n" HELD, 20},
    {"mesh: {box: {cells: 6}}\nelement: crouzeix-raviart\n" HELD, 30},
    {"mesh: {box: {cells: 1}}\n" SOLID "1}\nboundary: [{at: left, value: [0, 0, 0]}]", 15},
    {"mesh: {box: {cells: [30, 5, 5], x: [0, 6]}}\n" SOLID "2e11}\nboundary: [{at: left, value: [0, 0, 0]}]",
     35},
    {"mesh: {disk: {rings: 12}}\n" SOLID "1}\nboundary: [{at: all, normal: 0}, {at: all, weak: 'dot(u, v)'}]",
     35},
    {"mesh: {rectangle: {cells: 16}}\nelement: discontinuous\nproblem:\n  weak: dot(grad(u), grad(v)) + u*v "
     "= v\n"
     "  facets: 200*jump(u)*jump(v) - dot(avg(grad(u)), n)*jump(v) - dot(avg(grad(v)), n)*jump(u)",
     50},
    {"mesh: {rectangle: {cells: 20}}\nspaces: {w: {order: 2}}\nproblem:\n  fields: {u: {test: v}, w: {test: "
     "q}}\n"
     "  weak: dot(grad(u), grad(v)) + 1e9*dot(grad(w), grad(q)) + (u - w)*(v - q) + u*v + 1e9*w*q = v",
     30},
};

static const System *system_of(Arena *arena, const char *text)
{
    const Variant *variant = parse_case(arena, text)->variants;
    RunPlugins *plugins = NEW(arena, 1, RunPlugins);
    Setup *setup = COPY(arena, (&(Setup){variant, .plugins = plugins}), 1, Setup);
    Mesh *mesh = NULL;
    ASSERT_OK(plugins_load(arena, variant, plugins, &error) &&
              mesh_create(arena, &variant->mesh, 0, NULL, &mesh, &error) &&
              setup_domain(arena, setup, mesh, ORDER_OF_THE_CASE, &error) &&
              setup_system(arena, setup, &error));
    return &setup->system;
}

static Algebraic *algebraic_of(Arena *arena, const System *system)
{
    const fem_preconditioner *plugin = NULL;
    Algebraic *algebraic = NULL;
    if (!registry_first_preconditioner(system->space->recipe.registry))
        cr_skip_test("needs hypre");
    ASSERT_OK(algebraic_find(system->space->recipe.registry, &plugin, &error) &&
              algebraic_create(arena, plugin, system, system_stiffness(arena, system, 0),
                               &system->constraints, &algebraic, &error));
    return algebraic;
}

/* With `fixed` at the fixed DOFs. */
static double *random_vector(Arena *arena, const System *system, uint64_t seed, double fixed)
{
    Random random = {seed};
    double *vector = NEW(arena, system->space->dof_count, double);
    for (int dof = 0; dof < system->space->dof_count; dof++)
        vector[dof] = system->constraints.fixed[dof] ? fixed : random_between(&random, -1, 1);
    return vector;
}

static void assert_acts_as_operator(const System *system, const Algebraic *algebraic)
{
    SCRATCH(arena);
    size_t size = (size_t)system->space->dof_count;
    double *vector = random_vector(arena, system, 1, NAN), *found = NEW(arena, size, double),
           *wanted = NEW(arena, size, double);
    ASSERT_OK(algebraic_multiply(algebraic, vector, found, &error));
    constraints_expand(&system->constraints, vector);
    ASSERT_OK(operator_apply(system_stiffness(arena, system, 0), vector, wanted, &error));
    constraints_restrict(&system->constraints, wanted);
    dense_add_scaled(size, -1, wanted, found);
    cr_assert_leq(sqrt(dense_dot(size, found, found)), 1e-14 * sqrt(dense_dot(size, wanted, wanted)));
}

static void assert_symmetric_cycle(const System *system, Algebraic *algebraic, const char *text)
{
    SCRATCH(arena);
    size_t size = (size_t)system->space->dof_count;
    double *a = random_vector(arena, system, 2, 0), *of_a = random_vector(arena, system, 2, NAN);
    double *b = random_vector(arena, system, 3, 0), *of_b = NEW(arena, size, double);
    ASSERT_OK(algebraic_cycle(algebraic, of_a, of_a, &error) && algebraic_cycle(algebraic, b, of_b, &error));
    for (size_t dof = 0; dof < size; dof++)
        cr_assert(!system->constraints.fixed[dof] || of_a[dof] == 0);
    double difference = dense_dot(size, a, of_b) - dense_dot(size, b, of_a);
    cr_assert_leq(fabs(difference), 1e-8 * sqrt(dense_dot(size, a, of_a) * dense_dot(size, b, of_b)), "%s",
                  text);
}

/* Conjugate gradients. */
static int count_iterations(const System *system, Algebraic *algebraic)
{
    SCRATCH(arena);
    size_t size = (size_t)system->space->dof_count;
    double *residual = random_vector(arena, system, 4, 0), *image = NEW(arena, size, double);
    double *direction = NEW(arena, size, double), first = 0, last = 1;
    for (int count = 0; count < 100; count++) {
        ASSERT_OK(algebraic_cycle(algebraic, residual, image, &error));
        double square = dense_dot(size, residual, image);
        first = count ? first : square;
        cr_assert(square >= 0);
        if (square <= 1e-20 * first)
            return count;
        for (size_t i = 0; i < size; i++)
            direction[i] = image[i] + square / last * direction[i];
        ASSERT_OK(algebraic_multiply(algebraic, direction, image, &error));
        dense_add_scaled(size, -square / dense_dot(size, direction, image), image, residual);
        last = square;
    }
    return 100;
}

Test(algebraic, assembles_the_operator_and_preconditions_it_well)
{
    for (const Trial *trial = TRIALS; trial < TRIALS + COUNT_OF(TRIALS); trial++) {
        SCRATCH(arena);
        const System *system = system_of(arena, trial->text);
        Algebraic *algebraic = algebraic_of(arena, system);
        assert_acts_as_operator(system, algebraic);
        if (!trial->most_iterations)
            continue;
        assert_symmetric_cycle(system, algebraic, trial->text);
        int count = count_iterations(system, algebraic);
        cr_expect_leq(count, trial->most_iterations, "%d iterations for\n%s", count, trial->text);
    }
}

/* A case would give so small a lowest order to the direct solver. */
Test(algebraic, serves_as_the_lowest_level_of_a_quadratic_solid)
{
    SCRATCH(arena);
    const System *system =
        system_of(arena, "mesh: {box: {cells: [16, 4, 4], x: [0, 4]}, distort: 0.2}\norder: 2\n" SOLID
                         "1}\nboundary: [{at: left, value: [0, 0, 0]}]");
    algebraic_of(arena, system); /* skips the test if there is none */
    Level first = {system, &system->constraints, .matrix = system_stiffness(arena, system, 0)};
    Multigrid multigrid = {.conjugate = true,
                           .algebraic = true,
                           .krylov = {.sizes = &(FieldSizes){.matrix = first.matrix}, .most_iterations = 30}};
    ASSERT_OK(hierarchy_create(arena, first, &multigrid.hierarchy, &error));
    multigrid.values = arena_children(arena, 1);
    size_t size = (size_t)system->space->dof_count;
    double *wanted = random_vector(arena, system, 6, 0), *found = NEW(arena, size, double), seconds = 0;
    bool definite = false;
    ASSERT_OK(multigrid_prepare(&multigrid, &seconds, &definite, &error) &&
              operator_apply(first.matrix, wanted, found, &error) &&
              multigrid_solve(&multigrid, 1e-10, NULL, found, &error));
    cr_assert_eq(multigrid.krylov.outcome, KRYLOV_CONVERGED);
    dense_add_scaled(size, -1, wanted, found);
    ASSERT_NEAR(dense_max_norm(size, found), 0, 1e-9);
}

Test(algebraic, gives_the_same_bits_on_any_number_of_threads)
{
    SCRATCH(arena);
    double *cycles[2];
    size_t size = 0;
    for (int i = 0; i < 2; i++) {
        threads_use(1 + 2 * i);
        const System *system = system_of(arena, "mesh: {box: {cells: 12}, distort: 0.2}\n" HELD);
        size = (size_t)system->space->dof_count;
        cycles[i] = random_vector(arena, system, 5, 0);
        ASSERT_OK(algebraic_cycle(algebraic_of(arena, system), cycles[i], cycles[i], &error));
    }
    cr_assert_arr_eq(cycles[0], cycles[1], size * sizeof(double));
}
