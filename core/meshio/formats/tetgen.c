/* Recognises the files of TetGen and Triangle. They have no mark: a line of counts, then numbered rows. */
#include "meshio/formats/foreign.h"

enum { MOST_COUNTS = 4, SAMPLED_ROWS = 3 };

/* The next line that holds more than a comment, without the comment. */
static Bytes next_row(Scanner *scanner)
{
    scan_past_comments(scanner);
    Bytes line = scan_line(scanner);
    const char *comment = memchr(line.data, '#', line.size);
    return comment ? (Bytes){line.data, (size_t)(comment - line.data)} : line;
}

static bool read_counts(Bytes row, size_t count, int *counts)
{
    Scanner scanner = scanner_open("", row, &(Error){0});
    for (size_t i = 0; i < count; i++)
        TRY(scan_count(&scanner, IN_DIGITS, 0, &counts[i]));
    return true;
}

/* The least number of words in a row below such a first line, or 0 if no file of theirs starts so. */
static size_t row_width(size_t size, const int *counts)
{
    size_t columns = 1 + (size_t)counts[1] + (size_t)counts[2] + (size_t)counts[3];
    if (size == 4) /* .node, .poly, .smesh: points, dimension, attributes, markers */
        return (counts[1] == 2 || counts[1] == 3) && counts[3] <= 1 ? columns : 0;
    if (size == 3) /* .ele: cells, their nodes, attributes */
        return counts[1] == 3 || counts[1] == 4 || counts[1] == 6 || counts[1] == 10 ? columns : 0;
    return size == 2 && counts[1] <= 1 ? 2 + columns : 0; /* .edge, .face: items, markers */
}

bool is_tetgen_file(Bytes bytes)
{
    Scanner scanner = scanner_open("", bytes, &(Error){0});
    Bytes heading = next_row(&scanner);
    size_t size = count_words(heading);
    int counts[MOST_COUNTS] = {0};
    TRY(size <= MOST_COUNTS && read_counts(heading, size, counts));
    size_t width = row_width(size, counts);
    TRY(width > 0 && (counts[0] > 0 || size == 4));
    for (int i = 0, first = 0, number = 0; i < counts[0] && i < SAMPLED_ROWS; i++) {
        Bytes row = next_row(&scanner);
        TRY(count_words(row) >= width && read_counts(row, 1, &number));
        first = i == 0 ? number : first;
        TRY(first <= 1 && number == first + i);
    }
    return true;
}
