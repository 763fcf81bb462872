#include "meshio/source.h"
#include "base/limits.h"
#include "base/machine.h"
#include "mesh/distort.h"
#include "mesh/draft_part.h"
#include "mesh/refine.h"
#include "mesh/scale.h"
#include "meshio/formats/formats.h"
#include "meshio/generators/generators.h"
#include <math.h>

/* At the peak of a mesh's construction: for a line or a polygon, for each corner of the largest solid, and
 * for a coordinate of a curved cell's node. */
enum { BYTES_PER_CELL = 200, BYTES_PER_SOLID_CORNER = 50, BYTES_PER_COORDINATE = 32 };
/* Asking the system about its memory takes longer than making a mesh of this size. */
enum { SURELY_AVAILABLE = 1 << 20 };

/* With so many cells for each rank, a layer more or less upsets no balance. */
enum { LARGE_PART = 4096 };

static const Generator *const GENERATORS[] = {[MESH_INTERVAL] = &INTERVAL_GENERATOR,
                                              [MESH_RECTANGLE] = &RECTANGLE_GENERATOR,
                                              [MESH_LSHAPE] = &LSHAPE_GENERATOR,
                                              [MESH_DISK] = &DISK_GENERATOR,
                                              [MESH_LAYERED_DISK] = &LAYERED_DISK_GENERATOR,
                                              [MESH_HP_DISK] = &HP_DISK_GENERATOR,
                                              [MESH_INLINE] = &INLINE_GENERATOR,
                                              [MESH_BOX] = &BOX_GENERATOR};

/* `share` is the part of the mesh that this rank will hold. */
static bool require_room(const char *name, double share, double cells, int corners, double coordinates,
                         double run_bytes, Error *error)
{
    if (!(cells <= MAX_CELLS && coordinates <= MAX_DOFS))
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s would have %.3g %s, above the limit of %d\nuse fewer cells, refinements or levels",
                    name, cells <= MAX_CELLS ? coordinates : cells,
                    cells <= MAX_CELLS ? "node coordinates" : "cells",
                    cells <= MAX_CELLS ? MAX_DOFS : MAX_CELLS);
    SCRATCH(scratch);
    double bytes =
        fmax(BYTES_PER_CELL, BYTES_PER_SOLID_CORNER * corners) * cells + BYTES_PER_COORDINATE * coordinates;
    bytes = share * fmax(bytes, run_bytes * cells);
    const char *subject = run_bytes > 0 ? "a run on" : "a mesh of";
    return bytes < SURELY_AVAILABLE ||
           memory_require(bytes, arena_print(scratch, "%s %.0f cells", subject, cells), error);
}

static double share_of(const MeshSource *source)
{
    return source->sharing ? 1. / rank_among_sharers().count : 1;
}

static bool require_room_to_refine(const MeshSource *source, const Mesh *mesh, double times, Error *error)
{
    double growth = exp2(mesh->dimension * times) * (source->split ? mesh->dimension + 1 : 1);
    if (growth == 1)
        return true;
    double coordinates = mesh->degrees ? growth * (double)mesh->node_start[mesh->cell_count] : 0,
           pyramids = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        pyramids += mesh->shapes[cell] == FEM_PYRAMID;
    /* A pyramid becomes 6^n pyramids and 2 (8^n - 6^n) tetrahedra. */
    double cells = growth * mesh->cell_count + (pyramids ? growth * (1 - pow(0.75, times)) * pyramids : 0);
    double whole = (double)mesh_total_cells(mesh) / mesh->cell_count;
    return require_room(mesh->name, share_of(source), whole * cells, mesh->stride, coordinates,
                        source->run_bytes[mesh->dimension - 1], error);
}

/* An hp-disk gains layers where other meshes are split. */
static MeshSource with_more_layers(const MeshSource *source, double more)
{
    MeshSource deeper = *source;
    deeper.layers = (int)fmin(source->layers + more, MAX_CELLS);
    deeper.refine = 0;
    return deeper;
}

static bool require_room_to_generate(const MeshSource *source, double refinements, Error *error)
{
    const Generator *generator = GENERATORS[source->origin];
    MeshSource deeper = with_more_layers(source, refinements);
    bool lines = source->origin == MESH_INTERVAL || source->origin == MESH_INLINE; /* or may be */
    int dimension = lines ? 1 : source->origin == MESH_BOX ? 3 : 2;
    double cells = source->origin == MESH_HP_DISK
                       ? generator->cell_count(&deeper)
                       : generator->cell_count(source) * exp2(dimension * refinements);
    cells *= source->split ? dimension + 1 : 1;
    double run_bytes = source->origin == MESH_INLINE ? 0 : source->run_bytes[dimension - 1];
    static const int BOX_CORNERS[] = {[FILL_TET] = 4, [FILL_HEX] = 8, [FILL_PRISM] = 6};
    return require_room(generator->name, share_of(source), cells,
                        dimension == 3 ? BOX_CORNERS[source->box_fill] : 0, 0, run_bytes, error);
}

