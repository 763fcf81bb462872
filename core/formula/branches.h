/* Where expressions may jump. */
#ifndef FORMULA_BRANCHES_H
#define FORMULA_BRANCHES_H

#include "formula/expr.h"

/* Lists piecewise constant expressions, such as the comparisons in `exprs`, and returns their number. While
 * none of them changes, `exprs` are continuous, but for poles and the cut of atan2. */
int expr_branches(Arena *arena, const Expr *const *exprs, int count, const Expr ***branches);

#endif
