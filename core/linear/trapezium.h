/* Taking the share of some pivots out of columns of a lower triangle. Nearly all the operations of a
 * factorisation are here. */
#ifndef LINEAR_TRAPEZIUM_H
#define LINEAR_TRAPEZIUM_H

#include "linear/frontal.h"

/* Entry (i, j) of the target loses row i of `left` times row j of `right`. All three go column by column, and
 * have padding up to a whole Packet. */
typedef struct {
    int size, depth; /* the rows and the columns of those two */
    const double *left, *right;
    size_t stride;
    double *target;
    size_t target_stride;
    bool fresh; /* the target counts as zero, whatever it holds */
} Trapezium;

/* What stands above the diagonal in these columns is lost. */
void trapezium_subtract(const Trapezium *trapezium, Range columns);

#endif
