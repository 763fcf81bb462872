#include "base/dense.h"
#include "base/lanes.h"
#include "base/random.h"
#include "support/checks.h"

static double *random_matrix(Arena *arena, Random *random, int rows, int columns)
{
    double *matrix = NEW(arena, rows * columns, double);
    for (int i = 0; i < rows * columns; i++)
        matrix[i] = random_between(random, -1, 1);
    return matrix;
}

static void assert_identity(int size, const double *matrix, double tolerance)
{
    for (int i = 0; i < size * size; i++)
        ASSERT_NEAR(matrix[i], i % (size + 1) == 0, tolerance);
}

Test(dense, all_products_agree_with_the_plain_sum)
{
    Random random = {1};
    for (int rows = 0; rows <= 17; rows++) {
        SCRATCH(arena);
        int inner = rows % 5 * 2, width = LANES * (1 + rows % 3), size = rows * width;
        double *a = random_matrix(arena, &random, rows, inner),
               *b = random_matrix(arena, &random, inner, width);
        double *turned = NEW(arena, inner * width, double), *out = random_matrix(arena, &random, 3, size);
        dense_transpose(inner, width, b, turned);
        dense_product(rows, inner, width, a, b, out);
        dense_product_transposed(rows, inner, width, a, turned, out + size);
        for (LanesMode mode = LANES_SET; mode <= LANES_ADD; mode++)
            lanes_product(rows, inner, width, (Strided){a, (size_t)inner, 1}, (Rows){b, (size_t)width}, mode,
                          out + 2 * size);
        for (int i = 0; i < size; i++) {
            double sum = 0;
            for (int k = 0; k < inner; k++)
                sum += a[i / width * inner + k] * b[k * width + i % width];
            ASSERT_NEAR(out[i], sum, 1e-14);
            ASSERT_NEAR(out[size + i], sum, 1e-14);
            ASSERT_NEAR(out[2 * size + i], 2 * sum, 1e-14);
        }
    }
}

Test(lanes, multiply_rows_by_a_repeated_one)
{
    SCRATCH(arena);
    Random random = {4};
    double *a = random_matrix(arena, &random, 3, LANES), *b = random_matrix(arena, &random, 1, LANES);
    double *out = random_matrix(arena, &random, 3, LANES);
    lanes_multiply(3, LANES, 2, (Rows){a, LANES}, (Rows){b, 0}, LANES_SET, out);
    lanes_multiply(3, LANES, 3, (Rows){b, 0}, (Rows){a, LANES}, LANES_ADD, out);
    for (int i = 0; i < 3 * LANES; i++)
        ASSERT_NEAR(out[i], 5 * a[i] * b[i % LANES], 2e-15);
}

Test(dense, the_largest_magnitude_does_not_hide_a_nan)
{
    ASSERT_NEAR(dense_max_norm(3, (double[]){1, -4, 2}), 4, 0);
    cr_assert(isnan(dense_max_norm(3, (double[]){1, NAN, 2})));
}

Test(dense, inverts_and_tells_the_condition)
{
    SCRATCH(arena);
    double *a = random_matrix(arena, &(Random){2}, 9, 9), *inverse = COPY(arena, a, 81, double), product[81];
    dense_invert(9, inverse);
    dense_product(9, 9, 9, a, inverse, product);
    assert_identity(9, product, 1e-12);
    ASSERT_NEAR(dense_invert(2, (double[]){1, 2, 3, 4}), 21, 1e-13);
    cr_assert(isinf(dense_invert(2, (double[]){1, 2, 2, 4})));
    cr_assert(isinf(dense_invert(2, (double[]){1, NAN, 2, 4})));
}

Test(dense, splits_a_space_into_the_rows_and_their_null_space)
{
    SCRATCH(arena);
    Random random = {3};
    for (int rows = 0; rows <= 8; rows++) {
        int rank = rows < 3 ? rows : 3;
        double a[8 * 5], basis[5 * 5], product[8 * 5];
        dense_product(rows, rank, 5, random_matrix(arena, &random, rows, rank),
                      random_matrix(arena, &random, rank, 5), a);
        cr_assert_eq(dense_row_space(rows, 5, a, 1e-10, basis), rank);
        dense_product_transposed(5, 5, 5, basis, basis, product);
        assert_identity(5, product, 1e-14);
        dense_product_transposed(rows, 5, 5 - rank, a, basis + 5 * rank, product);
        ASSERT_NEAR(dense_max_norm((size_t)rows * (5 - rank), product), 0, 1e-14);
    }
}

Test(dense, finds_the_modes_of_a_string)
{
    enum { N = 6 };
    double a[N][N], values[N];
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            a[i][j] = i == j ? 2 : -(i == j + 1 || j == i + 1);
    dense_eigenvalues(N, a[0], values);
    for (int k = 0; k < N; k++) {
        double angle = M_PI * (k + 1) / (N + 1);
        ASSERT_NEAR(values[k], 2 - 2 * cos(angle), 1e-14);
        ASSERT_NEAR(a[k][1] / a[k][0], 2 * cos(angle), 1e-13);
    }
}

/* The first outputs of SplitMix64's reference implementation. */
Test(random, is_splitmix64)
{
    Random random = {0};
    cr_assert_eq(random_bits(&random), 0xe220a8397b1dcdafU);
    cr_assert_eq(random_bits(&random), 0x6e789e6aa1b965f4U);
}
