/* Working out what the user meant by a key that does not belong. */
#ifndef CASE_UNKNOWN_KEY_H
#define CASE_UNKNOWN_KEY_H

#include "case/grammar.h"
#include "case/yaml/node.h"

/* Fails, with the key that was probably meant, or with the place or the equation that this one belongs to. */
bool refuse_key(const Node *key, const char *parent, const Form *form, const Equation *equation,
                Error *error);

/* Adds a hint if the text looks like "key:value" or "key = value". */
void hint_at_punctuation(const char *text, Error *error);

/* Refuses a text that starts with a curly quote. */
bool check_straight_quotes(const Node *node, Error *error);

#endif
