#include "assembly/kernel.h"
#include "space/push.h"
#include "space/transform.h"
#include <string.h>

/* An entry of D: the reference jets of the test and the trial function. */
typedef struct {
    int test, trial;
} Pair;

struct Kernel {
    const Tabulation *table;
    const Form *form;
    bool uniform, symmetric;
    int functions, stride;
    int pair_count;
    Pair *pairs; /* those of one test jet come together */
    int pair_index[JET_COUNT][JET_COUNT];
    const double *padded[JET_COUNT]; /* the table's jets as [point][stride] */
    int test_count;
    const double *weighted; /* [function][test jet][point]: B^T, with the weights of the rule */
    /* Where D is the same throughout a cell, [pair][function][stride]: the matrix for each of its entries. */
    const double *reference_matrices;
};

static bool pair_occurs(const Tabulation *table, const Form *form, Pair pair)
{
    for (const Term *term = form->terms; term < form->terms + form->count; term++)
        if (push_involves(table, term->test, pair.test) && push_involves(table, term->trial, pair.trial))
            return true;
    return false;
}

static bool opens_test_jet(const Kernel *kernel, int pair)
{
    return pair == 0 || kernel->pairs[pair].test != kernel->pairs[pair - 1].test;
}

static void find_pairs(Arena *arena, Kernel *kernel)
{
    for (int test = 0; test < JET_COUNT; test++)
        for (int trial = 0; trial < JET_COUNT && kernel->table->jets.of[test]; trial++)
            if (pair_occurs(kernel->table, kernel->form, (Pair){test, trial})) {
                kernel->pair_index[test][trial] = kernel->pair_count;
                *PUSH(arena, kernel->pairs, kernel->pair_count) = (Pair){test, trial};
                kernel->test_count += opens_test_jet(kernel, kernel->pair_count - 1);
            }
}

static void arrange_tables(Arena *arena, Kernel *kernel)
{
    const Tabulation *table = kernel->table;
    size_t points = (size_t)table->rule.count, functions = (size_t)kernel->functions;
    double *weighted = NEW(arena, functions * kernel->test_count * points, double);
    kernel->weighted = weighted;
    for (int pair = 0; pair < kernel->pair_count; pair++) {
        Pair jets = kernel->pairs[pair];
        if (!kernel->padded[jets.trial]) {
            double *padded = NEW(arena, points * kernel->stride, double);
            for (size_t point = 0; point < points; point++)
                memcpy(padded + point * kernel->stride, table->jets.of[jets.trial] + point * functions,
                       functions * sizeof *padded);
            kernel->padded[jets.trial] = padded;
        }
        for (size_t point = 0; point < points && opens_test_jet(kernel, pair); point++, weighted++)
            for (size_t function = 0; function < functions; function++)
                weighted[function * kernel->test_count * points] =
                    table->rule.weights[point] * table->jets.of[jets.test][point * functions + function];
    }
}

static void integrate_pairs(Arena *arena, Kernel *kernel)
{
    size_t points = (size_t)kernel->table->rule.count, size = (size_t)kernel->functions * kernel->stride;
    double *matrices = NEW(arena, kernel->pair_count * size, double);
    for (int pair = 0, test = -1; pair < kernel->pair_count; pair++) {
        test += opens_test_jet(kernel, pair);
        lanes_product(kernel->functions, (int)points, kernel->stride,
                      (Strided){kernel->weighted + test * points, kernel->test_count * points, 1},
                      (Rows){kernel->padded[kernel->pairs[pair].trial], (size_t)kernel->stride}, LANES_SET,
                      matrices + pair * size);
    }
    kernel->reference_matrices = matrices;
}

Kernel *kernel_create(Arena *arena, const Tabulation *table, const Form *form, bool uniform)
{
    Kernel *kernel = NEW(arena, 1, Kernel);
    int functions = table->kind->basis->function_count;
    *kernel = (Kernel){
        table, form, uniform, form_is_symmetric(form), functions, .stride = lanes_round_up(functions)};
    find_pairs(arena, kernel);
    arrange_tables(arena, kernel);
    if (uniform && table->kind->map->affine)
        integrate_pairs(arena, kernel);
    return kernel;
}

