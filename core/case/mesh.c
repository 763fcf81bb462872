/* The `mesh` section. */
#include "base/limits.h"
#include "case/bounds.h"
#include "case/grammar.h"
#include "case/reader.h"
#include "meshio/formats/cell_kinds.h"
#include "meshio/formats/formats.h"

static bool read_file(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    (void)error;
    mesh->path = read_path(reader, node);
    return true;
}

static bool read_positive(const Reader *reader, const Node *map, const char *key, double *value, Error *error)
{
    const Node *node = node_get(map, key);
    TRY(read_number(reader, node, value, error));
    return !node || *value > 0 ||
           FAIL_AT(error, STATUS_BAD_INPUT, node->place, "%s: expected a positive number", key);
}

static bool read_range(const Reader *reader, const Node *node, double range[2], Error *error)
{
    range[0] = 0;
    range[1] = 1;
    TRY(read_numbers(reader, node, range, error));
    return range[0] < range[1] || FAIL_AT(error, STATUS_BAD_INPUT, node->place,
                                          "this range does not ascend\nwrite it as [lowest, highest]");
}

static bool read_axes(const Reader *reader, const Node *node, int count, MeshSource *mesh, Error *error)
{
    static const char *const KEYS[] = {"x", "y", "z"};
    double *ranges[] = {mesh->x, mesh->y, mesh->z};
    for (int axis = 0; axis < count; axis++) {
        const Node *cells = node_item(node_get(node, "cells"), axis);
        TRY(read_int(reader, cells, "cells", 1, MAX_CELLS, &mesh->cells[axis], error));
        TRY(read_range(reader, node_get(node, KEYS[axis]), ranges[axis], error));
    }
    return true;
}

/* An interval, a rectangle or an L-shape, each of which knows some of these keys. */
static bool read_grid(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    const Node *shape = node_get(node, "shape");
    mesh->fill = shape ? (Fill)node_word(shape, FILL_WORDS) : FILL_TRIA;
    return read_axes(reader, node, 2, mesh, error);
}

static bool read_box(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    const Node *shape = node_get(node, "shape");
    mesh->box_fill = shape ? (BoxFill)node_word(shape, BOX_FILL_WORDS) : FILL_TET;
    return read_axes(reader, node, 3, mesh, error);
}

static bool read_disk(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    mesh->radius = 1;
    TRY(read_positive(reader, node, "radius", &mesh->radius, error));
    return read_count(reader, node, "rings", 1, MAX_CELLS, &mesh->rings, error);
}

static bool read_hp_disk(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    return read_count(reader, node, "layers", 1, MAX_ORDER - 1, &mesh->layers, error);
}

static bool read_layer(const Reader *reader, const Node *node, Layer *layer, Error *error)
{
    const Node *pattern = node_get(node, "pattern");
    Tile *tiles = NEW(reader->arena, node_count(pattern), Tile);
    *layer = (Layer){.place = node->place, .tile_count = node_count(pattern), .pattern = tiles};
    for (int i = 0; i < layer->tile_count; i++)
        tiles[i] = (Tile)node_word(node_item(pattern, i), TILE_WORDS);
    return read_number(reader, node_get(node, "offset"), &layer->offset, error) &&
           read_count(reader, node, "order", 1, MAX_ORDER, &layer->order, error);
}

static bool read_radii(const Reader *reader, const Node *node, LayeredDisk *disk, Error *error)
{
    const Node *radii = node_get(node, "radii"), *grading = node_get(node, "grading");
    TRY(refuse_both(node, "radii", "grading", error));
    if (!radii)
        return !grading || read_formula(reader, grading, USES_S, &disk->grading, error);
    double *values = NEW(reader->arena, radii->count, double);
    disk->radius_count = radii->count;
    disk->radii = values;
    disk->radii_place = radii->place;
    return read_numbers(reader, radii, values, error);
}

static bool read_layered_disk(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    LayeredDisk *disk = &mesh->layered;
    const Node *center = node_get(node, "center"), *list = node_get(node, "layers");
    TRY(read_count(reader, center, "cells", 1, MAX_CELLS, &disk->center_cells, error));
    TRY(read_count(reader, center, "order", 1, MAX_ORDER, &disk->center_order, error));
    Layer *layers = NEW(reader->arena, node_count(list), Layer);
    disk->layer_count = node_count(list);
    disk->layers = layers;
    for (int i = 0; i < disk->layer_count; i++)
        TRY(read_layer(reader, &list->items[i], &layers[i], error));
    return read_radii(reader, node, disk, error);
}

