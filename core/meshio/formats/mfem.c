/* MFEM's .mesh, versions 1.0, 1.2 and 1.3: elements, boundary elements, and vertices or nodes. */
#include "meshio/formats/mfem.h"
#include "meshio/formats/readers.h"

#define AS_VTU "in MFEM, save it with PrintVTU or a ParaViewDataCollection"

static const fem_shape GEOMETRIES[] = {FEM_POINT, FEM_LINE, FEM_TRIA,  FEM_QUAD,
                                       FEM_TET,   FEM_HEX,  FEM_PRISM, FEM_PYRAMID};

static bool expect_section(Scanner *scanner, const char *name)
{
    scan_past_comments(scanner);
    TRY(scan_expect(scanner, name));
    scanner->section = name;
    scan_past_comments(scanner);
    return true;
}

static bool read_header(Scanner *scanner)
{
    scan_past_comments(scanner);
    TRY(scan_expect(scanner, "MFEM"));
    if (scan_accept(scanner, "NURBS"))
        return SCAN_FAIL(scanner, "this is a NURBS mesh of MFEM, which femrun does not read\n"
                                  "in MFEM, refine it and call SetCurvature(3), then save it again");
    if (scan_accept(scanner, "INLINE"))
        return SCAN_FAIL(scanner,
                         "this is an INLINE mesh of MFEM, which lists no cells\n"
                         "use femrun's interval, rectangle or box; or load it in MFEM and save it again");
    if (scan_accept(scanner, "NC") || (scan_accept(scanner, "mesh") && scan_accept(scanner, "v1.1")))
        return SCAN_FAIL(scanner, "this is a nonconforming mesh of MFEM, and femrun takes no hanging nodes\n"
                                  "use the mesh from before its local refinement");
    return scan_accept(scanner, "v1.0") || scan_accept(scanner, "v1.2") || scan_accept(scanner, "v1.3") ||
           SCAN_FAIL(scanner, "femrun reads MFEM's meshes of versions 1.0, 1.2 and 1.3\n" AS_VTU);
}

static bool read_element(Scanner *scanner, int dimension, MfemElement *element)
{
    int geometry = 0;
    scan_past_comments(scanner);
    element->at = scanner->at;
    TRY(scan_int(scanner, IN_DIGITS, &element->attribute) && scan_int(scanner, IN_DIGITS, &geometry));
    if (geometry < 0 || geometry >= COUNT_OF(GEOMETRIES) ||
        shape_of(GEOMETRIES[geometry])->dimension != dimension)
        return SCAN_FAIL(scanner, "%d is no geometry type of dimension %d", geometry, dimension);
    element->shape = GEOMETRIES[geometry];
    for (int k = 0; k < shape_of(element->shape)->vertex_count; k++)
        TRY(scan_int(scanner, IN_DIGITS, &element->vertices[k]));
    return true;
}

/* The attribute's groups, as a set of the collector. */
static int *groups_of(Mfem *file, MfemElements *list, int attribute)
{
    int slot = key_map_insert(&list->attributes, (uint32_t)attribute, list->set_count);
    if (slot == list->set_count)
        *PUSH(file->scratch, list->sets, list->set_count) =
            collector_single_group(file->collector, list->dimension, attribute);
    return &list->sets[slot];
}

/* A line such as: "walls" 2 5 7 */
static bool read_attribute_set(Mfem *file, MfemElements *list, int index)
{
    Scanner *scanner = file->scanner;
    const char *end =
        scan_past_comments(scanner) && *scanner->at == '"' ? strchr(scanner->at + 1, '"') : NULL;
    TRY(end || SCAN_MISSING(scanner, "a name in quotes"));
    int group = collector_group(file->collector, 1, list->dimension, index), count = 0, attribute = 0;
    Bytes name = {scanner->at + 1, (size_t)(end - scanner->at - 1)};
    file->collector->groups[group] =
        (DraftGroup){list->dimension, -1, decode_name(file->collector->arena, name)};
    scanner->at = end + 1;
    TRY(scan_count(scanner, IN_DIGITS, 2, &count));
    for (int i = 0; i < count; i++) {
        TRY(scan_int(scanner, IN_DIGITS, &attribute));
        int *set = groups_of(file, list, attribute);
        *set = collector_join(file->collector, *set, group);
        if (*set < 0)
            return SCAN_FAIL(scanner, "attribute %d is in more than %d sets", attribute, MAX_GROUPS_OF_CELL);
    }
    return true;
}

