/* Medit's .mesh and .meshb, as libMeshb defines them: keywords, each with a count and that many rows. A row
 * of a vertex or a cell ends in a reference, which is the number of its group. */
#include "meshio/formats/cell_list.h"
#include "meshio/formats/readers.h"
#include <ctype.h>

enum { CODE_DIMENSION = 3, CODE_VERTICES = 4, CODE_END = 54, HIGHEST_DEGREE = 4 };

static const struct {
    const char *keyword; /* from degree 2 on it ends in P2 or Q2, and so on */
    fem_shape shape;
    int codes[HIGHEST_DEGREE]; /* in a binary file, by degree from 1 */
} FAMILIES[] = {
    {"Edges", FEM_LINE, {5, 25, 92, 93}},          {"Triangles", FEM_TRIA, {6, 24, 90, 91}},
    {"Quadrilaterals", FEM_QUAD, {7, 27, 88, 89}}, {"Tetrahedra", FEM_TET, {8, 30, 96, 97}},
    {"Prisms", FEM_PRISM, {9, 86, 102, 103}},      {"Hexahedra", FEM_HEX, {10, 33, 98, 99}},
    {"Pyramids", FEM_PYRAMID, {49, 87, 100, 101}}, {"Quadrangles", FEM_QUAD, {7, 27, 88, 89}},
    {"Pentahedra", FEM_PRISM, {9, 86, 102, 103}},  {"Hexaedra", FEM_HEX, {10, 33, 98, 99}},
};

typedef struct {
    Scanner *scanner;
    Collector *collector;
    CellLists lists;
    int axis_count, cell_dimension;
    int integer, real; /* the widths of numbers */
} Medit;

/* In text, comments may stand between any two rows. */
static Scanner *at_next_row(Medit *file)
{
    if (!file->scanner->binary)
        scan_past_comments(file->scanner);
    return file->scanner;
}

/* The references of vertices mostly repeat those of the boundary, so they make no groups. */
static bool read_vertices(Medit *file)
{
    int count = 0;
    file->scanner->section = "Vertices";
    if (file->axis_count == 0 || file->collector->point_count > 0)
        return SCAN_FAIL(file->scanner, "the vertices must come once, and after the Dimension");
    TRY(scan_count(at_next_row(file), file->integer, 4, &count));
    double *points = collector_reserve_points(file->collector, (size_t)count);
    for (size_t i = 0; i < (size_t)count; i++)
        TRY(scan_reals(at_next_row(file), file->real, file->axis_count, points + 3 * i) &&
            scan_skip(file->scanner, file->integer, 1));
    file->collector->point_count = (size_t)count;
    return true;
}

static bool read_cells(Medit *file, int family, int degree)
{
    CellKind kind = {.shape = FAMILIES[family].shape, .degree = degree};
    int count = 0, node_count = cell_kind_node_count(kind);
    file->scanner->section = FAMILIES[family].keyword;
    TRY(scan_count(at_next_row(file), file->integer, 2 * node_count, &count));
    for (int i = 0; i < count; i++) {
        ListedCell *cell = cell_lists_read(&file->lists, at_next_row(file), file->integer, kind, node_count);
        TRY(cell && scan_int(file->scanner, file->integer, &cell->label));
        cell->number = i + 1;
    }
    return true;
}

/* The degree that a keyword gives to the cells of a family, or 0 if it is not theirs. */
static int degree_in(const char *keyword, int family)
{
    size_t length = strlen(FAMILIES[family].keyword);
    if (strncasecmp(keyword, FAMILIES[family].keyword, length) != 0)
        return 0;
    const char *rest = keyword + length;
    if (!*rest)
        return 1;
    return strchr("PQpq", rest[0]) && rest[1] >= '1' && rest[1] <= '0' + HIGHEST_DEGREE && !rest[2]
               ? rest[1] - '0'
               : 0;
}

static bool is_at_keyword(Scanner *scanner)
{
    return !scan_past_comments(scanner) || isalpha((unsigned char)*scanner->at);
}

