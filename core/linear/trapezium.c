#include "linear/trapezium.h"
#include "base/lanes.h"
#include <cblas.h>

enum {
    BLAS_DEPTH = 100,         /* with less, BLAS spends more on copying its operands than it gains */
    SMALL_TRIANGLE = 64,      /* columns */
    CACHED_NUMBERS = 3 << 13, /* of `left`, which is read again and again */
    TILE_PACKETS = 3,         /* in each of GROUP columns; their sums stay in registers */
    TILE_ROWS = TILE_PACKETS * GROUP,
};

#define INLINED static inline __attribute__((always_inline))
#define FOR_TILE                                                                                             \
    _Pragma("GCC unroll 4") for (int j = 0; j < columns; j++)                                                \
        _Pragma("GCC unroll 3") for (int i = 0; i < packets; i++)

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int whole_packets(int rows)
{
    return (rows + GROUP - 1) & -GROUP;
}

INLINED void subtract_tile(Trapezium t, int columns, int packets, int column, int row)
{
    Packet sums[GROUP][TILE_PACKETS] = {0};
    const double *left = t.left + row, *right = t.right + column;
    double *corner = t.target + column * t.target_stride + row;
    for (int k = 0; k < t.depth; k++, left += t.stride, right += t.stride)
        FOR_TILE sums[j][i] -= right[j] * ((const Packet *)left)[i];
    if (!t.fresh)
        FOR_TILE sums[j][i] += ((Packet *)(corner + j * t.target_stride))[i];
    FOR_TILE((Packet *)(corner + j * t.target_stride))[i] = sums[j][i];
}

INLINED void subtract_strip(Trapezium t, int columns, int column, Range rows)
{
    int row = rows.first > column ? rows.first : column & -GROUP;
    for (; row + TILE_ROWS <= rows.end; row += TILE_ROWS)
        subtract_tile(t, columns, TILE_PACKETS, column, row);
    if (row + 2 * GROUP <= rows.end)
        subtract_tile(t, columns, 2, column, row);
    else if (row < rows.end)
        subtract_tile(t, columns, 1, column, row);
}

/* Here and below, the columns go from the diagonal down to `end_row`, the end of a packet. */
VECTORISED static void subtract_by_tiles(const Trapezium *trapezium, Range columns, int end_row)
{
    Trapezium t = *trapezium;
    int height = end_row * t.depth <= CACHED_NUMBERS ? end_row
                                                     : (CACHED_NUMBERS / t.depth / TILE_ROWS + 1) * TILE_ROWS;
    for (int top = columns.first & -GROUP; top < end_row; top += height) {
        Range rows = {top, smaller(top + height, end_row)};
        int column = columns.first, end = smaller(columns.end, rows.end);
        for (; column + GROUP <= end; column += GROUP)
            subtract_strip(t, GROUP, column, rows);
#pragma GCC unroll 3
        for (int count = 1; count < GROUP; count++)
            if (column + count == end)
                subtract_strip(t, count, column, rows);
    }
}

static void subtract_rectangle(const Trapezium *t, Range columns, Range rows)
{
    int height = smaller(rows.end, t->size) - rows.first;
    if (height > 0)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, height, columns.end - columns.first, t->depth,
                    -1, t->left + rows.first, (int)t->stride, t->right + columns.first, (int)t->stride,
                    !t->fresh, t->target + columns.first * t->target_stride + rows.first,
                    (int)t->target_stride);
}

/* BLAS has no triangle of a product of two different matrices, so that is halved into a rectangle and two
 * smaller ones. */
static void subtract_by_blas(const Trapezium *t, Range columns, int end_row)
{
    bool square = t->left == t->right;
    int count = columns.end - columns.first, corner = square ? columns.end : whole_packets(columns.end);
    subtract_rectangle(t, columns, (Range){corner, end_row});
    if (square) {
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, count, t->depth, -1, t->left + columns.first,
                    (int)t->stride, !t->fresh, t->target + columns.first * (t->target_stride + 1),
                    (int)t->target_stride);
    } else if (count <= SMALL_TRIANGLE) {
        subtract_by_tiles(t, columns, corner);
    } else {
        int middle = whole_packets(columns.first + count / 2);
        subtract_by_blas(t, (Range){columns.first, middle}, corner);
        subtract_by_blas(t, (Range){middle, columns.end}, corner);
    }
}

void trapezium_subtract(const Trapezium *trapezium, Range columns)
{
    if (trapezium->depth < BLAS_DEPTH)
        subtract_by_tiles(trapezium, columns, whole_packets(trapezium->size));
    else
        subtract_by_blas(trapezium, columns, whole_packets(trapezium->size));
}
