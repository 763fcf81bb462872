#include "case/bounds.h"
#include "case/support.h"
#include <string.h>

#define ASSERT_REFUSALS(...) assert_refusals((Refusal[]){__VA_ARGS__}, COUNT_OF(((Refusal[]){__VA_ARGS__})))

Test(refusals, bad_yaml)
{
    ASSERT_REFUSALS({"", NULL, "the case is empty"}, {"- a", "1:1", "not a list"},
                    {SQUARE "order: 2\norder: 3", "3:1", "first given on line 2"},
                    {SQUARE "---\norder: 2", "2:1", "second document"},
                    {"mesh:\n\trectangle: {cells: 2}", "2:1", "tab"},
                    {"mesh:\n  rectangle:\n    cells: 2\n  \trefine: 1", "4:3", "tab"},
                    {"mesh: {rectangle: {cells: 2}\norder: 2", "1:7", "'{' is not closed"},
                    {SQUARE "title: \"open\norder: 2", "2:8", "quote is not closed"},
                    {SQUARE "order:2\ntitle: a", "2:1", "a colon and a space"},
                    {"mesh: {rectangle: {cells:2}}", "1:20", "a colon and a space"},
                    {SQUARE "order: 2\n  title: a", "3:8", "indentation"},
                    {SQUARE "boundary:\n  – {at: all, value: 0}", "3:3", "plain '-'"},
                    {"mesh: {file: \"C:\\meshes\\a.msh\"}", NULL, "backslash"},
                    {SQUARE "title: a\x01", "2:9", "no place in a case"},
                    {SQUARE "title: \"a\\0\"", "2:8", "\\0"}, {SQUARE "problem:\n  f: !x 1", "3:6", "tag"},
                    {SQUARE "define: &base {a: 1}\nproblem: *bsae", "3:10", "did you mean 'base'"},
                    {SQUARE "problem: &a {f: *a}", "2:17", "recursive"},
                    {SQUARE "problem: {<<: 1}", "2:15", "merges a map"},
                    {SQUARE "problem: {{f: 1}}", "2:11", "doubled braces"});
}

Test(refusals, commas_and_quotes)
{
    ASSERT_REFUSALS(
        {SQUARE "problem: {exact: atan2(y, x + 2)}", "2:18", "quotes: \"atan2(y, x + 2)\""},
        {SQUARE "problem: {f: if(x < 1, 1, 0), c: if(x < 1, 1, 0)}", "2:14", "\"if(x < 1, 1, 0)\""},
        {SQUARE "problem:\n  b: [1, max(x, y)]", "3:10", "\"max(x, y)\""},
        {SQUARE "problem: {f: 1,5}", "2:14", "decimal point: 1.5"},
        {SQUARE "define: {k: 2,5, m: 1}", "2:13", "decimal point: 2.5"},
        {SQUARE "problem:\n  f: 1,5", NULL, "decimal"},
        {SQUARE "deform: {radius: {cos: [0,06]}}", "2:25", "decimal point: 0.06"},
        {SQUARE "problem: {f: “x + 1”}", "2:14", "curly quote"}, {SQUARE "“order”: 2", "2:1", "curly quote"});
}

