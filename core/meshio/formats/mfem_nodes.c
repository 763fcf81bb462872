/* The `nodes` of an MFEM mesh. */
#include "base/limits.h"
#include "mesh/vectors.h"
#include "meshio/formats/mfem.h"
#include "reference/lattice.h"
#include <stdlib.h>

#define SET_CURVATURE "in MFEM, call SetCurvature(order) and save the mesh again"

/* Of a cell's size. Files have as few as six digits. */
static const double SAME_PLACE = 1e-2;

static const struct {
    const char *start; /* the rest of the name is such as 2D_P3, unless the degree is given here */
    MfemSpace space;
} COLLECTIONS[] = {
    {"Linear", {1, .continuous = true}},
    {"Quadratic", {2, .continuous = true}},
    {"Cubic", {3, .continuous = true, .old_cubic = true}},
    {"H1_", {.lobatto = true, .continuous = true}},
    {"H1@G_", {.lobatto = true, .continuous = true}},
    {"H1@U_", {.continuous = true}},
    {"L2_T1_", {.lobatto = true}},
    {"L2_T4_", {.lobatto = false}},
};

static bool space_named(const char *name, MfemSpace *space)
{
    for (int i = 0; i < COUNT_OF(COLLECTIONS); i++) {
        size_t length = strlen(COLLECTIONS[i].start);
        if (strncmp(name, COLLECTIONS[i].start, length) != 0)
            continue;
        *space = COLLECTIONS[i].space;
        const char *rest = name + length;
        if (space->degree > 0)
            return !*rest;
        TRY(is_digit(rest[0]) && strncmp(rest + 1, "D_P", 3) == 0 && strlen(rest) <= strlen("2D_P32"));
        space->degree = (int)strtol(rest + 4, NULL, 10);
        return space->degree >= 1;
    }
    return false;
}

static bool read_space(Mfem *file, MfemSpace *space, int *axis_count, int *ordering)
{
    Scanner *scanner = file->scanner;
    scanner->section = "nodes";
    scan_past_comments(scanner);
    TRY(scan_expect(scanner, "FiniteElementSpace") && scan_expect(scanner, "FiniteElementCollection:"));
    Word name = scan_word(scanner);
    if (!space_named(name.text, space))
        return SCAN_FAIL(scanner, "femrun does not read nodes of the collection '%s'\n" SET_CURVATURE,
                         name.text);
    int highest = file->cells.dimension == 3 ? MAX_SOLID_DEGREE : MAX_ORDER;
    if (space->degree > highest)
        return SCAN_FAIL(scanner, "the order %d is above the limit of %d\n" SET_CURVATURE, space->degree,
                         highest);
    for (int i = 0; i < file->cells.count; i++)
        if (file->cells.items[i].shape == FEM_PYRAMID && (space->degree > 1 || !space->continuous))
            return SCAN_FAIL(scanner, "femrun does not read MFEM's curved pyramids\n"
                                      "in MFEM, call SetCurvature(1) and save the mesh again");
    return scan_expect(scanner, "VDim:") && scan_dimension(scanner, IN_DIGITS, axis_count) &&
           scan_expect(scanner, "Ordering:") && scan_int(scanner, IN_DIGITS, ordering) &&
           (*ordering == 0 || *ordering == 1 || SCAN_FAIL(scanner, "the ordering is neither 0 nor 1"));
}

/* In ordering 0 all the x come first. */
static bool read_points(Mfem *file, size_t count, size_t axis_count, int ordering)
{
    double *points = collector_reserve_points(file->collector, count);
    for (size_t i = 0; i < count * axis_count; i++) {
        size_t at = ordering ? i / axis_count * 3 + i % axis_count : i % count * 3 + i / count;
        TRY(scan_reals(file->scanner, IN_DIGITS, 1, points + at));
    }
    file->collector->point_count = count;
    return true;
}

/* For each node of a kind, its index in the lattice. */
static const int *lattice_places(Arena *arena, CellKind kind)
{
    kind.lobatto = false;
    const double *layout = cell_kind_layout(arena, kind);
    int *places = NEW(arena, cell_kind_node_count(kind), int);
    for (int node = 0; node < cell_kind_node_count(kind); node++) {
        int at[3];
        for (int axis = 0; axis < 3; axis++)
            at[axis] = (int)lround(*layout++ * kind.degree);
        places[node] = lattice_place(kind.shape, kind.degree, at);
    }
    return places;
}

/* Where each cell has its own nodes, those of one vertex are joined if they lie at one place. On the sides
 * of a periodic mesh they do not, and the mesh is cut open there. */
typedef struct {
    int *newest; /* [vertex]: the point of its latest copy, plus one */
    int *older;  /* [point]: likewise the copy before */
    MfemEntities facets;
    int (*sides)[2]; /* [facet]: its first and its last boundary element */
} Copies;

static Copies copies_create(Mfem *file)
{
    Copies copies = {NEW(file->scratch, file->vertex_count, int),
                     NEW(file->scratch, file->collector->point_count, int),
                     {.pairs.arena = file->scratch, .numbers.arena = file->scratch},
                     arena_allocate(file->scratch, (size_t)file->boundary.count, sizeof(int[2]))};
    for (int i = 0; i < file->boundary.count; i++) {
        const MfemElement *item = &file->boundary.items[i];
        Entity facet = mfem_entity_of(item, &shape_of(item->shape)->whole);
        int count = copies.facets.count, number = mfem_entity_number(file->scratch, &copies.facets, &facet);
        if (number == count)
            copies.sides[number][0] = i;
        copies.sides[number][1] = i;
    }
    return copies;
}

