/* Finding the cells in which some measure of the coefficients is beyond its limit. */
#ifndef STUDY_WARNINGS_RATING_H
#define STUDY_WARNINGS_RATING_H

#include "space/cell_loop.h"

enum { MOST_RATED = 8 };

typedef struct {
    int count;
    const Expr *exprs[MOST_RATED];
    /* From the expressions' values at one point of the cell; 1 is the limit. */
    double (*rate)(const Space *space, int cell, const double *values);
} Rating;

typedef struct {
    int count; /* of the cells that are beyond the limit all over */
    double worst;
    int cell;           /* that has it, on the rank that owns it */
    double centroid[3]; /* of that cell. It decides among equals, whatever the order of the cells. */
    int order;          /* likewise; this and the name are set by excess_total */
    CellName name;
} Excess;

void excess_add_cell(Excess *sum, const Mesh *mesh, int cell, double rate);
/* From those of the space's chunks to that of all ranks. */
Excess excess_total(const Space *space, const Excess *chunks);
bool cells_rate(const Space *space, const Rating *rating, Excess *excess, Error *error);

#endif
