/* Geometry plugins. A cell map takes the reference cell to a cell of the mesh. */
#ifndef FEMRUN_GEOMETRY_H
#define FEMRUN_GEOMETRY_H

#include "plugin.h"

/* The partial derivatives of a map by the reference coordinates s and t. */
typedef enum fem_partial { FEM_POSITION, FEM_DS, FEM_DT, FEM_DSS, FEM_DST, FEM_DTT } fem_partial;

/* A request for one partial derivative, at the same points in many cells. The cell is the fastest index, so
 * that loops over cells become vector instructions. */
typedef struct fem_map_batch {
    fem_shape shape;
    fem_partial partial;
    int axis_count, node_count, point_count, cell_count;
    const double *nodes;  /* [axis][node][cell]: the vertices, then any further nodes of a curved cell */
    const double *points; /* [point][3] */
    double *values;       /* to fill: [axis][point][cell] */

    /* That derivative of the polynomial through data[node][cell], into result[point][cell]. */
    void (*interpolate)(const struct fem_map_batch *batch, const double *data, double *result);
} fem_map_batch;

typedef struct fem_cell_map {
    const char *name, *summary;
    bool affine; /* its Jacobian is constant in each cell */
    /* `traits` has fem_trait bits. */
    bool (*accepts)(fem_shape shape, unsigned traits);
    void (*evaluate)(const fem_map_batch *batch);
} fem_cell_map;

#define FEM_CELL_MAP(...) FEM_PLUGIN(FEM_KIND_CELL_MAP, fem_cell_map, __VA_ARGS__)

#endif
