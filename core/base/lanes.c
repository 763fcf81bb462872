#include "base/lanes.h"
#include <stdbool.h>

#define INLINED static inline __attribute__((always_inline))

enum { TILE_ROWS = 6 };

typedef struct {
    int inner;
    const Strided *given; /* to copy what the caller has just written would stall */
    Rows in;
    LanesMode mode;
    double *out;
    size_t out_step;
    int lines; /* with `in` and `out` moved on by these jumps from one to the next */
    size_t in_jump, out_jump;
    Strided matrix; /* from the first row of the tile on */
} Product;

#define FOR_TILE                                                                                             \
    _Pragma("GCC unroll 6") for (int row = 0; row < rows; row++)                                             \
        _Pragma("GCC unroll 2") for (int i = 0; i < vectors; i++)

/* Defines a function for up to six rows and two vectors of a product, whose sums stay in registers. It is a
 * macro because compilers keep a vector in registers only if its type is no wider than they are. */
#define DEFINE_TILE(name, Vector)                                                                            \
    INLINED void name(int rows, int vectors, Product product, int lane)                                      \
    {                                                                                                        \
        __typeof__(Vector) sums[TILE_ROWS][2] = {0};                                                         \
        const double *column = product.matrix.at, *in = product.in.at + lane;                                \
        for (int k = 0; k < product.inner; k++, column += product.matrix.column_step, in += product.in.step) \
            FOR_TILE sums[row][i] += column[row * product.matrix.row_step] * ((const Vector *)in)[i];        \
        if (product.mode == LANES_ADD)                                                                       \
            FOR_TILE sums[row][i] += ((Vector *)(product.out + row * product.out_step + lane))[i];           \
        FOR_TILE((Vector *)(product.out + row * product.out_step + lane))[i] = sums[row][i];                 \
    }

typedef double AllLanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));
DEFINE_TILE(narrow_tile, HalfLanes)
DEFINE_TILE(wide_tile, AllLanes)

INLINED void product_rows(bool wide, int rows, int width, Product product)
{
    for (int line = 0; line < product.lines;
         line++, product.in.at += product.in_jump, product.out += product.out_jump) {
        int lane = 0;
        for (; !wide && lane < width; lane += LANES)
            narrow_tile(rows, 2, product, lane);
        for (; wide && lane + LANES < width; lane += 2 * LANES)
            wide_tile(rows, 2, product, lane);
        if (wide && lane < width)
            wide_tile(rows, 1, product, lane);
    }
}

INLINED void product_all(bool wide, int rows, int width, Product product)
{
    product.matrix = (Strided){product.given->at, product.given->row_step, product.given->column_step};
    while (rows > 0) { /* a tile of few rows is slow, so the last two share them */
        int done = rows <= TILE_ROWS ? rows : rows < 2 * TILE_ROWS ? rows / 2 : TILE_ROWS;
        if (done == 6)
            product_rows(wide, 6, width, product);
        else if (done == 5)
            product_rows(wide, 5, width, product);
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
        rows, width, &(Product){inner, &matrix, in, mode, out, in.step, .lines = 1});
}

void lanes_product_along(int lines, int rows, int inner, int width, Strided matrix, const double *in,
                         LanesMode mode, double *out)
{
    size_t step = (size_t)width;
    (HAS_WIDE_REGISTERS ? wide_product : narrow_product)(
        rows, width,
        &(Product){
            inner, &matrix, {in, step}, mode, out, step, lines, inner * step, .out_jump = rows * step});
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

enum { HALF = LANES / 2 };

#define FOR_SMALL(index, count) _Pragma("GCC unroll 3") for (int(index) = 0; (index) < (count); (index)++)

INLINED const HalfLanes *half_at(const Rows *rows, size_t row, size_t lane)
{
    return (const HalfLanes *)(rows->at + row * rows->step + lane);
}

/* With `steady` the matrix is the same in all rows, and stays in registers. */
INLINED void small_product_of_half(int outs, int ins, bool steady, const SmallProduct *restrict product,
                                   size_t lane)
{
    HalfLanes matrix[SMALL_MATRIX][SMALL_MATRIX], in[SMALL_MATRIX], sums[SMALL_MATRIX];
    size_t width = (size_t)product->width, size = product->rows * width;
    FOR_SMALL(i, outs) FOR_SMALL(k, ins) matrix[i][k] = *half_at(&product->matrix[i][k], 0, lane);
    for (size_t row = 0, at = lane; at < size; row++, at += width) {
        FOR_SMALL(k, ins) in[k] = *(const HalfLanes *)(product->in[k] + at);
        if (!steady)
            FOR_SMALL(i, outs) FOR_SMALL(k, ins) matrix[i][k] = *half_at(&product->matrix[i][k], row, lane);
        FOR_SMALL(i, outs) sums[i] = matrix[i][0] * in[0];
        FOR_SMALL(i, outs) FOR_SMALL(k, ins - 1) sums[i] += matrix[i][k + 1] * in[k + 1];
        if (product->scale.at)
            FOR_SMALL(i, outs) sums[i] *= *half_at(&product->scale, row, lane);
        if (product->mode == LANES_ADD)
            FOR_SMALL(i, outs) sums[i] += *(HalfLanes *)(product->out + i * size + at);
        FOR_SMALL(i, outs) * (HalfLanes *)(product->out + i * size + at) = sums[i];
    }
}

INLINED void small_product_of_size(int outs, int ins, const SmallProduct *product)
{
    size_t steps = 0, width = (size_t)product->width;
    FOR_SMALL(i, outs) FOR_SMALL(k, ins) steps |= product->matrix[i][k].step;
    for (size_t lane = 0; steps && lane < width; lane += HALF)
        small_product_of_half(outs, ins, false, product, lane);
    for (size_t lane = 0; !steps && lane < width; lane += HALF)
        small_product_of_half(outs, ins, true, product, lane);
}

INLINED void small_product_with_outs(int outs, const SmallProduct *product)
{
    if (product->in_count == 3)
        small_product_of_size(outs, 3, product);
    else if (product->in_count == 2)
        small_product_of_size(outs, 2, product);
    else
        small_product_of_size(outs, 1, product);
}

VECTORISED static void small_product(const SmallProduct *product)
{
    if (product->out_count == 3)
        small_product_with_outs(3, product);
    else if (product->out_count == 2)
        small_product_with_outs(2, product);
    else
        small_product_with_outs(1, product);
}

void lanes_small_product(const SmallProduct *product)
{
    small_product(product);
}

VECTORISED static void gather(int count, int width, const int *const *indices, const double *vector,
                              double *out)
{
    for (int lane = 0; lane < width; lane += HALF) {
        const int *a = indices[lane], *b = indices[lane + 1], *c = indices[lane + 2], *d = indices[lane + 3];
        for (size_t i = 0; i < (size_t)count; i++)
            *(HalfLanes *)(out + i * width + lane) =
                (HalfLanes){vector[a[i]], vector[b[i]], vector[c[i]], vector[d[i]]};
    }
}

void lanes_gather(int count, int width, const int *const *indices, const double *vector, double *out)
{
    gather(count, width, indices, vector, out);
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
