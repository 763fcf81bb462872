#include "formula/formulas.h"
#include <string.h>

/* At x = 2 and y = -3. */
static void assert_value(const char *text, double wanted)
{
    SCRATCH(arena);
    const Expr *expr = parsed(new_scope(arena), text);
    double values[] = {value_at(expr, 2, -3), compiled_value_at(expr, 2, -3)};
    for (int i = 0; i < COUNT_OF(values); i++)
        cr_assert(isnan(wanted) ? isnan(values[i]) : fabs(values[i] - wanted) <= 1e-15 * fabs(wanted),
                  "%s is %.17g, not %.17g", text, values[i], wanted);
}

typedef struct {
    const char *text;
    double value;
} Example;

#define ASSERT_EXAMPLES(...)                                                                                 \
    const Example examples[] = {__VA_ARGS__};                                                                \
    for (int i = 0; i < COUNT_OF(examples); i++)                                                             \
    assert_value(examples[i].text, examples[i].value)

Test(parse, precedence_is_that_of_mathematics)
{
    ASSERT_EXAMPLES({"-3^2", -9}, {"2^3^2", 512}, {"1/2", 0.5}, {"2**-x", 0.25}, {"8/x/2", 2}, {"1-x-y", 2},
                    {"1+x*y^2", 19}, {"-x^2", -4}, {"x*-y", 6}, {"+-+x", -2}, {"(1+x)*y", -9}, {"y^3", -27},
                    {"y^-2", 1. / 9}, {".5e1 + 5. + 1E-1", 10.1}, {"x\n+\ty", -1}, {"(x-2)^0", 1});
}

Test(parse, conditions)
{
    ASSERT_EXAMPLES({"x > 1 and y > 1", 0}, {"x > 1 or y > 1", 1}, {"not x == 2", 0}, {"x != 2", 0},
                    {"1 or 0 and 0", 1}, {"x and y", 1}, {"x >= 2", 1}, {"x <= 1 + 1", 1}, {"0 < x < 1.5", 0},
                    {"3 > x > 1", 1}, {"if(y, 4, 5)", 4}, {"if(x < y, 4, 5)", 5});
}

Test(parse, functions)
{
    ASSERT_EXAMPLES({"sin(pi/3/x)", 0.5}, {"cos(pi*x)", 1}, {"tan(pi/x/x)", 1}, {"asin(1/x)", M_PI / 6},
                    {"acos(1/x)", M_PI / 3}, {"atan(x/2)", M_PI / 4}, {"atan2(x, -x)", 3 * M_PI / 4},
                    {"sinh(log(x))", 0.75}, {"cosh(log(x))", 1.25}, {"tanh(log(x))", 0.6}, {"exp(x/2)", M_E},
                    {"log10(500*x)", 3}, {"sqrt(x)", M_SQRT2}, {"abs(y)", 3}, {"floor(y/2)", -2},
                    {"min(x, y)", -3}, {"max(1, y, x, 0)", 2}, {"hypot(y, 4, 12)", 13}, {"mod(y, x)", 1},
                    {"mod(x, y)", -1}, {"mod(6, y)", 0}, {"x^y", 0.125});
}

Test(parse, pasted_signs_mean_what_they_show)
{
    ASSERT_EXAMPLES({"−x", -2}, {"2×π", 2 * M_PI}, {"x·y", -6}, {"x²+y³", -23}, {"−x²", -4},
                    {"x⁻¹⁰", 0x1p-10}, {"1\u00a0+\u202fx\u200b", 3}, {"1.5e−3", 1.5e-3}, {"x ≤ 2", 1},
                    {"6÷x – 1", 2});
}

Test(parse, what_is_no_number_stays_so)
{
    ASSERT_EXAMPLES({"min(log(y), 1)", NAN}, {"min(1, log(y))", NAN}, {"max(log(y), 1)", NAN},
                    {"max(1, log(y))", NAN}, {"log(y) < 1", NAN}, {"log(y) != 1", NAN}, {"not log(y)", NAN},
                    {"if(log(y), 1, 2)", NAN}, {"if(log(-1), x, y)", NAN}, {"1^log(y)", NAN},
                    {"log(y) or x", NAN}, {"x and log(y)", NAN}, {"mod(x, 0)", NAN}, {"y^0.5", NAN});
}

Test(parse, a_branch_not_taken_does_no_harm)
{
    ASSERT_EXAMPLES({"if(y > 0, log(y), 7)", 7}, {"y > 0 and log(y) > 0", 0}, {"y < 0 or log(y) > 0", 1});
}

static bool parses(const char *text, const char *line, int column, Error *error)
{
    SCRATCH(arena);
    Formula formula;
    return formula_parse(new_scope(arena), text, (Place){"case.yaml", 3, column, line}, &formula, error);
}

