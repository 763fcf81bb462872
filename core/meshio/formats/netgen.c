/* Netgen's .vol: keywords, each with a count and that many lines, up to `endmesh`. */
#include "base/name_map.h"
#include "meshio/formats/cell_list.h"
#include "meshio/formats/readers.h"

/* The names of groups, by how many dimensions these lie below the space's. */
static const char *const NAME_SECTIONS[] = {"materials", "bcnames", "cd2names", "cd3names"};

static const struct {
    int node_count;
    CellKind kind;
} KINDS[] = {
    {3, {.shape = FEM_TRIA, 1}},         {6, {.shape = FEM_TRIA, 2}},
    {4, {.shape = FEM_QUAD, 1}},         {8, {.shape = FEM_QUAD, 2, true}},
    {4, {.shape = FEM_TET, 1}},          {10, {.shape = FEM_TET, 2}},
    {5, {.shape = FEM_PYRAMID, 1}},      {13, {.shape = FEM_PYRAMID, 2, true}},
    {6, {.shape = FEM_PRISM, 1}},        {12, {.shape = FEM_PRISM, 2, true}},
    {15, {.shape = FEM_PRISM, 2, true}}, {8, {.shape = FEM_HEX, 1}},
    {20, {.shape = FEM_HEX, 2, true}},
};

typedef struct {
    Scanner *scanner;
    Collector *collector;
    const Observer *observer;
    CellLists lists;
    int dimension, cell_dimension;
    KeyMap name_indices; /* from the section and the number */
    NameMap known_names; /* from the section and the text */
    int name_count;
    DraftGroup *names; /* one that several numbers share has none */
} Netgen;

/* The columns of a section's lines. Those beyond tell where the nodes lie on the geometry. */
typedef struct {
    const char *keyword;
    int dimension;
    int before;    /* the nodes, or their count */
    int label;     /* the column of the group's number */
    int in_volume; /* the same for the edges of a volume */
    int first;     /* the number in that column that stands for group 1 */
} Columns;

static const Columns SECTIONS[] = {
    {"volumeelements", 3, 1, 0, 0, 1},    {"surfaceelements", 2, 4, 1, 1, 1},
    {"surfaceelementsgi", 2, 4, 1, 1, 1}, {"surfaceelementsuv", 2, 4, 1, 1, 1},
    {"edgesegments", 1, 2, 0, 0, 1},      {"edgesegmentsgi", 1, 2, 0, 0, 1},
    {"edgesegmentsgi2", 1, 2, 0, 8, 1},   {"edgesegmentsgi3", 1, 0, 6, 6, 0},
    {"pointelements", 0, 0, 1, 1, 1},
};

static bool read_kind(Scanner *scanner, int dimension, CellKind *kind, int *node_count)
{
    *node_count = dimension + 1;
    *kind = (CellKind){.shape = dimension ? FEM_LINE : FEM_POINT, .degree = 1};
    if (dimension < 2)
        return true;
    TRY(scan_int(scanner, IN_DIGITS, node_count));
    for (int i = 0; i < COUNT_OF(KINDS); i++)
        if (KINDS[i].node_count == *node_count && shape_of(KINDS[i].kind.shape)->dimension == dimension) {
            *kind = KINDS[i].kind;
            return true;
        }
    return SCAN_FAIL(scanner, "femrun knows no such element with %d nodes", *node_count);
}

static bool read_item(Netgen *file, const Columns *columns, int number)
{
    Scanner *scanner = file->scanner;
    scan_past_comments(scanner);
    Scanner row = *scanner;
    CellKind kind;
    int node_count = 0, label = 0;
    TRY(scan_skip(&row, IN_DIGITS, file->dimension == 3 ? columns->in_volume : columns->label) &&
        scan_int(&row, IN_DIGITS, &label));
    TRY(scan_skip(scanner, IN_DIGITS, columns->before) &&
        read_kind(scanner, columns->dimension, &kind, &node_count));
    ListedCell *cell = cell_lists_read(&file->lists, scanner, IN_DIGITS, kind, node_count);
    TRY(cell);
    cell->number = number;
    cell->label = label < INT32_MAX ? label - columns->first + 1 : label;
    scan_line(scanner);
    return true;
}

static bool read_count(Scanner *scanner, const char *section, int *count)
{
    scanner->section = section;
    scan_past_comments(scanner);
    return scan_count(scanner, IN_DIGITS, 2, count);
}

