/* A batch: cells of one kind, at the points of a table. Its arrays run [point][lane], a lane for each cell;
 * spare lanes repeat the last cell. They live in the workspace, until the next batch. */
#ifndef SPACE_BATCH_H
#define SPACE_BATCH_H

#include "base/lanes.h"
#include "base/workspace.h"
#include "space/tabulation.h"

typedef struct {
    const struct Push *push;
    const double *reference, *mapped; /* its values, of the function that is loaded */
} JetCache;

typedef struct Batch {
    const Space *space;
    const Tabulation *table;
    Workspace *work;
    int count, width, point_count;
    const int *cells; /* by lane */
    const int *items; /* by lane: where the cell stands in what a loop visits */
    int table_index;  /* in that loop */
    int chunk;        /* of that loop */

    struct Batch *factors;   /* where the space is a product: the same cells in each factor */
    struct Batch *neighbour; /* on interior facets: the cells beyond, at the same points */

    /* The map. Where it is affine, its derivatives are kept for one point only. */
    const double *nodes; /* [axis][node][lane] */
    int map_points;
    const double *jacobian[3][3], *inverse[3][3], *hessian[3][6], *determinant;
    const double *measure;   /* of the cell, or of the facet, for a unit of the rule's weights */
    const double *normal[3]; /* on a facet */

    /* Computed when first asked for. */
    JetCache *jets; /* by jet of this factor's components */
    struct PiolaFactors *piola;
    const double *coefficients; /* [function][lane], of the function that is loaded */
    const double *variables[VARIABLE_PARAMETER];
    const double *weights;
    struct Batch *states[MAX_RATE + 1]; /* copies that have loaded the space's state, or a rate of it */
} Batch;

/* Maps the cells. `cells` has an entry for every lane. */
void batch_open(Batch *batch, const Space *space, const Tabulation *table, Workspace *work, const int *cells,
                int count);
/* Maps one cell, outside any loop. */
void batch_open_cell(Arena *arena, Batch *batch, const Space *space, int cell, const Tabulation *table);
/* Fails if a Jacobian is not positive, which a test of the mesh cannot rule out for every cell map. */
bool batch_check_map(const Batch *batch, Error *error);

/* The batch that has the jets of one part; see element/jet.h. */
static inline Batch *batch_part(Batch *batch, int part)
{
    Batch *side = part < MAX_FACTORS ? batch : batch->neighbour;
    return side->factors ? &side->factors[part % MAX_FACTORS] : side;
}

/* An array of the map's, as rows for all points. */
static inline Rows batch_map_rows(const Batch *batch, const double *array)
{
    return (Rows){array, batch->map_points > 1 ? (size_t)batch->width : 0};
}

static inline Rows batch_rows(const Batch *batch, const double *array)
{
    return (Rows){array, (size_t)batch->width};
}

static inline size_t batch_size(const Batch *batch)
{
    return (size_t)batch->point_count * batch->width;
}

/* One coordinate of the points. */
const double *batch_position(Batch *batch, int axis);
/* The quadrature weights times the measure. */
const double *batch_weights(Batch *batch);
/* The integral of values[point][lane] in one lane; with NULL, the measure. */
double batch_sum(Batch *batch, int lane, const double *values);
/* Orthonormal tangents of the facet at one point, as many as it has dimensions. */
void batch_tangents(const Batch *batch, int point, int lane, double tangents[2][3]);
/* The map near one point of one cell, for evaluations on `entity`. */
LocalMap batch_local_map(const Batch *batch, int point, int lane, fem_entity entity);

#endif
