#include "formula/csv.h"
#include "base/text.h"
#include "formula/lexer.h"
#include <math.h>
#include <string.h>

enum { LONGEST_NUMBER = 400 };

static bool ends_cell(char character, char separator)
{
    return !character || character == '\n' || character == separator ||
           (separator == ' ' && character == '\t');
}

/* The length of the blank at `at`, or 0. */
static int blank_length(const char *at)
{
    char character[5] = "";
    if ((unsigned char)*at > ' ' && (unsigned char)*at < 0x80)
        return 0;
    memcpy(character, at, (size_t)utf8_character(at, NULL));
    return (int)(skip_blanks(character) - character);
}

static Cell trimmed(const char *start, const char *end)
{
    Cell cell = {.start = start, .end = start};
    for (const char *at = start; at < end;) {
        int blank = blank_length(at);
        if (blank && cell.start == cell.end)
            cell.start = cell.end = at + blank;
        at += blank ? blank : 1;
        if (!blank)
            cell.end = at;
    }
    return cell;
}

/* The quote that closes the cell opened at `open`, or NULL if the cell goes on after it. "" is a quote. */
static const char *closing_quote(const char *open, char separator)
{
    const char *quote = strchr(open + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    if (!quote)
        return NULL;
    return ends_cell(quote[1 + (separator == ' ' ? 0 : strspn(quote + 1, " "))], separator) ? quote : NULL;
}

/* Stops on the character that ends the cell. */
static Cell read_cell(CsvReader *reader)
{
    const char *start = reader->at + strspn(reader->at, " ");
    const char *quote = *start == '"' ? closing_quote(start, reader->separator) : NULL;
    for (reader->at = start; quote && reader->at < quote; reader->at++)
        reader->lines_read += *reader->at == '\n';
    while (!ends_cell(*reader->at, reader->separator))
        reader->at++;
    return quote ? trimmed(start + 1, quote) : trimmed(start, reader->at);
}

/* Without the blank it may be a spreadsheet's error, such as #N/A, which must not vanish. */
static bool is_comment(const char *line)
{
    line += strspn(line, " \t");
    return line[0] == '#' && (unsigned char)line[1] <= ' ';
}

static void read_record(CsvReader *reader, Record *record)
{
    *record = (Record){.place = {reader->path, reader->lines_read + 1, .source = reader->at}};
    if (is_comment(reader->at))
        reader->at += strcspn(reader->at, "\n");
    for (int column = 0; *reader->at && *reader->at != '\n'; column++) {
        reader->at += column > 0;
        Cell cell = read_cell(reader);
        cell.column = reader->separator == ' ' ? record->count : column;
        if (cell.start < cell.end && record->count < CSV_KEPT_CELLS)
            record->cells[record->count++] = cell;
    }
    reader->at += *reader->at == '\n';
    reader->lines_read++;
}

bool csv_next(CsvReader *reader, Record *record)
{
    record->count = 0;
    while (*reader->at && record->count == 0)
        read_record(reader, record);
    return record->count > 0;
}

/* Copies the cell with a decimal point, a plain minus, and '_' for whatever may group thousands. */
static void respell(Cell cell, char decimal_mark, char *out)
{
    for (const char *at = cell.start; at < cell.end; at += utf8_character(at, NULL)) {
        if (*at == decimal_mark)
            *out++ = '.';
        else if (strchr("0123456789+-eE", *at))
            *out++ = *at;
        else if (strchr(".,'", *at) || strncmp(at, "’", strlen("’")) == 0 ||
                 (*at != '\t' && *at != '\n' && blank_length(at)))
            *out++ = '_';
        else
            *out++ = strncmp(at, "−", strlen("−")) == 0 || strncmp(at, "–", strlen("–")) == 0 ? '-' : '?';
    }
    *out = '\0';
}

/* Removes the marks of well-formed groups, as in 12_345_678, and leaves any others. */
static void ungroup(char *number)
{
    char *digits = number + (*number == '-' || *number == '+');
    size_t leading = strspn(digits, "0123456789");
    if (leading < 1 || leading > 3 || *digits == '0')
        return;
    for (char *mark = digits + leading; *mark == '_' && strspn(mark + 1, "0123456789") == 3; mark += 3)
        memmove(mark, mark + 1, strlen(mark));
}

double cell_number(Cell cell, char decimal_mark)
{
    char number[LONGEST_NUMBER + 1];
    if (cell.end - cell.start > LONGEST_NUMBER)
        return NAN;
    respell(cell, decimal_mark, number);
    ungroup(number);
    double value = 0;
    const char *end = text_to_number(number, &value);
    return end && !*end ? value : NAN;
}
