#include "base/dense.h"
#include "linear/multigrid/krylov.h"
#include "parallel/halo.h"
#include <math.h>
#include <string.h>

enum { BISECTIONS = 12 };
/* The energy may fall much faster than the error: when a penalty or a large field is solved for at once. */
static const double BEST_PROGRESS = 0.01;

/* The tridiagonal matrix of the Lanczos process that the iteration carries out. Its eigenvalues approach
 * those of the preconditioned matrix, the extreme ones first. */
typedef struct {
    int size;
    double *diagonal, *couplings; /* the squares of the entries before the diagonal */
    double last_length;
} Lanczos;

static void lanczos_extend(Lanczos *lanczos, double length, double turn)
{
    double carried = lanczos->size ? turn / lanczos->last_length : 0;
    lanczos->couplings[lanczos->size] = lanczos->size ? carried / lanczos->last_length : 0;
    lanczos->diagonal[lanczos->size++] = 1 / length + carried;
    lanczos->last_length = length;
}

/* By the signs of the pivots (Sturm). */
static int count_below(const Lanczos *lanczos, double bound)
{
    int count = 0;
    double pivot = 1;
    for (int i = 0; i < lanczos->size; i++) {
        pivot = lanczos->diagonal[i] - bound - lanczos->couplings[i] / pivot;
        count += pivot < 0;
    }
    return count;
}

/* The eigenvalue with this index, to a few digits. They are all positive. */
static double lanczos_value(const Lanczos *lanczos, int index)
{
    double low = lanczos->diagonal[0], high = low;
    while (low > 0 && count_below(lanczos, low) > index)
        high = low, low /= 4;
    while (isfinite(high) && count_below(lanczos, high) <= index)
        low = high, high *= 4;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        *(count_below(lanczos, middle) > index ? &high : &low) = middle;
    }
    return high;
}

static void note_eigenvalues(Krylov *krylov, const Lanczos *lanczos)
{
    double least = lanczos_value(lanczos, 0);
    krylov->least = krylov->least > 0 ? fmin(krylov->least, least) : least;
    krylov->largest = fmax(krylov->largest, lanczos_value(lanczos, lanczos->size - 1));
}

/* The correction measures the error before the last step. That step is taken to gain as the one before it did
 * or, if it was the first, as the eigenvalues of an earlier solve promise. `correction` may be overwritten.
 */
static double relative_error(const Krylov *krylov, double turn, double *correction, const double *solution)
{
    double spread = (krylov->largest - krylov->least) / (krylov->largest + krylov->least);
    double progress = krylov->iterations > 1 ? fmin(sqrt(turn), 1) : spread > 0 ? spread : 1;
    double estimate = fmax(progress, BEST_PROGRESS) *
                      field_sizes_compare(krylov->sizes, correction, solution) / krylov->least;
    if (!krylov->answer)
        return estimate;
    for (int dof = 0; dof < krylov->space->dof_count; dof++)
        correction[dof] = krylov->answer[dof] - solution[dof];
    return fmin(estimate, field_sizes_compare(krylov->sizes, correction, krylov->answer));
}

bool conjugate_gradients(Krylov *krylov, double gain, double *vector, Error *error)
{
    SCRATCH(scratch);
    const Halo *halo = krylov->space->halo;
    size_t size = (size_t)krylov->space->dof_count;
    double *residual = COPY(scratch, vector, size, double),
           *solution = memset(vector, 0, size * sizeof *vector);
    double *correction = NEW(scratch, size, double), *direction = NEW(scratch, size, double),
           *product = NEW(scratch, size, double), square_before = INFINITY;
    Lanczos lanczos = {0, NEW(scratch, krylov->most_iterations, double),
                       .couplings = NEW(scratch, krylov->most_iterations, double)};
    krylov->outcome = KRYLOV_TOO_SLOW;
    for (krylov->iterations = 0; krylov->iterations < krylov->most_iterations;) {
        observer_progress(krylov->observer, "iterating", -1);
        TRY(krylov->precondition(krylov->data, residual, correction, error));
        double square = halo_dot(halo, size, residual, correction), turn = square / square_before;
        if (square == 0) {
            krylov->outcome = KRYLOV_CONVERGED;
            break;
        }
        for (size_t i = 0; i < size; i++)
            direction[i] = correction[i] + turn * direction[i];
        TRY(krylov->multiply(krylov->data, direction, product, error));
        double length = square / halo_dot(halo, size, direction, product);
        if (!(square > 0 && length > 0 && isfinite(length))) {
            krylov->outcome = square < 0 && length < 0 ? KRYLOV_UNSTABLE : KRYLOV_INDEFINITE;
            break;
        }
        dense_add_scaled(size, length, direction, solution);
        dense_add_scaled(size, -length, product, residual);
        lanczos_extend(&lanczos, length, turn);
        note_eigenvalues(krylov, &lanczos);
        krylov->iterations++;
        if (krylov->sizes && relative_error(krylov, turn, correction, solution) <= gain) {
            krylov->outcome = KRYLOV_CONVERGED;
            break;
        }
        square_before = square;
    }
    return true;
}
