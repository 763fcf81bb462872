/* Threads sum the cell matrices of one patch of cells each, which fits into the cache. Then they join the
 * parts of each row. The patches do not depend on the number of threads, and so neither do the sums. */
#include "assembly/sparse.h"
#include "assembly/cell_stream.h"
#include "base/machine.h"
#include "base/threads.h"
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { THREADED_ENTRIES = 1 << 16, SHORT_ROW = 32, ROWS_OF_A_TASK = 1 << 13 };
/* A patch has so many entries in its cell matrices, but no fewer cells than fill the lanes. */
enum { PATCH_ENTRIES = 1 << 16, FEWEST_CELLS = 8 };

/* What one patch adds to a row. */
typedef struct RowPart {
    int row, count;
    int *columns; /* ascending */
    double *values;
    struct RowPart *next;
} RowPart;

typedef struct {
    int first, end; /* its cells */
    int row_count;
    RowPart *rows;
} Patch;

/* Room for one thread. All but `places` is by the DOFs of a patch, or by their mentions in its cells. */
typedef struct {
    _Alignas(64) Arena *arena;
    int *places; /* by DOF, from 1; all 0 between tasks */
    double *matrices, *sums, *diagonal;
    int *dofs, *local_dofs, *mention_ends, *last_row, *row_columns;
    struct Mention {
        const double *row; /* of the cell's matrix */
        int first, size;   /* the cell's mentions */
    } * mentions;          /* those of a DOF come together */
} Room;

typedef struct {
    const CellMatrices *cells;
    const bool *fixed; /* NULL if all rows and columns are wanted */
    double negligible; /* relative to the diagonal; below 0, even zeros are kept */
    int patch_count;
    Patch *patches;
    size_t most_entries, most_mentions; /* of a patch */
    Room *rooms;
    RowPart **parts; /* by row */
    SparseMatrix *matrix;
} Assembly;

static void divide_cells(Arena *arena, Assembly *assembly)
{
    const CellMatrices *cells = assembly->cells;
    for (int first = 0, end = 0; first < cells->cell_count; first = end) {
        size_t entries = 0;
        for (; end < cells->cell_count && (entries < PATCH_ENTRIES || end % FEWEST_CELLS); end++)
            entries += (size_t)cell_dof_count(cells, end) * cell_dof_count(cells, end);
        size_t mentions = cells->dof_start[end] - cells->dof_start[first];
        assembly->most_entries = entries > assembly->most_entries ? entries : assembly->most_entries;
        assembly->most_mentions = mentions > assembly->most_mentions ? mentions : assembly->most_mentions;
        *PUSH(arena, assembly->patches, assembly->patch_count) = (Patch){first, .end = end};
    }
}

