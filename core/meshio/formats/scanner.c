#include "meshio/formats/scanner.h"
#include "base/text.h"
#include <limits.h>
#include <math.h>
#include <stdarg.h>

enum { LONGEST_NAME = 1024 };

Scanner scanner_open(const char *file, Bytes bytes, Error *error)
{
    return (Scanner){
        .file = file, .start = bytes.data, .at = bytes.data, .end = bytes.data + bytes.size, .error = error};
}

/* The end of the file counts as its last line. */
static int line_number(const Scanner *scanner)
{
    int64_t line = scanner->lines_before + 1;
    for (const char *byte = scanner->start; byte < scanner->at && byte + 1 < scanner->end; byte++)
        line += *byte == '\n';
    return line < INT_MAX ? (int)line : 0;
}

void scanner_report(const Scanner *scanner, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Place place = {.file = scanner->file, .line = scanner->binary ? 0 : line_number(scanner)};
    error_set(scanner->error, STATUS_BAD_INPUT, place, "%s", text);
    if (scanner->section)
        error_context(scanner->error, "in %s", scanner->section);
    if (scanner->binary)
        error_context(scanner->error, "byte %td", scanner->at - scanner->start);
}

static bool cut_short(Scanner *scanner, const char *wanted)
{
    scanner->at = scanner->end;
    return SCAN_FAIL(scanner,
                     "the data end where %s should follow\nthe file seems truncated: save or copy it again",
                     wanted);
}

void scanner_report_missing(Scanner *scanner, const char *wanted)
{
    if (!scan_more(scanner)) {
        cut_short(scanner, wanted);
        return;
    }
    Scanner ahead = *scanner;
    scanner_report(scanner,
                   "expected %s, but found '%s'\nthe file is truncated or corrupt, or a count before this "
                   "place is wrong",
                   wanted, scan_word(&ahead).text);
}

bool scan_more(Scanner *scanner)
{
    const char *at = scanner->at;
    while (is_blank(*at))
        at++;
    scanner->at = at;
    return at < scanner->end;
}

bool scan_past_comments(Scanner *scanner)
{
    while (scan_more(scanner) && *scanner->at == '#')
        scan_line(scanner);
    return scan_more(scanner);
}

static bool ends_word(const Scanner *scanner, const char *at)
{
    return is_blank(*at) || at == scanner->end;
}

/* Gmsh and VTK let a number touch what follows: a sign in fixed columns, a quoted name, a section's end. */
static bool ends_number(const Scanner *scanner, const char *at)
{
    return ends_word(scanner, at) || *at == '-' || *at == '+' || *at == '"' || *at == '$';
}

Word scan_word(Scanner *scanner)
{
    Word word = {""};
    scan_more(scanner);
    for (size_t length = 0; !ends_word(scanner, scanner->at); scanner->at++)
        if (length + 1 < sizeof word.text)
            word.text[length++] = (char)(*scanner->at > ' ' && *scanner->at <= '~' ? *scanner->at : '?');
    return word;
}

