/* The Jacobian determinants of curved cells, at the points from which bounds.h bounds them. A triangle counts
 * as a square with one side collapsed, and a cell of a surface or a curve as its shadow on its mean plane or
 * its chord. */
#ifndef MESH_DETERMINANTS_H
#define MESH_DETERMINANTS_H

#include "base/lanes.h"
#include "mesh/bounds.h"
#include "mesh/vectors.h"

enum { BATCH = 4 * LANES };

/* What is needed for curved cells of one shape and degree, and a batch of them that waits. */
typedef struct {
    fem_shape shape;
    int dimension, node_count, point_count;
    ChebyshevGrid grid;
    const double *slopes;             /* [direction][point][node] */
    double *batch;                    /* [node][axis][lane] */
    double *jacobians, *determinants; /* [direction][point][axis][lane], [point][lane] */
    int waiting, cells[BATCH];
} CurvedKind;

CurvedKind *curved_kind_create(Arena *arena, fem_shape shape, int degree);
/* From nodes[node][axis][width] to the kind's determinants. `width` is at most BATCH. */
void curved_kind_evaluate(const CurvedKind *kind, int width, const double *nodes);

static inline Vector from_square(fem_shape shape, double s, double t)
{
    return (Vector){{shape == FEM_TRIA ? s * (1 - t) : s, t}};
}

/* Gives nodes[count][size] as many coordinates as the cell has dimensions, measured from its first vertex,
 * and stores them `step` apart. */
void flatten_nodes(fem_shape shape, int count, int size, const double *nodes, size_t step, double *out);

#endif
