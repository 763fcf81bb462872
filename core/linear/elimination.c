#include "linear/elimination.h"
#include "base/lanes.h"
#include "linear/trapezium.h"
#include "linear/weights.h"
#include <math.h>
#include <string.h>

enum { FEW_DELAYS = 8 }; /* so many, plus half the border, are preferred to large growth */

/* Relative to its weight, a smaller pivot is round-off. With two sides there is a wider margin, since growth
 * is seen on the diagonal alone, which then does not bound the other entries. */
static const double SMALLEST_PIVOT = 1e-14, SMALLEST_UNSYMMETRIC_PIVOT = 1e-10;
/* What a pivot may add to a diagonal entry, relative to its weight. It is at most 1 in a definite matrix. */
static const double SMALL_GROWTH = 30, LARGE_GROWTH = 1e3;

#define INLINED static inline __attribute__((always_inline))

/* The workspace has the limit of growth in each row, and then room for a copy of the pivots' columns. */
size_t elimination_workspace(int size, int candidate_count)
{
    return frontal_storage(size, candidate_count, 1);
}

/* Copies some rows of the pivots' columns, times S. */
VECTORISED static const double *apply_signs(const Elimination *elimination, Range pivots,
                                            const double *source, Range rows)
{
    const Frontal *frontal = &elimination->frontal;
    size_t stride = frontal->stride;
    double *copy = elimination->workspace + stride, *column = copy;
    for (int k = pivots.first; k < pivots.end; k++, source += stride, column += stride) {
        double sign = copysign(1, frontal->sides[0][k * stride + k]);
        for (int i = rows.first; i < rows.end; i += GROUP)
            *(Packet *)(column + i) = sign * *(const Packet *)(source + i);
    }
    return copy;
}

/* Takes the share of some finished pivots out of columns of `target`, which ends as the front does. */
static void subtract_on_side(const Elimination *elimination, int side, Range pivots, const Frontal *target,
                             Range columns, bool fresh)
{
    const Frontal *frontal = &elimination->frontal;
    size_t corner = pivots.first * frontal->stride + (size_t)(frontal->size - target->size);
    const double *right = frontal->sides[1 - side] + corner;
    if (elimination->has_negative_pivot)
        right = apply_signs(elimination, pivots, right, columns);
    trapezium_subtract(&(Trapezium){target->size, pivots.end - pivots.first, frontal->sides[side] + corner,
                                    right, frontal->stride, target->sides[side], target->stride, fresh},
                       columns);
}

static void subtract_from_candidates(const Elimination *elimination, Range pivots, Range columns)
{
    if (pivots.first < pivots.end && columns.first < columns.end)
        for (int side = 0; side < elimination->frontal.side_count; side++)
            subtract_on_side(elimination, side, pivots, &elimination->frontal, columns, false);
}

/* Takes the `done` earlier pivots of its group out of a column, and scales it. On the last side, it returns
 * whether the growth is within the limits. */
INLINED bool finish_column(const Elimination *elimination, int side, int side_count, int first, int done,
                           const double *signs, double scale)
{
    const Frontal *frontal = &elimination->frontal;
    size_t stride = frontal->stride;
    double *group = frontal->sides[side] + first * stride, row[GROUP] = {0};
    const double *limits = elimination->workspace, *lower = frontal->sides[0] + (first + done) * stride;
    for (int k = 0; k < done; k++)
        row[k] = signs[k] * frontal->sides[1 - side][(first + k) * stride + first + done];
    PacketMask beyond = {0};
    for (int i = first & -GROUP, size = frontal->size; i < size; i += GROUP) {
        Packet entries = *(Packet *)(group + done * stride + i), limit = *(const Packet *)(limits + i);
#pragma GCC unroll 3
        for (int k = 0; k < done; k++)
            entries -= row[k] * *(Packet *)(group + k * stride + i);
        entries *= scale;
        *(Packet *)(group + done * stride + i) = entries;
        if (side_count == 1) {
            beyond |= entries * entries > limit;
        } else if (side == 1) {
            Packet growth = entries * *(const Packet *)(lower + i);
            beyond |= (growth > limit) | (-growth > limit);
        }
    }
    return !(beyond[0] | beyond[1] | beyond[2] | beyond[3]);
}

static void scale_column(const Frontal *frontal, int j, double factor)
{
    for (int side = 0; side < frontal->side_count; side++)
        for (int i = j; i < frontal->size; i++)
            frontal->sides[side][j * frontal->stride + i] *= factor;
}

/* True for NaN too. */
INLINED bool is_round_off(double pivot, double weight, int side_count)
{
    return !(fabs(pivot) > (side_count == 1 ? SMALLEST_PIVOT : SMALLEST_UNSYMMETRIC_PIVOT) * weight);
}

