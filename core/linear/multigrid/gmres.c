/* Restarted GMRES. It is preconditioned from the left, so that what it minimises is much like the error. */
#include "base/dense.h"
#include "linear/multigrid/krylov.h"
#include "parallel/halo.h"
#include <float.h>
#include <math.h>
#include <string.h>

enum { RESTART = 30 };
/* The method sees the root mean square of the error. This allows for its largest entry. */
static const double SAFETY = 8;

typedef struct {
    Krylov *krylov;
    size_t size;
    double *basis[RESTART + 1], *product;
    const double *units;                   /* by DOF, of the basis: the size of its field */
    int count;                             /* of the columns */
    double triangle[RESTART][RESTART + 1]; /* [column][row]: Hessenberg's matrix, after the rotations */
    double cosines[RESTART], sines[RESTART];
    double right[RESTART + 1]; /* its entry `count` is the length of the residual */
    double weights[RESTART];   /* of the basis, in the best correction */
} Arnoldi;

static double length_of(const Arnoldi *arnoldi, const double *vector)
{
    return sqrt(halo_dot(arnoldi->krylov->space->halo, arnoldi->size, vector, vector));
}

static void divide(size_t size, double *vector, double divisor)
{
    for (size_t i = 0; i < size && divisor > 0; i++)
        vector[i] /= divisor;
}

