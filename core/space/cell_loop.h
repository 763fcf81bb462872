/* Visiting the cells of a space, or some of their facets, batch by batch. */
#ifndef SPACE_CELL_LOOP_H
#define SPACE_CELL_LOOP_H

#include "space/batch.h"

/* A facet as one of its cells sees it, or with WHOLE_CELL the cell itself. */
typedef struct {
    int cell, facet;
} Side;

/* The same facet from its other cell. In this orientation (see entity_oriented) its vertices follow each
 * other as they do in the first. */
typedef struct {
    Side side;
    int orientation;
} Neighbour;

/* A point of a cell, or an edge of a solid one, on which an integral is concentrated. */
typedef struct {
    fem_entity entity; /* a vertex, an edge, or the interior for `point` */
    double point[3];   /* in the reference cell */
    double share;      /* of the integral, that this cell takes */
} Spot;

/* With `items` NULL, the first `count` cells. */
typedef struct {
    int count;
    const Side *items;
    const Neighbour *neighbours; /* by item, where both cells are visited; else NULL */
    const Spot *spots;           /* by item, where only these parts of whole cells are visited; else NULL */
    bool bear_conditions;        /* see blocks_drop_incompatible */
} Sides;

static inline Side side_at(Sides sides, int item)
{
    return sides.items ? sides.items[item] : (Side){item, WHOLE_CELL};
}

static inline Sides all_cells(const Space *space)
{
    return (Sides){.count = space->mesh->cell_count};
}

/* For the spots along edge i, a rule is asked for with the facet FIRST_EDGE + i. */
enum { FIRST_EDGE = MAX_FACETS };

/* Where a loop looks at each kind of cell. A kind that gets no points is left out. */
typedef struct {
    Rule (*rule)(Arena *arena, const Kind *kind, int facet, const void *data);
    const void *data;
    int derivative_order;
} Points;

/* A `rule` for Points whose data is a Rule. */
Rule same_rule(Arena *arena, const Kind *kind, int facet, const void *data);

typedef struct {
    const Space *space;
    Sides sides;
    int table_count;
    const Tabulation **tables;
    int *table_indices; /* by kind and facet, or by item with neighbours or spots; -1 for none */
    const Tabulation **neighbour_tables; /* beside `tables` */
    bool threaded; /* at first only over all cells. The sides must then ascend by cell. */
    Workspace *workspaces;
    const bool *wanted; /* by cell: unless NULL, the others are passed over */
} CellLoop;

typedef bool Visit(void *data, Batch *batch, Error *error);

CellLoop *cell_loop_create(Arena *arena, const Space *space, Sides sides, Points points);

/* Which of the tables a side has; negative if it is passed over. */
int cell_loop_table(const CellLoop *loop, int item);

/* Visits all sides: in threads, a chunk of cells at a time, or in this thread. */
bool cell_loop_run(const CellLoop *loop, Visit *visit, void *data, Error *error);
/* Visits the sides first .. end-1, in the calling thread. */
bool cell_loop_range(const CellLoop *loop, int first, int end, int thread, Visit *visit, void *data,
                     Error *error);

/* How many of the sides, which ascend by cell, belong to the cells before `cell`. */
int sides_before(Sides sides, int cell);

#endif