INLINED int eliminate_group_on_sides(Elimination *elimination, int side_count, Range columns, int stop)
{
    const Frontal *frontal = &elimination->frontal;
    size_t stride = frontal->stride;
    double signs[GROUP] = {0}, *limits = elimination->workspace;
#pragma GCC unroll 4
    for (int done = 0; done < GROUP; done++) {
        int first = columns.first, j = first + done;
        if (j == columns.end)
            break;
        double pivot = frontal->sides[0][j * stride + j], limit = limits[j];
        for (int k = 0; k < done; k++)
            pivot -= signs[k] * frontal->sides[0][(first + k) * stride + j] *
                     frontal->sides[1][(first + k) * stride + j];
        if (j == stop || is_round_off(pivot, frontal->weights[j], side_count)) {
            subtract_from_candidates(elimination, (Range){first, j}, (Range){j, columns.end});
            return j;
        }
        signs[done] = copysign(1, pivot);
        double scale = signs[done] / sqrt(fabs(pivot));
        limits[j] = INFINITY;
        if (side_count == 2)
            finish_column(elimination, 0, side_count, first, done, signs, scale);
        if (!finish_column(elimination, side_count - 1, side_count, first, done, signs, scale)) {
            limits[j] = limit;
            scale_column(frontal, j, 1 / scale);
            subtract_from_candidates(elimination, (Range){first, j}, (Range){j + 1, columns.end});
            return j;
        }
        for (int side = 0; side < side_count; side++)
            frontal->sides[side][j * stride + j] = scale;
        elimination->has_negative_pivot |= pivot < 0;
    }
    return columns.end;
}

VECTORISED static int eliminate_group(Elimination *elimination, Range columns, int stop)
{
    return elimination->frontal.side_count == 1 ? eliminate_group_on_sides(elimination, 1, columns, stop)
                                                : eliminate_group_on_sides(elimination, 2, columns, stop);
}

/* Takes the columns as pivots in their order, up to `stop` or one that is not safe, and returns where it
 * ended. The rest of them are left up to date. Halving leaves nearly all the work to matrix products. */
static int eliminate_columns(Elimination *elimination, Range columns, int stop)
{
    int groups = (columns.end - columns.first + GROUP - 1) / GROUP;
    if (groups <= 1)
        return eliminate_group(elimination, columns, stop);
    Range early = {columns.first, columns.first + groups / 2 * GROUP}, late = {early.end, columns.end};
    int reached = eliminate_columns(elimination, early, stop);
    subtract_from_candidates(elimination, (Range){early.first, reached}, late);
    return reached < early.end ? reached : eliminate_columns(elimination, late, stop);
}

/* What stands in the rows of finished pivots and of the padding means nothing, and has no limit. */
VECTORISED static void set_limits(const Elimination *elimination, double growth)
{
    const double *weights = elimination->frontal.weights;
    double *limits = elimination->workspace;
    int first = elimination->pivot_count, size = elimination->frontal.size;
    for (int i = first & -GROUP; i < size; i += GROUP)
        *(Packet *)(limits + i) = growth * *(const Packet *)(weights + i);
    for (int i = first & -GROUP; i < first; i++)
        limits[i] = INFINITY;
    for (int i = size; i % GROUP; i++)
        limits[i] = INFINITY;
}

static void exchange(Elimination *elimination, int early, int late)
{
    if (early == late)
        return;
    frontal_exchange(&elimination->frontal, early, late);
    int name = elimination->candidates[early];
    elimination->candidates[early] = elimination->candidates[late];
    elimination->candidates[late] = name;
    double limit = elimination->workspace[early];
    elimination->workspace[early] = elimination->workspace[late];
    elimination->workspace[late] = limit;
    elimination->exchanged = true;
}

/* Whether better weights might let the next candidate pass. */
static bool doubts_weights(const Elimination *elimination)
{
    const Frontal *frontal = &elimination->frontal;
    int j = elimination->pivot_count;
    return frontal->weights[j] == 0 || !is_round_off(frontal->sides[0][j * frontal->stride + j],
                                                     frontal->weights[j], frontal->side_count);
}

/* Tries each candidate once. Returns whether to do so again: some are left, and others were taken. */
static bool try_candidates(Elimination *elimination, double growth)
{
    int start = elimination->pivot_count, end = elimination->candidate_count,
        last = end - elimination->spared_count, stop = last;
    bool weighed = false;
    set_limits(elimination, growth);
    while (elimination->pivot_count < stop) {
        int next = elimination->pivot_count =
            eliminate_columns(elimination, (Range){elimination->pivot_count, end}, stop);
        if (next < stop && !weighed && doubts_weights(elimination)) {
            raise_weights(&elimination->frontal, (Range){next, end});
            set_limits(elimination, growth);
            weighed = true;
        } else if (next < stop) {
            exchange(elimination, next, --stop);
        }
    }
    return start < stop && stop < last;
}

void eliminate(Elimination *elimination)
{
    while (try_candidates(elimination, SMALL_GROWTH))
        ;
    int few = FEW_DELAYS + (elimination->frontal.size - elimination->candidate_count) / 2 +
              2 * elimination->spared_count;
    while (elimination->candidate_count - elimination->pivot_count > few &&
           try_candidates(elimination, LARGE_GROWTH))
        ;
}

void elimination_start_update(const Elimination *elimination, const Frontal *update)
{
    const Frontal *frontal = &elimination->frontal;
    int pivot_count = elimination->pivot_count, delayed = elimination->candidate_count - pivot_count;
    size_t bytes = (size_t)update->size * sizeof(double);
    for (int side = 0; side < frontal->side_count; side++) {
        for (int j = 0; j < delayed; j++)
            memcpy(update->sides[side] + j * update->stride,
                   frontal->sides[side] + (pivot_count + j) * frontal->stride + pivot_count, bytes);
        subtract_on_side(elimination, side, (Range){0, pivot_count}, update, (Range){delayed, update->size},
                         true);
    }
    memcpy(update->weights, frontal->weights + pivot_count, bytes);
}
