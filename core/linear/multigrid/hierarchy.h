/* One problem at lower and lower orders, on the same mesh. All levels read the state of the first. */
#ifndef LINEAR_MULTIGRID_HIERARCHY_H
#define LINEAR_MULTIGRID_HIERARCHY_H

#include "assembly/system.h"
#include "space/order_transfer.h"

typedef struct {
    const System *system;
    const Constraints *constraints; /* the system's, and any pins */
    const Operator *matrix;
    const OrderTransfer *from_next; /* NULL on the last */
} Level;

typedef struct {
    int count;
    Level *levels; /* the given one first */
} Hierarchy;

/* Halves the highest order from level to level, for as long as the elements allow. */
bool hierarchy_create(Arena *arena, Level given, Hierarchy *hierarchy, Error *error);

#endif
