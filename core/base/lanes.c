#include "base/lanes.h"
#include <stdbool.h>

#define INLINED static inline __attribute__((always_inline))

enum { TILE_ROWS = 6 };

typedef struct {
    int inner;
    Strided matrix;
    Rows in;
    LanesMode mode;
    double *out;
    size_t out_step;
    double factor;
    int first_lane, skew; /* row i starts at the lane first_lane + skew * i */
} Product;

/* Defines a function for up to six rows and two vectors of a product, whose sums stay in registers. It is a
 * macro because compilers keep a vector in registers only if its type is no wider than they are. */
#define DEFINE_TILE(name, Vector)                                                                            \
    INLINED void name(int rows, int vectors, Product product, int lane)                                      \
    {                                                                                                        \
        __typeof__(Vector) sums[TILE_ROWS][2] = {0};                                                         \
        const double *column = product.matrix.at, *in = product.in.at + lane;                                \
        for (int k = 0; k < product.inner; k++, column += product.matrix.column_step, in += product.in.step) \
            _Pragma("GCC unroll 6") for (int row = 0; row < rows; row++)                                     \
                _Pragma("GCC unroll 2") for (int i = 0; i < vectors; i++) sums[row][i] +=                    \
                column[row * product.matrix.row_step] * ((const Vector *)in)[i];                             \
        _Pragma("GCC unroll 6") for (int row = 0; row < rows; row++)                                         \
            _Pragma("GCC unroll 2") for (int i = 0; i < vectors; i++)                                        \
        {                                                                                                    \
            __typeof__(Vector) *out = (Vector *)(product.out + row * product.out_step + lane) + i;           \
            *out = product.mode == LANES_ADD ? *out + product.factor * sums[row][i]                          \
                                             : product.factor * sums[row][i];                                \
        }                                                                                                    \
    }

typedef double AllLanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));
DEFINE_TILE(narrow_tile, HalfLanes)
DEFINE_TILE(wide_tile, AllLanes)

INLINED void product_rows(bool wide, int rows, int width, Product product)
{
    int lane = product.first_lane > 0 ? product.first_lane & -LANES : 0;
    for (; !wide && lane < width; lane += LANES)
        narrow_tile(rows, 2, product, lane);
    for (; wide && lane + LANES < width; lane += 2 * LANES)
        wide_tile(rows, 2, product, lane);
    if (wide && lane < width)
        wide_tile(rows, 1, product, lane);
}

INLINED void product_all(bool wide, int rows, int width, Product product)
{
    while (rows > 0) {
        int done = rows >= 6 ? 6 : rows == 4 ? 4 : rows >= 3 ? 3 : rows;
        if (done == 6)
            product_rows(wide, 6, width, product);
        else if (done == 4)
            product_rows(wide, 4, width, product);
        else if (done == 3)
            product_rows(wide, 3, width, product);
        else if (done == 2)
            product_rows(wide, 2, width, product);
        else
            product_rows(wide, 1, width, product);
        rows -= done;
        product.matrix.at += done * product.matrix.row_step;
        product.out += done * product.out_step;
        product.first_lane += done * product.skew;
    }
}

VECTORISED static void narrow_product(int rows, int width, const Product *product)
{
    product_all(false, rows, width, *product);
}

#ifdef __x86_64__
#define WIDE __attribute__((target("avx512f")))
#define HAS_WIDE_REGISTERS __builtin_cpu_supports("avx512f")
#else
#define WIDE
#define HAS_WIDE_REGISTERS false
#endif

WIDE static void wide_product(int rows, int width, const Product *product)
{
    product_all(true, rows, width, *product);
}

void lanes_product(int rows, int inner, int width, Strided matrix, Rows in, LanesMode mode, double *out)
{
    (HAS_WIDE_REGISTERS ? wide_product : narrow_product)(
        rows, width, &(Product){inner, matrix, in, mode, out, in.step, .factor = 1});
}

void lanes_minus_trapezium(int rows, int inner, int width, int first_lane, Strided matrix, Rows in,
                           LanesMode mode, double *out, size_t out_step)
{
    (HAS_WIDE_REGISTERS ? wide_product : narrow_product)(
        rows, width, &(Product){inner, matrix, in, mode, out, out_step, -1, first_lane, 1});
}

VECTORISED static void multiply(int rows, int width, double factor, Rows a, Rows b, LanesMode mode,
                                double *out)
{
    for (int row = 0; row < rows; row++, a.at += a.step, b.at += b.step, out += width)
#pragma omp simd
        for (int lane = 0; lane < (width & -LANES); lane++)
            out[lane] = factor * a.at[lane] * b.at[lane] + (mode == LANES_ADD ? out[lane] : 0);
}

void lanes_multiply(int rows, int width, double factor, Rows a, Rows b, LanesMode mode, double *out)
{
    multiply(rows, width, factor, a, b, mode, out);
}

VECTORISED static void add_scaled(int width, const double *a, double factor, const double *b, double *out)
{
#pragma omp simd
    for (int lane = 0; lane < (width & -LANES); lane++)
        out[lane] = a[lane] + factor * b[lane];
}

void lanes_add_scaled(int width, const double *a, double factor, const double *b, double *out)
{
    add_scaled(width, a, factor, b, out);
}
