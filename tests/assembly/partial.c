/* A partially assembled operator must act as the plain one does, and know the diagonal of its matrix. */
#include "assembly/partial.h"
#include "assembly/cell_stream.h"
#include "base/dense.h"
#include "base/threads.h"
#include "run/orders.h"
#include "run/setup.h"
#include "space/interpolate.h"
#include "support/meshes.h"
#include "support/runs.h"

typedef struct {
    const char *text;
    unsigned shapes;
    int lowest_order, highest_order;
} Trial;

enum { POLYGONS = FEM_TRIA | FEM_QUAD };

#define CONVECTION                                                                                           \
    "problem: {a: [[2, x], [0, 1]], b: [9, -4*x], c: y}\nboundary: [{at: top, robin: x, flux: 1}]"
#define ACROSS_FACETS                                                                                        \
    "problem:\n  weak: dot(grad(u), grad(v)) = v\n  facets: (9 + x)/h*jump(u)*jump(v) - dot(avg(grad(u)), "  \
    "n)*jump(v) + h*dot(jump(grad(u)), jump(grad(v)))"
#define ELASTICITY "problem: {equation: elasticity, young: 1 + x}"

static const Trial TRIALS[] = {
    {"problem: {a: 2, c: 3}", POLYGONS, 1, 6},
    {"problem: {a: 2, c: x}", FEM_LINE, 1, 7},
    {"problem: {a: exp(x)}", POLYGONS, 1, 8},
    {CONVECTION, POLYGONS, 1, 4},
    {"element: hierarchical\n" CONVECTION, POLYGONS, 2, 4},
    {"element: serendipity\n" CONVECTION, FEM_QUAD, 2, 5},
    {"element: hermite\n" CONVECTION, FEM_TRIA, 3, 3},
    {ELASTICITY, POLYGONS, 1, 3},
    {"element: bell\nproblem: {equation: plate, c: x}", FEM_TRIA, 5, 5},
    {"element: nedelec\nproblem: {equation: curl-curl, a: 1 + y, c: -2}", POLYGONS, 1, 3},
    {"element: raviart-thomas\nproblem: {equation: grad-div, c: 1}", POLYGONS, 1, 3},
    {"problem: {equation: navier-stokes, viscosity: 0.01}", POLYGONS, 2, 2},
    {"problem: {a: 1 + u^2}", POLYGONS, 1, 3},
    {"element: discontinuous\n" ACROSS_FACETS, POLYGONS, 1, 3},
    {ACROSS_FACETS, POLYGONS, 1, 3},
    {"element: discontinuous\n" ACROSS_FACETS, FEM_TET, 1, 1},
    {"problem:\n  fields: {u: {test: v}, m: {test: w, kind: constant}}\n"
     "  weak: dot(grad(u), grad(v)) + m*v + (u + x*m)*w = x*v",
     POLYGONS, 1, 2},
    {"problem: {weak: 'quadrature(u*v, nodes) + quadrature(y*dot(grad(u), grad(v)), 1) = v'}\n"
     "boundary: [{point: [0.3, 0.6], weak: '5*u*v + grad(u)[0]*v'}]",
     FEM_QUAD, 1, 4},
    {"element: discontinuous\nspaces: {m: trace}\nproblem:\n  fields: {u: {test: v}, m: {test: w}}\n"
     "  weak: dot(grad(u), grad(v)) = v\n  cell_boundaries: (u - m)*(v - w)/h - dot(grad(u), n)*(v - w)",
     POLYGONS, 1, 3},
    {"spaces: {s: hellan-herrmann-johnson, u: lagrange}\nproblem:\n  fields: {s: {test: t, kind: symmetric}, "
     "u: {test: v}}\n"
     "  weak: inner(s, t) + inner(t, hess(u)) + (1 + x)*dot(div(s), grad(v)) = v",
     FEM_TRIA, 2, 3},
    {"problem: {weak: 'inner(hess(u), hess(v)) = v'}", FEM_QUAD, 2, 4},
    {"element: hierarchical\norder: 1.5 + 3*x\nproblem: {a: 1 + y}", POLYGONS, ORDER_OF_THE_CASE,
     ORDER_OF_THE_CASE},
    {"problem: {a: 2, c: 3}", SOLID_SHAPES, 1, 3},
    {"problem: {a: exp(x*z), b: [1, z, -2], c: y}", FEM_HEX, 1, 3},
    {"element: hierarchical\nproblem: {a: 1 + z}", FEM_HEX, 2, 3},
    {ELASTICITY, FEM_HEX | FEM_PRISM, 1, 2},
    {"problem: {equation: elasticity}", FEM_TET, 1, 3},
    {"element: nedelec\nproblem: {equation: curl-curl, a: 1 + y, c: -2}", FEM_TET, 1, 2}};

