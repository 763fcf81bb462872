#include "formula/formulas.h"
#include <string.h>

static bool parses(Arena *arena, const char *text, const Table **table, Error *error)
{
    return table_parse(arena, (Bytes){text, strlen(text)}, "t.csv", table, error);
}

Test(table, is_a_function_with_slopes_and_no_value_outside)
{
    SCRATCH(arena);
    const Table *table = NULL;
    ASSERT_OK(table_read(arena, scratch_file(arena, scratch_folder(arena), "t.csv", "3,0\n0,1\n1,4\n"),
                         &table, &error));
    Scope *scope = new_scope(arena);
    ASSERT_OK(scope_define_table(scope, (Name){.text = "t"}, table, &error));
    const Expr *f = parsed(scope, "t(2*x)");
    const double points[][3] = {{0, 1, 6},    {0.25, 2.5, 6}, {0.5, 4, -4},
                                {1.5, 0, -4}, {-1e-9, 1, 6},  {1.5 + 1e-9, 0, -4}};
    for (int i = 0; i < COUNT_OF(points); i++) {
        ASSERT_NEAR(compiled_value_at(f, points[i][0], 0), points[i][1], 0);
        ASSERT_NEAR(compiled_value_at(derivative(f, 1, 0), points[i][0], 0), points[i][2], 0);
    }
    cr_assert(expr_is_zero(derivative(f, 2, 0)));
    cr_assert(isnan(value_at(f, -1e-4, 0)) && isnan(value_at(f, 1.5001, 0)) && isnan(value_at(f, NAN, 0)));
    cr_assert(isnan(value_at(derivative(f, 1, 0), 2, 0)));
}

Test(table, reads_what_spreadsheets_save)
{
    static const char *const files[] = {
        "-0.5,2\n1,1234.5",
        "x,value\r\n-0.5, 2\r\n1, 1234.5\r\n",
        "\xef\xbb\xbf-0.5,2\r1,1234.5\r",
        "Messung, links\n\nH\xf6he;Temperatur \xb0\x43\n1;1234,5\n;\n-0,5;2\n;\n",
        "sep=;\n-0,5;2\n1;1.234,5\n",
        "samples\t2\nx\ty\nm\tK\n-0.5\t2\n1\t1,234.5\n",
        "\"x\nin \"\"m\"\"\",\"y\"\n\"-0,5\",\"2\"\n1,\"1234,5\"\n",
        ",,,\n,x,y,\n,-0.5,2,\n,1,1234.5,\n",
        "# x y\n  -5.0E-01   2.000\n# more\n   1.0e+00\t1234.500  \n",
        "-0,5 2\n1 1234,5\n",
        "−0,5;2\n1;1\u00a0234,5\n",
        "-0.5;2\n1;1'234.5\n",
        "-0.5|+2\n1|1234.5\n1|1234.5\n",
        "-0,500;2,000\n1,000;1234,500\n"};
    for (int i = 0; i < COUNT_OF(files); i++) {
        SCRATCH(arena);
        const Table *table = NULL;
        ASSERT_OK(parses(arena, files[i], &table, &error));
        cr_assert(table_value(table, -0.5) == 2 && table_value(table, 1) == 1234.5, "%s", files[i]);
        cr_assert(table_value(table, 0.25) == 618.25, "%s", files[i]);
    }
}

Test(table, three_digits_after_a_mark_are_read_only_where_the_file_tells_how)
{
    static const struct {
        const char *file;
        double at_1;
    } cases[] = {{"0,0\n1,1.234\n", 1.234},
                 {"0 0\n1 1.234\n", 1.234},
                 {"0;0,5\n1;1,234\n", 1.234},
                 {"0;2.000,5\n1;1.234\n", 1234},
                 {"0;1,000,000\n1;1,234\n", 1234}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        SCRATCH(arena);
        const Table *table = NULL;
        ASSERT_OK(parses(arena, cases[i].file, &table, &error));
        ASSERT_NEAR(table_value(table, 1), cases[i].at_1, 0);
    }
}

Test(table, refuses_what_is_doubtful_with_its_place)
{
    static const char *const cases[][2] = {
        {"0;1\n1;1.234\n", "t.csv:2:3: '1.234' is ambiguous"},
        {"0\t1\n1\t1,234\n", "'1,234' is ambiguous"},
        {"0,1\n1,\"1,234\"\n", "'1,234' is ambiguous"},
        {"0,5;1\n1;1.234\n", "'1.234' is ambiguous"},
        {"0,5;1\n1.5;2\n", "t.csv:2:1: '1.5' has another decimal mark"},
        {"0,1\n1,2\n0,3\n", "t.csv:3: the table has two values at 0: 1 and 3"},
        {"x,y,z\n0,1,2\n1,2,3\n", "t.csv:2:5: '2' is in a third column"},
        {"0,5,1,5\n1,5,2,5\n", "third column"},
        {"0,1,\n1,,2\n", "t.csv:2:4: '2' is not in the column"},
        {"0;\n1;2\n2;3\n", "t.csv:1:1: '0' is alone"},
        {"x;y\nO;1\n1;2\n2;3\n", "t.csv:2:1: 'O' is not a number"},
        {"x;y\n0;l\n1;2\n2;3\n", "t.csv:2:3: 'l' is not a number"},
        {"0,1\n1,2\nTotal,3\n", "'Total' is not a number"},
        {"0,1\n1,nan\n2,3\n", "'nan' is not a number"},
        {"0,1\n#DIV/0!,5\n2,3\n", "t.csv:2:1: '#DIV/0!' is not a number"},
        {"0,1\n1,50%\n", "'50%' is not a number"},
        {"0,1\n1,1e999\n", "t.csv:2: a table needs finite numbers"},
        {"\"a\nb\",c\n0,1\n1,?\n", "t.csv:4:3:"},
        {"x,y\n0,1\n", "at least two points"},
        {"", "at least two points"},
        {"PK\3\4", "save the sheet as CSV"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        SCRATCH(arena);
        const Table *table = NULL;
        ASSERT_FAILS(parses(arena, cases[i][0], &table, &error), STATUS_BAD_INPUT, cases[i][1]);
    }
}

Test(table, refuses_too_many_lines)
{
    SCRATCH(arena);
    const Table *table = NULL;
    const char *text = memset(NEW(arena, 2000001, char), '\n', 2000000);
    ASSERT_FAILS(parses(arena, text, &table, &error), STATUS_BAD_INPUT, "more lines than the limit");
}
