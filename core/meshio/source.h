/* Where a mesh comes from: a file or a generator, and its refinements. */
#ifndef MESHIO_SOURCE_H
#define MESHIO_SOURCE_H

#include "base/observer.h"
#include "formula/expr.h"
#include "mesh/mesh.h"
#include "meshio/drawings/drawing.h"

typedef enum {
    MESH_FILE,
    MESH_INTERVAL,
    MESH_RECTANGLE,
    MESH_LSHAPE,
    MESH_DISK,
    MESH_LAYERED_DISK,
    MESH_HP_DISK,
    MESH_INLINE,
    MESH_BOX
} MeshOrigin;

/* How a generator fills each square of its grid. */
typedef enum { FILL_TRIA, FILL_QUAD, FILL_CROSSED } Fill;

/* How the box fills each cube of its grid. */
typedef enum { FILL_TET, FILL_HEX, FILL_PRISM } BoxFill;

typedef enum { TILE_QUAD, TILE_IN, TILE_OUT } Tile;

typedef struct {
    Place place;
    int tile_count;
    const Tile *pattern;
    double offset;
    int order; /* 0 if not given */
} Layer;

typedef struct {
    int center_cells, center_order;
    int layer_count;
    const Layer *layers;
    int radius_count; /* 0 if not given */
    const double *radii;
    Place radii_place;
    Formula grading; /* in VARIABLE_ARGUMENT */
} LayeredDisk;

typedef struct {
    Place place;
    int vertex_count; /* from 2 to MAX_CORNERS */
    int vertices[MAX_CORNERS];
} InlineCell;

typedef struct {
    int vertex_count, cell_count;
    const double *vertices; /* [vertex][3] */
    const InlineCell *cells;
    bool solid; /* four vertices make a tetrahedron, as they do anyway beside other solids */
} InlineMesh;

/* Counts are at least 1, numbers finite and ranges ascending; how they fit together is checked here. */
typedef struct {
    MeshOrigin origin;
    Place place;
    int refine;
    bool split;          /* barycentrically, on each level */
    double distort;      /* on each level, before the split; see mesh/distort.h */
    double run_bytes[3]; /* the least that a run will need for each line, polygon and solid; may be 0 */
    const char *path;    /* file */
    bool tied;           /* file: the case has periodic conditions */
    Mesh *contents;      /* of that file, if the caller has read it and keeps it */
    double x[2], y[2];   /* interval, rectangle, box */
    int cells[3];        /* interval, rectangle, box; lshape, per unit length */
    Fill fill;           /* rectangle, lshape */
    double radius;       /* disk */
    int rings;           /* disk */
    int layers;          /* hp-disk */
    LayeredDisk layered;
    InlineMesh listed;
    double z[2];                   /* box */
    BoxFill box_fill;              /* box */
    const struct Sharing *sharing; /* NULL unless the ranks share it out, as soon as it is large enough */
    Meshing meshing;               /* file, if it is a drawing */
    double scale;                  /* of all coordinates; 0 stands for 1 */
} MeshSource;

static inline bool mesh_source_is_grid(const MeshSource *source)
{
    return source->origin == MESH_INTERVAL || source->origin == MESH_RECTANGLE ||
           source->origin == MESH_LSHAPE || source->origin == MESH_BOX;
}

/* The mesh of level 0, refined `refine` times. Refuses at once if it, or the `more_levels` that the caller
 * will ask for, would pass the limit of cells or the machine's memory. */
bool mesh_create(Arena *arena, const MeshSource *source, int more_levels, const Observer *observer,
                 Mesh **mesh, Error *error);

/* The mesh of `level`, from that of the level before: a uniform refinement, or another layer of an hp-disk.
 * It shares no memory with `coarse`. */
bool mesh_next_level(Arena *arena, const MeshSource *source, const Mesh *coarse, int level, Mesh **mesh,
                     Error *error);

/* The mesh to solve on, from that of a level: distorted and split, as far as the source asks. The next level
 * does not start from it. */
bool mesh_finish(Arena *arena, const MeshSource *source, const Mesh *level, const Observer *observer,
                 const Mesh **mesh, Error *error);

#endif