static bool read_items(Netgen *file, const Columns *columns)
{
    int count = 0;
    TRY(read_count(file->scanner, columns->keyword, &count));
    for (int i = 0; i < count; i++)
        TRY(read_item(file, columns, i + 1));
    return true;
}

static bool read_points(Netgen *file)
{
    int count = 0;
    TRY(read_count(file->scanner, "points", &count));
    double *points = collector_reserve_points(file->collector, (size_t)count);
    for (size_t i = 0; i < (size_t)count; i++)
        TRY(scan_reals(file->scanner, IN_DIGITS, 3, points + 3 * i));
    file->collector->point_count += (size_t)count;
    return true;
}

/* What has no name is called `default`. */
static bool read_names(Netgen *file, int section)
{
    Scanner *scanner = file->scanner;
    int count = 0, number = 0;
    TRY(read_count(scanner, NAME_SECTIONS[section], &count));
    for (int i = 0; i < count; i++) {
        TRY(scan_int(scanner, IN_DIGITS, &number));
        scanner->at += strspn(scanner->at, " \t");
        const char *name = decode_name(file->collector->arena, scan_line(scanner));
        if (!*name || strcmp(name, "default") == 0)
            continue;
        Arena *arena = file->lists.arena;
        int index =
            name_map_insert(&file->known_names, arena_print(arena, "%d %s", section, name), file->name_count);
        key_map_insert(&file->name_indices, key_pair(section, number), index);
        if (index == file->name_count)
            *PUSH(arena, file->names, file->name_count) = (DraftGroup){.number = number, .name = name};
        else
            file->names[index].number = -1;
    }
    return true;
}

/* Like Netgen, it passes over the words that it does not know. */
static bool read_section(Netgen *file, const char *keyword)
{
    if (strcmp(keyword, "dimension") == 0)
        return scan_dimension(file->scanner, IN_DIGITS, &file->dimension);
    if (strcmp(keyword, "points") == 0)
        return read_points(file);
    for (int i = 0; i < COUNT_OF(SECTIONS); i++)
        if (strcmp(keyword, SECTIONS[i].keyword) == 0)
            return read_items(file, &SECTIONS[i]);
    for (int i = 0; i < COUNT_OF(NAME_SECTIONS); i++)
        if (strcmp(keyword, NAME_SECTIONS[i]) == 0)
            return read_names(file, i);
    if (strncmp(keyword, "edgesegments", strlen("edgesegments")) == 0 ||
        strncmp(keyword, "surfaceelements", strlen("surfaceelements")) == 0)
        return SCAN_FAIL(file->scanner, "femrun does not know the section %s\nexport the mesh as Gmsh",
                         keyword);
    if (strcmp(keyword, "curvedelements") == 0)
        observer_warn(file->observer, (Place){.file = file->scanner->file},
                      "the curvature that Netgen's Curve() has added is not read, so the cells are straight\n"
                      "to keep them curved, call SecondOrder() before saving");
    if (is_digit(*keyword) || *keyword == '-')
        scan_line(file->scanner); /* a row of an unknown section may end in a name */
    return true;
}

/* Every edge and corner of a volume has a number, which must not pass for a face's. They count if named. */
static int group_of(void *data, int dimension, int number)
{
    Netgen *file = data;
    int name = key_map_find(&file->name_indices, key_pair(file->dimension - dimension, number));
    bool minor = dimension < file->cell_dimension - 1;
    if (name < 0)
        return minor ? -1 : collector_group(file->collector, 0, dimension, number);
    int group = collector_group(file->collector, 1, dimension, name);
    number = minor || number < 0 ? -1 : file->names[name].number;
    file->collector->groups[group] = (DraftGroup){dimension, number, file->names[name].name};
    return group;
}

bool is_netgen(Scanner scanner)
{
    return scan_past_comments(&scanner) && scan_accept(&scanner, "mesh3d");
}

bool netgen_read(Scanner *scanner, Collector *collector, const Observer *observer)
{
    SCRATCH(scratch);
    Netgen file = {scanner,
                   collector,
                   observer,
                   {.arena = scratch},
                   3,
                   .name_indices.arena = scratch,
                   .known_names.arena = scratch};
    while (scan_past_comments(scanner) && !scan_accept(scanner, "endmesh")) {
        scanner->section = NULL;
        TRY(read_section(&file, scan_word(scanner).text));
    }
    file.cell_dimension = cell_lists_dimension(&file.lists);
    return cell_lists_finish(&file.lists, scanner, collector, group_of, &file);
}
