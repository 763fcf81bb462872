#include "solve/frontal.h"
#include "base/lanes.h"
#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    SMALL_FRONT = 64,     /* is quicker to clear whole than column by column */
    BLAS_WORK = 1 << 18,  /* the multiplications from which a call of BLAS pays */
    BLAS_PIVOTS = 16,     /* and the pivots */
    STRIP = 96,           /* columns of a triangle that BLAS treats as a rectangle */
    ALIASING_STRIDE = 64, /* its multiples map a row to few sets of the cache */
};

/* Relative to the weights: a smaller pivot is round-off, and more growth costs too many digits. */
static const double SMALLEST_PIVOT = 1e-14, LARGEST_GROWTH = 1e3;

#define INLINED static inline __attribute__((always_inline))

typedef struct {
    int first, end;
} Range;

static size_t stride_for(int size)
{
    size_t stride = ((size_t)size / GROUP + 1) * GROUP;
    return stride % ALIASING_STRIDE ? stride : stride + GROUP;
}

size_t frontal_storage(int size, int side_count)
{
    return stride_for(size) * (2 + (size_t)side_count * (size + 1));
}

Frontal frontal_start(int size, int side_count, double *storage)
{
    size_t stride = stride_for(size);
    double *lower = storage + 2 * stride, *upper = lower + (side_count - 1) * stride * (size + 1);
    Frontal frontal = {size, side_count, stride, {lower, upper}, storage, storage + stride};
    memset(storage, 0,
           (size <= SMALL_FRONT ? frontal_storage(size, side_count) : 2 * stride) * sizeof(double));
    for (int side = 0; size > SMALL_FRONT && side < side_count; side++)
        for (int column = 0; column < size; column++) {
            size_t row = column < 2 * GROUP ? 0 : column - 2 * GROUP; /* vectors reach over the diagonal */
            memset(frontal.sides[side] + column * stride + row, 0, (stride - row) * sizeof(double));
        }
    return frontal;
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

/* Slots mostly come in runs, within which whole vectors can be added. */
INLINED void scatter(int count, const int *slots, const double *values, double *target)
{
    int i = 0;
    for (; i + GROUP <= count; i += GROUP)
        if (slots[i + GROUP - 1] - slots[i] == GROUP - 1)
            *(Packet *)(target + slots[i]) += *(const Packet *)(values + i);
        else
            for (int j = i; j < i + GROUP; j++)
                target[slots[j]] += values[j];
    for (; i < count; i++)
        target[slots[i]] += values[i];
}

VECTORISED static void add_update(const Frontal *frontal, int size, const int *slots, const double *update)
{
    for (int side = 0; side < frontal->side_count; side++)
        for (int j = 0; j < size; update += size - j, j++)
            scatter(size - j, slots + j, update, frontal->sides[side] + slots[j] * frontal->stride);
    scatter(size, slots, update, frontal->weights);
}

void frontal_add_update(const Frontal *frontal, int size, const int *slots, const double *update)
{
    add_update(frontal, size, slots, update);
}

/* target -= left * right', for up to three groups of rows and one of columns, summed in registers. */
INLINED void subtract_tile(int groups, int columns, int depth, size_t stride, const double *left,
                           const double *right, double *target)
{
    Packet sums[GROUP][3] = {0};
    for (int k = 0; k < depth; k++, left += stride, right += stride)
#pragma GCC unroll 4
        for (int j = 0; j < GROUP; j++)
#pragma GCC unroll 3
            for (int i = 0; i < groups; i++)
                sums[j][i] += right[j] * ((const Packet *)left)[i];
#pragma GCC unroll 4
    for (int j = 0; j < GROUP; j++)
        if (j < columns)
#pragma GCC unroll 3
            for (int i = 0; i < groups; i++)
                ((Packet *)(target + j * stride))[i] -= sums[j][i];
}

VECTORISED static void subtract_by_tiles(const Frontal *frontal, int side, Range pivots, Range columns)
{
    size_t stride = frontal->stride;
    const double *left = frontal->sides[side] + pivots.first * stride;
    const double *right = frontal->sides[1 - side] + pivots.first * stride;
    int depth = pivots.end - pivots.first;
    for (int j = columns.first; j < columns.end; j += GROUP) {
        double *target = frontal->sides[side] + j * stride;
        int i = j / GROUP * GROUP, width = columns.end - j;
        for (; i + 2 * GROUP < frontal->size; i += 3 * GROUP)
            subtract_tile(3, width, depth, stride, left + i, right + j, target + i);
        if (i + GROUP < frontal->size)
            subtract_tile(2, width, depth, stride, left + i, right + j, target + i);
        else if (i < frontal->size)
            subtract_tile(1, width, depth, stride, left + i, right + j, target + i);
    }
}

static void subtract_by_blas(const Frontal *frontal, int side, Range pivots, Range columns)
{
    int stride = (int)frontal->stride, depth = pivots.end - pivots.first;
    const double *left = frontal->sides[side] + pivots.first * frontal->stride;
    const double *right = frontal->sides[1 - side] + pivots.first * frontal->stride;
    bool symmetric = frontal->side_count == 1;
    for (int j = columns.first, width = 0; j < columns.end; j += width) {
        width = symmetric || columns.end - j < STRIP ? columns.end - j : STRIP;
        double *target = frontal->sides[side] + j * frontal->stride;
        int i = symmetric ? j + width : j;
        if (symmetric)
            cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, width, depth, -1, left + j, stride, 1,
                        target + j, stride);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, frontal->size - i, width, depth, -1, left + i,
                    stride, right + j, stride, 1, target + i, stride);
    }
}

