#include "assembly/kernels/kernel.h"
#include "assembly/kernels/contraction.h"
#include "space/push.h"
#include "space/transform.h"
#include <string.h>

struct Kernel {
    const Form *form;
    bool uniform;   /* the coefficients are */
    bool one_point; /* and the map too */
    int pair_index[JET_COUNT][JET_COUNT];
    Contraction contraction;
};

static bool pair_occurs(const Tabulation *table, const Form *form, Pair pair)
{
    for (const Term *term = form->terms; term < form->terms + form->count; term++)
        if (push_involves(table, term->test, pair.test) && push_involves(table, term->trial, pair.trial))
            return true;
    return false;
}

static void find_pairs(Arena *arena, Kernel *kernel)
{
    Contraction *contraction = &kernel->contraction;
    Pair *pairs = NULL;
    for (int test = 0; test < JET_COUNT; test++)
        for (int trial = 0; trial < JET_COUNT && contraction->table->jets.of[test]; trial++)
            if (pair_occurs(contraction->table, kernel->form, (Pair){test, trial})) {
                kernel->pair_index[test][trial] = contraction->pair_count;
                *PUSH(arena, pairs, contraction->pair_count) = (Pair){test, trial};
            }
    contraction->pairs = pairs;
}

void contraction_place_columns(Contraction *contraction)
{
    int count = contraction->function_count, *places = contraction->places;
    for (int column = 0; column < count; column++)
        for (int row = 0; row < count; row++)
            places[row * count + column] = contraction->symmetric && row < column
                                               ? places[column * count + row]
                                               : contraction->entry_count++;
}

Kernel *kernel_create(Arena *arena, const Tabulation *table, const Form *form, bool uniform)
{
    Kernel *kernel = NEW(arena, 1, Kernel);
    int functions = table->kind->basis->function_count;
    *kernel = (Kernel){form, uniform, uniform && table->kind->map->affine,
                       .contraction = {table, functions, form_is_symmetric(form),
                                       .places = NEW(arena, functions * functions, int)}};
    find_pairs(arena, kernel);
    if (kernel->one_point)
        contract_uniformly(arena, &kernel->contraction);
    else if (!contract_by_directions(arena, &kernel->contraction))
        contract_by_points(arena, &kernel->contraction);
    return kernel;
}

/* Returns D[pair][point][lane]. */
static const double *pull_back(const Kernel *kernel, Batch *batch, const double *coefficients)
{
    int points = kernel->one_point ? 1 : batch->point_count;
    size_t width = (size_t)batch->width, size = points * width, total = kernel->contraction.pair_count * size;
    Rows weights = batch_rows(batch, kernel->one_point ? batch->measure : batch_weights(batch));
    double *pulled = memset(TAKE(batch->work, total, double), 0, total * sizeof(double));
    double *weighted = TAKE(batch->work, size, double), *half = TAKE(batch->work, size, double);
    for (int index = 0; index < kernel->form->count; index++) {
        Term term = kernel->form->terms[index];
        Rows coefficient = {coefficients + index * (kernel->uniform ? width : size),
                            kernel->uniform ? 0 : width};
        lanes_multiply(points, batch->width, 1, coefficient, weights, LANES_SET, weighted);
        const Push *test = batch_push(batch, term.test), *trial = batch_push(batch, term.trial);
        for (int i = 0; i < test->count; i++) {
            lanes_multiply(points, batch->width, 1, batch_rows(batch, weighted),
                           batch_map_rows(batch, test->factors[i]), LANES_SET, half);
            for (int j = 0; j < trial->count; j++)
                lanes_multiply(points, batch->width, 1, batch_rows(batch, half),
                               batch_map_rows(batch, trial->factors[j]), LANES_ADD,
                               pulled + kernel->pair_index[test->jets[i]][trial->jets[j]] * size);
        }
    }
    return pulled;
}

/* Takes each cell's matrix out of its lane, in stretches whose entries stay in the cache. */
static void unpack(const Contraction *contraction, const Batch *batch, const double *entries, LanesMode mode,
                   double *const *matrices)
{
    enum { STRETCH = 64 };
    int size = contraction->function_count * contraction->function_count;
    size_t width = (size_t)batch->width;
    for (int first = 0; first < size; first += STRETCH) {
        int end = first + STRETCH < size ? first + STRETCH : size;
        for (int lane = 0; lane < batch->count; lane++) {
            double *restrict matrix = matrices[lane];
            for (int i = first; i < end; i++)
                matrix[i] =
                    entries[contraction->places[i] * width + lane] + (mode == LANES_ADD ? matrix[i] : 0);
        }
    }
}

void kernel_run(const Kernel *kernel, Batch *batch, const double *coefficients, LanesMode mode,
                double *const *matrices)
{
    const Contraction *contraction = &kernel->contraction;
    double *entries = TAKE(batch->work, (size_t)contraction->entry_count * batch->width, double);
    contraction->run(contraction, batch->work, batch->width, pull_back(kernel, batch, coefficients), entries);
    if (transform_is_identity(contraction->table->kind->basis))
        unpack(contraction, batch, entries, mode, matrices);
    else
        transform_matrices(batch, entries, contraction->places, mode, matrices);
}
