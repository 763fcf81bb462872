#include "matrix.h"
#include <math.h>
#include <stdlib.h>

/* A constant that moves an unknown by less than this part of its largest entry does so by round-off. */
static const double ROUND_OFF = 1e-10;

static bool on_all_ranks(const Matrix *matrix, bool holds)
{
    int all = holds;
    if (matrix->ranks != MPI_COMM_SELF)
        MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_MIN, matrix->ranks);
    return all && holds;
}

/* Sets the components and the scales of all columns. Scales of 0 are left where no constant moves one. */
static void follow_constant(const fem_rows *rows, int constant, Matrix *matrix)
{
    const double *values = rows->near_null[constant];
    double largest = 0;
    for (int i = 0; i < rows->count + rows->halo_count; i++)
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    if (rows->distributed)
        MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, matrix->ranks);
    for (int i = 0; i < rows->count + rows->halo_count; i++)
        if (fabs(values[i]) > ROUND_OFF * largest && fabs(values[i]) > fabs(matrix->scales[i]))
            matrix->scales[i] = values[i], matrix->components[i] = constant;
}

static void find_components(const fem_rows *rows, Matrix *matrix)
{
    int constants = rows->constant_count;
    for (int constant = 0; constant < constants; constant++)
        follow_constant(rows, constant, matrix);
    bool all_moved = true, all_ones = true, in_turn = constants > 1 && rows->count % constants == 0;
    for (int i = 0; i < rows->count + rows->halo_count; i++) {
        if (matrix->scales[i] == 0)
            all_moved = false, matrix->scales[i] = 1, matrix->components[i] = constants;
        all_ones &= fabs(matrix->scales[i] - 1) < ROUND_OFF;
        in_turn = in_turn && (i >= rows->count || matrix->components[i] == i % constants);
    }
    matrix->component_count = constants + !on_all_ranks(matrix, all_moved);
    matrix->nodal = on_all_ranks(matrix, in_turn);
    if (on_all_ranks(matrix, all_ones)) {
        free(matrix->scales);
        matrix->scales = NULL;
    }
}

/* Room for one row. */
typedef struct {
    HYPRE_BigInt *columns;
    double *values;
} Row;

/* A fixed unknown gets a 1 on the diagonal. hypre leaves such a row out of the coarser levels. */
static void copy_row(const fem_rows *rows, int index, Row row, const Matrix *matrix)
{
    HYPRE_Int count = 0;
    HYPRE_BigInt number = matrix->first + index;
    for (size_t i = rows->start[index]; i < rows->start[index + 1]; i++, count++) {
        int column = rows->columns[i];
        row.columns[count] =
            column < rows->count ? matrix->first + column : (HYPRE_BigInt)rows->halo[column - rows->count];
        row.values[count] =
            rows->values[i] * (matrix->scales ? matrix->scales[index] * matrix->scales[column] : 1);
    }
    if (count == 0)
        row.columns[0] = number, row.values[count++] = 1;
    HYPRE_IJMatrixSetValues(matrix->entries, 1, &count, &number, row.columns, row.values);
}

/* `sizes` is room for two numbers a row. */
static void copy_entries(const fem_rows *rows, HYPRE_Int *sizes, Row row, Matrix *matrix)
{
    HYPRE_Int *own = sizes, *foreign = sizes + rows->count;
    for (int index = 0; index < rows->count; index++) {
        for (size_t i = rows->start[index]; i < rows->start[index + 1]; i++)
            foreign[index] += rows->columns[i] >= rows->count;
        HYPRE_Int all = (HYPRE_Int)(rows->start[index + 1] - rows->start[index]);
        own[index] = all ? all - foreign[index] : 1;
    }
    HYPRE_BigInt last = matrix->first + rows->count - 1;
    HYPRE_IJMatrixCreate(matrix->ranks, matrix->first, last, matrix->first, last, &matrix->entries);
    HYPRE_IJMatrixSetObjectType(matrix->entries, HYPRE_PARCSR);
    HYPRE_IJMatrixSetDiagOffdSizes(matrix->entries, own, foreign);
    HYPRE_IJMatrixInitialize(matrix->entries);
    for (int index = 0; index < rows->count; index++)
        copy_row(rows, index, row, matrix);
    HYPRE_IJMatrixAssemble(matrix->entries);
}

bool matrix_create(const fem_rows *rows, Matrix *matrix)
{
    size_t longest = 1, columns = (size_t)rows->count + (size_t)rows->halo_count + 1;
    for (int index = 0; index < rows->count; index++)
        if (rows->start[index + 1] - rows->start[index] > longest)
            longest = rows->start[index + 1] - rows->start[index];
    *matrix =
        (Matrix){rows->distributed ? MPI_COMM_WORLD : MPI_COMM_SELF, (HYPRE_BigInt)rows->first, rows->count,
                 .scales = calloc(columns, sizeof(double)), .components = calloc(columns, sizeof(HYPRE_Int))};
    HYPRE_Int *sizes = calloc(2 * columns, sizeof *sizes);
    Row row = {calloc(longest, sizeof *row.columns), calloc(longest, sizeof *row.values)};
    bool fits =
        on_all_ranks(matrix, matrix->scales && matrix->components && sizes && row.columns && row.values);
    if (fits) {
        find_components(rows, matrix);
        copy_entries(rows, sizes, row, matrix);
    }
    free(sizes);
    free(row.columns);
    free(row.values);
    return fits;
}

void matrix_destroy(Matrix *matrix)
{
    if (matrix->entries)
        HYPRE_IJMatrixDestroy(matrix->entries);
    free(matrix->scales);
    free(matrix->components);
}

HYPRE_ParCSRMatrix matrix_object(const Matrix *matrix)
{
    void *object = NULL;
    HYPRE_IJMatrixGetObject(matrix->entries, &object);
    return object;
}

HYPRE_IJVector vector_create(const Matrix *matrix)
{
    HYPRE_IJVector vector = NULL;
    HYPRE_IJVectorCreate(matrix->ranks, matrix->first, matrix->first + matrix->count - 1, &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    HYPRE_IJVectorAssemble(vector);
    return vector;
}

HYPRE_ParVector vector_object(HYPRE_IJVector vector)
{
    void *object = NULL;
    HYPRE_IJVectorGetObject(vector, &object);
    return object;
}
