#include "case/yaml/pasted.h"
#include "base/text.h"
#include <string.h>

static bool is_special_space(int code)
{
    return code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f || code == 0x205f ||
           code == 0x3000;
}

static bool is_invisible(int code)
{
    return code == 0x200b || code == 0x2060 || code == 0xfeff;
}

static bool is_line_break(int code)
{
    return code == 0x85 || code == 0x2028 || code == 0x2029;
}

static bool is_letter_or_digit(char byte)
{
    return (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

static void blank_idle_tabs(char *text)
{
    for (char *tab = strchr(text, '\t'); tab; tab = strchr(tab, '\t')) {
        size_t length = strspn(tab, " \t");
        if (tab[length] == '\0' || tab[length] == '\n' || tab[length] == '#')
            memset(tab, ' ', length);
        tab += length;
    }
}

/* Copies the character at `text`, which is no ASCII, or what stands for it. Returns its length. */
static int mend_character(const char *text, bool after_word, char **end)
{
    int code = 0, length = utf8_character(text, &code);
    if (is_special_space(code) && !(after_word && is_letter_or_digit(text[length])))
        *(*end)++ = ' ';
    else if (is_line_break(code))
        *(*end)++ = '\n';
    else if (!is_invisible(code))
        *end = mempcpy(*end, text, (size_t)length);
    return length;
}

const char *mend_pasted_spaces(Arena *arena, const char *text)
{
    char *mended = NEW(arena, strlen(text) + 1, char), *end = mended;
    while (*text) {
        if ((unsigned char)*text < 0x80)
            *end++ = *text++;
        else
            text += mend_character(text, end > mended && is_letter_or_digit(end[-1]), &end);
    }
    blank_idle_tabs(mended);
    return mended;
}