static bool read_text_section(Medit *file, const char *keyword)
{
    if (strcasecmp(keyword, "Dimension") == 0)
        return scan_dimension(at_next_row(file), IN_DIGITS, &file->axis_count);
    if (strcasecmp(keyword, "Vertices") == 0)
        return read_vertices(file);
    if (strcasecmp(keyword, "Polyhedra") == 0 || strcasecmp(keyword, "Polygons") == 0)
        return SCAN_FAIL(file->scanner, "femrun does not solve on general %s", keyword);
    for (int family = 0; family < COUNT_OF(FAMILIES); family++)
        if (degree_in(keyword, family) > 0)
            return read_cells(file, family, degree_in(keyword, family));
    while (!is_at_keyword(file->scanner))
        if (*file->scanner->at == '"')
            scan_line(file->scanner);
        else
            scan_word(file->scanner);
    return true;
}

/* Many writers leave out the End. */
static bool read_text(Medit *file)
{
    Scanner *scanner = file->scanner;
    while (scan_past_comments(scanner) && !scan_accept(scanner, "End")) {
        TRY(is_at_keyword(scanner) || SCAN_MISSING(scanner, "a keyword"));
        TRY(read_text_section(file, scan_word(scanner).text));
    }
    return true;
}

static bool read_binary_section(Medit *file, int code)
{
    if (code == CODE_DIMENSION || code == CODE_VERTICES)
        return code == CODE_DIMENSION ? scan_dimension(file->scanner, 4, &file->axis_count)
                                      : read_vertices(file);
    for (int family = 0; family < COUNT_OF(FAMILIES); family++)
        for (int degree = 1; degree <= HIGHEST_DEGREE; degree++)
            if (FAMILIES[family].codes[degree - 1] == code)
                return read_cells(file, family, degree);
    return true;
}

/* Each keyword's code is followed by the place of the next. Later versions have wider numbers. */
static bool read_binary(Medit *file)
{
    Scanner *scanner = file->scanner;
    scanner->binary = true;
    scanner->swapped = needs_swap(*scanner->at == 0);
    int version = 0, code = 0;
    TRY(scan_skip(scanner, 4, 1) && scan_int(scanner, 4, &version));
    file->real = version == 1 ? 4 : 8;
    file->integer = version == 4 ? 8 : 4;
    for (int64_t next = 0; scanner_left(scanner) > 0; scanner->at = scanner->start + next) {
        scanner->section = NULL;
        TRY(scan_int(scanner, 4, &code));
        if (code == CODE_END)
            return true;
        TRY(scan_integer(scanner, version >= 3 ? 8 : 4, &next) && read_binary_section(file, code));
        if (next == 0)
            return true;
        if (next < scanner->at - scanner->start || next > scanner->end - scanner->start)
            return SCAN_FAIL(scanner,
                             "the next keyword is said to be at byte %lld\nthe file is truncated or corrupt",
                             (long long)next);
    }
    return true;
}

/* The edges of a volume are numbered apart from its faces, and must not pass for them. */
static int group_of(void *data, int dimension, int reference)
{
    Medit *file = data;
    int group = collector_group(file->collector, 0, dimension, reference);
    DraftGroup *made = &file->collector->groups[group];
    if (dimension < file->cell_dimension - 1 && made->number >= 0)
        *made = (DraftGroup){dimension, -1, arena_print(file->collector->arena, "edge %d", reference)};
    return group;
}

bool is_binary_medit(Bytes bytes)
{
    TRY(bytes.size >= 12);
    bool swapped = needs_swap(*bytes.data == 0);
    uint64_t version = load_unsigned(bytes.data + 4, 4, swapped);
    return load_unsigned(bytes.data, 4, swapped) == 1 && version >= 1 && version <= 4 &&
           load_unsigned(bytes.data + 8, 4, swapped) == CODE_DIMENSION;
}

bool is_medit(Scanner scanner)
{
    return is_binary_medit((Bytes){scanner.at, scanner_left(&scanner)}) ||
           (scan_past_comments(&scanner) && scan_accept(&scanner, "MeshVersionFormatted"));
}

bool medit_read(Scanner *scanner, Collector *collector)
{
    SCRATCH(scratch);
    Medit file = {scanner, collector, .lists.arena = scratch};
    TRY(is_binary_medit((Bytes){scanner->at, scanner_left(scanner)}) ? read_binary(&file) : read_text(&file));
    file.cell_dimension = cell_lists_dimension(&file.lists);
    return cell_lists_finish(&file.lists, scanner, collector, group_of, &file);
}