static void set_up(Arena *arena, const char *text, const Mesh *mesh, int order, Setup *setup)
{
    const Variant *variant =
        parse_case(arena, arena_print(arena, "mesh: {interval: {cells: 1}}\n%s", text))->variants;
    RunPlugins *plugins = NEW(arena, 1, RunPlugins);
    *setup = (Setup){variant, .plugins = plugins};
    ASSERT_OK(plugins_load(arena, variant, plugins, &error));
    ASSERT_OK(setup_domain(arena, setup, mesh, order, &error) && setup_system(arena, setup, &error));
}

static double *randomise(Random *random, int count, double *vector)
{
    for (int i = 0; i < count; i++)
        vector[i] = random_between(random, -1, 1);
    return vector;
}

static void assert_alike(int count, const double *found, const double *wanted, const char *what,
                         const char *text)
{
    SCRATCH(arena);
    double *miss = COPY(arena, found, count, double);
    dense_add_scaled((size_t)count, -1, wanted, miss);
    double relative = dense_max_norm((size_t)count, miss) / dense_max_norm((size_t)count, wanted);
    cr_assert(relative < 1e-12, "the %s is off by %g in %s", what, relative, text);
}

static void compare(const Operator *op, const char *text, Random *random)
{
    SCRATCH(arena);
    const Space *space = operator_space(op);
    int size = space->dof_count;
    double *vector = randomise(random, size, NEW(arena, size, double)), *wanted = NEW(arena, size, double);
    double *found = randomise(random, size, NEW(arena, size, double)), *again = NEW(arena, size, double),
           *diagonal = NULL;
    PartialOperator *partial = NULL;
    CellMatrices cells = operator_matrices(op, NULL);
    ASSERT_OK(operator_apply(op, vector, wanted, &error) &&
              cell_stream_diagonal(arena, &cells, &diagonal, &error));
    ASSERT_OK(partial_create(arena, op, &partial, &error));
    if (space->state)
        randomise(random, size, space->state->dofs[0]);
    ASSERT_OK(partial_diagonal(partial, found, &error));
    assert_alike(size, found, diagonal, "diagonal", text);
    ASSERT_OK(partial_apply(partial, vector, found, &error));
    assert_alike(size, found, wanted, "product", text);
    threads_use(1);
    ASSERT_OK(partial_apply(partial, vector, again, &error));
    cr_assert_arr_eq(found, again, size * sizeof *found, "the threads matter in %s", text);
}

Test(partial, acts_as_the_operator_on_random_meshes_orders_and_threads)
{
    Random random = {18};
    for (int i = 0; i < 2 * COUNT_OF(TRIALS); i++) {
        SCRATCH(arena);
        const Trial *trial = &TRIALS[i % COUNT_OF(TRIALS)];
        int order =
            trial->lowest_order + random_below(&random, trial->highest_order - trial->lowest_order + 1);
        int side = 2 + random_below(&random, trial->shapes & SOLID_SHAPES ? 2 : 9);
        unsigned shapes =
            trial->shapes == (FEM_HEX | FEM_PRISM) ? (i % 2 ? FEM_HEX : FEM_PRISM) : trial->shapes;
        threads_use(1 + random_below(&random, 3));
        Setup setup;
        set_up(arena, trial->text, random_mesh(arena, &random, shapes, side), order, &setup);
        if (setup.space->state)
            randomise(&random, setup.space->dof_count, setup.space->state->dofs[0]);
        compare(system_stiffness(arena, &setup.system, -1), trial->text, &random);
    }
}

static const Mesh *grid(Arena *arena, const char *text)
{
    Mesh *mesh = NULL;
    ASSERT_OK(mesh_create(arena, &parse_case(arena, arena_print(arena, "mesh: %s", text))->variants->mesh, 0,
                          NULL, &mesh, &error));
    return mesh;
}

/* Affine quadrilaterals and hexahedra store less than the distorted ones of the random meshes. */
Test(partial, acts_as_the_operator_on_grids_and_curved_cells)
{
    static const char FOLDED_SURFACE[] = "{refine: 2, inline: {cells: [[0, 1, 2], [1, 3, 2]],\n"
                                         "  vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0.5]]}}";
    static const char STRAINS[] = "problem:\n  fields: {u: {test: v, kind: vector}}\n"
                                  "  weak: (1 + x*x)*inner(sym(grad(u)), grad(v)) + div(u)*div(v) = v[0]";
    static const char *const MESHES[] = {"{rectangle: {cells: 7, shape: quad}}",
                                         "{box: {cells: 3, shape: hex}}", "{disk: {rings: 2}}",
                                         FOLDED_SURFACE};
    static const char *const PROBLEMS[] = {"problem: {a: 3}", "problem: {a: 1 + x*y/2}", STRAINS,
                                           "problem: {a: 2 + x, c: 2 + y, b: grad(x*y)}"};
    Random random = {19};
    for (int i = 0; i < COUNT_OF(MESHES) * COUNT_OF(PROBLEMS); i++) {
        SCRATCH(arena);
        Setup setup;
        const char *text = PROBLEMS[i / COUNT_OF(MESHES)];
        set_up(arena, text, grid(arena, MESHES[i % COUNT_OF(MESHES)]), 3, &setup);
        compare(system_stiffness(arena, &setup.system, -1), text, &random);
    }
}

