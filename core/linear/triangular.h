/* One side of the factors of a front, L or U: the pivots' columns of a lower triangle, in packed_size
 * numbers.
 *
 * The solves work on whole vectors: GROUP numbers beyond the factors must be readable, and as many beyond the
 * `size` entries of x writable. */
#ifndef LINEAR_TRIANGULAR_H
#define LINEAR_TRIANGULAR_H

#include "linear/frontal.h"

/* From a front whose pivots are eliminated; see elimination.h. */
void triangular_pack(const Frontal *frontal, int side, int pivot_count, double *factors);
int triangular_negative_count(int size, int pivot_count, const double *factors);

/* With L S: solves for the pivots' entries of x, and takes their share out of the others. */
void triangular_forward(int size, int pivot_count, const double *factors, double *x);
/* With U': solves for the pivots' entries, given the others. */
void triangular_backward(int size, int pivot_count, const double *factors, double *x);

#endif
