/* The mesh generators, and the sketch that each of them draws in. */
#ifndef MESHIO_GENERATORS_GENERATORS_H
#define MESHIO_GENERATORS_GENERATORS_H

#include "mesh/draft.h"
#include "meshio/source.h"

/* Fewer squares or cubes than this are not worth a second thread. */
enum { THREADED_ITEMS = 50000 };

/* A draft that grows. Only `arena` needs setting. */
typedef struct {
    Arena *arena;
    MeshDraft draft;
    double *points;
    DraftBlock *blocks;
    DraftGroup *groups;
} Sketch;

/* Makes room for all the points; call it once. */
void sketch_reserve(Sketch *sketch, size_t point_count);
/* Returns the point's index. */
int sketch_point(Sketch *sketch, double x, double y);
/* Equally spaced points about the origin, anticlockwise from `angle`. Returns the first one's index. */
int sketch_ring(Sketch *sketch, int count, double radius, double angle);
/* Returns the vertices of `count` new straight items, to be filled. `order` is 0 to propose none. */
int *sketch_items(Sketch *sketch, fem_shape shape, int count, int order);
/* Starts a group, to which the items of that dimension that follow belong. */
void sketch_boundary(Sketch *sketch, const char *name, int dimension);
/* Lines through the points first, first + step, ... */
void sketch_path(Sketch *sketch, int first, int step, int line_count);
/* The boundary `rim`, round a ring. */
void sketch_rim(Sketch *sketch, int first, int count);

/* Point i of `count` equal steps over a range, with both ends exact. */
static inline double subdivide(const double range[2], int i, int count)
{
    return i == count ? range[1] : range[0] + (range[1] - range[0]) * i / count;
}

/* The points of a grid, row by row, with room for the centres of its squares. */
void grid_points(Sketch *sketch, const double x[2], const double y[2], const int cells[2], Fill fill);
/* Fills columns by rows squares, from the point `corner` on. `steps` lead to the next column and row. */
void grid_fill(Sketch *sketch, int corner, const int steps[2], int columns, int rows, Fill fill);
int grid_cells_per_square(Fill fill);

typedef struct {
    const char *name;
    /* Known before anything is made, and so whether or not the source is valid. */
    double (*cell_count)(const MeshSource *source);
    bool (*draw)(Sketch *sketch, const MeshSource *source, Error *error);
} Generator;

extern const Generator INTERVAL_GENERATOR, RECTANGLE_GENERATOR, LSHAPE_GENERATOR, DISK_GENERATOR,
    LAYERED_DISK_GENERATOR, HP_DISK_GENERATOR, INLINE_GENERATOR, BOX_GENERATOR;

#endif