/* Whole numbers keep the offset free of round-off. */
Test(partial, loses_no_digits_to_an_offset_a_contrast_or_odd_units)
{
    SCRATCH(arena);
    Random random = {20};
    Setup setup;
    set_up(arena, "problem: {a: '1e-30*if(x < 5e-10, 1e12, 1)'}",
           grid(arena, "{rectangle: {x: [0, 1e-9], y: [0, 1e-12], cells: 6, shape: quad}}"), 3, &setup);
    int size = setup.space->dof_count;
    double *vector = NEW(arena, size, double), *wanted = NEW(arena, size, double),
           *found = NEW(arena, size, double);
    for (int dof = 0; dof < size; dof++)
        vector[dof] = random_below(&random, 100);
    const Operator *op = system_stiffness(arena, &setup.system, 0);
    PartialOperator *partial = NULL;
    ASSERT_OK(operator_apply(op, vector, wanted, &error) && partial_create(arena, op, &partial, &error));
    for (int dof = 0; dof < size; dof++)
        vector[dof] += 1e15;
    double *diagonal = NEW(arena, size, double);
    ASSERT_OK(partial_apply(partial, vector, found, &error) && partial_diagonal(partial, diagonal, &error));
    for (int dof = 0; dof < size; dof++)
        ASSERT_NEAR(found[dof], wanted[dof], 1e-11 * diagonal[dof]);
}

/* By how much it differs from the exact operator; 0 if it is that. */
static double lean_difference(const char *text)
{
    SCRATCH(arena);
    Setup setup;
    set_up(arena, text, grid(arena, "{rectangle: {cells: 8, shape: quad}}"), 2, &setup);
    size_t size = (size_t)setup.space->dof_count;
    double *vector = randomise(&(Random){21}, (int)size, NEW(arena, size, double));
    double *wanted = NEW(arena, size, double), *found = NEW(arena, size, double);
    PartialOperator *exact = NULL;
    const PartialOperator *lean = NULL;
    ASSERT_OK(partial_create(arena, system_stiffness(arena, &setup.system, 0), &exact, &error) &&
              partial_diagonal(exact, found, &error) &&
              partial_create_lean(arena, exact, found, &lean, &error));
    ASSERT_OK(partial_apply(exact, vector, wanted, &error) && partial_apply(lean, vector, found, &error));
    dense_add_scaled(size, -1, wanted, found);
    return dense_max_norm(size, found) / dense_max_norm(size, wanted);
}

Test(partial, has_a_lean_copy_only_for_smooth_coefficients)
{
    double smooth = lean_difference("problem: {a: exp(x*y)}");
    cr_assert(smooth > 1e-9 && smooth < 1e-2, "%g", smooth);
    cr_assert_eq(lean_difference("problem: {a: 2}"), 0);
    cr_assert_eq(lean_difference("problem: {a: 'if(x < 0.51, 1e6, 1)'}"), 0);
    cr_assert_eq(lean_difference("problem: {a: 1 + 1e-9/abs(x - 1/16)}"), 0);
}

/* Lagrange elements of order 1 and 3 both hold x, whose energy is the integral of the coefficient. */
Test(partial, sees_a_jump_within_cells_alike_on_a_lower_space)
{
    SCRATCH(arena);
    const char *text = "problem: {a: 'if(x < 0.3, 100, 1)'}\nboundary: [{at: right, robin: 2, flux: 0}]";
    const Mesh *mesh = grid(arena, "{rectangle: {cells: 4, shape: quad}}");
    Setup setups[2];
    double energies[2];
    const Operator *op = NULL;
    for (int i = 0; i < 2; i++) {
        set_up(arena, text, mesh, i ? 1 : 3, &setups[i]);
        const Space *space = setups[i].space;
        op = i ? operator_on_space(arena, op, space, true) : system_stiffness(arena, &setups[i].system, 0);
        const Expr *x = expr_variable(setups[i].model.algebra, VARIABLE_X);
        double *vector = NEW(arena, space->dof_count, double),
               *product = NEW(arena, space->dof_count, double);
        PartialOperator *partial = NULL;
        ASSERT_OK(space_interpolate(space, &x, all_cells(space), &(Formulas){0}, vector, &error) &&
                  partial_create(arena, op, &partial, &error) &&
                  partial_apply(partial, vector, product, &error));
        energies[i] = dense_dot((size_t)space->dof_count, vector, product);
    }
    ASSERT_CLOSE(energies[0], 0.3 * 100 + 0.7 + 2, 0.1);
    ASSERT_CLOSE(energies[1], energies[0], 1e-12);
}
