/* Separating one variable from the others: an expression as a short sum of products f(v) * g(the rest). */
#ifndef FORMULA_SEPARATION_H
#define FORMULA_SEPARATION_H

#include "formula/expr.h"

enum { MOST_PRODUCTS = 8 };

/* No two products have the same first factor, which uses no other variable. */
typedef struct {
    int count;
    const Expr *of_variable[MOST_PRODUCTS], *of_others[MOST_PRODUCTS];
} Separation;

/* False if it finds no such sum. The products may cancel, and a factor may be NaN in a branch not taken. */
bool expr_separate(const Expr *expr, int variable, Separation *separation);

#endif
