/* Users' text: from a file's bytes to UTF-8, and from digits to numbers, whatever the locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/file.h"

/* What becomes of bytes that are no Unicode. */
typedef enum {
    TEXT_UNICODE_ONLY, /* they are refused, with their place */
    TEXT_OR_LEGACY     /* they are read as Windows-1252, which keeps the ASCII of any code page */
} TextEncodings;

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. The result is valid UTF-8 that has no
 * mark and no NUL, and whose lines end in '\n' alone. `path` is for messages. */
bool text_decode(Arena *arena, Bytes bytes, const char *path, TextEncodings encodings, Bytes *text,
                 Error *error);
/* file_read, then text_decode. */
bool text_read(Arena *arena, const char *path, size_t size_limit, TextEncodings encodings, Bytes *text,
               Error *error);

/* The length of the UTF-8 character at `text`, or 0 if it is malformed. `code` may be NULL. */
int utf8_character(const char *text, int *code);
/* The number of characters in the first `size` bytes. */
int utf8_count(const char *text, size_t size);

/* Reads a decimal number such as -1.5e3, correctly rounded, and returns its end; or NULL if `text` does not
 * start with one. Knows no blanks, "nan", "inf" or hexadecimals. Too large a number becomes infinite. */
const char *text_to_number(const char *text, double *value);

#endif
