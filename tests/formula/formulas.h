/* Shortcuts for the tests of formulas. */
#ifndef TESTS_FORMULA_FORMULAS_H
#define TESTS_FORMULA_FORMULAS_H

#include "formula/parse.h"
#include "formula/program.h"
#include "support/checks.h"

static inline Scope *new_scope(Arena *arena)
{
    return scope_create(algebra_create(arena));
}

static inline const Expr *parsed(const Scope *scope, const char *text)
{
    Formula formula = {0};
    ASSERT_OK(formula_parse(scope, text, (Place){0}, &formula, &error));
    return formula.expr;
}

static inline double value_at(const Expr *expr, double x, double y)
{
    return expr_evaluate(expr, (double[]){x, y});
}

/* The same through a program, which has its own arithmetic. */
static inline double compiled_value_at(const Expr *expr, double x, double y)
{
    SCRATCH(scratch);
    double value = 0;
    program_run(program_compile(scratch, &expr, 1), 1, (const double *[]){&x, &y}, &value);
    return value;
}

static inline const Expr *derivative(const Expr *expr, int in_x, int in_y)
{
    for (int i = 0; i < in_x + in_y; i++)
        expr = expr_derivative(expr, i < in_x ? VARIABLE_X : VARIABLE_Y);
    return expr;
}

#endif