static void rotate(double cosine, double sine, double *pair)
{
    double first = cosine * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

static bool arnoldi_extend(Arena *arena, Arnoldi *arnoldi, Error *error)
{
    const Krylov *krylov = arnoldi->krylov;
    int last = arnoldi->count++;
    if (!arnoldi->basis[last + 1])
        arnoldi->basis[last + 1] = NEW(arena, arnoldi->size, double);
    double *next = arnoldi->basis[last + 1], *column = arnoldi->triangle[last];
    for (size_t i = 0; i < arnoldi->size; i++)
        next[i] = arnoldi->basis[last][i] * arnoldi->units[i];
    TRY(krylov->multiply(krylov->data, next, arnoldi->product, error));
    TRY(krylov->precondition(krylov->data, arnoldi->product, next, error));
    for (size_t i = 0; i < arnoldi->size; i++)
        next[i] /= arnoldi->units[i];
    for (int i = 0; i <= last; i++) {
        column[i] = halo_dot(krylov->space->halo, arnoldi->size, arnoldi->basis[i], next);
        dense_add_scaled(arnoldi->size, -column[i], arnoldi->basis[i], next);
    }
    column[last + 1] = length_of(arnoldi, next);
    divide(arnoldi->size, next, column[last + 1]);
    for (int i = 0; i < last; i++)
        rotate(arnoldi->cosines[i], arnoldi->sines[i], column + i);
    double radius = hypot(column[last], column[last + 1]);
    arnoldi->cosines[last] = column[last] / radius, arnoldi->sines[last] = column[last + 1] / radius;
    column[last] = radius;
    arnoldi->right[last + 1] = 0;
    rotate(arnoldi->cosines[last], arnoldi->sines[last], arnoldi->right + last);
    return true;
}

/* Returns the length of the correction. What the matrix makes of it bounds its least singular value. */
static double find_weights(Arnoldi *arnoldi)
{
    for (int row = arnoldi->count - 1; row >= 0; row--) {
        double sum = arnoldi->right[row];
        for (int column = row + 1; column < arnoldi->count; column++)
            sum -= arnoldi->triangle[column][row] * arnoldi->weights[column];
        arnoldi->weights[row] = sum / arnoldi->triangle[row][row];
    }
    size_t count = (size_t)arnoldi->count;
    double length = sqrt(dense_dot(count, arnoldi->weights, arnoldi->weights)),
           shrinkage = sqrt(dense_dot(count, arnoldi->right, arnoldi->right)) / length;
    arnoldi->krylov->least = fmin(arnoldi->krylov->least > 0 ? arnoldi->krylov->least : 1, shrinkage);
    return length;
}

/* One run up to a restart. The first vector of the basis is the preconditioned residual. */
static bool improve(Arena *arena, Arnoldi *arnoldi, double gain, double *solution, Error *error)
{
    Krylov *krylov = arnoldi->krylov;
    double reached = length_of(arnoldi, solution);
    arnoldi->right[0] = length_of(arnoldi, arnoldi->basis[0]);
    divide(arnoldi->size, arnoldi->basis[0], arnoldi->right[0]);
    krylov->outcome = arnoldi->right[0] == 0 ? KRYLOV_CONVERGED : KRYLOV_TOO_SLOW;
    for (arnoldi->count = 0; krylov->outcome == KRYLOV_TOO_SLOW && arnoldi->count < RESTART &&
                             krylov->iterations < krylov->most_iterations;
         krylov->iterations++) {
        observer_progress(krylov->observer, "iterating", -1);
        TRY(arnoldi_extend(arena, arnoldi, error));
        double length = find_weights(arnoldi);
        if (!isfinite(length))
            krylov->outcome = KRYLOV_INDEFINITE;
        else if (SAFETY * fabs(arnoldi->right[arnoldi->count]) <=
                 gain * krylov->least * fmax(length, reached))
            krylov->outcome = KRYLOV_CONVERGED;
    }
    for (int i = 0; i < arnoldi->count; i++)
        dense_add_scaled(arnoldi->size, arnoldi->weights[i], arnoldi->basis[i], solution);
    return true;
}

/* Takes the residual from the recurrence. The true one would stall at its own round-off. */
static void restart(Arnoldi *arnoldi)
{
    memset(arnoldi->right, 0, (size_t)arnoldi->count * sizeof(double));
    for (int i = arnoldi->count - 1; i >= 0; i--)
        rotate(arnoldi->cosines[i], -arnoldi->sines[i], arnoldi->right + i);
    memset(arnoldi->product, 0, arnoldi->size * sizeof(double));
    for (int i = 0; i <= arnoldi->count; i++)
        dense_add_scaled(arnoldi->size, arnoldi->right[i], arnoldi->basis[i], arnoldi->product);
    memcpy(arnoldi->basis[0], arnoldi->product, arnoldi->size * sizeof(double));
}

/* In these a small field counts as much as a large one, and the squares stay in range. */
static double *find_units(Arena *arena, const Krylov *krylov, const double *correction)
{
    double scales[MAX_FACTORS] = {0}, *units = NEW(arena, krylov->space->dof_count, double);
    field_sizes_find(krylov->sizes, correction, scales);
    double largest = fmax(dense_max_norm(MAX_FACTORS, scales), DBL_MIN);
    for (int i = 0; i < space_factor_count(krylov->space); i++) {
        const Space *factor = space_factor(krylov->space, i);
        for (int dof = 0; dof < factor->dof_count; dof++)
            units[factor->first_dof + dof] = scales[i] > 0 ? scales[i] : largest;
    }
    return units;
}

bool gmres(Krylov *krylov, double gain, double *vector, Error *error)
{
    SCRATCH(scratch);
    size_t size = (size_t)krylov->space->dof_count;
    Arnoldi arnoldi = {krylov, size, {NEW(scratch, size, double)}, .product = NEW(scratch, size, double)};
    TRY(krylov->precondition(krylov->data, vector, arnoldi.basis[0], error));
    arnoldi.units = find_units(scratch, krylov, arnoldi.basis[0]);
    for (size_t i = 0; i < size; i++)
        arnoldi.basis[0][i] /= arnoldi.units[i];
    memset(vector, 0, size * sizeof *vector);
    for (krylov->iterations = 0;; restart(&arnoldi)) {
        TRY(improve(scratch, &arnoldi, gain, vector, error));
        if (krylov->outcome != KRYLOV_TOO_SLOW || krylov->iterations >= krylov->most_iterations)
            break;
    }
    for (size_t i = 0; i < size; i++)
        vector[i] *= arnoldi.units[i];
    return true;
}