static bool read_elements(Mfem *file, const char *section, const char *sets, MfemElements *list)
{
    Scanner *scanner = file->scanner;
    TRY(expect_section(scanner, section) && scan_count(scanner, IN_DIGITS, 6, &list->count));
    list->items = NEW(file->scratch, list->count, MfemElement);
    list->attributes.arena = file->scratch;
    for (int i = 0; i < list->count; i++)
        TRY(read_element(scanner, list->dimension, &list->items[i]));
    int set_count = 0;
    if (scan_past_comments(scanner) && scan_accept(scanner, sets)) {
        scanner->section = sets;
        scan_past_comments(scanner);
        TRY(scan_count(scanner, IN_DIGITS, 4, &set_count));
    }
    for (int i = 0; i < set_count; i++)
        TRY(read_attribute_set(file, list, i));
    return true;
}

static bool check_vertices(const Mfem *file, const MfemElements *list)
{
    for (const MfemElement *element = list->items; element < list->items + list->count; element++)
        for (int k = 0; k < shape_of(element->shape)->vertex_count; k++)
            if (element->vertices[k] < 0 || element->vertices[k] >= file->vertex_count) {
                file->scanner->at = element->at;
                file->scanner->section = NULL;
                return SCAN_FAIL(file->scanner, "there is no vertex %d: the file has %d, numbered from 0",
                                 element->vertices[k], file->vertex_count);
            }
    return true;
}

int *mfem_add_item(Mfem *file, MfemElements *list, const MfemElement *element, CellKind kind)
{
    Bin *bin = collector_bin(file->collector, kind, *groups_of(file, list, element->attribute));
    return collector_add_item(file->collector, bin, element - list->items);
}

void mfem_add_straight(Mfem *file, MfemElements *list)
{
    for (const MfemElement *element = list->items; element < list->items + list->count; element++)
        memcpy(mfem_add_item(file, list, element, (CellKind){.shape = element->shape, .degree = 1}),
               element->vertices, (size_t)shape_of(element->shape)->vertex_count * sizeof(int));
}

static bool read_vertices(Mfem *file)
{
    int axis_count = 0;
    TRY(scan_dimension(file->scanner, IN_DIGITS, &axis_count));
    double *points = collector_reserve_points(file->collector, (size_t)file->vertex_count);
    for (size_t i = 0; i < (size_t)file->vertex_count; i++) {
        scan_past_comments(file->scanner);
        TRY(scan_reals(file->scanner, IN_DIGITS, axis_count, points + 3 * i));
    }
    file->collector->point_count = (size_t)file->vertex_count;
    mfem_add_straight(file, &file->cells);
    mfem_add_straight(file, &file->boundary);
    return true;
}

bool is_mfem(Scanner scanner)
{
    return scan_past_comments(&scanner) && scan_accept(&scanner, "MFEM");
}

bool mfem_read(Scanner *scanner, Collector *collector, const Observer *observer)
{
    SCRATCH(scratch);
    Mfem file = {scratch, scanner, .collector = collector};
    TRY(read_header(scanner) && expect_section(scanner, "dimension") &&
        scan_dimension(scanner, IN_DIGITS, &file.cells.dimension));
    file.boundary.dimension = file.cells.dimension - 1;
    TRY(read_elements(&file, "elements", "attribute_sets", &file.cells) &&
        read_elements(&file, "boundary", "bdr_attribute_sets", &file.boundary));
    TRY(expect_section(scanner, "vertices") && scan_count(scanner, IN_DIGITS, 2, &file.vertex_count));
    TRY(check_vertices(&file, &file.cells) && check_vertices(&file, &file.boundary));
    scan_past_comments(scanner);
    TRY(scan_accept(scanner, "nodes") ? mfem_read_nodes(&file) : read_vertices(&file));
    if (scan_past_comments(scanner) && scan_accept(scanner, "mfem_serial_mesh_end"))
        observer_warn(
            observer, (Place){.file = scanner->file},
            "this is one rank's part of a parallel mesh\nfor the whole, save it with PrintAsSerial");
    else if (scan_more(scanner) && !scan_accept(scanner, "mfem_mesh_end"))
        return SCAN_MISSING(scanner, "the end of the file");
    return true;
}
