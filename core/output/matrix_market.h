/* Matrices and vectors in the Matrix Market format, to the last digit. */
#ifndef OUTPUT_MATRIX_MARKET_H
#define OUTPUT_MATRIX_MARKET_H

#include "assembly/sparse.h"
#include <stdio.h>

/* Of a symmetric matrix, the format keeps the lower triangle. */
void matrix_market_write(FILE *stream, const SparseMatrix *matrix);
void matrix_market_write_vector(FILE *stream, int size, const double *values);

#endif
