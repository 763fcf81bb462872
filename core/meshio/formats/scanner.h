/* Reads the words and numbers of a mesh file, in text or binary, and knows where a fault lies. */
#ifndef MESHIO_FORMATS_SCANNER_H
#define MESHIO_FORMATS_SCANNER_H

#include "base/file.h"
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *file;
    const char *start, *at, *end; /* a NUL follows the end */
    const char *section;          /* for messages, or NULL */
    int lines_before;             /* where the text is a part of the file */
    bool binary;                  /* places are byte offsets, not lines */
    bool swapped;                 /* binary numbers are not in this machine's byte order */
    Error *error;                 /* filled by whichever function fails */
} Scanner;

/* A `width` is the size of a binary number in bytes, or this for a number in digits. */
enum { IN_DIGITS = 0 };

/* The start of a word, in printable ASCII. */
typedef struct {
    char text[64];
} Word;

Scanner scanner_open(const char *file, Bytes bytes, Error *error);
/* Reports bad input at the scanner's position. SCAN_FAIL is false, like FAIL. */
void scanner_report(const Scanner *scanner, const char *format, ...) PRINTF_LIKE(2, 3);
#define SCAN_FAIL(scanner, ...) (scanner_report(scanner, __VA_ARGS__), false)
/* Reports that `wanted` should come next, and what does. */
void scanner_report_missing(Scanner *scanner, const char *wanted);
#define SCAN_MISSING(scanner, wanted) (scanner_report_missing(scanner, wanted), false)

/* Skips blanks, and tells whether anything follows. */
bool scan_more(Scanner *scanner);
/* Likewise, but also skips comments from # to the end of the line. */
bool scan_past_comments(Scanner *scanner);
/* Empty at the end of the file. */
Word scan_word(Scanner *scanner);
/* Takes the next word if it is this one, in capitals or not. */
bool scan_accept(Scanner *scanner, const char *word);
/* Takes the next number if it is in digits. */
bool scan_accept_number(Scanner *scanner, double *value);
bool scan_expect(Scanner *scanner, const char *word);
/* The rest of the line, without its end, which is skipped. No NUL follows it. */
Bytes scan_line(Scanner *scanner);

bool scan_integer(Scanner *scanner, int width, int64_t *value);
bool scan_int(Scanner *scanner, int width, int *value);
/* The number of items to come, which the rest of the file must be able to hold at `least_size` bytes each. */
bool scan_count(Scanner *scanner, int width, int least_size, int *count);
/* 1, 2 or 3. */
bool scan_dimension(Scanner *scanner, int width, int *dimension);
/* Finite numbers. */
bool scan_reals(Scanner *scanner, int width, int count, double *values);
bool scan_skip(Scanner *scanner, int width, int64_t count);

size_t count_words(Bytes text);
/* A name from a file as UTF-8 without control characters. Other bytes are taken for a legacy code page. */
const char *decode_name(Arena *arena, Bytes name);

static inline size_t scanner_left(const Scanner *scanner)
{
    return (size_t)(scanner->end - scanner->at);
}

static inline bool is_blank(char byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static inline bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

/* Whether numbers that are stored in that byte order must be swapped. */
static inline bool needs_swap(bool big_endian)
{
    return big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
}

/* A binary number of 1, 2, 4 or 8 bytes, at any alignment. */
static inline uint64_t load_unsigned(const char *bytes, int width, bool swapped)
{
    union {
        uint16_t two;
        uint32_t four;
        uint64_t eight;
    } number;
    switch (width) {
    case 8:
        memcpy(&number, bytes, 8);
        return swapped ? __builtin_bswap64(number.eight) : number.eight;
    case 4:
        memcpy(&number, bytes, 4);
        return swapped ? __builtin_bswap32(number.four) : number.four;
    case 2:
        memcpy(&number, bytes, 2);
        return swapped ? __builtin_bswap16(number.two) : number.two;
    default:
        return (unsigned char)*bytes;
    }
}

static inline int64_t load_signed(const char *bytes, int width, bool swapped)
{
    uint64_t sign = (uint64_t)1 << (8 * width - 1);
    return (int64_t)((load_unsigned(bytes, width, swapped) ^ sign) - sign);
}

static inline double load_real(const char *bytes, int width, bool swapped)
{
    uint64_t bits = load_unsigned(bytes, width, swapped);
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return width == 4 ? narrow.value : wide.value;
}

#endif
