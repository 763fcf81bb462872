/* Expressions compiled for evaluation over arrays of points, with shared parts computed once. */
#ifndef FORMULA_PROGRAM_H
#define FORMULA_PROGRAM_H

#include "formula/expr.h"

typedef struct Program Program;

Program *program_compile(Arena *arena, const Expr *const *exprs, int count);
bool program_uses(const Program *program, int variable);

/* Fills results[expr][point]. `variables[v]` has a value for each point, and is read only if the program
 * uses v. Several threads may run one program at once. A value that is no number is left to the caller. */
void program_run(const Program *program, size_t point_count, const double *const *variables, double *results);

/* One expression at one point; `variables[v]` is read only if the expression uses v. Not for loops. */
double expr_evaluate(const Expr *expr, const double *variables);

#endif