Test(refusals, keys)
{
    ASSERT_REFUSALS({SQUARE "boundry: []", "2:1", "did you mean 'boundary'"},
                    {SQUARE "refine: 2", "2:1", "belongs under mesh"},
                    {SQUARE "exact: x", "2:1", "belongs under problem"},
                    {SQUARE "problem: {order: 2}", "2:11", "belongs at the top level"},
                    {SQUARE "problem: {young: 2}", "2:11", "belongs to the equation elasticity"},
                    {SQUARE "boundary: [{at: all, slope: 0}]", "2:22", "belongs to the equation plate"},
                    {SQUARE "problem: {ff: 1}\ncompare: [{order: 2}]", "2:11", "unknown key 'ff'"},
                    {SQUARE "compare: [{compare: []}]", "2:12", "top level"},
                    {"mesh: {rectangle: {shape: quad}}", "1:19", "'cells' is missing"},
                    {"order: 2", NULL, "no mesh"}, {"{}", NULL, "no mesh"},
                    {"compare: [{mesh: {file: a}}, {order: 2}]", "1:30", "no mesh"},
                    {"mesh: {file: a, disk: {rings: 1}}", "1:17", "exclude each other"},
                    {SQUARE "compare: [{label: a}, {label: a}]", "2:31", "used twice"},
                    {SQUARE "boundary: [{value: 0}]", "2:12", "where it holds"},
                    {SQUARE "boundary: [{at: all}]", "2:12", "prescribes nothing"},
                    {SQUARE "boundary: [{at: all, where: x, value: 0}]", "2:22", "exclude each other"},
                    {SQUARE "boundary: [{at: all, value: exact}]", "2:29", "problem.exact"},
                    {SQUARE "problem: {shift: 1}", "2:18", "eigenvalues"},
                    {SQUARE "sampling: {samples: 4}", "2:11", "no parameters"},
                    {SQUARE "deform: {map: harmonic}", "2:9", "no shape"},
                    {SQUARE "deform: {radius: {cos: 1/j}}", "2:24", "terms"},
                    {SQUARE "deform: {radius: {cos: [1], terms: 2}}", "2:36", "its own length"});
}

Test(refusals, habits_from_elsewhere)
{
    ASSERT_REFUSALS({SQUARE "problem: {equation: Poisson}", "2:21", "did you mean 'diffusion'"},
                    {SQUARE "boundary: [{at: all, dirichlet: 0}]", "2:22", "did you mean 'value'"},
                    {"mesh: {square: {cells: 1}}", "1:8", "did you mean 'rectangle'"},
                    {"mesh: {lshape: {cells: 1, shape: square}}", "1:34", "did you mean 'quad'"},
                    {SQUARE "probes: {a: (0.5, 1)}", "2:13", "write [0.5, 1]"},
                    {SQUARE "problem: {f: 1d-3}", "2:15", "write a number as"},
                    {SQUARE "problem: {f: np.sin(x)}", "2:14", "the function alone"},
                    {SQUARE "problem: {f: w}", "2:14", "x, y, z"});
}

Test(refusals, values)
{
    ASSERT_REFUSALS(
        {"mesh: a.msh", "1:7", "{file: NAME}"}, {"mesh: {rectangle: {cells: 2.5}}", "1:27", "whole number"},
        {"mesh: {rectangle: {cells: 0}}", "1:27", "at least 1"},
        {"mesh: {rectangle: {cells: 1e999}}", "1:27", "finite"},
        {"mesh: {rectangle: {cells: 1, x: [1, 1]}}", "1:33", "ascend"},
        {"mesh: {rectangle: {cells: 1, x: [0, 1, 2]}}", "1:33", "not a list of 3"},
        {"mesh: {rectangle: {cells: 1, shape: qaud}}", "1:37", "did you mean 'quad'"},
        {"mesh: {disk: {rings: 1, radius: -1}}", "1:33", "positive"},
        {"mesh: {inline: {vertices: [[0, 0], [1]], cells: [[0, 1]]}}", "1:36", "the first has 2"},
        {SQUARE "order: 5/2", "2:8", "whole number"}, {SQUARE "order:\n", NULL, "a value is missing"},
        {SQUARE "study: {orders: [1, 1]}", "2:21", "twice"},
        {SQUARE "output: {report: maybe}", "2:18", "true or false"},
        {SQUARE "boundary: {at: all, value: 0}", "2:11", "starting with '-'"},
        {SQUARE "problem: {equation: plat}", "2:21", "did you mean 'plate'"},
        {SQUARE "problem: {f: [1, 2]}", "2:14", "not a list"},
        {SQUARE "problem: {c: {}}", "2:14", "no region"},
        {SQUARE "deform: {radius: {cos: [1, 2], y: [1]}}", "2:35", "expected 2 factors"},
        {SQUARE "deform: {radius: {cos: 1/(j - 2), terms: 3}}", "2:24", "j = 2"},
        {SQUARE "tables: {t: missing.csv}", "2:13", "cases/missing.csv"});
}

