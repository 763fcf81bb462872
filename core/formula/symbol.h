/* What a name in a scope stands for, as the parser sees it. */
#ifndef FORMULA_SYMBOL_H
#define FORMULA_SYMBOL_H

#include "formula/node.h"
#include "formula/scope.h"

typedef struct Symbol {
    const char *name;
    const Expr *value; /* NULL for a function */
    Operation function;
    int arity;
    bool takes_more; /* f(a, b, c) is f(f(a, b), c) */
    const struct Symbol *next_in_bucket;
} Symbol;

/* NULL if there is none. */
const Symbol *scope_find(const Scope *scope, const char *name, size_t length);
/* Hints at what an unknown name may have meant. */
void scope_suggest(const Scope *scope, const char *name, bool is_function, Error *error);

#endif
