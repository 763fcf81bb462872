/* Inside {...} and [...] every comma ends a value. These catch the commas that were not meant to. */
#ifndef CASE_YAML_COMMAS_H
#define CASE_YAML_COMMAS_H

#include "base/observer.h"
#include "case/yaml/node.h"

/* `values` are the items of a list, or the keys and values of a map in turn. Refuses a formula that was split
 * at a comma, and a decimal comma; warns of one where the list also makes sense without. */
bool check_commas(const Node *values, int count, NodeKind kind, const Observer *observer, Error *error);

#endif
