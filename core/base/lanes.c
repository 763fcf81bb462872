#include "base/lanes.h"
#include <stdbool.h>
#include <string.h>

/* Half the lanes: one AVX2 register. */
typedef double Half __attribute__((vector_size(LANES / 2 * sizeof(double)), aligned(sizeof(double))));

/* Up to six rows of one group of lanes, whose sums stay in twelve registers. */
static inline __attribute__((always_inline)) void
product_tile(int rows, int inner, size_t width, const double *table, const double *in, double *out, bool add)
{
    Half low[6] = {0}, high[6] = {0};
    for (int k = 0; k < inner; k++) {
        const Half *column = (const Half *)(in + k * width);
#pragma GCC unroll 6
        for (int row = 0; row < rows; row++) {
            low[row] += table[(size_t)row * inner + k] * column[0];
            high[row] += table[(size_t)row * inner + k] * column[1];
        }
    }
#pragma GCC unroll 6
    for (int row = 0; row < rows; row++) {
        Half *sums = (Half *)(out + row * width);
        sums[0] = add ? sums[0] + low[row] : low[row];
        sums[1] = add ? sums[1] + high[row] : high[row];
    }
}

VECTORISED static void product(size_t rows, int inner, size_t width, const double *table, const double *in,
                               double *out, bool add)
{
    size_t row = 0;
    for (; row + 6 <= rows; row += 6)
        for (size_t lane = 0; lane < width; lane += LANES)
            product_tile(6, inner, width, table + row * inner, in + lane, out + row * width + lane, add);
    for (; row + 3 <= rows; row += 3)
        for (size_t lane = 0; lane < width; lane += LANES)
            product_tile(3, inner, width, table + row * inner, in + lane, out + row * width + lane, add);
    for (; row < rows; row++)
        for (size_t lane = 0; lane < width; lane += LANES)
            product_tile(1, inner, width, table + row * inner, in + lane, out + row * width + lane, add);
}

void lanes_product(int rows, int inner, int width, const double *table, const double *in, double *out)
{
    product((size_t)rows, inner, (size_t)width, table, in, out, false);
}

void lanes_add_product(int rows, int inner, int width, const double *table, const double *in, double *out)
{
    product((size_t)rows, inner, (size_t)width, table, in, out, true);
}
