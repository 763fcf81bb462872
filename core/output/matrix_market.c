#include "output/matrix_market.h"
#include "output/format.h"

static Digits all_digits(double value)
{
    return format_rounded(value, 'g', 17);
}

static size_t stored_end(const SparseMatrix *matrix, int row)
{
    size_t end = matrix->row_start[row + 1];
    while (matrix->symmetric && end > matrix->row_start[row] && matrix->columns[end - 1] > row)
        end--;
    return end;
}

void matrix_market_write(FILE *stream, const SparseMatrix *matrix)
{
    size_t count = 0;
    for (int row = 0; row < matrix->size; row++)
        count += stored_end(matrix, row) - matrix->row_start[row];
    fprintf(stream, "%%%%MatrixMarket matrix coordinate real %s\n%d %d %zu\n",
            matrix->symmetric ? "symmetric" : "general", matrix->size, matrix->size, count);
    for (int row = 0; row < matrix->size; row++)
        for (size_t at = matrix->row_start[row], end = stored_end(matrix, row); at < end; at++)
            fprintf(stream, "%d %d %s\n", row + 1, matrix->columns[at] + 1,
                    all_digits(matrix->values[at]).text);
}

void matrix_market_write_vector(FILE *stream, int size, const double *values)
{
    fprintf(stream, "%%%%MatrixMarket matrix array real general\n%d 1\n", size);
    for (int row = 0; row < size; row++)
        fprintf(stream, "%s\n", all_digits(values[row]).text);
}
