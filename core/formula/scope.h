/* The names that a formula may use. x, y, z, pi, nx, ny, nz and the functions are built in. */
#ifndef FORMULA_SCOPE_H
#define FORMULA_SCOPE_H

#include "formula/expr.h"
#include "formula/table.h"

enum { MAX_NAMES = 10000 }; /* in one scope */

typedef struct Scope Scope;

/* It lives in the algebra's arena. */
Scope *scope_create(Algebra *algebra);
/* Sees the names of `parent`, and may hide them with its own. */
Scope *scope_child(const Scope *parent);
/* Keeps its own names out of the hints about unknown ones. */
void scope_unlist(Scope *scope);
Algebra *scope_algebra(const Scope *scope);

/* Both refuse a name that is malformed, built in, or already defined in this very scope. */
bool scope_define(Scope *scope, Name name, const Expr *value, Error *error);
bool scope_define_table(Scope *scope, Name name, const Table *table, Error *error);

#endif
