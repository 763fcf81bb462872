#include "assembly/sparse.h"
#include "assembly/cell_stream.h"
#include "base/machine.h"

enum { THREADED_ENTRIES = 1 << 16 };

/* DOF d lies in the cells cells[start[d] .. start[d + 1]). */
typedef struct {
    size_t *start;
    int *cells;
} Incidence;

static Incidence find_incidence(Arena *arena, const CellMatrices *cells)
{
    size_t total = cells->dof_start[cells->cell_count];
    Incidence incidence = {NEW(arena, cells->dof_count + 1, size_t), NEW(arena, total, int)};
    for (size_t i = 0; i < total; i++)
        incidence.start[cells->dofs[i]]++;
    for (int dof = 0; dof < cells->dof_count; dof++)
        incidence.start[dof + 1] += incidence.start[dof];
    for (int cell = 0; cell < cells->cell_count; cell++)
        for (size_t i = cells->dof_start[cell]; i < cells->dof_start[cell + 1]; i++)
            incidence.cells[--incidence.start[cells->dofs[i]]] = cell;
    return incidence;
}

/* Appends each column, in order, to the rows that share a cell with it. `ends` says where each row goes on;
 * without `columns` it only counts. */
static void spread_columns(const CellMatrices *cells, Incidence incidence, size_t *ends, int *columns)
{
    SCRATCH(scratch);
    int *next_column = NEW(scratch, cells->dof_count, int);
    for (int column = 0; column < cells->dof_count; column++)
        for (size_t k = incidence.start[column]; k < incidence.start[column + 1]; k++) {
            int cell = incidence.cells[k];
            for (size_t i = cells->dof_start[cell]; i < cells->dof_start[cell + 1]; i++) {
                int row = cells->dofs[i];
                if (next_column[row] > column)
                    continue;
                next_column[row] = column + 1;
                if (columns)
                    columns[ends[row]] = column;
                ends[row]++;
            }
        }
}

static bool find_pattern(Arena *arena, const CellMatrices *cells, SparseMatrix *matrix, Error *error)
{
    SCRATCH(scratch);
    Incidence incidence = find_incidence(scratch, cells);
    size_t *start = matrix->row_start = NEW(arena, matrix->size + 1, size_t);
    spread_columns(cells, incidence, start + 1, NULL);
    for (int row = 0; row < matrix->size; row++)
        start[row + 1] += start[row];
    size_t count = start[matrix->size];
    TRY(memory_require((double)count * (sizeof(int) + sizeof(double)), "the assembled matrix", error));
    matrix->columns = NEW(arena, count, int);
    matrix->values = NEW(arena, count, double);
    spread_columns(cells, incidence, COPY(scratch, start, matrix->size, size_t), matrix->columns);
    return true;
}

/* `places` is scratch, by column. */
static void add_cell(const SparseMatrix *matrix, size_t size, const int *dofs, const double *values,
                     int *places)
{
    for (size_t i = 0; i < size; i++) {
        size_t first = matrix->row_start[dofs[i]], end = matrix->row_start[dofs[i] + 1];
        for (size_t k = first; k < end; k++)
            places[matrix->columns[k]] = (int)(k - first);
        for (size_t j = 0; j < size; j++)
            matrix->values[first + (size_t)places[dofs[j]]] += values[i * size + j];
    }
}

bool sparse_assemble(Arena *arena, const CellMatrices *cells, SparseMatrix *matrix, Error *error)
{
    SCRATCH(scratch);
    *matrix = (SparseMatrix){.size = cells->dof_count, .symmetric = cells->symmetric};
    TRY(find_pattern(arena, cells, matrix, error));
    int *places = NEW(scratch, matrix->size, int);
    CellStream stream = {scratch, cells, .end_cell = cells->cell_count};
    for (int cell = 0; cell < cells->cell_count; cell++) {
        const double *values = NULL;
        TRY(cell_stream_get(&stream, cell, &values, error));
        add_cell(matrix, (size_t)cell_dof_count(cells, cell), cells->dofs + cells->dof_start[cell], values,
                 places);
    }
    return true;
}

void sparse_multiply(const SparseMatrix *matrix, const double *x, double *y)
{
#pragma omp parallel for if (matrix->row_start[matrix->size] >= THREADED_ENTRIES)
    for (int row = 0; row < matrix->size; row++) {
        double sum = 0;
        for (size_t i = matrix->row_start[row]; i < matrix->row_start[row + 1]; i++)
            sum += matrix->values[i] * x[matrix->columns[i]];
        y[row] = sum;
    }
}
