/* Boxes that hold slices of cells or facets, for bounds of formulas there. Cells that follow each other lie
 * close together, so halving a slice halves its box. */
#ifndef STUDY_WARNINGS_BOXES_H
#define STUDY_WARNINGS_BOXES_H

#include "formula/program.h"
#include "mesh/gather.h"
#include "space/cell_loop.h"

enum { BOX_VARIABLES = VARIABLE_REGION + 1 };

/* A box in all the variables of a formula. */
typedef struct {
    Interval of[BOX_VARIABLES];
} Ranges;

/* The sides first .. end-1, of those of all ranks' own cells in a row. */
typedef struct {
    int64_t first, end;
} Slice;

typedef struct {
    const Mesh *mesh;
    Sides sides;
    int first_own; /* among those */
    Stretch own;
    Ranges *kept; /* of the halves of the own sides, and of their halves */
} Boxes;

/* Ranks call it together. The sides ascend by cell. */
const Boxes *boxes_create(Arena *arena, const Mesh *mesh, Sides sides);
/* Of this rank's sides in the slice, if it has any. */
Ranges boxes_find(const Boxes *boxes, Slice slice);
/* Widens each of some boxes to hold those of all ranks. */
void boxes_merge(const Boxes *boxes, int count, Ranges *found);
Slice slice_half(Slice slice, int half);

/* One that this rank owns. */
static inline Side boxes_side(const Boxes *boxes, int64_t item)
{
    return side_at(boxes->sides, boxes->first_own + (int)(item - boxes->own.first));
}

Ranges ranges_empty(void);

/* Makes it reach a value of a variable, unless that is NaN. */
static inline void ranges_reach(Ranges *box, int variable, double value)
{
    Interval *own = &box->of[variable];
    own->low = value < own->low ? value : own->low;
    own->high = value > own->high ? value : own->high;
}

/* Its greatest extent in space. */
double ranges_width(const Ranges *box);

#endif
