/* The order of the DOFs in a log. Ranks number the cells and orient their edges in a way that depends on how
 * many they are. So a log that they begin has a table, which tells for each of its DOFs a point in a cell,
 * and which of that cell's own functionals it is. A run with any numbering can then read the log, and add to
 * it.
 *
 * The table and the vectors go a block at a time, so no rank holds all of one. */
#ifndef RUN_RESUME_DOF_ORDER_H
#define RUN_RESUME_DOF_ORDER_H

#include "mesh/geometry.h"
#include "mesh/vectors.h"
#include "space/space.h"

/* As it is stored. */
typedef struct {
    double point[3], functional;
} DofRow;

/* The DOFs first .. first+count-1 of a log. */
typedef struct {
    int64_t first;
    int count;
} DofBlock;

/* Those of the log's DOFs that lie in this rank's own cells. */
typedef struct {
    Arena *arena;
    const Space *space;
    int count;
    struct LoggedDof *items; /* in the log's order */
    Locator *locator;        /* this and the box of the own cells are for learning */
    Box box;
} DofOrder;

/* For a new log. Ranks call it together. */
DofOrder dof_order_create(Arena *arena, const Space *space);
/* Takes over the rows of a stored table, block after block. `order` has its arena and its space. */
void dof_order_learn(DofOrder *order, DofBlock block, const DofRow *rows);

/* These two fill in this rank's entries of a block, and leave the others. */
void dof_order_describe(const DofOrder *order, DofBlock block, DofRow *rows);
void dof_order_pack(const DofOrder *order, DofBlock block, const double *vector, double *values);
/* Adds to a vector, whose sum over the ranks is then the whole. */
void dof_order_unpack(const DofOrder *order, DofBlock block, const double *values, double *vector);

#endif
