/* A solve takes as long as reading the factors does, so they lie in the very order of their use. Columns come
 * in groups of GROUP, and the last may have fewer. A group has its small triangle, and then the rows below in
 * blocks of GROUP, of which the last may have fewer too. Triangles and blocks are stored column by column. */
#include "linear/triangular.h"
#include "base/lanes.h"
#include <math.h>

#define INLINED static inline __attribute__((always_inline))

/* The functions on groups are unrolled for each number of columns. `rows` counts from the group's first. */

INLINED size_t in_triangle(int columns, int row, int column)
{
    return packed_size(columns, column) + (size_t)(row - column);
}

INLINED void pack_group(int columns, int rows, const double *corner, size_t stride, double *group)
{
    for (int k = 0; k < columns; k++)
        for (int i = k; i < columns; i++)
            *group++ = corner[k * stride + i];
    int i = columns;
    for (; i + GROUP <= rows; i += GROUP)
        for (int k = 0; k < columns; k++, group += GROUP)
            *(Packet *)group = *(const Packet *)(corner + k * stride + i);
    for (int last = 0; last < GROUP - 1 && i + last < rows; last++)
        for (int k = 0; k < columns; k++)
            group[k * (rows - i) + last] = corner[k * stride + i + last];
}

INLINED void forward_block(int columns, const double *block, int height, const double *values, double *x)
{
    Packet rest = *(Packet *)x;
    for (int k = 0; k < columns; k++, block += height)
        rest -= values[k] * *(const Packet *)block;
    *(Packet *)x = rest;
}

INLINED void forward_group(int columns, int rows, const double *group, double *x)
{
    double values[GROUP];
#pragma GCC unroll 4
    for (int k = 0; k < columns; k++) {
        double rest = x[k], inverse = group[in_triangle(columns, k, k)];
        for (int j = 0; j < k; j++)
            rest -= values[j] * group[in_triangle(columns, k, j)];
        values[k] = rest * fabs(inverse);
        x[k] = rest * inverse;
    }
    const double *block = group + packed_size(columns, columns);
    int i = columns;
    for (; i + GROUP <= rows; i += GROUP, block += (size_t)columns * GROUP)
        forward_block(columns, block, GROUP, values, x + i);
    forward_block(columns, block, rows - i, values, x + i);
}

INLINED void backward_group(int columns, int rows, const double *group, double *x)
{
    int height = (rows - columns) & (GROUP - 1), i = rows - height;
    const double *block = group + packed_size(columns, columns) + (size_t)columns * (i - columns);
    PacketMask inside = (PacketMask){0, 1, 2, 3} < height;
    Packet sums[GROUP];
    for (int k = 0; k < columns; k++)
        sums[k] = (Packet)(inside &
                           (PacketMask)(*(const Packet *)(block + (size_t)k * height) * *(Packet *)(x + i)));
    while ((i -= GROUP) >= columns)
        for (int k = columns - 1; k >= 0; k--)
            sums[k] += *(const Packet *)(block -= GROUP) * *(Packet *)(x + i);
#pragma GCC unroll 4
    for (int k = columns - 1; k >= 0; k--) {
        double rest = x[k] - ((sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]));
        for (int j = columns - 1; j > k; j--)
            rest -= group[in_triangle(columns, j, k)] * x[j];
        x[k] = rest * fabs(group[in_triangle(columns, k, k)]);
    }
}

VECTORISED static void pack(int size, int pivot_count, const double *side, size_t stride, double *factors)
{
    int k = 0;
    for (; k + GROUP <= pivot_count; k += GROUP)
        pack_group(GROUP, size - k, side + k * stride + k, stride, factors + packed_size(size, k));
#pragma GCC unroll 3
    for (int columns = 1; columns < GROUP; columns++)
        if (k + columns == pivot_count)
            pack_group(columns, size - k, side + k * stride + k, stride, factors + packed_size(size, k));
}

VECTORISED static void forward(int size, int pivot_count, const double *restrict factors, double *restrict x)
{
    int k = 0;
    for (; k + GROUP <= pivot_count; k += GROUP)
        forward_group(GROUP, size - k, factors + packed_size(size, k), x + k);
#pragma GCC unroll 3
    for (int columns = 1; columns < GROUP; columns++)
        if (k + columns == pivot_count)
            forward_group(columns, size - k, factors + packed_size(size, k), x + k);
}

VECTORISED static void backward(int size, int pivot_count, const double *restrict factors, double *restrict x)
{
    int k = pivot_count & -GROUP;
#pragma GCC unroll 3
    for (int columns = 1; columns < GROUP; columns++)
        if (k + columns == pivot_count)
            backward_group(columns, size - k, factors + packed_size(size, k), x + k);
    while ((k -= GROUP) >= 0)
        backward_group(GROUP, size - k, factors + packed_size(size, k), x + k);
}

void triangular_pack(const Frontal *frontal, int side, int pivot_count, double *factors)
{
    pack(frontal->size, pivot_count, frontal->sides[side], frontal->stride, factors);
}

int triangular_negative_count(int size, int pivot_count, const double *factors)
{
    int count = 0;
    for (int first = 0; first < pivot_count; first += GROUP) {
        int columns = pivot_count - first < GROUP ? pivot_count - first : GROUP;
        for (int k = 0; k < columns; k++)
            count += factors[packed_size(size, first) + in_triangle(columns, k, k)] < 0;
    }
    return count;
}

void triangular_forward(int size, int pivot_count, const double *factors, double *x)
{
    forward(size, pivot_count, factors, x);
}

void triangular_backward(int size, int pivot_count, const double *factors, double *x)
{
    backward(size, pivot_count, factors, x);
}