/* A grid is cut well by a few planes. */
static bool is_shared_as_draft(const MeshSource *source)
{
    return source->sharing && source->scale == 0 && mesh_source_is_grid(source) &&
           GENERATORS[source->origin]->cell_count(source) >= (double)LARGE_PART * rank_among_sharers().count;
}

static bool generate(Arena *arena, const MeshSource *source, const Observer *observer, Mesh **mesh,
                     Error *error)
{
    SCRATCH(scratch);
    const Generator *generator = GENERATORS[source->origin];
    Sketch sketch = {scratch, .draft = {generator->name, .trusted = true}};
    TRY(generator->draw(&sketch, source, error));
    return is_shared_as_draft(source)
               ? draft_share_out(arena, scratch, &sketch.draft, source->sharing, mesh, error)
               : mesh_build(arena, &sketch.draft, observer, mesh, error);
}

static bool is_due_for_sharing(const MeshSource *source, const Mesh *mesh)
{
    return source->sharing && mesh_can_be_shared_out(mesh);
}

/* The mesh lies in `own`, and is replaced there. */
static bool share_if_due(Arena *own, const MeshSource *source, Mesh **mesh, Error *error)
{
    if (!is_due_for_sharing(source, *mesh))
        return true;
    SCRATCH(whole);
    arena_hand_over(own, whole);
    return mesh_share_out(own, *mesh, source->sharing, mesh, error);
}

/* Each mesh on the way is freed once the next one stands. */
static bool create(Arena *arena, const MeshSource *source, int more_levels, const Observer *observer,
                   Mesh **mesh, Error *error)
{
    SCRATCH(scratch);
    Arena *steps = arena_children(scratch, 2);
    double refinements = (double)source->refine + more_levels;
    if (source->contents) {
        *mesh = source->contents;
    } else if (source->origin == MESH_FILE) {
        TRY(mesh_read(steps, source->path, source->meshing, source->tied, observer, mesh, error));
    } else {
        TRY(require_room_to_generate(source, refinements, error));
        TRY(generate(steps, source, observer, mesh, error));
    }
    TRY(source->scale == 0 || mesh_scale(steps, *mesh, source->scale, mesh, error));
    TRY(source->origin == MESH_HP_DISK || require_room_to_refine(source, *mesh, refinements, error));
    TRY(share_if_due(steps, source, mesh, error));
    for (int step = 1; step <= source->refine; step++) {
        TRY(mesh_refine(&steps[step % 2], *mesh, mesh, error));
        arena_free(&steps[(step - 1) % 2]);
        TRY(share_if_due(&steps[step % 2], source, mesh, error));
    }
    arena_hand_over(&steps[source->refine % 2], arena);
    return true;
}

bool mesh_create(Arena *arena, const MeshSource *source, int more_levels, const Observer *observer,
                 Mesh **mesh, Error *error)
{
    MeshSource own = source->origin == MESH_HP_DISK ? with_more_layers(source, source->refine) : *source;
    TRY_AT(create(arena, &own, more_levels, observer, mesh, error), error, source->place);
    return true;
}

bool mesh_next_level(Arena *arena, const MeshSource *source, const Mesh *coarse, int level, Mesh **mesh,
                     Error *error)
{
    if (source->origin == MESH_HP_DISK) {
        MeshSource deeper = with_more_layers(source, level);
        deeper.refine = source->refine;
        return mesh_create(arena, &deeper, 0, NULL, mesh, error);
    }
    SCRATCH(scratch);
    TRY_AT(require_room_to_refine(source, coarse, 1, error) && mesh_refine(scratch, coarse, mesh, error) &&
               share_if_due(scratch, source, mesh, error),
           error, source->place);
    arena_hand_over(scratch, arena);
    return true;
}

bool mesh_finish(Arena *arena, const MeshSource *source, const Mesh *level, const Observer *observer,
                 const Mesh **mesh, Error *error)
{
    *mesh = level;
    TRY_AT(source->distort == 0 || mesh_distort(arena, level, source->distort, mesh, error), error,
           source->place);
    if (source->distort > 0 && *mesh == level)
        observer_warn(observer, source->place,
                      "`distort` moves nothing in %s of %d cells: each vertex lies on its boundary, in a "
                      "group, between regions or on a kink\nrefine the mesh",
                      level->name, level->cell_count);
    Mesh *split = NULL;
    TRY_AT(!source->split || mesh_split_barycentric(arena, *mesh, &split, error), error, source->place);
    *mesh = split ? split : *mesh;
    return true;
}