static int capital(char letter)
{
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

bool scan_accept(Scanner *scanner, const char *word)
{
    Scanner ahead = *scanner;
    scan_more(&ahead);
    for (; *word; word++, ahead.at++)
        TRY(capital(*word) == capital(*ahead.at));
    TRY(ends_word(scanner, ahead.at));
    scanner->at = ahead.at;
    return true;
}

bool scan_expect(Scanner *scanner, const char *word)
{
    return scan_accept(scanner, word) || SCAN_MISSING(scanner, word);
}

Bytes scan_line(Scanner *scanner)
{
    const char *newline = memchr(scanner->at, '\n', scanner_left(scanner));
    Bytes line = {scanner->at, newline ? (size_t)(newline - scanner->at) : scanner_left(scanner)};
    scanner->at = newline ? newline + 1 : scanner->end;
    while (line.size > 0 && is_blank(line.data[line.size - 1]))
        line.size--;
    return line;
}

static bool scan_digits(Scanner *scanner, int64_t *value)
{
    scan_more(scanner);
    bool negative = *scanner->at == '-';
    const char *first = scanner->at + (negative || *scanner->at == '+'), *at = first;
    int64_t magnitude = 0;
    for (; is_digit(*at) && magnitude < INT64_MAX / 10; at++)
        magnitude = 10 * magnitude + (*at - '0');
    if (at == first || !ends_number(scanner, at))
        return SCAN_MISSING(scanner, "an integer");
    scanner->at = at;
    *value = negative ? -magnitude : magnitude;
    return true;
}

bool scan_integer(Scanner *scanner, int width, int64_t *value)
{
    if (width == IN_DIGITS)
        return scan_digits(scanner, value);
    if (scanner_left(scanner) < (size_t)width)
        return cut_short(scanner, "an integer");
    *value = load_signed(scanner->at, width, scanner->swapped);
    scanner->at += width;
    return true;
}

bool scan_int(Scanner *scanner, int width, int *value)
{
    int64_t wide = 0;
    TRY(scan_integer(scanner, width, &wide));
    if (wide > INT_MAX || wide < -INT_MAX)
        return SCAN_FAIL(scanner, "the number %lld is out of range", (long long)wide);
    *value = (int)wide;
    return true;
}

bool scan_count(Scanner *scanner, int width, int least_size, int *count)
{
    int64_t wide = 0;
    TRY(scan_integer(scanner, width, &wide));
    if (wide < 0 || wide > INT_MAX || (size_t)wide * (size_t)least_size > scanner_left(scanner))
        return SCAN_FAIL(scanner,
                         "a count of %lld does not fit the %zu bytes that are left\nthe file is truncated or "
                         "corrupt: save or copy it again",
                         (long long)wide, scanner_left(scanner));
    *count = (int)wide;
    return true;
}

bool scan_dimension(Scanner *scanner, int width, int *dimension)
{
    TRY(scan_int(scanner, width, dimension));
    return (*dimension >= 1 && *dimension <= 3) ||
           SCAN_FAIL(scanner, "the dimension is %d, and femrun reads 1, 2 or 3", *dimension);
}

bool scan_accept_number(Scanner *scanner, double *value)
{
    scan_more(scanner);
    const char *end = text_to_number(scanner->at, value);
    TRY(end && ends_number(scanner, end));
    scanner->at = end;
    return true;
}

static bool scan_real(Scanner *scanner, int width, double *value)
{
    if (width == IN_DIGITS) {
        if (!scan_accept_number(scanner, value))
            return SCAN_MISSING(scanner, "a number");
    } else {
        if (scanner_left(scanner) < (size_t)width)
            return cut_short(scanner, "a number");
        *value = load_real(scanner->at, width, scanner->swapped);
        scanner->at += width;
    }
    return isfinite(*value) || SCAN_FAIL(scanner, "a number is not finite");
}

bool scan_reals(Scanner *scanner, int width, int count, double *values)
{
    for (int i = 0; i < count; i++)
        TRY(scan_real(scanner, width, &values[i]));
    return true;
}

/* Passes a number without the cost of converting it, or any other word. */
static void skip_number(Scanner *scanner)
{
    const char *at = scanner->at + 1;
    while (!(is_digit(at[-1]) || at[-1] == '.' ? ends_number(scanner, at) : ends_word(scanner, at)))
        at++;
    scanner->at = at;
}

bool scan_skip(Scanner *scanner, int width, int64_t count)
{
    if (width != IN_DIGITS) {
        if ((size_t)count > scanner_left(scanner) / (size_t)width)
            return cut_short(scanner, "more numbers");
        scanner->at += count * width;
        return true;
    }
    for (; count > 0; count--) {
        if (!scan_more(scanner))
            return cut_short(scanner, "a number");
        skip_number(scanner);
    }
    return true;
}

size_t count_words(Bytes text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += !is_blank(text.data[i]) && (i == 0 || is_blank(text.data[i - 1]));
    return count;
}

const char *decode_name(Arena *arena, Bytes name)
{
    SCRATCH(scratch);
    size_t size = name.size < LONGEST_NAME ? name.size : LONGEST_NAME;
    char *copy = NEW(scratch, size + 1, char);
    for (size_t i = 0; i < size; i++)
        copy[i] = (char)((unsigned char)name.data[i] < ' ' ? ' ' : name.data[i]);
    Bytes text = {0};
    Error ignored;
    bool decoded = text_decode(scratch, (Bytes){copy, size}, "", TEXT_OR_LEGACY, &text, &ignored);
    return arena_print(arena, "%s", decoded ? text.data : "?");
}