/* Returns D[pair][point][lane], with the measure but without the weights of the rule. */
static const double *pull_back(const Kernel *kernel, Batch *batch, const double *coefficients, int points)
{
    size_t width = (size_t)batch->width, size = points * width;
    double *pulled = memset(TAKE(batch->work, kernel->pair_count * size, double), 0,
                            kernel->pair_count * size * sizeof(double));
    double *measured = TAKE(batch->work, size, double), *half = TAKE(batch->work, size, double);
    for (int index = 0; index < kernel->form->count; index++) {
        Term term = kernel->form->terms[index];
        Rows coefficient = {coefficients + index * (kernel->uniform ? width : size),
                            kernel->uniform ? 0 : width};
        lanes_multiply(points, batch->width, 1, coefficient, batch_map_rows(batch, batch->measure), LANES_SET,
                       measured);
        const Push *test = batch_push(batch, term.test), *trial = batch_push(batch, term.trial);
        for (int i = 0; i < test->count; i++) {
            lanes_multiply(points, batch->width, 1, batch_rows(batch, measured),
                           batch_map_rows(batch, test->factors[i]), LANES_SET, half);
            for (int j = 0; j < trial->count; j++)
                lanes_multiply(points, batch->width, 1, batch_rows(batch, half),
                               batch_map_rows(batch, trial->factors[j]), LANES_ADD,
                               pulled + kernel->pair_index[test->jets[i]][trial->jets[j]] * size);
        }
    }
    return pulled;
}

/* Fills product[test jet][point][stride] with D B, for the cell whose entries of D lie `width` apart. */
VECTORISED static void multiply_trials(const Kernel *kernel, const double *pulled, size_t width,
                                       double *product)
{
    size_t points = (size_t)kernel->table->rule.count, stride = (size_t)kernel->stride;

    for (int pair = 0; pair < kernel->pair_count; pair++) {
        bool opens = opens_test_jet(kernel, pair);
        product += opens && pair > 0 ? points * stride : 0;
        const double *trials = kernel->padded[kernel->pairs[pair].trial];
        for (size_t point = 0; point < points; point++, pulled += width)
            for (size_t i = point * stride; i < (point + 1) * stride; i += LANES / 2) {
                HalfLanes value = *pulled * *(const HalfLanes *)(trials + i);
                *(HalfLanes *)(product + i) = opens ? value : *(HalfLanes *)(product + i) + value;
            }
    }
}

/* Of a symmetric matrix, only the blocks on and below the diagonal are computed. */
static void multiply_tests(const Kernel *kernel, const double *product, double *matrix)
{
    int inner = kernel->test_count * kernel->table->rule.count, functions = kernel->functions,
        stride = kernel->stride;
    for (int column = 0; column < stride; column += LANES) {
        int row = kernel->symmetric ? column : 0;
        lanes_product(functions - row, inner, LANES,
                      (Strided){kernel->weighted + (size_t)row * inner, (size_t)inner, 1},
                      (Rows){product + column, (size_t)stride}, LANES_SET, matrix + row * stride + column);
    }
    for (int row = LANES; row < functions && kernel->symmetric; row++)
        for (int column = 0; column < row / LANES * LANES; column++)
            matrix[column * stride + row] = matrix[row * stride + column];
}

VECTORISED static void store(int count, int stride, const double *restrict matrix, LanesMode mode,
                             double *restrict target)
{
    for (int row = 0; row < count; row++, target += count, matrix += stride)
        for (int column = 0; column < count; column++)
            target[column] = mode == LANES_ADD ? target[column] + matrix[column] : matrix[column];
}

void kernel_run(const Kernel *kernel, Batch *batch, const double *coefficients, LanesMode mode,
                double *const *matrices)
{
    enum { VALUES_AT_ONCE = 2048 };
    bool combined = kernel->reference_matrices;
    int size = kernel->functions * kernel->stride,
        group = combined && size < VALUES_AT_ONCE ? VALUES_AT_ONCE / size : 1;
    size_t width = (size_t)batch->width;
    const double *pulled = pull_back(kernel, batch, coefficients, combined ? 1 : batch->point_count);
    double *local = TAKE(batch->work, group * size, double), *spare = TAKE(batch->work, size, double);
    double *product =
        TAKE(batch->work, combined ? 0 : kernel->test_count * batch->point_count * kernel->stride, double);
    const Transform *transform = batch_transform(batch);
    for (int first = 0; first < batch->count; first += group) {
        int count = batch->count - first < group ? batch->count - first : group;
        if (combined)
            lanes_product(count, kernel->pair_count, size, (Strided){pulled + first, 1, width},
                          (Rows){kernel->reference_matrices, (size_t)size}, LANES_SET, local);
        else {
            multiply_trials(kernel, pulled + first, width, product);
            multiply_tests(kernel, product, local);
        }
        for (int i = 0; i < count; i++) {
            if (transform->signs || transform->matrices)
                transform_matrix(batch, first + i, local + i * size, spare);
            store(kernel->table->kind->basis->dof_count, kernel->stride, local + i * size, mode,
                  matrices[first + i]);
        }
    }
}
