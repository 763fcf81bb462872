#include "linear/frontal.h"
#include "base/lanes.h"
#include <math.h>
#include <string.h>

enum { ALIASING_STRIDE = 64 }; /* its multiples map a row to few sets of the cache */

#define INLINED static inline __attribute__((always_inline))

static size_t stride_for(int size)
{
    size_t stride = (size_t)lanes_round_up(size + 1);
    return stride % ALIASING_STRIDE ? stride : stride + LANES;
}

/* A spare column takes what frontal_add_cell drops, and what vectors read beyond the end. */
size_t frontal_storage(int size, int columns, int side_count)
{
    return stride_for(size) * (1 + (size_t)side_count * (columns + 1));
}

Frontal frontal_at(int size, int columns, int side_count, double *storage)
{
    size_t stride = stride_for(size);
    double *lower = storage + stride, *upper = lower + (side_count - 1) * stride * (columns + 1);
    return (Frontal){size, columns, side_count, stride, {lower, upper}, storage};
}

Frontal frontal_start(int size, int columns, int side_count, double *storage)
{
    memset(storage, 0, frontal_storage(size, columns, side_count) * sizeof(double));
    return frontal_at(size, columns, side_count, storage);
}

void frontal_add_cell(const Frontal *frontal, int size, const uint16_t *slots, const double *matrix)
{
    size_t stride = frontal->stride;
    for (int i = 0; i < size; i++, matrix += size) {
        frontal->weights[slots[i]] += fabs(matrix[i]);
        double *column = frontal->sides[1] + slots[i] * stride, *row = frontal->sides[0] + slots[i];
        for (int j = 0; j < size; j++)
            column[slots[j]] += matrix[j];
        if (frontal->side_count == 2)
            for (int j = 0; j < size; j++)
                row[slots[j] * stride] += matrix[j];
    }
}

/* Adds `count` columns of a side, from the first one's diagonal down. Slots mostly come in runs, within which
 * whole vectors can be added. */
INLINED void scatter(int count, int rows, const int *slots, int offset, const double *values, size_t stride,
                     double *target, size_t target_stride)
{
    double *columns[GROUP];
    for (int k = 0; k < count; k++)
        columns[k] = target + (slots[k] - offset) * target_stride;
    for (int i = 0; i < rows;) {
        int slot = slots[i] - offset;
        if (i + GROUP <= rows && slots[i + GROUP - 1] - slots[i] == GROUP - 1) {
            for (int k = 0; k < count; k++)
                *(Packet *)(columns[k] + slot) += *(const Packet *)(values + k * stride + i);
            i += GROUP;
        } else {
            for (int k = 0; k < count; k++)
                columns[k][slot] += values[k * stride + i];
            i++;
        }
    }
}

/* Adds columns of a child's update to a matrix that begins with the front's unknown `offset`. A little of
 * what stands above the diagonal comes along, and stays above it. */
VECTORISED static void add_columns(const Frontal *target, int offset, const int *slots, const Frontal *child,
                                   Range columns)
{
    size_t stride = child->stride;
    for (int side = 0; side < target->side_count; side++)
        for (int j = columns.first; j < columns.end; j += GROUP) {
            int left = columns.end - j < GROUP ? columns.end - j : GROUP;
#pragma GCC unroll 4
            for (int count = GROUP; count > 0; count--)
                if (count == left)
                    scatter(count, child->size - j, slots + j, offset, child->sides[side] + j * stride + j,
                            stride, target->sides[side], target->stride);
        }
}

static int count_below(int count, const int *slots, int bound)
{
    int below = 0;
    while (below < count && slots[below] < bound)
        below++;
    return below;
}

void frontal_add_to_candidates(const Frontal *frontal, const int *slots, const Frontal *child)
{
    add_columns(frontal, 0, slots, child, (Range){0, count_below(child->size, slots, frontal->columns)});
    for (int i = 0; i < child->size; i++)
        frontal->weights[slots[i]] += child->weights[i];
}

void frontal_add_to_update(const Frontal *frontal, const Frontal *update, const int *slots,
                           const Frontal *child)
{
    add_columns(update, frontal->size - update->size, slots, child,
                (Range){count_below(child->size, slots, frontal->columns), child->size});
}

VECTORISED static void add_border(const Frontal *leaf, int candidate_count, const Frontal *update)
{
    int pivot_count = leaf->size - update->size;
    for (int side = 0; side < update->side_count; side++)
        for (int j = candidate_count - pivot_count; j < update->size; j++) {
            const double *column = leaf->sides[side] + (pivot_count + j) * leaf->stride + pivot_count;
            for (int i = j & -GROUP; i < update->size; i += GROUP)
                *(Packet *)(update->sides[side] + j * update->stride + i) += *(const Packet *)(column + i);
        }
}

void frontal_add_border(const Frontal *leaf, int candidate_count, const Frontal *update)
{
    add_border(leaf, candidate_count, update);
}

static void swap(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

void frontal_exchange(const Frontal *frontal, int early, int late)
{
    size_t stride = frontal->stride;
    for (int side = 0; side < frontal->side_count; side++) {
        double *own = frontal->sides[side], *other = frontal->sides[1 - side];
        for (int k = 0; k < early; k++)
            swap(&own[k * stride + early], &own[k * stride + late]);
        swap(&own[early * stride + early], &own[late * stride + late]);
        for (int k = early + 1; k < late; k++)
            swap(&own[early * stride + k], &other[k * stride + late]);
        for (int k = late + 1; k < frontal->size; k++)
            swap(&own[early * stride + k], &own[late * stride + k]);
    }
    swap(&frontal->sides[0][early * stride + late], &frontal->sides[1][early * stride + late]);
    swap(&frontal->weights[early], &frontal->weights[late]);
}

void frontal_pack_update(const Frontal *update, double *packed)
{
    for (int side = 0; side < update->side_count; side++)
        for (int j = 0; j < update->size; packed += update->size - j, j++)
            memcpy(packed, update->sides[side] + j * update->stride + j,
                   (size_t)(update->size - j) * sizeof(double));
    memcpy(packed, update->weights, (size_t)update->size * sizeof(double));
}
