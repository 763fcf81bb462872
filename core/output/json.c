#include "output/json.h"
#include "output/format.h"
#include <math.h>
#include <stdint.h>

static void delete_tree(void *tree)
{
    cJSON_Delete(tree);
}

cJSON *json_create(Arena *arena)
{
    cJSON *tree = cJSON_CreateObject();
    arena_defer(arena, delete_tree, tree);
    return tree;
}

static cJSON *attach(cJSON *parent, const char *key, cJSON *item)
{
    SCRATCH(scratch);
    if (key ? cJSON_AddItemToObject(parent, format_unicode(scratch, key), item)
            : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

cJSON *json_object(cJSON *parent, const char *key)
{
    return attach(parent, key, cJSON_CreateObject());
}

cJSON *json_array(cJSON *parent, const char *key)
{
    return attach(parent, key, cJSON_CreateArray());
}

/* cJSON's own numbers may be off in the last digit. */
void json_number(cJSON *parent, const char *key, double value)
{
    attach(parent, key, isfinite(value) ? cJSON_CreateRaw(format_exact(value).text) : cJSON_CreateNull());
}

void json_numbers(cJSON *parent, const char *key, int count, const double *values)
{
    cJSON *list = json_array(parent, key);
    for (int i = 0; i < count; i++)
        json_number(list, NULL, values[i]);
}

void json_text(cJSON *parent, const char *key, const char *text)
{
    SCRATCH(scratch);
    attach(parent, key, cJSON_CreateString(format_unicode(scratch, text ? text : "")));
}

void json_flag(cJSON *parent, const char *key, bool flag)
{
    attach(parent, key, cJSON_CreateBool(flag));
}

void json_bytes(cJSON *parent, const char *key, size_t size, const void *bytes)
{
    static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    SCRATCH(scratch);
    const uint8_t *byte = bytes;
    char *text = NEW(scratch, (size + 2) / 3 * 4 + 3, char), *end = text;
    *end++ = '"';
    for (size_t at = 0; at < size; at += 3) {
        unsigned group = 0;
        for (size_t k = 0; k < 3; k++)
            group = group << 8 | (at + k < size ? byte[at + k] : 0);
        for (size_t k = 0; k < 4; k++)
            *end++ = (char)(at + k <= size ? ALPHABET[group >> (18 - 6 * k) & 63] : '=');
    }
    *end = '"';
    attach(parent, key, cJSON_CreateRaw(text));
}

bool json_print(Arena *arena, const cJSON *tree, bool indented, const char **text, Error *error)
{
    char *printed = indented ? cJSON_Print(tree) : cJSON_PrintUnformatted(tree);
    if (!printed)
        return FAIL(error, STATUS_FAILED, "out of memory while writing the results");
    arena_defer(arena, cJSON_free, printed);
    *text = printed;
    return true;
}
