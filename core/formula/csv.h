/* The records of a CSV file, and the numbers in its cells as any country writes them. */
#ifndef FORMULA_CSV_H
#define FORMULA_CSV_H

#include "base/error.h"

enum { CSV_KEPT_CELLS = 3 };

/* Without its quotes and the blanks around it. */
typedef struct {
    const char *start, *end;
    int column;
} Cell;

/* The first few cells that are not empty. A line that starts with "# " has none. */
typedef struct {
    Place place;
    int count;
    Cell cells[CSV_KEPT_CELLS];
} Record;

typedef struct {
    const char *path, *at;
    char separator; /* ' ' stands for any run of blanks */
    int lines_read;
} CsvReader;

/* Reads the next record that is not empty. False at the end of the text. */
bool csv_next(CsvReader *reader, Record *record);

/* The cell's value with this decimal mark, or NaN. Thousands may be grouped by the other mark, by blanks or
 * by apostrophes. */
double cell_number(Cell cell, char decimal_mark);

#endif