Test(refusals, formulas)
{
    ASSERT_REFUSALS(
        {SQUARE "problem:\n  f: 1 + sinn(x)", "3:10", "did you mean 'sin'"},
        {SQUARE "problem:\n  f: \"1 + sinn(x)\"", "3:11", "unknown function 'sinn'"},
        {SQUARE "define: {a: b, b: 1}", "2:13", "move 'b' up"},
        {"mesh: {rectangle: {cells: 2 + x}}", "1:27", "x, y or z"},
        {SQUARE "problem: {f: nx}", "2:14", "only on the boundary"},
        {SQUARE "define: {n: nx}\norder: 1 + n", "3:8", "only on the boundary"},
        {SQUARE "problem: {f: phi}", "2:14", "deform.radius"},
        {SQUARE "deform: {radius: 1 + j}", "2:18", "Fourier"},
        {SQUARE "deform: {radius: 1 + x}", "2:18", "x, y or z"},
        {SQUARE "deform: {radius: w, parameters: [w]}\nproblem: {f: w}", "3:14", "shape parameter"},
        {SQUARE "deform: {radius: w, parameters: [w]}\ndefine: {w: 1}", "3:10", "twice"});
}

static const char *repeat(Arena *arena, const char *start, const char *part, int count, const char *ending)
{
    char *text = NEW(arena, strlen(start) + strlen(part) * (size_t)count + strlen(ending) + 1, char);
    char *end = stpcpy(text, start);
    for (int i = 0; i < count; i++)
        end = stpcpy(end, part);
    stpcpy(end, ending);
    return text;
}

static const char *alias_bomb(Arena *arena, const char *opening, const char *closing)
{
    const char *text = "a0: &a0 {b: 1}\n";
    for (int i = 1; i < 30; i++)
        text = arena_print(arena, "%sa%d: &a%d %s*a%d, *a%d, *a%d%s\n", text, i, i, opening, i - 1, i - 1,
                           i - 1, closing);
    return text;
}

Test(refusals, limits)
{
    SCRATCH(arena);
    ASSERT_REFUSALS(
        {repeat(arena, "#", " ", MAX_CASE_BYTES, ""), NULL, "limit of 16 MB"},
        {repeat(arena, "mesh: ", "[", 100000, ""), NULL, "nesting"},
        {repeat(arena, "mesh: [", "[1,1,1,1,1,1,1,1,1,1,1],", MAX_VALUES / 11, "]"), NULL,
         "limit of 5000000 values"},
        {repeat(arena, "mesh: [", "1,", MAX_ITEMS + 1, "]"), NULL, "limit of 500000 items"},
        {repeat(arena, "mesh: [", "&a 1,", MAX_REFERENCES + 1, "]"), NULL, "anchors and aliases"},
        {repeat(arena, "mesh: {", "a,", MAX_ENTRIES + 1, "}"), NULL, "limit of 10000 keys"},
        {repeat(arena, "", "%TAG ! a\n", 1000, ""), NULL, "limit"},
        {repeat(arena, SQUARE "compare: [", "{},", MAX_VARIANTS + 1, "]"), NULL, "limit of 1000 items"},
        {repeat(arena, repeat(arena, "title: ", "a", 1 << 20, "\ncompare: ["), "{},", 200, "]"), NULL,
         "the variants pass"},
        {alias_bomb(arena, "[", "]"), NULL, "aliases written out"},
        {alias_bomb(arena, "{<<: [", "]}"), NULL, "aliases written out"},
        {SQUARE "order: 33", "2:8", "limit of 32"}, {SQUARE "study: {levels: 1e9}", "2:17", "limit"},
        {SQUARE "deform: {radius: {cos: 0, terms: 1e9}}", "2:34", "limit"},
        {SQUARE "deform: {radius: {cos: [1]}}\nsampling: {samples: 1e12}", "3:21", "limit"});
}
