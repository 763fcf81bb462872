/* The dense matrix of one front: summing it, and eliminating its pivots.
 *
 * It is factorised as L U', where L and U are lower triangular and share their diagonal. So a symmetric
 * matrix has one side, its lower triangle, and L = U is Cholesky's factor; any other has as a second side the
 * lower triangle of its transpose. Nothing is exchanged: a front that would need it is declined.
 *
 * Each unknown has a weight, the sum of the magnitudes of its diagonal entries in the cells. Pivots and
 * growth are measured against it, so that the verdict does not depend on the units of any unknown. */
#ifndef SOLVE_FRONTAL_H
#define SOLVE_FRONTAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Rows are worked on a vector at a time, and as many columns together. */
enum { GROUP = 4 };
typedef double Packet __attribute__((vector_size(GROUP * sizeof(double)), aligned(sizeof(double))));

typedef struct {
    int size, side_count;
    size_t stride;    /* between columns; rows and columns from `size` on are padding */
    double *sides[2]; /* column by column; the same twice if there is only one */
    double *weights;
    double *growth; /* the sum of squares in each row of the factors */
} Frontal;

/* The entries in the first `columns` of a lower triangle. Packed, they follow each other column by column. */
static inline size_t packed_size(int rows, int columns)
{
    return (size_t)columns * (2 * (size_t)rows + 1 - (size_t)columns) / 2;
}

/* An update is what a front leaves of its matrix: each side packed, and then the weights. */
static inline size_t update_size(int size, int side_count)
{
    return (size_t)side_count * packed_size(size, size) + (size_t)size;
}

/* How many numbers frontal_start needs. */
size_t frontal_storage(int size, int side_count);
/* A zero matrix. */
Frontal frontal_start(int size, int side_count, double *storage);
/* Adds a full matrix, given row by row. A slot of `frontal->size` drops its row and column. */
void frontal_add_cell(const Frontal *frontal, int size, const uint16_t *slots, const double *matrix);
/* The slots must ascend. */
void frontal_add_update(const Frontal *frontal, int size, const int *slots, const double *update);

/* Eliminates the leading unknowns. False, with the matrix spoilt, where that is not safe. */
bool frontal_eliminate(const Frontal *frontal, int pivot_count);
/* Packs the pivots' columns of L, and then those of U if it differs, with the diagonal inverted. */
void frontal_pack_factors(const Frontal *frontal, int pivot_count, double *factors);
void frontal_pack_update(const Frontal *frontal, int pivot_count, double *update);

#endif
