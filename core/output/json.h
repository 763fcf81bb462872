/* Building cJSON trees with exact numbers and valid text. A NULL `key` appends to an array. */
#ifndef OUTPUT_JSON_H
#define OUTPUT_JSON_H

#include "base/memory.h"
#include <cJSON.h>

/* An empty object that is freed with the arena. */
cJSON *json_create(Arena *arena);
cJSON *json_object(cJSON *parent, const char *key);
cJSON *json_array(cJSON *parent, const char *key);
/* A number that is not finite becomes null. */
void json_number(cJSON *parent, const char *key, double value);
void json_numbers(cJSON *parent, const char *key, int count, const double *values);
void json_text(cJSON *parent, const char *key, const char *text);
void json_flag(cJSON *parent, const char *key, bool flag);
/* As a string in base64. */
void json_bytes(cJSON *parent, const char *key, size_t size, const void *bytes);

bool json_print(Arena *arena, const cJSON *tree, bool indented, const char **text, Error *error);

#endif
