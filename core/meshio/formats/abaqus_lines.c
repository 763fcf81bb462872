/* The lines of an Abaqus input file, and their fields between commas. */
#include "base/text.h"
#include "meshio/formats/abaqus.h"
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

static const size_t LARGEST_INCLUDED = (size_t)16 << 30;
/* Files that include one another many times over would otherwise take for ever. */
static const size_t MOST_READINGS = 10000;

void deck_open(Deck *deck, Arena *arena, const Scanner *scanner)
{
    *deck = (Deck){arena, .place.files[0] = *scanner, .bytes_loaded = scanner_left(scanner),
                   .paths.arena = arena};
}

Field field_folded(const char *text)
{
    Field field;
    size_t length = 0;
    for (; *text && length + 1 < sizeof field.text; text++)
        field.text[length++] = (char)(*text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text);
    field.text[length] = '\0';
    return field;
}

static void skip_blanks(Scanner *line)
{
    while (line->at < line->end && is_blank(*line->at))
        line->at++;
}

/* Up to a comma or `stop`, outside quotes. That character is left. */
static Field take_until(Scanner *line, char stop)
{
    Field field;
    size_t length = 0, kept = 0;
    skip_blanks(line);
    for (bool quoted = false; line->at < line->end && (quoted || (*line->at != ',' && *line->at != stop));
         line->at++)
        if (*line->at == '"') {
            quoted = !quoted;
        } else if (length + 1 < sizeof field.text) {
            field.text[length++] = *line->at;
            kept = is_blank(*line->at) ? kept : length;
        }
    field.text[kept] = '\0';
    return field;
}

Field deck_field(Deck *deck)
{
    Field field = take_until(&deck->line, ',');
    deck->line.at += deck->line.at < deck->line.end;
    return field;
}

bool deck_has_field(Deck *deck)
{
    Scanner *line = &deck->line;
    while (line->at < line->end && (is_blank(*line->at) || *line->at == ','))
        line->at++;
    return line->at < line->end;
}

static bool refuse_field(Deck *deck, const char *wanted, const char *found)
{
    return SCAN_FAIL(&deck->line, "expected %s, but found '%s'%s", wanted,
                     decode_name(deck->arena, (Bytes){found, strlen(found)}),
                     *found == '<' ? "\nfemrun does not evaluate *Parameter: write the value in its place"
                                   : "");
}

bool field_is_label(const char *text, int *label)
{
    char *end = NULL;
    long number = strtol(text, &end, 10);
    *label = (int)number;
    return end != text && !*end && number >= 0 && number <= INT_MAX;
}

bool deck_label(Deck *deck, int *label)
{
    Field field = deck_field(deck);
    return field_is_label(field.text, label) || refuse_field(deck, "a whole number", field.text);
}

/* Fortran may write 1.5D-3. */
bool deck_reals(Deck *deck, int count, double *values)
{
    for (int i = 0; i < count; i++) {
        Field field = deck_field(deck);
        char *exponent = strpbrk(field.text, "dD");
        if (exponent && exponent > field.text && !isalpha((unsigned char)exponent[-1]))
            *exponent = 'e';
        values[i] = 0;
        const char *end = field.text[0] ? text_to_number(field.text, &values[i]) : field.text;
        TRY((end && !*end && isfinite(values[i])) || refuse_field(deck, "a number", field.text));
    }
    return true;
}

/* Makes the next line that is no comment the current one, but leaves the file before it. */
static bool peek_line(Deck *deck)
{
    while (!deck->failed) {
        Scanner *file = &deck->place.files[deck->place.depth];
        if (!scan_more(file)) {
            TRY(deck->place.depth > 0);
            deck->place.depth--;
        } else if (strncmp(file->at, "**", 2) == 0) {
            deck->bytes_read += scan_line(file).size;
        } else {
            deck->line = *file;
            deck->line.end = file->at + scan_line(&(Scanner){.at = file->at, .end = file->end}).size;
            return true;
        }
    }
    return false;
}

static void take_line(Deck *deck)
{
    deck->bytes_read += scanner_left(&deck->line);
    deck->place.files[deck->place.depth].at = deck->line.end;
}

static Field squeezed(Field field)
{
    size_t length = 0;
    for (const char *at = field.text; *at; at++)
        if (!is_blank(*at))
            field.text[length++] = (char)(*at > ' ' && *at <= '~' ? *at : '?');
    field.text[length] = '\0';
    return field_folded(field.text);
}

