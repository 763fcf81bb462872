#include "objects.h"

Test(api, evaluates_what_it_interpolates)
{
    const char *const ELEMENTS[] = {"order: 3", "element: argyris"};
    for (int i = 0; i < COUNT_OF(ELEMENTS); i++) {
        SCRATCH(arena);
        femrun_space *space = open_test_space(
            arena, arena_print(arena, "{mesh: {lshape: {cells: 2}}, define: {k: 2*y}, %s}", ELEMENTS[i]));
        shuffle_dofs(arena, space, 6);
        const double *dofs = interpolant(arena, space, "x^2*k - y");
        const double points[][3] = {{0.3, 0.6}, {-0.5, 0}, {-1, -0.2}, {0.5, -0.5}, {NAN}};
        double values[5], gradients[5][3];
        ASSERT_DONE(femrun_space_evaluate(space, dofs, 5, *points, values, *gradients, &error));
        for (int k = 0; k < 3; k++) {
            double x = points[k][0], y = points[k][1];
            ASSERT_NEAR(values[k], 2 * x * x * y - y, 1e-12);
            ASSERT_NEAR(gradients[k][0], 4 * x * y, 1e-11);
            ASSERT_NEAR(gradients[k][1], 2 * x * x - 1, 1e-11);
            cr_assert_eq(gradients[k][2], 0);
        }
        cr_assert(isnan(values[3]) && isnan(gradients[3][0]) && isnan(values[4]));
    }
}

static void assert_holds_vector_field(const char *keys)
{
    SCRATCH(arena);
    femrun_space *space =
        open_test_space(arena, arena_print(arena, "{mesh: {rectangle: {cells: 2}}, order: 3, %s}", keys));
    shuffle_dofs(arena, space, 9);
    cr_assert_eq(femrun_space_components(space), 2);
    double *dofs = NEW(arena, femrun_space_dof_count(space), double), values[2], gradients[2][3];
    const char *const field[] = {"x*y", "5*x"};
    ASSERT_REFUSED(femrun_space_interpolate(space, field, 1, dofs, &error), false, FEMRUN_BAD_INPUT,
                   "2, not 1");
    ASSERT_DONE(femrun_space_interpolate(space, field, 2, dofs, &error));
    ASSERT_DONE(femrun_space_evaluate(space, dofs, 1, (double[]){0.2, 0.7, 0}, values, *gradients, &error));
    ASSERT_NEAR(values[1], 1, 1e-14);
    ASSERT_NEAR(gradients[0][1], 0.2, 1e-13);
    ASSERT_NEAR(gradients[1][0], 5, 1e-13);
}

Test(api, handles_vector_fields)
{
    assert_holds_vector_field("problem: {equation: elasticity, young: 1, nu: 0}");
    assert_holds_vector_field("element: nedelec, problem: {equation: curl-curl, c: 1}");
}

Test(api, refuses_formulas_that_give_no_function)
{
    SCRATCH(arena);
    femrun_space *space = open_test_space(arena, "{mesh: {interval: {cells: 1}}}");
    const struct {
        const char *formula;
        femrun_status status;
        const char *words;
    } CASES[] = {{"2*sine(x)", FEMRUN_BAD_INPUT, "<formula>:1:3"},
                 {"nx", FEMRUN_BAD_INPUT, "only x, y and z"},
                 {"phi", FEMRUN_BAD_INPUT, "only x, y and z"},
                 {"1/x", FEMRUN_UNSOLVABLE, "1/x"}};
    double dofs[2];
    for (int i = 0; i < COUNT_OF(CASES); i++)
        ASSERT_REFUSED(femrun_space_interpolate(space, &CASES[i].formula, 1, dofs, &error), false,
                       CASES[i].status, CASES[i].words);
}

Test(api, matrices_give_the_integrals_of_their_forms)
{
    SCRATCH(arena);
    femrun_space *space =
        open_test_space(arena, "{mesh: {rectangle: {cells: 2}}, order: 2,"
                               " problem: {a: 3, b: [1, 0], f: x},"
                               " boundary: [{at: right, flux: 4, robin: 2}, {at: top, value: 1}]}");
    shuffle_dofs(arena, space, 7);
    const double *u = interpolant(arena, space, "x^2"), *v = interpolant(arena, space, "x*y");
    ASSERT_NEAR(form_value(space, FEMRUN_MASS, v, u), 1. / 8, 1e-14);
    ASSERT_NEAR(form_value(space, FEMRUN_STIFFNESS, v, u), 3. / 2 + 1. / 3 + 1, 1e-13);
    double *load = NEW(arena, femrun_space_dof_count(space), double), work = 0;
    ASSERT_DONE(femrun_space_load(space, load, &error));
    for (int dof = 0; dof < femrun_space_dof_count(space); dof++)
        work += load[dof] * v[dof];
    ASSERT_NEAR(work, 1. / 6 + 2, 1e-14);
    ASSERT_REFUSED(femrun_space_matrix(space, 0, &error), NULL, FEMRUN_BAD_INPUT, "no form 0");
}

Test(api, solves_in_the_callers_numbering)
{
    SCRATCH(arena);
    femrun_space *space =
        open_test_space(arena, "{mesh: {lshape: {cells: 2}}, order: 3, problem: {exact: x^2*y}}");
    shuffle_dofs(arena, space, 8);
    const double *exact = interpolant(arena, space, "x^2*y");
    double *dofs = NEW(arena, femrun_space_dof_count(space), double);
    ASSERT_DONE(femrun_space_solve(space, dofs, &error));
    for (int dof = 0; dof < femrun_space_dof_count(space); dof++)
        ASSERT_NEAR(dofs[dof], exact[dof], 1e-13);
    space = open_test_space(arena, "{mesh: {interval: {cells: 2}}, problem: {eigenvalues: 1}}");
    ASSERT_REFUSED(femrun_space_solve(space, dofs, &error), false, FEMRUN_BAD_INPUT, "run the case");
}
