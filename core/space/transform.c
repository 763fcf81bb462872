#include "space/transform.h"
#include <math.h>
#include <string.h>

/* Entries this far below their row's largest are round-off. Clearing them keeps the matrices sparse. */
static const double NOISE = 2e-14;

static const Basis *basis_of(const Batch *batch)
{
    return batch->table->kind->basis;
}

static double *zeroed(Workspace *work, size_t count)
{
    return memset(TAKE(work, count, double), 0, count * sizeof(double));
}

static const double *find_signs(const Batch *batch)
{
    const Basis *basis = basis_of(batch);
    double *signs = TAKE(batch->work, (size_t)basis->dof_count * batch->width, double), *sign = signs;
    for (int dof = 0; dof < basis->dof_count; dof++)
        for (int lane = 0; lane < batch->width; lane++)
            *sign++ = dof_sign(batch->space, batch->cells[lane], dof);
    return signs;
}

static inline void add_row(int count, double factor, const double *restrict row, double *restrict sum)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        sum[i] += factor * row[i];
}

/* Adds the cell's own functional, applied to each mapped reference function, to `row`. */
VECTORISED static void apply_functional(const Batch *readings, int lane, const Functional *functional,
                                        double *row)
{
    const Basis *basis = basis_of(readings);
    int count = basis->function_count;
    for (const Summand *summand = functional->summands; summand < functional->summands + functional->count;
         summand++) {
        const Reading *reading = &basis->functionals.readings[summand->reading];
        LocalMap map = batch_local_map(readings, reading->point, lane, reading->entity);
        JetSum sum = reading_pulled_back(reading, &map);
        for (int k = 0; k < sum.count; k++)
            add_row(count, summand->weight * sum.weights[k],
                    readings->table->jets.of[sum.jets[k]] + (size_t)reading->point * count, row);
    }
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int i = 0; i < count; i++)
        largest = fabs(row[i]) > largest ? fabs(row[i]) : largest;
    for (int i = 0; i < count; i++)
        row[i] = fabs(row[i]) > NOISE * largest ? row[i] : 0;
}

/* Gauss-Jordan elimination of [V | 1], which skips the many zeros of V. Row pivots[j] ends as row j of the
 * inverse, times its pivot. */
VECTORISED static void eliminate(int count, int width, double *rows, int *pivots)
{
    for (int i = 0; i < count; i++)
        pivots[i] = i;
    for (int column = 0; column < count; column++) {
        int best = column;
        for (int i = column + 1; i < count; i++)
            if (fabs(rows[pivots[i] * width + column]) > fabs(rows[pivots[best] * width + column]))
                best = i;
        int pivot = pivots[best];
        pivots[best] = pivots[column];
        pivots[column] = pivot;
        const double *pivot_row = rows + pivot * width;
        for (int i = 0; i < count; i++)
            if (i != pivot && rows[i * width + column] != 0) {
                add_row(width, -rows[i * width + column] / pivot_row[column], pivot_row, rows + i * width);
                rows[i * width + column] = 0;
            }
    }
}

/* With V[i][j] the cell's functional i of reference function j, the matrix is the transposed inverse of V. */
static void derive_matrix(const Batch *readings, int lane, int stride, double *rows, int *pivots,
                          double *matrix)
{
    const Basis *basis = basis_of(readings);
    int count = basis->function_count, width = 2 * stride;
    memset(rows, 0, (size_t)count * width * sizeof *rows);
    for (int i = 0; i < count; i++) {
        if (basis->functionals.items[i].invariant)
            rows[i * width + i] = 1;
        else
            apply_functional(readings, lane, &basis->functionals.items[i], rows + i * width);
        rows[i * width + stride + i] = 1;
    }
    eliminate(count, width, rows, pivots);
    for (int function = 0; function < count; function++) {
        const double *row = rows + pivots[function] * width;
        double scale = 1 / row[function];
        for (int dof = 0; dof < basis->dof_count; dof++)
            matrix[dof * stride + function] = scale * row[stride + dof];
    }
}

const double *transform_derive(const Batch *batch)
{
    const Basis *basis = basis_of(batch);
    int stride = lanes_round_up(basis->function_count);
    size_t size = (size_t)basis->dof_count * stride;
    Batch readings;
    batch_open(&readings, batch->space, batch->table->readings, batch->work, batch->cells, batch->count);
    double *matrices = zeroed(batch->work, size * batch->count);
    double *rows = TAKE(batch->work, 2 * stride * basis->function_count, double);
    int *pivots = TAKE(batch->work, basis->function_count, int);
    for (int lane = 0; lane < batch->count; lane++)
        derive_matrix(&readings, lane, stride, rows, pivots, matrices + lane * size);
    return matrices;
}

