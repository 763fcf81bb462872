#include "assembly/kernels/contraction.h"
#include "base/dense.h"

static void combine(const Contraction *contraction, Workspace *work, int width, const double *pulled, double *entries)
{
    (void)work;
    lanes_product(contraction->entry_count, contraction->pair_count, width,
                  (Strided){contraction->plan, (size_t)contraction->pair_count, 1}, (Rows){pulled, (size_t)width},
                  LANES_SET, entries);
}

/* Returns matrix[test function][trial function]. */
static const double *reference_matrix(Arena *arena, const Contraction *contraction, Pair pair)
{
    const Tabulation *table = contraction->table;
    int points = table->rule.count, functions = contraction->function_count;
    double *weighted = NEW(arena, functions * points, double), *matrix = NEW(arena, functions * functions, double);
    dense_transpose(points, functions, table->jets.of[pair.test], weighted);
    for (int i = 0; i < functions * points; i++)
        weighted[i] *= table->rule.weights[i % points];
    dense_product(functions, points, functions, weighted, table->jets.of[pair.trial], matrix);
    return matrix;
}

void contract_uniformly(Arena *arena, Contraction *contraction)
{
    contraction_place_columns(contraction);
    size_t pairs = (size_t)contraction->pair_count;
    double *matrices = NEW(arena, contraction->entry_count * pairs, double); /* [entry][pair] */
    for (size_t pair = 0; pair < pairs; pair++) {
        SCRATCH(scratch);
        const double *matrix = reference_matrix(scratch, contraction, contraction->pairs[pair]);
        for (int i = 0; i < contraction->function_count * contraction->function_count; i++)
            matrices[contraction->places[i] * pairs + pair] = matrix[i];
    }
    contraction->plan = matrices;
    contraction->run = combine;
}
