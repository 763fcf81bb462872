#include "base/random.h"
#include "formula/formulas.h"

/* Each is smooth for x and y in [0.2, 0.45]. */
static const char *const SMOOTH[] = {"sin(x*y)",
                                     "cos(x - y)",
                                     "tan(x + y)",
                                     "asin(x*y)",
                                     "acos(x - y)",
                                     "atan(x/y)",
                                     "atan2(x*y, x - 1)",
                                     "sinh(x*y)",
                                     "cosh(x + y)",
                                     "tanh(x*y)",
                                     "exp(-x*y)",
                                     "log(x + y)",
                                     "log10(x*y)",
                                     "sqrt(x + y)",
                                     "abs(x*y - 1)^3",
                                     "min(x^3, 1 + y) + min(1, y^3)",
                                     "max(x^3, 1 + y^2*x) + max(1 + x^2, y)",
                                     "floor(x + 2)*y^2",
                                     "mod(x^2 + 2.5, 1 + x*y/9)",
                                     "hypot(x, y)",
                                     "x^y",
                                     "2^(x*y)",
                                     "(x + y)^-3",
                                     "(x*y)^2.5",
                                     "(x - 1)^7",
                                     "if(x < 1, x^2*y, log(-x))",
                                     "(1 - x)/(x + y)",
                                     "(x < 1)*x*y"};

Test(expr, each_derivative_up_to_the_fourth_is_the_slope_of_the_one_before)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    Random random = {1};
    for (int i = 0; i < 4 * COUNT_OF(SMOOTH); i++) {
        const Expr *f = parsed(scope, SMOOTH[i / 4]);
        for (int order = 1; order <= 4; order++) {
            double x = random_between(&random, 0.2, 0.45), y = random_between(&random, 0.2, 0.45), h = 1e-4;
            int variable = random_below(&random, 2);
            double dx = variable == VARIABLE_X ? h : 0, dy = h - dx;
            double near = value_at(f, x + dx, y + dy) - value_at(f, x - dx, y - dy);
            double far = value_at(f, x + 2 * dx, y + 2 * dy) - value_at(f, x - 2 * dx, y - 2 * dy);
            double slope = (8 * near - far) / (12 * h);
            f = expr_derivative(f, variable);
            cr_assert(fabs(value_at(f, x, y) - slope) < 1e-8 * (1 + fabs(slope)), "%s, order %d",
                      SMOOTH[i / 4], order);
        }
    }
}

Test(expr, powers_have_finite_derivatives_at_zero_and_below)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    const double cubic[2][6] = {{0, 0, 2, 6, 0, 0}, {-4, 8, -10, 6, 0, 0}};
    for (int order = 0; order < 6; order++)
        for (int point = 0; point < 2; point++) {
            const Expr *fixed = derivative(parsed(scope, "x^3 + x^2"), order, 0);
            const Expr *varying = derivative(parsed(scope, "x^(y + 1) + x^y"), order, 0);
            ASSERT_NEAR(compiled_value_at(fixed, -2. * point, 0), cubic[point][order], 0);
            ASSERT_NEAR(value_at(varying, -2. * point, 2), cubic[point][order], 0);
        }
}

Test(expr, equal_expressions_are_one_pointer)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    static const char *const pairs[][2] = {{"x + y", "y + x"}, {"2*x*(3*y)", "6*(y*x)"}, {"x*1 + 0*y", "x^1"},
                                           {"x + x", "4*x/2"}, {"if(1, x, y)", "x"},     {"x - x", "0"}};
    for (int i = 0; i < COUNT_OF(pairs); i++)
        cr_assert_eq(parsed(scope, pairs[i][0]), parsed(scope, pairs[i][1]), "%s", pairs[i][0]);
    const Expr *u = parsed(scope, "sin(2*x)*sin(3*y)");
    cr_assert_eq(expr_add(derivative(u, 2, 0), derivative(u, 0, 2)), expr_scale(-13, u));
    cr_assert_eq(expr_substitute(u, VARIABLE_Y, parsed(scope, "x + 1")),
                 parsed(scope, "sin(2*x)*sin(3*(x + 1))"));
}

Test(expr, the_sign_of_zero_picks_the_side_of_the_cut)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    ASSERT_NEAR(compiled_value_at(parsed(scope, "atan2(-y, -x)"), 1, 0), -M_PI, 0);
    ASSERT_NEAR(compiled_value_at(parsed(scope, "atan2(0 - y, -x)"), 1, 0), M_PI, 0);
}

