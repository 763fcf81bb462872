/* Making a map of keys and values as they were written. */
#ifndef CASE_YAML_MAP_H
#define CASE_YAML_MAP_H

#include "case/yaml/node.h"

/* Fills the pairs of `map` from keys and values in turn. Refuses a repeated key, and resolves merge keys
 * (`<<`): the map's own keys win, then those of the earlier source. */
bool map_assemble(Arena *arena, const Node *values, int count, Node *map, Error *error);

#endif