static Room *room_of(const Assembly *assembly, int thread)
{
    Room *room = &assembly->rooms[thread];
    if (room->places)
        return room;
    size_t count = assembly->most_mentions + 1;
    room->places = NEW(room->arena, assembly->cells->dof_count, int);
    room->matrices = NEW(room->arena, assembly->most_entries, double);
    room->sums = NEW(room->arena, count, double);
    room->diagonal = NEW(room->arena, count, double);
    room->dofs = NEW(room->arena, count, int);
    room->local_dofs = NEW(room->arena, count, int);
    room->mention_ends = NEW(room->arena, count, int);
    room->last_row = NEW(room->arena, count, int);
    room->row_columns = NEW(room->arena, count, int);
    room->mentions = NEW(room->arena, count, struct Mention);
    return room;
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void sort_columns(int count, int *columns)
{
    if (count > SHORT_ROW) {
        qsort(columns, (size_t)count, sizeof *columns, ascending);
        return;
    }
    for (int i = 1; i < count; i++) {
        int column = columns[i], k = i;
        for (; k > 0 && columns[k - 1] > column; k--)
            columns[k] = columns[k - 1];
        columns[k] = column;
    }
}

/* Numbers the patch's DOFs, and finds where the mentions of each start. Returns their count. */
static int number_patch(const CellMatrices *cells, const Patch *patch, const Room *room)
{
    const int *dofs = cells->dofs + cells->dof_start[patch->first];
    int count = 0, total = (int)(cells->dof_start[patch->end] - cells->dof_start[patch->first]);
    for (int mention = 0; mention < total; mention++) {
        int *place = &room->places[dofs[mention]];
        if (!*place) {
            room->dofs[count] = dofs[mention];
            room->mention_ends[count] = 0, room->last_row[count] = -1, room->diagonal[count] = 0;
            *place = ++count;
        }
        room->mention_ends[room->local_dofs[mention] = *place - 1]++;
    }
    for (int row = count - 1; row >= 0; row--)
        room->mention_ends[row] = total -= room->mention_ends[row];
    return count;
}

static void sort_mentions(const CellMatrices *cells, const Patch *patch, const Room *room)
{
    const double *row = room->matrices;
    for (int cell = patch->first, mention = 0; cell < patch->end; cell++)
        for (int i = 0, first = mention, size = cell_dof_count(cells, cell); i < size; i++, row += size) {
            int local = room->local_dofs[mention++];
            room->diagonal[local] += row[i];
            room->mentions[room->mention_ends[local]++] = (struct Mention){row, first, size};
        }
}

/* Leaves the row in `sums`, and its columns in `row_columns`. Returns their count. */
static int sum_row(const Room *room, int row)
{
    int *restrict last_row = room->last_row, *restrict columns = room->row_columns, count = 0;
    double *restrict sums = room->sums;
    for (int at = row ? room->mention_ends[row - 1] : 0, end = room->mention_ends[row]; at < end; at++) {
        struct Mention mention = room->mentions[at];
        const int *local_dofs = room->local_dofs + mention.first;
#pragma GCC unroll 4
        for (int j = 0; j < mention.size; j++) {
            int column = local_dofs[j];
            sums[column] += mention.row[j];
            if (last_row[column] != row)
                last_row[column] = row, columns[count++] = column;
        }
    }
    return count;
}

static bool is_kept(const Assembly *assembly, const Room *room, int row, int column)
{
    if (assembly->fixed && assembly->fixed[room->dofs[column]])
        return false;
    double own = fabs(room->diagonal[row]), other = fabs(room->diagonal[column]);
    return assembly->negligible < 0 || row == column ||
           !(fabs(room->sums[column]) <= assembly->negligible * (own < other ? own : other));
}

/* `part` has its room. */
static void take_row(const Assembly *assembly, const Room *room, int row, RowPart *part)
{
    int count = sum_row(room, row);
    for (int k = 0; k < count; k++) {
        part->columns[part->count] = room->dofs[room->row_columns[k]];
        part->count += is_kept(assembly, room, row, room->row_columns[k]);
    }
    sort_columns(part->count, part->columns);
    for (int k = 0; k < part->count; k++)
        part->values[k] = room->sums[room->places[part->columns[k]] - 1];
    for (int k = 0; k < count; k++)
        room->sums[room->row_columns[k]] = 0;
}

/* The parts are cut from blocks, of which each has room for many. */
typedef struct {
    int *columns;
    double *values;
    size_t left;
} Stock;

static void restock(Arena *arena, size_t wanted, Stock *stock)
{
    if (stock->left > wanted)
        return;
    stock->left = 8 * wanted + THREADED_ENTRIES;
    stock->columns = NEW(arena, stock->left, int);
    stock->values = NEW(arena, stock->left, double);
}

typedef struct {
    const Assembly *assembly;
    Stock *stocks; /* by thread */
    int first;     /* patch */
} Summing;

static bool sum_patch(void *data, int index, int thread, Error *error)
{
    const Summing *summing = data;
    const Assembly *assembly = summing->assembly;
    const CellMatrices *cells = assembly->cells;
    Patch *patch = &assembly->patches[summing->first + index];
    Room *room = room_of(assembly, thread);
    TRY(cells->compute(cells->data, patch->first, patch->end, thread, room->matrices, error));
    int count = number_patch(cells, patch, room);
    sort_mentions(cells, patch, room);
    Stock stock = summing->stocks[thread];
    patch->rows = NEW(room->arena, count, RowPart);
    for (int row = 0; row < count; row++) {
        if (assembly->fixed && assembly->fixed[room->dofs[row]])
            continue;
        restock(room->arena, (size_t)count, &stock);
        RowPart *part = &patch->rows[patch->row_count++];
        *part = (RowPart){room->dofs[row], .columns = stock.columns, .values = stock.values};
        take_row(assembly, room, row, part);
        stock = (Stock){stock.columns + part->count, stock.values + part->count, stock.left - part->count};
    }
    for (int row = 0; row < count; row++)
        room->places[room->dofs[row]] = 0;
    summing->stocks[thread] = stock;
    return true;
}

/* The first patch shows how much memory the others will need, and the matrix after them. */
static bool sum_patches(const Assembly *assembly, Error *error)
{
    SCRATCH(scratch);
    Summing summing = {assembly, .stocks = NEW(scratch, thread_count(), Stock)};
    if (assembly->patch_count == 0)
        return true;
    TRY(sum_patch(&summing, 0, 0, error));
    summing.first = 1;
    double entries = 0;
    for (int row = 0; row < assembly->patches->row_count; row++)
        entries += assembly->patches->rows[row].count;
    TRY(memory_require(2 * entries * (assembly->patch_count - 1) * (sizeof(int) + sizeof(double)),
                       "the assembled matrix", error));
    return parallel_for(assembly->patch_count - 1, sum_patch, &summing, error);
}

static void link_parts(const Assembly *assembly)
{
    for (int i = assembly->patch_count - 1; i >= 0; i--)
        for (int k = 0; k < assembly->patches[i].row_count; k++) {
            RowPart *part = &assembly->patches[i].rows[k];
            part->next = assembly->parts[part->row];
            assembly->parts[part->row] = part;
        }
}

/* Counts the distinct columns, and lists them unless `columns` is NULL. */
static int unite_columns(const RowPart *parts, int *places, int *columns)
{
    int count = 0;
    for (const RowPart *part = parts; part; part = part->next)
        for (int k = 0; k < part->count; k++) {
            if (columns && !places[part->columns[k]])
                columns[count] = part->columns[k];
            count += !places[part->columns[k]];
            places[part->columns[k]] = 1;
        }
    for (const RowPart *part = parts; part; part = part->next)
        for (int k = 0; k < part->count; k++)
            places[part->columns[k]] = 0;
    return count;
}

static void join_parts(const RowPart *parts, int *places, int *columns, double *values)
{
    if (!parts->next) {
        memcpy(columns, parts->columns, (size_t)parts->count * sizeof *columns);
        memcpy(values, parts->values, (size_t)parts->count * sizeof *values);
        return;
    }
    int count = unite_columns(parts, places, columns);
    sort_columns(count, columns);
    for (int k = 0; k < count; k++)
        places[columns[k]] = k;
    for (const RowPart *part = parts; part; part = part->next)
        for (int k = 0; k < part->count; k++)
            values[places[part->columns[k]]] += part->values[k];
    for (int k = 0; k < count; k++)
        places[columns[k]] = 0;
}

/* Until the matrix has room for its entries, this only counts them. */
static bool join_rows(void *data, int index, int thread, Error *error)
{
    (void)error;
    const Assembly *assembly = data;
    const SparseMatrix *matrix = assembly->matrix;
    int *places = room_of(assembly, thread)->places;
    for (int row = index * ROWS_OF_A_TASK; row < matrix->size && row / ROWS_OF_A_TASK == index; row++) {
        const RowPart *parts = assembly->parts[row];
        if (parts && matrix->values)
            join_parts(parts, places, matrix->columns + matrix->row_start[row],
                       matrix->values + matrix->row_start[row]);
        else if (parts)
            matrix->row_start[row + 1] = parts->next ? unite_columns(parts, places, NULL) : parts->count;
    }
    return true;
}

static bool assemble(Arena *arena, Assembly assembly, SparseMatrix *matrix, Error *error)
{
    SCRATCH(scratch);
    int size = assembly.cells->dof_count, tasks = (size + ROWS_OF_A_TASK - 1) / ROWS_OF_A_TASK;
    *matrix = (SparseMatrix){size, assembly.cells->symmetric, .row_start = NEW(arena, size + 1, size_t)};
    assembly.matrix = matrix;
    divide_cells(scratch, &assembly);
    assembly.rooms = NEW(scratch, thread_count(), Room);
    Arena *arenas = arena_children(scratch, thread_count());
    for (int thread = 0; thread < thread_count(); thread++)
        assembly.rooms[thread].arena = &arenas[thread];
    TRY(sum_patches(&assembly, error));
    assembly.parts = NEW(scratch, size, RowPart *);
    link_parts(&assembly);
    TRY(parallel_for(tasks, join_rows, &assembly, error));
    for (int row = 0; row < size; row++)
        matrix->row_start[row + 1] += matrix->row_start[row];
    matrix->columns = NEW(arena, matrix->row_start[size], int);
    matrix->values = NEW(arena, matrix->row_start[size], double);
    return parallel_for(tasks, join_rows, &assembly, error);
}

bool sparse_assemble(Arena *arena, const CellMatrices *cells, SparseMatrix *matrix, Error *error)
{
    return assemble(arena, (Assembly){cells, .negligible = -1}, matrix, error);
}

bool sparse_assemble_free(Arena *arena, const CellMatrices *cells, bool one_unit, SparseMatrix *matrix,
                          Error *error)
{
    return assemble(arena, (Assembly){cells, cells->fixed, .negligible = one_unit ? DBL_EPSILON : 0}, matrix,
                    error);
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
