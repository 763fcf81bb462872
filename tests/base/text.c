#include "base/text.h"
#include "base/random.h"
#include "support/checks.h"
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool decodes(Arena *arena, Bytes bytes, TextEncodings encodings, Bytes *text, Error *error)
{
    return text_decode(arena, bytes, "file", encodings, text, error);
}

static Bytes encoded(Arena *arena, const char *text, const char *encoding)
{
    size_t left = strlen(text), room = 4 * left;
    char *in = arena_print(arena, "%s", text), *start = NEW(arena, room + 1, char), *out = start;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    cr_assert_eq(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    return (Bytes){start, (size_t)(out - start)};
}

#define BYTES(literal) ((Bytes){literal, sizeof(literal) - 1})

Test(text, every_unicode_encoding_gives_the_same_text)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    SCRATCH(arena);
    for (int i = 0; i < 2 * COUNT_OF(encodings); i++) {
        const char *written = arena_print(arena, "%stitle: é€𝜋\r\na\rb\n\r\n", i % 2 ? "\ufeff" : "");
        Bytes text = {0};
        ASSERT_OK(
            decodes(arena, encoded(arena, written, encodings[i / 2]), TEXT_UNICODE_ONLY, &text, &error));
        cr_assert_str_eq(text.data, "title: é€𝜋\na\nb\n\n");
        cr_assert_eq(text.size, strlen(text.data));
    }
}

Test(text, a_legacy_code_page_is_read_only_on_request)
{
    SCRATCH(arena);
    const char *written = "a\nb€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ\u00a0°ÿ";
    Bytes bytes = encoded(arena, written, "CP1252"), text = {0};
    ASSERT_OK(decodes(arena, bytes, TEXT_OR_LEGACY, &text, &error));
    cr_assert_str_eq(text.data, written);
    ASSERT_FAILS(decodes(arena, bytes, TEXT_UNICODE_ONLY, &text, &error), STATUS_BAD_INPUT,
                 "file:2:2: this character is not valid UTF-8");
}

Test(text, malformed_text_is_refused)
{
    SCRATCH(arena);
    const Bytes malformed[] = {BYTES("\xc0\x80"),
                               BYTES("\xed\xa0\x80"),
                               BYTES("\xf4\x90\x80\x80"),
                               BYTES("ab\xe2\x82"),
                               BYTES("\xff\xfez\0z"),
                               BYTES("\xff\xfez\0\0\xd8"),
                               BYTES("\xff\xfe\0\0\0\0\x11\0")};
    Bytes text;
    for (int i = 0; i < COUNT_OF(malformed); i++)
        ASSERT_FAILS(decodes(arena, malformed[i], TEXT_UNICODE_ONLY, &text, &error), STATUS_BAD_INPUT,
                     "not valid");
    ASSERT_FAILS(decodes(arena, BYTES("some\0text"), TEXT_OR_LEGACY, &text, &error), STATUS_BAD_INPUT, "NUL");
}

Test(text, numbers_are_decimal_and_end_where_they_should)
{
    static const struct {
        const char *text, *rest;
        double value;
    } cases[] = {{"-1.5e3x", "x", -1500}, {"+.5", "", 0.5}, {"1,5", ",5", 1},       {"2e", "e", 2},
                 {"0x1f", "x1f", 0},      {"0.1", "", 0.1}, {"1e999", "", INFINITY}};
    double value = 0;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_str_eq(text_to_number(cases[i].text, &value), cases[i].rest);
        cr_assert_eq(value, cases[i].value);
    }
    static const char *const others[] = {"", " 1", ".", "-", "nan", "inf", "e5"};
    for (int i = 0; i < COUNT_OF(others); i++)
        cr_assert_null(text_to_number(others[i], &value));
}

Test(text, numbers_are_rounded_as_strtod_rounds_them)
{
    Random random = {7};
    int faults = 0;
    for (int trial = 0; trial < 100000; trial++) {
        char text[80];
        if (trial % 4) {
            double number = ldexp(random_between(&random, -1, 1), random_below(&random, 140) - 70);
            snprintf(text, sizeof text, "%.*f", random_below(&random, 31), number);
        } else { /* halfway between two doubles, or nearly so */
            snprintf(text, sizeof text, "%llu.%d",
                     (unsigned long long)(random_bits(&random) >> 11 | 1ULL << 52),
                     499 + random_below(&random, 3));
        }
        char *end = NULL;
        double value = NAN, wanted = strtod(text, &end);
        faults +=
            text_to_number(text, &value) != end || value != wanted || !signbit(value) != !signbit(wanted);
    }
    cr_assert_eq(faults, 0);
}