static double distance(const Collector *collector, int a, int b)
{
    return vector_length(vector_minus(vector_load(collector->points + 3 * (size_t)a, 3),
                                      vector_load(collector->points + 3 * (size_t)b, 3)));
}

static void join_corners(Collector *collector, Copies *copies, const MfemElement *cell, int *nodes)
{
    int count = shape_of(cell->shape)->vertex_count;
    double size = 0;
    for (int k = 1; k < count; k++)
        size = fmax(size, distance(collector, nodes[0], nodes[k]));
    for (int k = 0; k < count; k++) {
        int *newest = &copies->newest[cell->vertices[k]], copy = *newest - 1;
        while (copy >= 0 && !(distance(collector, copy, nodes[k]) <= SAME_PLACE * size))
            copy = copies->older[copy] - 1;
        if (copy >= 0) {
            nodes[k] = copy;
            continue;
        }
        collector->periodic |= *newest > 0;
        copies->older[nodes[k]] = *newest;
        *newest = nodes[k] + 1;
    }
}

/* Where a periodic mesh is cut open, one facet has a boundary element for each side. Each faces outwards. */
static const MfemElement *side_of(const Mfem *file, const int sides[2], const Entity *facet)
{
    const MfemElement *first = &file->boundary.items[sides[0]];
    int count = facet->vertex_count;
    bool alike = count == 2 && first->vertices[0] == facet->vertices[0];
    for (int k = 0; k < count && count > 2; k++)
        alike |= first->vertices[0] == facet->vertices[k] &&
                 first->vertices[1] == facet->vertices[(k + 1) % count];
    return alike ? first : &file->boundary.items[sides[1]];
}

static void add_facets(Mfem *file, Copies *copies, const MfemElement *cell, const int *nodes)
{
    int corners[MAX_CORNERS];
    memcpy(corners, nodes, (size_t)shape_of(cell->shape)->vertex_count * sizeof(int));
    for (int i = 0; i < shape_of(cell->shape)->facet_count; i++) {
        const Entity *local = shape_entity(cell->shape, shape_facet(cell->shape, i));
        Entity facet = mfem_entity_of(cell, local);
        int number = mfem_entity_number(NULL, &copies->facets, &facet);
        if (number < 0)
            continue;
        int *item = mfem_add_item(file, &file->boundary, side_of(file, copies->sides[number], &facet),
                                  (CellKind){.shape = local->shape, .degree = 1});
        for (int k = 0; k < local->vertex_count; k++)
            item[k] = corners[local->vertices[k]];
    }
}

static void add_elements(Mfem *file, MfemSpace space, const int *dofs)
{
    const int *places[CELL_SHAPE_COUNT] = {0};
    Copies copies = space.continuous ? (Copies){0} : copies_create(file);
    for (const MfemElement *cell = file->cells.items; cell < file->cells.items + file->cells.count; cell++) {
        CellKind kind = {.shape = cell->shape, .degree = space.degree, .lobatto = space.lobatto};
        const int **own = &places[__builtin_ctz(cell->shape / FEM_LINE)];
        *own = *own ? *own : lattice_places(file->scratch, kind);
        int *nodes = mfem_add_item(file, &file->cells, cell, kind), count = cell_kind_node_count(kind);
        for (int k = 0; k < count; k++)
            nodes[k] = dofs[(*own)[k]];
        dofs += count;
        if (!space.continuous) {
            join_corners(file->collector, &copies, cell, nodes);
            add_facets(file, &copies, cell, nodes);
        }
    }
    if (space.continuous)
        mfem_add_straight(file, &file->boundary);
}

static bool refuse_size(Mfem *file)
{
    return SCAN_FAIL(file->scanner,
                     "the nodes of these elements do not fit the %zu bytes that are left\n"
                     "the file is truncated or corrupt: save or copy it again",
                     scanner_left(file->scanner));
}

bool mfem_read_nodes(Mfem *file)
{
    enum { MOST_CELLS_AT_A_NODE = 32 }; /* on average */
    MfemSpace space = {0};
    int axis_count = 0, ordering = 0;
    TRY(read_space(file, &space, &axis_count, &ordering));
    size_t size = 0, room = scanner_left(file->scanner) / 2 / (size_t)axis_count;
    for (int i = 0; i < file->cells.count; i++)
        size += (size_t)lattice_size(file->cells.items[i].shape, space.degree);
    TRY((size <= MOST_CELLS_AT_A_NODE * room && size <= MAX_DOFS) || refuse_size(file));
    int64_t dof_count = 0;
    const int *dofs = mfem_number_dofs(file->scratch, file, space, size, &dof_count);
    TRY(((size_t)dof_count <= room && dof_count <= MAX_DOFS) || refuse_size(file));
    TRY(read_points(file, (size_t)dof_count, (size_t)axis_count, ordering));
    add_elements(file, space, dofs);
    return true;
}
