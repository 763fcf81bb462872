#include "base/text.h"
#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, LAST_CODE = 0x10ffff, SNIFFED_BYTES = 4096 };

typedef struct {
    int unit; /* bytes in a code unit */
    bool big_endian, legacy;
} Encoding;

static bool is_character(uint32_t code)
{
    return code <= LAST_CODE && (code < 0xd800 || code > 0xdfff);
}

int utf8_character(const char *text, int *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    int length = bytes[0] < 0x80 ? 1 : 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    if (length > 1 && (bytes[0] < 0xc0 || bytes[0] > 0xf7))
        return 0;
    uint32_t value = length == 1 ? bytes[0] : bytes[0] & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3fU);
    }
    if (value < least[length] || !is_character(value))
        return 0;
    if (code)
        *code = (int)value;
    return length;
}

int utf8_count(const char *text, size_t size)
{
    int count = 0;
    for (size_t i = 0; i < size; i++)
        count += ((unsigned char)text[i] & 0xc0) != 0x80;
    return count;
}

static char *put_utf8(char *out, int code)
{
    static const int first_bits[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(first_bits[more] | code >> 6 * more);
    while (more-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
    return out;
}

static uint32_t code_unit(const char *bytes, Encoding encoding)
{
    uint32_t value = 0;
    for (int i = 0; i < encoding.unit; i++)
        value = value << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return value;
}

/* Without a mark, a wide encoding shows in that most of its units are ASCII. */
static bool is_written_in(Bytes bytes, Encoding encoding)
{
    size_t units = (bytes.size < SNIFFED_BYTES ? bytes.size : SNIFFED_BYTES) / encoding.unit, ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = code_unit(bytes.data + i * encoding.unit, encoding);
        ascii += unit > 0 && unit < 0x80;
    }
    return units > 0 && (code_unit(bytes.data, encoding) == BYTE_ORDER_MARK || 2 * ascii > units);
}

static bool is_utf8(Bytes bytes)
{
    int length = 1;
    for (size_t at = 0; at < bytes.size && length > 0; at += length)
        length = utf8_character(bytes.data + at, NULL);
    return length > 0;
}

static Encoding detect_encoding(Bytes bytes, TextEncodings encodings)
{
    static const Encoding wide[] = {
        {.unit = 4}, {.unit = 4, .big_endian = true}, {.unit = 2}, {.unit = 2, .big_endian = true}};
    for (int i = 0; i < COUNT_OF(wide); i++)
        if (is_written_in(bytes, wide[i]))
            return wide[i];
    bool marked = strncmp(bytes.data, "\xef\xbb\xbf", 3) == 0;
    return (Encoding){.unit = 1, .legacy = encodings == TEXT_OR_LEGACY && !marked && !is_utf8(bytes)};
}

/* Windows-1252 departs from Unicode only in these 32 codes. */
static int legacy_character(unsigned char byte)
{
    static const uint16_t from_0x80[] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                         0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                         0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                         0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

/* Returns the bytes that the next character takes, or 0 if it is malformed. */
static int read_character(const char *bytes, size_t left, Encoding encoding, int *code)
{
    if (encoding.legacy) {
        *code = legacy_character((unsigned char)bytes[0]);
        return 1;
    }
    if (encoding.unit == 1)
        return utf8_character(bytes, code);
    if (left < (size_t)encoding.unit)
        return 0;
    uint32_t first = code_unit(bytes, encoding);
    uint32_t second = encoding.unit == 2 && left >= 4 ? code_unit(bytes + 2, encoding) : 0;
    if ((first & ~0x3ffU) == 0xd800 && (second & ~0x3ffU) == 0xdc00) {
        *code = (int)(0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff)));
        return 4;
    }
    *code = (int)first;
    return is_character(first) ? encoding.unit : 0;
}

static Place place_after(const char *text, const char *path)
{
    Place place = {.file = path, .line = 1};
    for (const char *end = strchr(text, '\n'); end; end = strchr(text, '\n')) {
        text = end + 1;
        place.line++;
    }
    place.column = utf8_count(text, strlen(text)) + 1;
    return place;
}

bool text_decode(Arena *arena, Bytes bytes, const char *path, TextEncodings encodings, Bytes *text,
                 Error *error)
{
    Encoding encoding = detect_encoding(bytes, encodings);
    size_t growth = encoding.legacy ? 3 : 1 + (encoding.unit == 2);
    char *start = NEW(arena, growth * bytes.size + 1, char), *out = start;
    int code = 0;
    for (size_t at = 0; at < bytes.size;) {
        bool after_return = code == '\r';
        int length = read_character(bytes.data + at, bytes.size - at, encoding, &code);
        if (length == 0)
            return FAIL_AT(error, STATUS_BAD_INPUT, place_after(start, path),
                           "this character is not valid UTF-%d\nsave the file with the encoding UTF-8",
                           8 * encoding.unit);
        if (code == 0)
            return FAIL_AT(error, STATUS_BAD_INPUT, place_after(start, path),
                           "this is not a text file: it has a NUL byte\nsave it as plain text in UTF-8");
        if (!(code == BYTE_ORDER_MARK && out == start) && !(code == '\n' && after_return))
            out = put_utf8(out, code == '\r' ? '\n' : code);
        at += length;
    }
    *text = (Bytes){start, (size_t)(out - start)};
    return true;
}

bool text_read(Arena *arena, const char *path, size_t size_limit, TextEncodings encodings, Bytes *text,
               Error *error)
{
    SCRATCH(scratch);
    Bytes bytes;
    TRY(file_read(scratch, path, size_limit, &bytes, error));
    return text_decode(arena, bytes, path, encodings, text, error);
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* digits / 10^places, rounded correctly: the quotient has 62 bits or more, and the last stands for any rest.
 */
static double divide_exactly(uint64_t digits, uint64_t power_of_five, int places)
{
    int up = __builtin_clzll(digits), down = __builtin_clzll(power_of_five);
    unsigned __int128 dividend = (unsigned __int128)(digits << up) << 62;
    uint64_t divisor = power_of_five << down, quotient = (uint64_t)(dividend / divisor);
    bool rest = (unsigned __int128)quotient * divisor != dividend;
    return ldexp((double)(int64_t)(quotient | rest), down - up - 62 - places);
}

/* Reads what mesh files mostly hold several times as fast as strtod. Returns NULL for anything else. */
static const char *read_plain_decimal(const char *text, double *value)
{
    uint64_t digits = 0, power_of_five = 1;
    int places = 0;
    for (; is_digit(*text) && digits < UINT64_MAX / 10 - 1; text++)
        digits = 10 * digits + (uint64_t)(*text - '0');
    if (*text == '.')
        for (text++; is_digit(*text) && digits < UINT64_MAX / 10 - 1 && power_of_five < UINT64_MAX / 5;
             text++)
            digits = 10 * digits + (uint64_t)(*text - '0'), power_of_five *= 5, places++;
    if (is_digit(*text) || *text == 'e' || *text == 'E')
        return NULL;
    *value = digits ? divide_exactly(digits, power_of_five, places) : 0;
    return text;
}

const char *text_to_number(const char *text, double *value)
{
    const char *digits = text + (*text == '-' || *text == '+');
    if (!is_digit(digits[digits[0] == '.']))
        return NULL;
    if (digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'X')) {
        *value = 0;
        return digits + 1;
    }
    const char *past = read_plain_decimal(digits, value);
    if (past) {
        *value = *text == '-' ? -*value : *value;
        return past;
    }
    /* The C locale is built in, so asking for it costs nothing and cannot fail. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end = NULL;
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end;
}
