/* Sum factorisation. For the functions X_a Y_b and X_c Y_d the entry is
 *
 *     sum over t of  Y_b(t) Y_d(t) * (sum over s of  X_a(s) X_c(s) D(s, t)),
 *
 * and the inner sum serves every b and d. At order p that takes p^5 operations instead of p^6. */
#include "assembly/kernels/contraction.h"
#include "assembly/kernels/tensor_basis.h"

enum { FEWEST_FUNCTIONS = 16 }; /* for each component */

/* The entries that couple one component of the test function with one of the trial function. */
typedef struct {
    int test, trial;
    bool half; /* it is symmetric, and keeps only b >= d */
    int first_entry;
    int sizes[2]; /* how many (a, c), and how many (b, d) */
    int pair_count, *pairs;
    double *products[2]; /* [(a, c)][pair][s] and [(b, d)][pair][t] */
} Block;

typedef struct {
    TensorBasis basis;
    int block_count;
    Block *blocks;
    double *scales; /* by entry */
} Plan;

static int couple(const TensorBasis *basis, const Block *block, int axis, int test, int trial)
{
    return axis == 1 && block->half ? test * (test + 1) / 2 + trial
                                    : test * basis->lines[block->trial][axis].count + trial;
}

static void multiply_factors(Arena *arena, const Contraction *contraction, const TensorBasis *basis,
                             Block *block, int axis)
{
    int tests = basis->lines[block->test][axis].count, trials = basis->lines[block->trial][axis].count;
    block->sizes[axis] = couple(basis, block, axis, tests - 1, trials - 1) + 1;
    double *product = block->products[axis] =
        NEW(arena, block->sizes[axis] * block->pair_count * basis->side, double);
    for (int test = 0; test < tests; test++)
        for (int trial = 0; trial < (axis == 1 && block->half ? test + 1 : trials); trial++)
            for (int k = 0; k < block->pair_count; k++) {
                Pair pair = contraction->pairs[block->pairs[k]];
                const double *left = tensor_factor(basis, pair.test, axis, test);
                const double *right = tensor_factor(basis, pair.trial, axis, trial);
                for (int point = 0; point < basis->side; point++)
                    *product++ = left[point] * right[point];
            }
}

static void add_block(Arena *arena, Contraction *contraction, Plan *plan, int test, int trial)
{
    Block *block = PUSH(arena, plan->blocks, plan->block_count);
    *block = (Block){test, trial, contraction->symmetric && test == trial,
                     .first_entry = contraction->entry_count};
    for (int pair = 0; pair < contraction->pair_count; pair++)
        if (jet_component(contraction->pairs[pair].test) == test &&
            jet_component(contraction->pairs[pair].trial) == trial)
            *PUSH(arena, block->pairs, block->pair_count) = pair;
    multiply_factors(arena, contraction, &plan->basis, block, 0);
    multiply_factors(arena, contraction, &plan->basis, block, 1);
    contraction->entry_count += block->sizes[0] * block->sizes[1];
}

/* -1 for an entry that symmetry leaves out. */
static int place_of(const Plan *plan, TensorFunction test, TensorFunction trial)
{
    for (const Block *block = plan->blocks; block < plan->blocks + plan->block_count; block++)
        if (block->test == test.component && block->trial == trial.component &&
            !(block->half && test.factors[1] < trial.factors[1]))
            return block->first_entry + couple(&plan->basis, block, 0, test.factors[0], trial.factors[0]) +
                   couple(&plan->basis, block, 1, test.factors[1], trial.factors[1]) * block->sizes[0];
    return -1;
}

static void sum_block(const Block *block, size_t side, Workspace *work, int width, const double *pulled,
                      double *entries)
{
    size_t inner = block->pair_count * side, row = (size_t)block->sizes[0] * width;
    double *partial = TAKE(work, inner * row, double); /* [pair][t][(a, c)][lane] */
    for (size_t k = 0; k < (size_t)block->pair_count; k++)
        for (size_t t = 0; t < side; t++)
            lanes_product(block->sizes[0], (int)side, width,
                          (Strided){block->products[0] + k * side, inner, 1},
                          (Rows){pulled + (block->pairs[k] * side + t) * side * width, (size_t)width},
                          LANES_SET, partial + (k * side + t) * row);
    lanes_product(block->sizes[1], (int)inner, (int)row, (Strided){block->products[1], inner, 1},
                  (Rows){partial, row}, LANES_SET, entries + (size_t)block->first_entry * width);
}

VECTORISED static void scale_entries(int count, const double *scales, int width, double *restrict entries)
{
    for (int entry = 0; entry < count; entry++, entries += width)
        for (int lane = 0; lane < (width & -LANES); lane++)
            entries[lane] *= scales[entry];
}

static void sum_by_directions(const Contraction *contraction, Workspace *work, int width,
                              const double *pulled, double *entries)
{
    const Plan *plan = contraction->plan;
    for (int i = 0; i < plan->block_count; i++)
        sum_block(&plan->blocks[i], (size_t)plan->basis.side, work, width, pulled, entries);
    scale_entries(contraction->entry_count, plan->scales, width, entries);
}

bool contract_by_directions(Arena *arena, Contraction *contraction)
{
    int count = contraction->function_count, components = contraction->table->kind->basis->components;
    Plan *plan = NEW(arena, 1, Plan);
    if (count < FEWEST_FUNCTIONS * components || !tensor_basis_find(arena, contraction->table, &plan->basis))
        return false;
    for (int test = 0; test < components; test++)
        for (int trial = 0; trial < (contraction->symmetric ? test + 1 : components); trial++)
            add_block(arena, contraction, plan, test, trial);
    const TensorFunction *functions = plan->basis.functions;
    plan->scales = NEW(arena, contraction->entry_count, double);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            int place = place_of(plan, functions[i], functions[j]);
            place = place >= 0 ? place : place_of(plan, functions[j], functions[i]);
            contraction->places[i * count + j] = place;
            plan->scales[place] = functions[i].scale * functions[j].scale;
        }
    contraction->plan = plan;
    contraction->run = sum_by_directions;
    return true;
}
