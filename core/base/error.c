#include "base/error.h"
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { EXCERPT_BEFORE = 70, EXCERPT_WIDTH = 110, LONGEST_WORD = 64, MOST_LISTED = 30 };

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* Appends as much as fits, in whole UTF-8 characters. */
static void append(char *text, size_t size, const char *more, size_t length)
{
    size_t used = strlen(text);
    if (length > size - 1 - used) {
        length = size - 1 - used;
        while (length > 0 && continues_character(more[length]))
            length--;
    }
    memcpy(text + used, more, length);
    text[used + length] = '\0';
}

#define APPEND(field, more) append(field, sizeof(field), more, strlen(more))

static void add_hints(Error *error, const char *lines)
{
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        APPEND(error->hints, "\n  ");
        append(error->hints, sizeof error->hints, lines, length);
        lines += length + (lines[length] == '\n');
    }
}

void error_set(Error *error, Status status, Place place, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *error = (Error){.status = status};
    size_t length = strcspn(text, "\n");
    append(error->what, sizeof error->what, text, length);
    add_hints(error, text + length + (text[length] == '\n'));
    error_locate(error, place);
}

void error_hint(Error *error, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add_hints(error, text);
}

void error_context(Error *error, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    APPEND(text, ": ");
    APPEND(text, error->what);
    error->what[0] = '\0';
    APPEND(error->what, text);
}

static const char *skip_characters(const char *text, int count)
{
    for (; count > 0 && *text && *text != '\n' && *text != '\r'; count--)
        do
            text++;
        while (continues_character(*text));
    return text;
}

/* Of a long line, only the part around the caret is shown. */
static void quote_source(Error *error, Place place)
{
    int skipped = place.column > EXCERPT_BEFORE ? place.column - EXCERPT_BEFORE : 0;
    const char *start = skip_characters(place.source, skipped);
    char line[4 * EXCERPT_WIDTH + 1] = "";
    append(line, sizeof line, start, (size_t)(skip_characters(start, EXCERPT_WIDTH) - start));
    for (char *byte = line; *byte; byte++)
        if ((unsigned char)*byte < ' ')
            *byte = ' ';
    if (place.column > 0)
        snprintf(error->excerpt, sizeof error->excerpt, "\n  %s\n  %*s", line, place.column - skipped, "^");
    else
        snprintf(error->excerpt, sizeof error->excerpt, "\n  %s", line);
}

void error_locate(Error *error, Place place)
{
    if (error->where[0] || !place.file)
        return;
    char numbers[32] = "";
    if (place.line > 0 && place.column > 0)
        snprintf(numbers, sizeof numbers, ":%d:%d", place.line, place.column);
    else if (place.line > 0)
        snprintf(numbers, sizeof numbers, ":%d", place.line);
    APPEND(error->where, place.file);
    APPEND(error->where, numbers);
    if (place.source)
        quote_source(error, place);
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* The edits that turn one word into the other: insertions, deletions, replacements and swaps. */
static int edit_distance(const char *a, const char *b)
{
    int rows = (int)strlen(a), columns = (int)strlen(b), edits[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    if (rows > LONGEST_WORD || columns > LONGEST_WORD)
        return rows + columns;
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            edits[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
            edits[i][j] = smaller(edits[i - 1][j - 1] + !same, smaller(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                edits[i][j] = smaller(edits[i][j], edits[i - 2][j - 2] + 1);
        }
    return edits[rows][columns];
}

/* The index of the candidate that `word` may be a slip for, or -1. */
static int closest(const char *word, const char *const *candidates, int count)
{
    int best = -1, least = ((int)strlen(word) + 1) / 3 + 1;
    for (int i = 0; i < count; i++) {
        int distance = edit_distance(word, candidates[i]);
        if (distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

void error_suggest(Error *error, const char *word, const char *const *candidates, int count,
                   const char *listing)
{
    int best = closest(word, candidates, count);
    if (best >= 0)
        error_hint(error, "did you mean '%s'?", candidates[best]);
    if (!listing || count == 0)
        return;
    error_hint(error, "%s: %s", listing, candidates[0]);
    for (int i = 1; i < count && i < MOST_LISTED; i++) {
        APPEND(error->hints, ", ");
        APPEND(error->hints, candidates[i]);
    }
    if (count > MOST_LISTED)
        APPEND(error->hints, ", ...");
}

const char *error_text(const Error *error, char text[ERROR_TEXT_SIZE])
{
    snprintf(text, ERROR_TEXT_SIZE, "%s%s%s%s%s", error->where, error->where[0] ? ": " : "", error->what,
             error->excerpt, error->hints);
    return text;
}
