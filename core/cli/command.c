#include "cli/command.h"
#include "case/case.h"
#include "output/format.h"
#include <stdio.h>

bool invocation_case(const Invocation *invocation, Study *study, Error *error)
{
    const char **settings;
    int count = argument_list(invocation->arena, invocation->arguments, "--set", &settings);
    return case_read(invocation->arena, invocation->arguments->operand, settings, count, invocation->observer,
                     study, error);
}

bool print_json(Arena *arena, const cJSON *tree, Error *error)
{
    const char *text;
    TRY(json_print(arena, tree, true, &text, error));
    puts(text);
    return true;
}

static const char *cell_text(const Column *column, int row)
{
    return row < 0 ? column->name : column->cells[row] ? column->cells[row] : "-";
}

static int column_width(const Column *column, int row_count)
{
    int width = format_width(column->name);
    for (int row = 0; row < row_count; row++)
        if (format_width(cell_text(column, row)) > width)
            width = format_width(cell_text(column, row));
    return width;
}

/* Row -1 is the headings. */
void print_columns(const Sheet *sheet)
{
    for (int row = -1; row < sheet->row_count; row++) {
        for (const Column *column = sheet->first; column; column = column->next) {
            const char *text = cell_text(column, row);
            printf("  %s%*s", text,
                   column->next ? column_width(column, sheet->row_count) - format_width(text) : 0, "");
        }
        putchar('\n');
    }
}
