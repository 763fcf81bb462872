/* The time goes into reading the factors. They are one stream, up or down, which is fetched ahead while a
 * group of columns is at work. */
#include "linear/triangular.h"
#include "base/lanes.h"
#include <math.h>

#define INLINED static inline __attribute__((always_inline))

enum { AHEAD = 384, CACHE_LINE = 8 }; /* in numbers */

/* A group has `count` columns of `rows` rows. Entry i of column k, which has those from k on, is at [k][i].
 */
INLINED void find_columns(int count, int rows, const double *group, const double **columns)
{
#pragma GCC unroll 4
    for (int k = 0; k < count; k++)
        columns[k] = group + packed_size(rows, k) - k;
}

INLINED void forward_group(int count, int rows, const double *group, double *x)
{
    const double *columns[GROUP], *ahead = group + packed_size(rows, count) + AHEAD;
    double values[GROUP];
    find_columns(count, rows, group, columns);
#pragma GCC unroll 4
    for (int k = 0; k < count; k++) {
        double rest = x[k];
#pragma GCC unroll 4
        for (int j = 0; j < k; j++)
            rest -= values[j] * columns[j][k];
        values[k] = rest * fabs(columns[k][k]);
        x[k] = rest * columns[k][k];
    }
    __builtin_prefetch(ahead - CACHE_LINE);
    for (int i = count; i < rows; i += GROUP, ahead += (size_t)count * GROUP) {
        __builtin_prefetch(ahead);
        __builtin_prefetch(ahead + CACHE_LINE);
        Packet rest = *(Packet *)(x + i);
#pragma GCC unroll 4
        for (int k = 0; k < count; k++)
            rest -= values[k] * *(const Packet *)(columns[k] + i);
        *(Packet *)(x + i) = rest;
    }
}

INLINED void backward_group(int count, int rows, const double *group, double *x)
{
    const double *columns[GROUP], *ahead = group - AHEAD;
    find_columns(count, rows, group, columns);
    int last = count + ((rows - count) & -GROUP);
    PacketMask inside = (PacketMask){0, 1, 2, 3} < rows - last;
    Packet sums[GROUP];
#pragma GCC unroll 4
    for (int k = 0; k < count; k++)
        sums[k] =
            (Packet)(inside & (PacketMask)(*(const Packet *)(columns[k] + last) * *(Packet *)(x + last)));
    __builtin_prefetch(ahead + CACHE_LINE);
    __builtin_prefetch(ahead);
    for (int i = last - GROUP; i >= count; i -= GROUP, ahead -= (size_t)count * GROUP) {
        __builtin_prefetch(ahead - CACHE_LINE);
        __builtin_prefetch(ahead - (size_t)2 * CACHE_LINE);
#pragma GCC unroll 4
        for (int k = 0; k < count; k++)
            sums[k] += *(const Packet *)(columns[k] + i) * *(Packet *)(x + i);
    }
    double values[GROUP];
#pragma GCC unroll 4
    for (int back = 0; back < count; back++) {
        int k = count - 1 - back;
        double rest = x[k] - ((sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]));
#pragma GCC unroll 4
        for (int j = 0; j < back; j++)
            rest -= columns[k][count - 1 - j] * values[count - 1 - j];
        x[k] = values[k] = rest * fabs(columns[k][k]);
    }
}

VECTORISED static void forward(int size, int pivot_count, const double *factors, double *x)
{
    int k = 0;
    for (; k + GROUP <= pivot_count; k += GROUP)
        forward_group(GROUP, size - k, factors + packed_size(size, k), x + k);
#pragma GCC unroll 4
    for (int count = 1; count < GROUP; count++)
        if (k + count == pivot_count)
            forward_group(count, size - k, factors + packed_size(size, k), x + k);
}

VECTORISED static void backward(int size, int pivot_count, const double *factors, double *x)
{
    int k = pivot_count & -GROUP;
#pragma GCC unroll 4
    for (int count = 1; count < GROUP; count++)
        if (k + count == pivot_count)
            backward_group(count, size - k, factors + packed_size(size, k), x + k);
    while ((k -= GROUP) >= 0)
        backward_group(GROUP, size - k, factors + packed_size(size, k), x + k);
}

void triangular_forward(int size, int pivot_count, const double *factors, double *x)
{
    forward(size, pivot_count, factors, x);
}

void triangular_backward(int size, int pivot_count, const double *factors, double *x)
{
    backward(size, pivot_count, factors, x);
}
