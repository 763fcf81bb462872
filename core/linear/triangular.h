/* Solving with the factors of one front, as frontal_pack_factors leaves a side of them.
 *
 * Both functions work on whole vectors: GROUP numbers beyond the factors must be readable, and as many beyond
 * the `size` entries of x writable. */
#ifndef LINEAR_TRIANGULAR_H
#define LINEAR_TRIANGULAR_H

#include "linear/frontal.h"

/* With L S: solves for the pivots' entries of x, and takes their share out of the others. */
void triangular_forward(int size, int pivot_count, const double *factors, double *x);
/* With U': solves for the pivots' entries, given the others. */
void triangular_backward(int size, int pivot_count, const double *factors, double *x);

#endif
