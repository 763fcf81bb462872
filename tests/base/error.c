#include "base/observer.h"
#include "base/text.h"
#include "support/checks.h"
#include <string.h>

static void assert_text(const Error *error, const char *wanted)
{
    char text[ERROR_TEXT_SIZE];
    cr_assert_str_eq(error_text(error, text), wanted);
}

Test(error, says_where_what_and_how)
{
    Error error;
    error_set(&error, STATUS_BAD_INPUT, (Place){"a.yaml", 7, 4, "é:\tinlet\nmore"}, "no '%s'\nlook", "inlet");
    error_context(&error, "level %d", 2);
    error_locate(&error, (Place){.file = "b.yaml"});
    error_suggest(&error, "inlet", (const char *[]){"wall", "Intel1", "inelt"}, 3, "it has");
    assert_text(&error,
                "a.yaml:7:4: level 2: no 'inlet'\n  é: inlet\n     ^\n  look\n  did you mean 'inelt'?\n"
                "  it has: wall, Intel1, inelt");
}

Test(error, suggests_nothing_far_fetched)
{
    Error error;
    error_set(&error, STATUS_BAD_INPUT, (Place){0}, "no");
    error_suggest(&error, "inlet", (const char *[]){"wall", "top"}, 2, NULL);
    assert_text(&error, "no");
}

Test(error, long_text_is_cut_between_characters_and_keeps_the_caret_on_its_spot)
{
    SCRATCH(arena);
    char *line = NEW(arena, 3 * 3000 + 1, char), text[ERROR_TEXT_SIZE];
    for (int i = 0; i < 3000; i++)
        snprintf(line + 3 * i, 4, "%s", i == 1999 ? "✗" : "€");
    Error error;
    for (int shift = 0; shift < 3; shift++) {
        error_set(&error, STATUS_FAILED, (Place){line, 1, 2000, line}, "%*s%s", shift, "", line);
        error_hint(&error, "%*s%s", shift, "", line);
        error_context(&error, "%s", line);
        for (const char *at = error_text(&error, text); *at; at += utf8_character(at, NULL))
            cr_assert_gt(utf8_character(at, NULL), 0);
    }
    const char *second = strrchr(error.excerpt, '\n');
    cr_assert_eq(utf8_count(error.excerpt, (size_t)(strstr(error.excerpt, "✗") - error.excerpt)),
                 strchr(second, '^') - second);
}

static void keep_warning(void *kept, const char *text)
{
    snprintf(kept, ERROR_TEXT_SIZE, "%s", text);
}

Test(observer, gets_warnings_with_their_place)
{
    char kept[ERROR_TEXT_SIZE] = "";
    observer_warn(NULL, (Place){0}, "unheard");
    observer_warn(&(Observer){.warning = keep_warning, .data = kept}, (Place){"a", 2, 3, "text"}, "%d odd",
                  5);
    cr_assert_str_eq(kept, "a:2:3: 5 odd");
}
