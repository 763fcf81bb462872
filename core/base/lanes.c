#include "base/lanes.h"

/* Up to six rows of the product, whose sums for one group of lanes stay in twelve registers. */
static inline __attribute__((always_inline)) void product_rows(int rows, int inner, int width, Strided matrix,
                                                               Rows in, LanesMode mode, double *out)
{
    for (int lane = 0; lane < width; lane += LANES) {
        HalfLanes low[6] = {0}, high[6] = {0};
        for (int k = 0; k < inner; k++) {
            const HalfLanes *group = (const HalfLanes *)(in.at + k * in.step + lane);
#pragma GCC unroll 6
            for (int row = 0; row < rows; row++) {
                double entry = matrix.at[row * matrix.row_step + k * matrix.column_step];
                low[row] += entry * group[0];
                high[row] += entry * group[1];
            }
        }
#pragma GCC unroll 6
        for (int row = 0; row < rows; row++) {
            HalfLanes *sums = (HalfLanes *)(out + row * in.step + lane);
            sums[0] = mode == LANES_ADD ? sums[0] + low[row] : low[row];
            sums[1] = mode == LANES_ADD ? sums[1] + high[row] : high[row];
        }
    }
}

VECTORISED static void product(int rows, int inner, int width, Strided matrix, Rows in, LanesMode mode,
                               double *out)
{
    while (rows > 0) {
        int done = rows >= 6 ? 6 : rows >= 3 ? 3 : 1;
        if (done == 6)
            product_rows(6, inner, width, matrix, in, mode, out);
        else if (done == 3)
            product_rows(3, inner, width, matrix, in, mode, out);
        else
            product_rows(1, inner, width, matrix, in, mode, out);
        rows -= done;
        matrix.at += done * matrix.row_step;
        out += done * in.step;
    }
}

void lanes_product(int rows, int inner, int width, Strided matrix, Rows in, LanesMode mode, double *out)
{
    product(rows, inner, width, matrix, in, mode, out);
}

VECTORISED static void multiply(int rows, int width, double factor, Rows a, Rows b, LanesMode mode,
                                double *out)
{
    for (int row = 0; row < rows; row++, a.at += a.step, b.at += b.step, out += width)
        for (int lane = 0; lane < width; lane += LANES / 2) {
            HalfLanes value = factor * *(const HalfLanes *)(a.at + lane) * *(const HalfLanes *)(b.at + lane);
            *(HalfLanes *)(out + lane) = mode == LANES_ADD ? *(HalfLanes *)(out + lane) + value : value;
        }
}

void lanes_multiply(int rows, int width, double factor, Rows a, Rows b, LanesMode mode, double *out)
{
    multiply(rows, width, factor, a, b, mode, out);
}
