#include "assembly/spots.h"
#include "mesh/vectors.h"
#include "space/shared_points.h"
#include <stdlib.h>
#include <string.h>

/* The cells at entity i are cells[start[i] .. start[i + 1]). */
typedef struct {
    size_t *start;
    int *cells;
} Incidence;

typedef struct {
    int cell;
    Spot spot;
} CellSpot;

struct SpotFinder {
    Arena *arena;
    const Space *space;
    const Observer *observer;
    Locator *locator;        /* made on demand */
    Incidence incidences[2]; /* likewise; of vertices and of edges */
    int count;
    CellSpot *items;
};

SpotFinder *spot_finder_create(Arena *arena, const Space *space, const Observer *observer)
{
    return COPY(arena, (&(SpotFinder){arena, space, .observer = observer}), 1, SpotFinder);
}

static Incidence incidence_of(SpotFinder *finder, int dimension)
{
    const Mesh *mesh = finder->space->mesh;
    if (finder->incidences[dimension].start)
        return finder->incidences[dimension];
    int count = mesh_entity_count(mesh, dimension);
    size_t *start = NEW(finder->arena, (size_t)count + 1, size_t);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int i = 0; i < shape_entity_count(mesh->shapes[cell], dimension); i++)
            start[mesh_entities_of(mesh, dimension, cell)[i]]++;
    for (int i = 0; i < count; i++)
        start[i + 1] += start[i];
    int *cells = NEW(finder->arena, start[count], int);
    for (int cell = mesh->cell_count - 1; cell >= 0; cell--)
        for (int i = 0; i < shape_entity_count(mesh->shapes[cell], dimension); i++)
            cells[--start[mesh_entities_of(mesh, dimension, cell)[i]]] = cell;
    return finder->incidences[dimension] = (Incidence){start, cells};
}

static fem_entity in_cell(const Mesh *mesh, int cell, fem_entity entity)
{
    fem_entity own = {entity.dimension, 0};
    while (mesh_entities_of(mesh, entity.dimension, cell)[own.index] != entity.index)
        own.index++;
    return own;
}

int spots_first_cell(SpotFinder *finder, fem_entity entity, fem_entity *own)
{
    Incidence incidence = incidence_of(finder, entity.dimension);
    int cell = incidence.cells[incidence.start[entity.index]];
    *own = in_cell(finder->space->mesh, cell, entity);
    return cell;
}

void spots_add_entity(SpotFinder *finder, fem_entity entity)
{
    Incidence incidence = incidence_of(finder, entity.dimension);
    size_t first = incidence.start[entity.index], end = incidence.start[entity.index + 1];
    for (const int *cell = incidence.cells + first; cell < incidence.cells + end; cell++)
        *PUSH(finder->arena, finder->items, finder->count) = (CellSpot){
            *cell, {in_cell(finder->space->mesh, *cell, entity), .share = 1 / (double)(end - first)}};
}

static bool locate(Arena *arena, SpotFinder *finder, const Condition *condition, Locations *found,
                   Error *error)
{
    const Mesh *mesh = finder->space->mesh;
    if (condition->point_dimension < mesh->space_dimension)
        return FAIL_AT(error, STATUS_BAD_INPUT, condition->place,
                       "this point needs %d coordinates, as %s has", mesh->space_dimension, mesh->name);
    if (!finder->locator)
        finder->locator = locator_create(finder->arena, mesh);
    *found = space_locate_all(arena, finder->space, finder->locator, condition->point);
    TRY(locations_agree(arena, mesh, condition->point, found, error));
    if (found->count == 0 || found->items->distance > space_reach(finder->space))
        return FAIL_AT(error, STATUS_BAD_INPUT, condition->place,
                       "the point %s lies outside %s\nmove it into the domain, as that is after any `deform`",
                       vector_text(vector_load(condition->point, 3), condition->point_dimension).text,
                       mesh->name);
    return true;
}

bool spots_find_vertex(SpotFinder *finder, const Condition *condition, int *vertex, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = finder->space->mesh;
    Locations found = {0};
    TRY(locate(scratch, finder, condition, &found, error));
    *vertex = -1;
    int cell = -1;
    for (int i = found.count - 1; i >= 0; i--)
        cell = found.items[i].cell < 0 ? cell : found.items[i].cell;
    if (cell < 0)
        return true;
    const int *vertices = mesh_vertices_of(mesh, cell);
    double nearest = INFINITY, farthest = 0;
    for (int i = 0; i < corner_count(mesh->shapes[cell]); i++) {
        double distance =
            vector_length(vector_minus(mesh_position(mesh, vertices[i]), vector_load(condition->point, 3)));
        *vertex = distance < nearest ? vertices[i] : *vertex;
        nearest = lesser(nearest, distance), farthest = greater(farthest, distance);
    }
    const double *position = mesh_point(mesh, *vertex);
    if (nearest <= ON_THE_MESH * farthest)
        return true;
    const char *text = "";
    for (int axis = 0; axis < mesh->space_dimension; axis++)
        text = arena_print(scratch, "%s%s%.12g", text, axis ? ", " : "", position[axis]);
    return FAIL_AT(error, STATUS_BAD_INPUT, condition->place,
                   "only a vertex can be held, and this point is none\n"
                   "move it to one, such as [%s], or hold it by a stiff spring under `weak`",
                   text);
}

bool spots_add_point(SpotFinder *finder, const Condition *condition, Error *error)
{
    SCRATCH(scratch);
    Locations found = {0};
    TRY(locate(scratch, finder, condition, &found, error));
    if (found.items->distance > ON_THE_MESH)
        observer_warn(finder->observer, condition->place,
                      "this point lies just outside the mesh, and is moved to the nearest point of it");
    for (const Location *location = found.items; location < found.items + found.count; location++) {
        if (location->cell < 0)
            continue;
        CellSpot *made = PUSH(finder->arena, finder->items, finder->count);
        *made = (CellSpot){location->cell, {{INTERIOR, 0}, .share = 1. / found.count}};
        memcpy(made->spot.point, location->point, sizeof location->point);
    }
    return true;
}

static int compare_spots(const void *first, const void *second)
{
    const CellSpot *a = first, *b = second;
    int by_dimension = a->spot.entity.dimension - b->spot.entity.dimension;
    return a->cell != b->cell ? a->cell - b->cell
           : by_dimension     ? by_dimension
                              : a->spot.entity.index - b->spot.entity.index;
}

Sides spots_take(Arena *arena, SpotFinder *finder)
{
    if (finder->count == 0)
        return (Sides){0};
    qsort(finder->items, (size_t)finder->count, sizeof(CellSpot), compare_spots);
    Side *sides = NEW(arena, finder->count, Side);
    Spot *spots = NEW(arena, finder->count, Spot);
    int count = 0;
    for (const CellSpot *item = finder->items; item < finder->items + finder->count; item++)
        if (count == 0 || compare_spots(item - 1, item) != 0) {
            sides[count] = (Side){item->cell, WHOLE_CELL};
            spots[count++] = item->spot;
        }
    finder->items = NULL, finder->count = 0;
    return (Sides){count, sides, .spots = spots};
}
