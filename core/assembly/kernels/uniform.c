#include "assembly/kernels/contraction.h"
#include "base/dense.h"

static void combine(const Contraction *contraction, Workspace *work, int width, const double *pulled,
                    double *entries)
{
    (void)work;
    lanes_product(contraction->entry_count, contraction->pair_count, width,
                  (Strided){contraction->plan, 1, (size_t)contraction->entry_count},
                  (Rows){pulled, (size_t)width}, LANES_SET, entries);
}

/* Returns matrix[trial function][test function]. */
static const double *reference_matrix(Arena *arena, const Contraction *contraction, Pair pair)
{
    const Tabulation *table = contraction->table;
    int points = table->rule.count, functions = contraction->function_count;
    double *weighted = NEW(arena, functions * points, double),
           *matrix = NEW(arena, functions * functions, double);
    dense_transpose(points, functions, table->jets.of[pair.trial], weighted);
    for (int i = 0; i < functions * points; i++)
        weighted[i] *= table->rule.weights[i % points];
    dense_product(functions, points, functions, weighted, table->jets.of[pair.test], matrix);
    return matrix;
}

void contract_uniformly(Arena *arena, Contraction *contraction)
{
    contraction_place_columns(contraction);
    int count = contraction->function_count;
    double *entry = NEW(arena, (size_t)contraction->pair_count * contraction->entry_count, double);
    contraction->plan = entry; /* [pair][entry] */
    for (int pair = 0; pair < contraction->pair_count; pair++) {
        SCRATCH(scratch);
        const double *matrix = reference_matrix(scratch, contraction, contraction->pairs[pair]);
        for (int column = 0; column < count; column++)
            for (int row = contraction->symmetric ? column : 0; row < count; row++)
                *entry++ = matrix[column * count + row];
    }
    contraction->run = combine;
}