static Field keyword_name(Scanner line)
{
    line.at++;
    return squeezed(take_until(&line, ','));
}

static void read_parameters(Deck *deck, Keyword *keyword)
{
    while (deck_has_field(deck) && keyword->count < MOST_PARAMETERS) {
        keyword->keys[keyword->count] = squeezed(take_until(&deck->line, '='));
        deck->line.at += deck->line.at < deck->line.end && *deck->line.at == '=';
        keyword->values[keyword->count++] = deck_field(deck);
    }
}

/* A keyword line that ends in a comma goes on in the next. Some end so without need. */
static bool is_continued(Deck *deck)
{
    return deck->line.end[-1] == ',' && peek_line(deck) && *deck->line.at != '*' &&
           (memchr(deck->line.at, '=', scanner_left(&deck->line)) ||
            strcmp(squeezed(take_until(&(Scanner){.at = deck->line.at, .end = deck->line.end}, ',')).text,
                   "GENERATE") == 0);
}

static void read_keyword(Deck *deck, Keyword *keyword)
{
    keyword->name = keyword_name(deck->line);
    keyword->line = deck->line;
    keyword->count = 0;
    take_line(deck);
    deck_field(deck);
    read_parameters(deck, keyword);
    while (is_continued(deck)) {
        take_line(deck);
        read_parameters(deck, keyword);
    }
}

const char *keyword_value(const Keyword *keyword, const char *key)
{
    for (int i = 0; i < keyword->count; i++)
        if (strcmp(keyword->keys[i].text, key) == 0)
            return keyword->values[i].text;
    return NULL;
}

static bool load(Deck *deck, const Keyword *keyword, const char *path, Bytes *text)
{
    int known = name_map_find(&deck->paths, path);
    if (known >= 0) {
        *text = deck->included[known];
        return true;
    }
    struct stat status;
    Error error;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return SCAN_FAIL(&keyword->line, "%s is no plain file", path);
    if (!text_read(deck->arena, path, LARGEST_INCLUDED, TEXT_OR_LEGACY, text, &error))
        return SCAN_FAIL(&keyword->line, "%s%s", error.what, error.hints);
    name_map_insert(&deck->paths, path, deck->included_count);
    *PUSH(deck->arena, deck->included, deck->included_count) = *text;
    deck->bytes_loaded += text->size;
    return true;
}

/* Abaqus looks for a file from the folder of the job. People also expect it beside the file that names it. */
static const char *path_of(Deck *deck, const Keyword *keyword, const char *input)
{
    char *name = (char *)decode_name(deck->arena, (Bytes){input, strlen(input)});
    for (char *slash = strchr(name, '\\'); slash; slash = strchr(slash, '\\'))
        *slash = '/';
    const char *path = path_beside(deck->arena, deck->place.files[0].file, name);
    return stat(path, &(struct stat){0}) == 0 ? path : path_beside(deck->arena, keyword->line.file, name);
}

bool deck_follow_input(Deck *deck, const Keyword *keyword)
{
    const char *input = keyword_value(keyword, "INPUT");
    if (!input)
        return true;
    if (deck->place.depth + 1 == MOST_NESTED_FILES || deck->bytes_read / MOST_READINGS > deck->bytes_loaded)
        return SCAN_FAIL(&keyword->line,
                         "the files include one another too deeply\ndoes one include itself?");
    const char *path = path_of(deck, keyword, input);
    Bytes text = {0};
    TRY(load(deck, keyword, path, &text));
    deck->place.files[++deck->place.depth] = scanner_open(path, text, keyword->line.error);
    return true;
}

static bool peek_past_includes(Deck *deck)
{
    while (peek_line(deck)) {
        if (*deck->line.at != '*' || strcmp(keyword_name(deck->line).text, "INCLUDE") != 0)
            return true;
        Keyword keyword;
        read_keyword(deck, &keyword);
        deck->failed = keyword_value(&keyword, "INPUT")
                           ? !deck_follow_input(deck, &keyword)
                           : !SCAN_FAIL(&keyword.line, "*Include needs input=FILE");
    }
    return false;
}

bool deck_next_data(Deck *deck)
{
    TRY(peek_past_includes(deck) && *deck->line.at != '*');
    take_line(deck);
    return true;
}

bool deck_next_keyword(Deck *deck, Keyword *keyword)
{
    while (deck_next_data(deck))
        continue;
    TRY(peek_line(deck));
    keyword->start = deck->place;
    read_keyword(deck, keyword);
    return true;
}