/* Takes the share of some finished pivots out of later columns. */
static void subtract_pivots(const Frontal *frontal, Range pivots, Range columns)
{
    int depth = pivots.end - pivots.first;
    double work = (double)depth * (columns.end - columns.first) * (frontal->size - columns.first);
    for (int side = 0; side < frontal->side_count; side++)
        if (depth >= BLAS_PIVOTS && work >= BLAS_WORK)
            subtract_by_blas(frontal, side, pivots, columns);
        else
            subtract_by_tiles(frontal, side, pivots, columns);
}

/* Takes the `done` earlier pivots of its group out of a column, and scales it. */
INLINED void finish_column(const Frontal *frontal, int side, int first, int done, double scale)
{
    size_t stride = frontal->stride;
    double *group = frontal->sides[side] + first * stride, *growth = frontal->growth, row[GROUP] = {0};
    for (int k = 0; k < done; k++)
        row[k] = frontal->sides[1 - side][(first + k) * stride + first + done];
    for (int i = first, size = frontal->size; i < size; i += GROUP) {
        Packet entries = *(Packet *)(group + done * stride + i);
#pragma GCC unroll 3
        for (int k = 0; k < done; k++)
            entries -= row[k] * *(Packet *)(group + k * stride + i);
        entries *= scale;
        *(Packet *)(group + done * stride + i) = entries;
        *(Packet *)(growth + i) += entries * entries;
    }
}

/* False for NaN too. */
INLINED bool growth_is_safe(const Frontal *frontal, int row)
{
    return frontal->growth[row] <= LARGEST_GROWTH * frontal->weights[row];
}

VECTORISED static bool eliminate_group(const Frontal *frontal, Range pivots)
{
    size_t stride = frontal->stride;
#pragma GCC unroll 4
    for (int done = 0; done < GROUP; done++) {
        int j = pivots.first + done;
        if (j == pivots.end)
            break;
        double pivot = frontal->sides[0][j * stride + j];
        for (int k = pivots.first; k < j; k++)
            pivot -= frontal->sides[0][k * stride + j] * frontal->sides[1][k * stride + j];
        if (!(pivot > SMALLEST_PIVOT * frontal->weights[j] && growth_is_safe(frontal, j)))
            return false;
        double scale = 1 / sqrt(pivot);
        for (int side = 0; side < frontal->side_count; side++) {
            finish_column(frontal, side, pivots.first, done, scale);
            frontal->sides[side][j * stride + j] = scale;
        }
    }
    return true;
}

/* Halving leaves nearly all the work to matrix products. */
static bool eliminate_columns(const Frontal *frontal, Range pivots)
{
    int groups = (pivots.end - pivots.first + GROUP - 1) / GROUP;
    if (groups <= 1)
        return eliminate_group(frontal, pivots);
    Range early = {pivots.first, pivots.first + groups / 2 * GROUP}, late = {early.end, pivots.end};
    if (!eliminate_columns(frontal, early))
        return false;
    subtract_pivots(frontal, early, late);
    return eliminate_columns(frontal, late);
}

bool frontal_eliminate(const Frontal *frontal, int pivot_count)
{
    if (pivot_count == 0)
        return true;
    Range pivots = {0, pivot_count}, border = {pivot_count, frontal->size};
    bool safe = eliminate_columns(frontal, pivots);
    for (int row = border.first; row < border.end; row++)
        safe &= growth_is_safe(frontal, row);
    if (safe)
        subtract_pivots(frontal, pivots, border);
    return safe;
}

/* Returns the end of what it wrote. */
static double *pack_columns(const Frontal *frontal, Range columns, double *packed)
{
    for (int side = 0; side < frontal->side_count; side++)
        for (int j = columns.first; j < columns.end; packed += frontal->size - j, j++)
            memcpy(packed, frontal->sides[side] + j * frontal->stride + j,
                   (size_t)(frontal->size - j) * sizeof(double));
    return packed;
}

void frontal_pack_factors(const Frontal *frontal, int pivot_count, double *factors)
{
    pack_columns(frontal, (Range){0, pivot_count}, factors);
}

void frontal_pack_update(const Frontal *frontal, int pivot_count, double *update)
{
    double *weights = pack_columns(frontal, (Range){pivot_count, frontal->size}, update);
    memcpy(weights, frontal->weights + pivot_count, (size_t)(frontal->size - pivot_count) * sizeof(double));
}