static const double *ask_plugin(const Batch *batch, int stride)
{
    const Basis *basis = basis_of(batch);
    const Mesh *mesh = batch->space->mesh;
    int corners = basis->cell.vertex_count;
    double *vertices = zeroed(batch->work, 3 * (size_t)corners * batch->count);
    double *sizes = TAKE(batch->work, corners * batch->count, double);
    for (int i = 0; i < corners * batch->count; i++) {
        int vertex = mesh_vertices_of(mesh, batch->cells[i / corners])[i % corners];
        memcpy(vertices + 3 * i, mesh_point(mesh, vertex), mesh->space_dimension * sizeof(double));
        sizes[i] = batch->space->vertex_sizes[vertex];
    }
    double *matrices = zeroed(batch->work, (size_t)batch->count * basis->dof_count * stride);
    basis->element->transform(
        &(fem_transformation){&basis->cell, batch->count, vertices, sizes, stride, matrices});
    return matrices;
}

const Transform *batch_transform(Batch *batch)
{
    if (batch->transform)
        return batch->transform;
    const Basis *basis = basis_of(batch);
    Transform *transform = TAKE(batch->work, 1, Transform);
    *transform = (Transform){.stride = lanes_round_up(basis->function_count)};
    if (basis->functionals.has_signs)
        transform->signs = find_signs(batch);
    bool closed_form =
        basis->element->transform && batch->table->kind->map->affine && batch->space->recipe.copies <= 1;
    if (!basis->functionals.invariant)
        transform->matrices = closed_form ? ask_plugin(batch, transform->stride) : transform_derive(batch);
    return batch->transform = transform;
}

static void apply_signs(Batch *batch, double *values)
{
    const double *signs = batch_transform(batch)->signs;
    if (signs)
        lanes_multiply(basis_of(batch)->dof_count, batch->width, 1, batch_rows(batch, signs),
                       batch_rows(batch, values), LANES_SET, values);
}

static Rows matrix_of(const Batch *batch, int lane)
{
    size_t stride = (size_t)batch->transform->stride;
    return (Rows){batch->transform->matrices + lane * stride * basis_of(batch)->dof_count, stride};
}

const double *transform_dofs(Batch *batch, double *dofs)
{
    apply_signs(batch, dofs);
    if (!batch->transform->matrices)
        return dofs;
    const Basis *basis = basis_of(batch);
    size_t width = (size_t)batch->width;
    double *coefficients = TAKE(batch->work, basis->function_count * width, double);
    double *row = TAKE(batch->work, batch->transform->stride, double);
    for (int lane = 0; lane < batch->width; lane++) {
        if (lane < batch->count)
            lanes_product(1, basis->dof_count, batch->transform->stride, (Strided){dofs + lane, 0, width},
                          matrix_of(batch, lane), LANES_SET, row);
        for (int function = 0; function < basis->function_count; function++)
            coefficients[function * width + lane] = row[function];
    }
    return coefficients;
}

VECTORISED static void multiply_column(int rows, int count, Rows matrix, const double *column, size_t step,
                                       double *out)
{
    for (int row = 0; row < rows; row++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < count; i++)
            sum += matrix.at[row * matrix.step + i] * column[i];
        out[row * step] = sum;
    }
}

const double *transform_integrals(Batch *batch, double *integrals)
{
    const Basis *basis = basis_of(batch);
    size_t width = (size_t)batch->width;
    const Transform *transform = batch_transform(batch);
    double *column = transform->matrices ? zeroed(batch->work, (size_t)transform->stride) : NULL;
    for (int lane = 0; column && lane < batch->count; lane++) {
        for (int function = 0; function < basis->function_count; function++)
            column[function] = integrals[function * width + lane];
        multiply_column(basis->dof_count, transform->stride, matrix_of(batch, lane), column, width,
                        integrals + lane);
    }
    apply_signs(batch, integrals);
    return integrals;
}

void transform_matrix(Batch *batch, int lane, double *matrix, double *spare)
{
    const Transform *transform = batch_transform(batch);
    int dofs = basis_of(batch)->dof_count, functions = basis_of(batch)->function_count,
        stride = transform->stride;
    /* Twice T times the transpose gives T K T^T. */
    for (int pass = 0; pass < 2 && transform->matrices; pass++) {
        for (int i = 0; i < functions; i++)
            for (int j = 0; j < stride; j++)
                spare[i * stride + j] = j < functions ? matrix[j * stride + i] : 0;
        lanes_product(dofs, functions, stride, (Strided){matrix_of(batch, lane).at, (size_t)stride, 1},
                      (Rows){spare, (size_t)stride}, LANES_SET, matrix);
    }
    for (int i = 0; i < dofs && transform->signs; i++)
        for (int j = 0; j < dofs && transform->signs[i * batch->width + lane] < 0; j++) {
            matrix[i * stride + j] *= -1;
            matrix[j * stride + i] *= -1;
        }
}
