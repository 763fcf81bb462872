#include "output/sheet.h"
#include <string.h>

static Column *find_between(Column *first, const Column *end, const char *name)
{
    for (Column *column = first; column != end; column = column->next)
        if (strcmp(column->name, name) == 0)
            return column;
    return NULL;
}

static Column *insert(Sheet *sheet, const char *name)
{
    Column *column = NEW(sheet->arena, 1, Column);
    Column **link = sheet->latest ? &sheet->latest->next : &sheet->first;
    *column = (Column){.name = arena_print(sheet->arena, "%s", name),
                       .cells = NEW(sheet->arena, sheet->row_count, const char *),
                       .next = *link};
    return *link = column;
}

/* Rows fill their columns in much the same order, so the search starts at the latest. */
Column *sheet_put(Sheet *sheet, int row, const char *name, const char *text)
{
    Column *column = find_between(sheet->latest, NULL, name);
    if (!column)
        column = find_between(sheet->first, sheet->latest, name);
    if (!column)
        column = insert(sheet, name);
    column->cells[row] = arena_print(sheet->arena, "%s", text);
    return sheet->latest = column;
}

void sheet_pass(Sheet *sheet, const char *name)
{
    Column *column = find_between(sheet->latest, NULL, name);
    sheet->latest = column ? column : sheet->latest;
}

const char *sheet_heading(Arena *arena, const Column *column)
{
    return arena_print(arena, "%.*s", (int)strcspn(column->name, "\v"), column->name);
}