static bool read_vertices(const Reader *reader, const Node *list, InlineMesh *mesh, Error *error)
{
    double *vertices = NEW(reader->arena, 3 * list->count, double);
    mesh->vertex_count = list->count;
    mesh->vertices = vertices;
    for (const Node *vertex = list->items; vertex < list->items + list->count; vertex++, vertices += 3) {
        if (vertex->count != list->items[0].count)
            return FAIL_AT(error, STATUS_BAD_INPUT, vertex->place,
                           "this vertex has %d coordinates, but the first has %d", vertex->count,
                           list->items[0].count);
        TRY(read_numbers(reader, vertex, vertices, error));
    }
    return true;
}

static bool read_cell(const Reader *reader, const Node *node, InlineCell *cell, Error *error)
{
    *cell = (InlineCell){.place = node->place, .vertex_count = node->count};
    for (int i = 0; i < node->count; i++)
        TRY(read_int(reader, &node->items[i], "cells", 0, MAX_ITEMS, &cell->vertices[i], error));
    return true;
}

static bool read_inline(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    TRY(read_vertices(reader, node_get(node, "vertices"), &mesh->listed, error));
    const Node *list = node_get(node, "cells");
    InlineCell *cells = NEW(reader->arena, list->count, InlineCell);
    mesh->listed.cell_count = list->count;
    mesh->listed.cells = cells;
    mesh->listed.solid = read_flag(node_get(node, "solid"), false);
    for (int i = 0; i < list->count; i++)
        TRY(read_cell(reader, &list->items[i], &cells[i], error));
    return true;
}

static const struct {
    const char *key;
    bool (*read)(const Reader *reader, const Node *node, MeshSource *mesh, Error *error);
} ORIGINS[] = {
    [MESH_FILE] = {"file", read_file},
    [MESH_INTERVAL] = {"interval", read_grid},
    [MESH_RECTANGLE] = {"rectangle", read_grid},
    [MESH_LSHAPE] = {"lshape", read_grid},
    [MESH_DISK] = {"disk", read_disk},
    [MESH_LAYERED_DISK] = {"layered-disk", read_layered_disk},
    [MESH_HP_DISK] = {"hp-disk", read_hp_disk},
    [MESH_INLINE] = {"inline", read_inline},
    [MESH_BOX] = {"box", read_box},
};

static bool read_meshing(const Reader *reader, const Node *node, MeshSource *mesh, Error *error)
{
    const Node *size = node_get(node, "size"), *order = node_get(node, "order");
    if ((size || order) && (mesh->origin != MESH_FILE || !is_drawing(mesh->path)))
        return FAIL_AT(error, STATUS_BAD_INPUT, (size ? size : order)->place,
                       "'%s' under 'mesh' is for a drawing that gmsh meshes, such as a .geo or STEP file\n%s",
                       size ? "size" : "order",
                       size ? "this mesh has its cells already; 'refine' makes them smaller"
                            : "the order of the elements is a key of the case itself, beside 'mesh'");
    return read_positive(reader, node, "size", &mesh->meshing.size, error) &&
           read_count(reader, node, "order", 1, GMSH_MAX_DEGREE, &mesh->meshing.order, error);
}

bool read_mesh(const Reader *reader, const Node *variant, MeshSource *mesh, Error *error)
{
    const Node *node = node_get(variant, "mesh"), *origin = NULL;
    for (int i = 0; i < COUNT_OF(ORIGINS); i++) {
        if (!node_get(node, ORIGINS[i].key))
            continue;
        TRY(!origin || refuse_both(node, ORIGINS[mesh->origin].key, ORIGINS[i].key, error));
        origin = node_get(node, ORIGINS[i].key);
        *mesh = (MeshSource){.origin = (MeshOrigin)i, .place = origin->place};
    }
    if (!origin)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, node ? node->place : variant->place,
            "no mesh is given\nwrite mesh: {file: NAME}, or a generator: mesh: {rectangle: {cells: 8}}");
    TRY(ORIGINS[mesh->origin].read(reader, origin, mesh, error));
    TRY(read_meshing(reader, node, mesh, error) && read_positive(reader, node, "scale", &mesh->scale, error));
    mesh->split = node_get(node, "split") != NULL;
    const Node *distort = node_get(node, "distort");
    TRY(read_number(reader, distort, &mesh->distort, error));
    if (mesh->distort < 0 || mesh->distort > 1)
        return FAIL_AT(error, STATUS_BAD_INPUT, distort->place,
                       "distort: expected a fraction of the cell size, from 0 to 1\n0.3 distorts clearly");
    return read_count(reader, node, "refine", 0, MAX_LEVELS, &mesh->refine, error);
}
