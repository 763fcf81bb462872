/* Any bytes give either a table without infinite values, or an error in valid UTF-8. */
#include "formula/table.h"
#include "base/text.h"
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    SCRATCH(arena);
    Bytes bytes = {arena_resize(arena, COPY(arena, data, size, char), size + 1, 1), size};
    const Table *table = NULL;
    Error error = {0};
    char message[ERROR_TEXT_SIZE];
    if (table_parse(arena, bytes, "table.csv", &table, &error)) {
        for (int x = -2; x <= 2; x++)
            if (isinf(table_value(table, x)) || isnan(table_value(table, x)) != isnan(table_slope(table, x)))
                abort();
        return 0;
    }
    for (const char *at = error_text(&error, message); *at; at += utf8_character(at, NULL))
        if (error.status != STATUS_BAD_INPUT || !utf8_character(at, NULL))
            abort();
    return 0;
}
