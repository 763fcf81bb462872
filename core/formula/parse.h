/* From the text of a formula to an expression. docs/formulas.md has the grammar. */
#ifndef FORMULA_PARSE_H
#define FORMULA_PARSE_H

#include "formula/scope.h"

enum {
    MAX_FORMULA_LENGTH = 100000,   /* bytes */
    MAX_FORMULA_NESTING = 200,     /* of brackets, signs and powers */
    MAX_FORMULA_OPERATIONS = 20000 /* distinct ones, with those behind the names that it uses */
};

/* `place` is that of the text's first character. An error's column points into the formula if
 * `place.source` shows the text there; otherwise the error quotes the formula itself.
 * Which variables the result may use is for the caller to check, with expr_uses. `text` is not copied. */
bool formula_parse(const Scope *scope, const char *text, Place place, Formula *formula, Error *error);

#endif