Test(parse, errors_say_where_and_how_to_mend)
{
    static const char *const cases[][3] = {
        {"2x", ":3:2: an operator is missing", "2*x"},
        {"2π", ":3:2:", "2*π"},
        {"x(1)", ":3:2:", "x*("},
        {"π + sinn(x)", ":3:5: unknown function 'sinn'", "did you mean 'sin'?"},
        {"1 + Pi", ":3:5: unknown name", "did you mean 'pi'?"},
        {"ln(x)", ":3:1:", "log(a)"},
        {"x = 1", ":3:3:", "write =="},
        {"x && y", ":3:3:", "'and'"},
        {"0,5*x", ":3:2:", "decimals with a point"},
        {"sin(0,5)", ":3:1: 'sin' takes 1 argument, not 2", "decimals with a point"},
        {"max(x)", ":3:1:", "at least 2 arguments"},
        {"1 + sin(x", ":3:8:", "never closed"},
        {"(x))", ":3:4:", "no '(' before"},
        {"x +", ":3:3:", "missing after '+'"},
        {"x * / y", ":3:5:", "missing before '/'"},
        {"sin x", ":3:1:", "is a function"},
        {" ", ":3:1:", "empty"},
        {"1e999", ":3:1:", "too large"},
        {"0x10", ":3:2:", "operator is missing"},
        {"x\xff", ":3:2:", "byte 0xff"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        for (int part = 1; part <= 2; part++)
            ASSERT_FAILS(parses(cases[i][0], cases[i][0], 1, &error), STATUS_BAD_INPUT, cases[i][part]);
}

Test(parse, a_formula_that_its_line_does_not_show_is_quoted_itself)
{
    ASSERT_FAILS(parses("1 + q", "é: 1 + q", 4, &error), STATUS_BAD_INPUT,
                 ":3:8: unknown name 'q'\n  é: 1 + q\n         ^");
    ASSERT_FAILS(parses("1 + q", "f: >", 4, &error), STATUS_BAD_INPUT,
                 ":3:4: unknown name 'q'\n  1 + q\n      ^");
}

static const char *repeated(Arena *arena, const char *piece, int count, const char *last)
{
    char *text = NEW(arena, count * strlen(piece) + 1, char);
    for (size_t i = 0; i < count * strlen(piece); i++)
        text[i] = piece[i % strlen(piece)];
    return arena_print(arena, "%s%s", text, last);
}

Test(parse, limits_are_refused_before_the_stack_overflows)
{
    SCRATCH(arena);
    static const char *const openers[] = {"(", "-", "x^", "sin(", "not "};
    for (int i = 0; i < COUNT_OF(openers); i++)
        ASSERT_FAILS(parses(repeated(arena, openers[i], 20000, "x"), NULL, 1, &error), STATUS_BAD_INPUT,
                     "nested deeper");
    ASSERT_FAILS(parses(repeated(arena, "1+", MAX_FORMULA_LENGTH / 2, "1"), NULL, 1, &error),
                 STATUS_BAD_INPUT, "longer than the limit");
    assert_value(repeated(arena, "x+y+", 5000, "0"), -5000);
}

Test(scope, a_chain_of_names_counts_towards_the_limit)
{
    SCRATCH(arena);
    Scope *scope = new_scope(arena);
    Formula formula = {.expr = parsed(scope, "x")};
    Error failure;
    int links = 0;
    do {
        scope = scope_child(scope);
        ASSERT_OK(scope_define(scope, (Name){.text = "a"}, formula.expr, &error));
    } while (formula_parse(scope, "sin(a)*cos(a) + a*a + a", (Place){0}, &formula, &failure) &&
             ++links < 5000);
    cr_assert_eq(links, (MAX_FORMULA_OPERATIONS - 1) / 6);
    cr_assert(strstr(failure.what, "more operations than the limit"));
}

Test(scope, a_child_hides_names_without_changing_its_parent)
{
    SCRATCH(arena);
    Scope *parent = new_scope(arena), *child = scope_child(parent);
    ASSERT_OK(scope_define(parent, (Name){.text = "ν"}, parsed(parent, "0.3"), &error));
    ASSERT_OK(scope_define(parent, (Name){.text = "höhe_2"}, parsed(parent, "2*x"), &error));
    ASSERT_OK(scope_define(child, (Name){.text = "ν"}, parsed(parent, "5"), &error));
    ASSERT_NEAR(value_at(parsed(child, "ν*höhe_2"), 1, 0), 10, 0);
    ASSERT_NEAR(value_at(parsed(parent, "ν"), 1, 0), 0.3, 0);
    static const char *const refused[][2] = {{"ν", "twice"},       {"x", "built into"}, {"sin", "built into"},
                                             {"and", "cannot be"}, {"2a", "cannot be"}, {"a-b", "cannot be"},
                                             {"", "cannot be"}};
    for (int i = 0; i < COUNT_OF(refused); i++)
        ASSERT_FAILS(scope_define(child, (Name){.text = refused[i][0]}, parsed(parent, "1"), &error),
                     STATUS_BAD_INPUT, refused[i][1]);
}
