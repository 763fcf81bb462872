#include "space/transform.h"
#include "space/change.h"
#include <string.h>

static const Basis *basis_of(const Batch *batch)
{
    return batch->table->kind->basis;
}

static double *zeroed(Workspace *work, size_t count)
{
    return memset(TAKE(work, count, double), 0, count * sizeof(double));
}

/* Returns signs[dof][lane]. */
static const double *signs_of(Batch *batch)
{
    if (batch->signs)
        return batch->signs;
    int dofs = basis_of(batch)->dof_count;
    double *signs = TAKE(batch->work, (size_t)dofs * batch->width, double), *sign = signs;
    for (int dof = 0; dof < dofs; dof++)
        for (int lane = 0; lane < batch->width; lane++)
            *sign++ = dof_sign(batch->space, batch->cells[lane], dof);
    return batch->signs = signs;
}

static const double *apply_signs(Batch *batch, double *values)
{
    if (basis_of(batch)->functionals.has_signs)
        lanes_multiply(basis_of(batch)->dof_count, batch->width, 1, batch_rows(batch, signs_of(batch)),
                       batch_rows(batch, values), LANES_SET, values);
    return values;
}

/* The change of basis takes integrals to DOFs, and its transpose takes DOFs to coefficients. */
static const double *apply_change(const Batch *batch, bool transposed, const double *values)
{
    size_t width = (size_t)batch->width;
    double *result = zeroed(batch->work, basis_of(batch)->function_count * width);
    for (size_t lane = 0; lane < width; lane++) {
        Change change = batch->space->changes[batch->cells[lane]];
        for (const ChangeTerm *term = change.terms; term < change.terms + change.count; term++)
            result[(transposed ? term->function : term->dof) * width + lane] +=
                term->weight * values[(transposed ? term->dof : term->function) * width + lane];
    }
    return result;
}

const double *transform_dofs(Batch *batch, double *dofs)
{
    return basis_of(batch)->functionals.invariant ? apply_signs(batch, dofs)
                                                  : apply_change(batch, true, dofs);
}

const double *transform_integrals(Batch *batch, double *integrals)
{
    return basis_of(batch)->functionals.invariant ? apply_signs(batch, integrals)
                                                  : apply_change(batch, false, integrals);
}

static void sign_matrices(Batch *batch, const double *entries, const int *places, LanesMode mode,
                          double *const *matrices)
{
    size_t dofs = (size_t)basis_of(batch)->dof_count, width = (size_t)batch->width;
    const double *signs = signs_of(batch);
    for (size_t row = 0; row < dofs; row++, places += dofs)
        for (size_t lane = 0; lane < (size_t)batch->count; lane++) {
            double *target = matrices[lane] + row * dofs, sign = signs[row * width + lane];
            for (size_t column = 0; column < dofs; column++)
                target[column] =
                    sign * signs[column * width + lane] * entries[places[column] * width + lane] +
                    (mode == LANES_ADD ? target[column] : 0);
        }
}

/* out[dof][stride] = T matrix[function][stride] */
VECTORISED static void combine_rows(Change change, int dofs, size_t stride, const double *matrix, double *out)
{
    memset(out, 0, dofs * stride * sizeof *out);
    for (const ChangeTerm *term = change.terms; term < change.terms + change.count; term++) {
        const HalfLanes *row = (const HalfLanes *)(matrix + term->function * stride);
        HalfLanes *sum = (HalfLanes *)(out + term->dof * stride);
        double weight = term->weight;
        for (size_t i = 0; i < stride / (LANES / 2); i++)
            sum[i] += weight * row[i];
    }
}

/* T K T^T is T (T K^T)^T. */
static void change_matrices(Batch *batch, const double *entries, const int *places, LanesMode mode,
                            double *const *matrices)
{
    int dofs = basis_of(batch)->dof_count, functions = basis_of(batch)->function_count;
    size_t stride = (size_t)lanes_round_up(functions), width = (size_t)batch->width;
    double *factor = zeroed(batch->work, functions * stride),
           *product = TAKE(batch->work, dofs * stride, double);
    for (int lane = 0; lane < batch->count; lane++) {
        Change change = batch->space->changes[batch->cells[lane]];
        for (int i = 0; i < functions; i++)
            for (int j = 0; j < functions; j++)
                factor[j * stride + i] = entries[places[i * functions + j] * width + lane];
        combine_rows(change, dofs, stride, factor, product);
        for (int i = 0; i < functions; i++)
            for (int j = 0; j < dofs; j++)
                factor[i * stride + j] = product[j * stride + i];
        combine_rows(change, dofs, stride, factor, product);
        double *target = matrices[lane];
        for (int i = 0; i < dofs; i++, target += dofs)
            for (int j = 0; j < dofs; j++)
                target[j] = product[i * stride + j] + (mode == LANES_ADD ? target[j] : 0);
    }
}

void transform_matrices(Batch *batch, const double *entries, const int *places, LanesMode mode,
                        double *const *matrices)
{
    (basis_of(batch)->functionals.invariant ? sign_matrices : change_matrices)(batch, entries, places, mode,
                                                                               matrices);
}
