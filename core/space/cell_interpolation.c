#include "space/cell_interpolation.h"
#include "base/dense.h"
#include "base/name_map.h"
#include "space/change.h"
#include <math.h>
#include <stdio.h>
#include <string.h>

static const double ROUND_OFF = 1e-11;
enum { KEY_SIZE = 32 + 4 * (MAX_EDGES + MAX_FACETS) };

/* Matrices by a text that tells them apart. */
typedef struct {
    NameMap names;
    int count;
    const void **items;
} Shelf;

typedef struct {
    Arena *arena, *scratch;
    const Space *from, *to;
    Shelf references, finished;
} Interpolator;

static const void **shelf_place(Arena *arena, Shelf *shelf, const char *key)
{
    int known = name_map_find(&shelf->names, key);
    if (known >= 0)
        return &shelf->items[known];
    name_map_insert(&shelf->names, arena_print(arena, "%s", key), shelf->count);
    return PUSH(arena, shelf->items, shelf->count);
}

/* Returns matrix[DOF of the target][function of the source], on the reference cell. */
static const double *reference_matrix(Interpolator *interpolator, int cell)
{
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%d %d", interpolator->from->cell_kinds[cell],
             interpolator->to->cell_kinds[cell]);
    const void **place = shelf_place(interpolator->scratch, &interpolator->references, key);
    if (!*place)
        *place = basis_interpolate(interpolator->scratch, space_kind(interpolator->from, cell)->basis,
                                   space_kind(interpolator->to, cell)->basis);
    return *place;
}

/* From the source's reference functions to those of its global DOFs. */
static double *orient_columns(Arena *arena, const Space *from, int cell, size_t rows, const double *matrix)
{
    const Basis *basis = space_kind(from, cell)->basis;
    size_t columns = (size_t)basis->dof_count;
    if (!basis->has_orientation_matrices)
        return COPY(arena, matrix, rows * columns, double);
    double *oriented = NEW(arena, rows * columns, double);
    Change change = from->changes[cell];
    for (size_t row = 0; row < rows; row++)
        for (const ChangeTerm *term = change.terms; term < change.terms + change.count; term++)
            oriented[row * columns + term->dof] += term->weight * matrix[row * columns + term->function];
    return oriented;
}

static const CellInterpolation *compress(Arena *arena, int rows, int columns, const double *matrix)
{
    CellInterpolation *sparse = NEW(arena, 1, CellInterpolation);
    sparse->row_start = NEW(arena, rows + 1, int);
    double negligible = ROUND_OFF * dense_max_norm((size_t)rows * columns, matrix);
    for (int row = 0, count = 0; row < rows; sparse->row_start[++row] = count)
        for (int column = 0; column < columns; column++, matrix++)
            if (fabs(*matrix) > negligible)
                *PUSH(arena, sparse->entries, count) = (struct InterpolationEntry){column, *matrix};
    return sparse;
}

static const CellInterpolation *interpolate_cell(Interpolator *interpolator, int cell)
{
    SCRATCH(scratch);
    int rows = space_kind(interpolator->to, cell)->basis->dof_count,
        columns = space_kind(interpolator->from, cell)->basis->dof_count;
    double *matrix =
        orient_columns(scratch, interpolator->from, cell, (size_t)rows, reference_matrix(interpolator, cell));
    for (int column = 0; column < columns; column++)
        space_to_shared(interpolator->to, cell, (size_t)columns, matrix + column);
    return compress(interpolator->arena, rows, columns, matrix);
}

static bool is_oriented(const Interpolator *interpolator, int cell)
{
    return space_kind(interpolator->from, cell)->basis->has_orientation_matrices ||
           space_kind(interpolator->to, cell)->basis->has_orientation_matrices;
}

static void describe_cell(const Interpolator *interpolator, int cell, char key[KEY_SIZE])
{
    const Mesh *mesh = interpolator->to->mesh;
    int length = snprintf(key, KEY_SIZE, "%d %d", interpolator->from->cell_kinds[cell],
                          interpolator->to->cell_kinds[cell]);
    for (fem_entity entity = {1, 0}; is_oriented(interpolator, cell) && entity.dimension < mesh->dimension;
         entity.dimension++)
        for (entity.index = 0; entity.index < shape_entity_count(mesh->shapes[cell], entity.dimension);
             entity.index++)
            length += snprintf(
                key + length, KEY_SIZE - (size_t)length, " %d",
                entity_orientation(shape_entity(mesh->shapes[cell], entity), mesh_ranks_of(mesh, cell)));
}

const CellInterpolation **cell_interpolations(Arena *arena, const Space *from, const Space *to)
{
    SCRATCH(scratch);
    Interpolator interpolator = {
        arena, scratch, from, to, .references.names.arena = scratch, .finished.names.arena = scratch};
    const CellInterpolation **matrices = NEW(arena, to->mesh->cell_count, const CellInterpolation *);
    for (int cell = 0; cell < to->mesh->cell_count; cell++) {
        if (cell > 0 && from->cell_kinds[cell] == from->cell_kinds[cell - 1] &&
            to->cell_kinds[cell] == to->cell_kinds[cell - 1] && !is_oriented(&interpolator, cell)) {
            matrices[cell] = matrices[cell - 1];
            continue;
        }
        char key[KEY_SIZE];
        describe_cell(&interpolator, cell, key);
        const void **place = shelf_place(scratch, &interpolator.finished, key);
        if (!*place)
            *place = interpolate_cell(&interpolator, cell);
        matrices[cell] = *place;
    }
    return matrices;
}
