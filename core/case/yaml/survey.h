/* A first pass over YAML that keeps nothing, so that a text past the limits is refused at no cost in memory.
 */
#ifndef CASE_YAML_SURVEY_H
#define CASE_YAML_SURVEY_H

#include "base/error.h"
#include <stddef.h>

typedef struct {
    int values;        /* scalars, aliases, lists and maps */
    size_t characters; /* of all scalars, with a NUL each */
} Survey;

/* Checks the syntax and the limits, and that there is at most one document. */
bool survey_yaml(const char *text, Place origin, Survey *survey, Error *error);

#endif
