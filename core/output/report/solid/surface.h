/* What is drawn of a solid: its boundary and plane sections through it, as triangles whose corners are points
 * of its cells. A rank makes those of the cells that it holds, and surface_fit unites them. */
#ifndef OUTPUT_REPORT_SOLID_SURFACE_H
#define OUTPUT_REPORT_SOLID_SURFACE_H

#include "output/report/solid/cell_lattice.h"

typedef struct {
    int cell;          /* -1 if another rank has it; likewise in a triangle */
    float point[3];    /* in the reference cell */
    float position[3]; /* in the frame */
    uint8_t facets;    /* a bit for each of the cell's that it lies on */
    int vertex;        /* of the triangles, once they are numbered; several samples may share one */
} Sample;

/* For side k of a triangle, from its corner k to the next, these bits are shifted by k. */
enum { SIDE_OF_CELL = 1, SIDE_IS_SHARP = 8, ALL_SIDES = 7 };

/* Anticlockwise from outside. */
typedef struct {
    int corners[3]; /* samples at first, and vertices once they are numbered */
    int cell;
    uint8_t sides;
} Triangle;

typedef enum {
    DETAIL_FULL,   /* each cell has its own vertices, so jumps show */
    DETAIL_JOINED, /* cells share their vertices */
    DETAIL_COARSE  /* vertices that are close to each other are merged, and the cells no longer show */
} Detail;

typedef struct {
    int sample_count, triangle_count, vertex_count;
    Sample *samples;
    Triangle *triangles;
    Detail detail;
} Surface;

/* What lies beyond it is cut away. */
typedef struct {
    int axis;
    int sense;       /* 1 if that is the side of the greater coordinates, else -1 */
    double position; /* in the frame */
} Plane;

/* Points closer to a plane than this, in the frame, are on it. */
#define ON_PLANE 1e-6

/* Both follow lattices of that many divisions in the cells. */
Surface surface_of_boundary(Arena *arena, Lattices *lattices, int divisions);
/* Where the plane runs between cells, it shows the faces of those that stay. */
Surface surface_of_section(Arena *arena, Lattices *lattices, int divisions, Plane plane, int cell_count,
                           const int *cells);

typedef struct {
    int bytes, vertex_bytes, triangle_bytes;
} Budget;

static inline double budget_cost(Budget budget, double vertices, double triangles)
{
    return vertices * budget.vertex_bytes + triangles * budget.triangle_bytes;
}

static inline bool budget_allows(Budget budget, double vertices, double triangles)
{
    return vertices <= UINT16_MAX && budget_cost(budget, vertices, triangles) <= budget.bytes;
}

/* A copy with numbered vertices, in as much detail as the budget allows. It has only the samples that it
 * needs. Ranks call it together, and each gets that of the whole solid. */
Surface surface_fit(Arena *arena, const Lattices *lattices, const Surface *surface, Budget budget);

/* Of the ranks' surfaces with numbered vertices. Unless the detail is full, those with one key become one. */
Surface surface_unite(Arena *arena, const Mesh *mesh, const Surface *own, const uint64_t *keys);

static inline Vector sample_position(const Sample *sample)
{
    return (Vector){{sample->position[0], sample->position[1], sample->position[2]}};
}

/* Twice as long as the triangle is large, in the frame. Its corners must be samples. */
static inline Vector triangle_normal(const Surface *surface, const int corners[3])
{
    Vector first = sample_position(&surface->samples[corners[0]]);
    return vector_cross(vector_minus(sample_position(&surface->samples[corners[1]]), first),
                        vector_minus(sample_position(&surface->samples[corners[2]]), first));
}

/* The point a share of the way from one lattice point of a cell to another. */
static inline Sample sample_between(const CellLattice *lattice, int cell, int from, int to, double share)
{
    Sample sample = {.cell = cell, .facets = lattice->facets[from] & lattice->facets[to]};
    for (int k = 0; k < 3; k++) {
        sample.point[k] =
            (float)((1 - share) * lattice->points[3 * from + k] + share * lattice->points[3 * to + k]);
        sample.position[k] =
            (float)((1 - share) * lattice->positions[from].x[k] + share * lattice->positions[to].x[k]);
    }
    return sample;
}

#endif
