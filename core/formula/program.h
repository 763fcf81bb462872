/* Expressions compiled for evaluation over arrays of points, with shared parts computed once. */
#ifndef FORMULA_PROGRAM_H
#define FORMULA_PROGRAM_H

#include "formula/expr.h"

typedef struct Program Program;

/* Of a variable, relative to its size: it has come through a mesher and a cell map. */
static const double VARIABLE_ROUND_OFF = 1e-13;

typedef struct {
    double low, high;
    bool jumps; /* it may be discontinuous in between */
} Interval;

Program *program_compile(Arena *arena, const Expr *const *exprs, int count);
/* Lists the variables that it uses, and returns their number. */
int program_variables(Arena *arena, const Program *program, int **variables);

/* Fills results[expr][point]. `variables[v]` has a value for each point, and is read only if the program
 * uses v. Several threads may run one program at once. A value that is no number is left to the caller. */
void program_run(const Program *program, size_t point_count, const double *const *variables, double *results);

/* Whether it takes a function whose domain has an edge, as a root's has. See domain.h. */
bool program_meets_domains(const Program *program);
/* For such a program, computes the results at one point again, with coordinates that may be off by `slack`.
 * With `all` false, only those that are no numbers change. program_run has done so with a slack of 0. */
void program_run_near(const Program *program, size_t point_count, const double *const *variables,
                      size_t point, double slack, bool all, double *results);

/* Bounds of the first expression while each variable stays in its interval. They may be far too wide. */
Interval program_bounds(const Program *program, const Interval *variables);
/* Where round-off may have put its value at one point. */
Interval program_round_off(const Program *program, const double *const *variables, size_t point);

/* One expression at one point; `variables[v]` is read only if the expression uses v. Not for loops. */
double expr_evaluate(const Expr *expr, const double *variables);

#endif