Test(expr, degrees_and_variables)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    static const struct {
        const char *text;
        int degree;
    } cases[] = {{"sin(nx)", 0}, {"x*y^2 + z", 3}, {"(x + 1)^2/3", 2}, {"if(nx, x, y^4)", 4}, {"1/x", -1},
                 {"x^-1", -1},   {"x^1.5", -1},    {"x < 1", -1},      {"if(x, 1, 2)", -1},   {"x^1e12", -1}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        cr_assert_eq(expr_degree(parsed(scope, cases[i].text)), cases[i].degree, "%s", cases[i].text);
    const Expr *expr = parsed(scope, "sin(y) + ny");
    cr_assert(expr_uses(expr, VARIABLE_X, VARIABLE_Z) && expr_uses(expr, VARIABLE_NY, VARIABLE_NY));
    cr_assert_not(expr_uses(expr, VARIABLE_Z, VARIABLE_NX) || expr_uses(expr, VARIABLE_X, VARIABLE_X));
}

/* Written out as a tree, this has 3^200 nodes. */
Test(expr, shared_parts_are_differentiated_once)
{
    SCRATCH(arena);
    const Expr *x = parsed(new_scope(arena), "x"), *f = x;
    for (int i = 0; i < 200; i++)
        f = expr_add(f, expr_multiply(f, f));
    /* n steps of f + f^2 give x + n x^2 + n (n - 1) x^3 + ... */
    ASSERT_NEAR(compiled_value_at(derivative(f, 3, 0), 0, 0), 6 * 200 * 199, 0);
}

Test(program, agrees_with_scalar_arithmetic_at_any_length)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    enum { COUNT = COUNT_OF(SMOOTH) };
    const Expr *exprs[COUNT];
    for (int i = 0; i < COUNT; i++)
        exprs[i] = parsed(scope, SMOOTH[i]);
    const Program *program = program_compile(arena, exprs, COUNT);
    Random random = {2};
    for (int points = 0; points < 1200; points = 3 * points + 1) {
        double *x = NEW(arena, points, double), *y = NEW(arena, points, double);
        double *results = NEW(arena, COUNT * points, double);
        for (int i = 0; i < points; i++) {
            x[i] = random_between(&random, 0.2, 0.45);
            y[i] = random_between(&random, 0.2, 0.45);
        }
        program_run(program, (size_t)points, (const double *[]){x, y}, results);
        for (int i = 0; i < COUNT * points; i++) {
            double wanted = value_at(exprs[i / points], x[i % points], y[i % points]);
            ASSERT_NEAR(results[i], wanted, 1e-15 * fabs(wanted));
        }
    }
}

Test(program, chooses_among_many_regions)
{
    enum { REGIONS = 50000 };
    SCRATCH(arena);
    Algebra *algebra = algebra_create(arena);
    const Expr *x = expr_variable(algebra, VARIABLE_X), *region = expr_variable(algebra, VARIABLE_REGION);
    const Expr *chain = expr_number(algebra, NAN);
    for (int i = 0; i < REGIONS; i++)
        chain = expr_if(expr_equal(region, expr_number(algebra, i)), expr_scale(i, x), chain);
    const Expr *exprs[] = {chain, expr_derivative(chain, VARIABLE_X)};
    const double regions[] = {0, 7, REGIONS - 1}, xs[] = {1, 2, 3};
    double results[2][3];
    program_run(program_compile(arena, exprs, 2), 3,
                (const double *[]){[VARIABLE_X] = xs, [VARIABLE_REGION] = regions}, results[0]);
    for (int i = 0; i < 3; i++) {
        ASSERT_NEAR(results[0][i], regions[i] * xs[i], 0);
        ASSERT_NEAR(results[1][i], regions[i], 0);
    }
}

Test(program, has_room_for_more_results_than_fit_on_the_stack)
{
    enum { COUNT = 2000, POINTS = 37 };
    SCRATCH(arena);
    const Expr *x = parsed(new_scope(arena), "x"), **exprs = NEW(arena, COUNT, const Expr *);
    double xs[POINTS], *results = NEW(arena, COUNT * POINTS, double);
    for (int i = 0; i < COUNT; i++)
        exprs[i] = expr_scale(i, x);
    for (int point = 0; point < POINTS; point++)
        xs[point] = point;
    program_run(program_compile(arena, exprs, COUNT), POINTS, (const double *[]){xs}, results);
    for (int i = 0; i < COUNT; i++)
        for (int point = 0; point < POINTS; point++)
            ASSERT_NEAR(results[i * POINTS + point], i * point, 0);
}
