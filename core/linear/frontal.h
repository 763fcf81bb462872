/* The dense matrix of one front, and how it is summed.
 *
 * A symmetric matrix has one side, its lower triangle; any other has as a second side the lower triangle of
 * its transpose. Each unknown has a weight, at first the sum of the magnitudes of its diagonal entries in the
 * cells; see weights.h. */
#ifndef LINEAR_FRONTAL_H
#define LINEAR_FRONTAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Rows are worked on a vector at a time, and as many pivots together. */
enum { GROUP = 4 };
typedef double Packet __attribute__((vector_size(GROUP * sizeof(double)), aligned(sizeof(double))));
typedef int64_t PacketMask __attribute__((vector_size(sizeof(Packet))));

typedef struct {
    int size, columns, side_count;
    size_t stride;    /* between columns; rows and columns from `size` on are padding */
    double *sides[2]; /* column by column; the same twice if there is only one */
    double *weights;
} Frontal;

typedef struct {
    int first, end;
} Range;

/* The entries in the first `columns` of a lower triangle. Packed, they follow each other column by column. */
static inline size_t packed_size(int rows, int columns)
{
    return (size_t)columns * (2 * (size_t)rows + 1 - (size_t)columns) / 2;
}

/* An update is what a front leaves of its matrix. Packed, it has each side packed, and then the weights. */
static inline size_t update_size(int size, int side_count)
{
    return (size_t)side_count * packed_size(size, size) + (size_t)size;
}

/* How many numbers the first `columns` of a matrix take, and that matrix in such storage, as it was left. */
size_t frontal_storage(int size, int columns, int side_count);
Frontal frontal_at(int size, int columns, int side_count, double *storage);
/* Likewise, but zero. */
Frontal frontal_start(int size, int columns, int side_count, double *storage);

/* Adds a full matrix, given row by row, to all columns. A slot of `frontal->size` drops its row and column.
 */
void frontal_add_cell(const Frontal *frontal, int size, const uint16_t *slots, const double *matrix);

/* A front is summed in two parts, so that the larger one is neither cleared nor copied. The columns of the
 * candidates for pivots get their share of the children's updates, whose slots ascend, and are eliminated.
 * The update starts as what that leaves, and gets the rest: of the children's updates, or of a leaf's cells.
 */
void frontal_add_to_candidates(const Frontal *frontal, const int *slots, const Frontal *child);
void frontal_add_to_update(const Frontal *frontal, const Frontal *update, const int *slots,
                           const Frontal *child);
void frontal_add_border(const Frontal *leaf, int candidate_count, const Frontal *update);

/* Exchanges the rows and the columns of two candidates, `early` < `late`. */
void frontal_exchange(const Frontal *frontal, int early, int late);

void frontal_pack_update(const Frontal *update, double *packed);

#endif
