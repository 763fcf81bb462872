#include "space/blocks.h"
#include "base/dense.h"
#include "element/serves.h"
#include <string.h>

/* Sum factorisation pays from these many functions on, or these many points. */
enum { FEWEST_PRODUCTS = 16, FEWEST_POINTS = 64, MIXED = -1 };
/* A component that is this much smaller than another of the same function is round-off. */
static const double NEGLIGIBLE = 1e-13;

static int only_component(const Basis *basis, int function)
{
    size_t size = (size_t)expansion_size(&basis->expansion);
    double norms[MAX_COMPONENTS] = {0};
    int largest = 0;
    for (int component = 0; component < basis->components; component++) {
        norms[component] = dense_max_norm(
            size, basis->coefficients + ((size_t)component * basis->function_count + function) * size);
        largest = norms[component] > norms[largest] ? component : largest;
    }
    for (int component = 0; component < basis->components; component++)
        if (component != largest && norms[component] > NEGLIGIBLE * norms[largest])
            return MIXED;
    return largest;
}

/* Lists the functions of each block. */
static BasisBlocks sort_functions(Arena *arena, const Basis *basis, int point_count)
{
    SCRATCH(scratch);
    int *components = NEW(scratch, basis->function_count, int), used = 0;
    for (int function = 0; function < basis->function_count; function++) {
        components[function] = only_component(basis, function);
        used |= components[function] == MIXED ? MIXED : 1 << components[function];
    }
    BasisBlocks blocks = {.count = used == (1 << basis->components) - 1 ? basis->components : 1};
    blocks.items = NEW(arena, blocks.count, BasisBlock);
    for (int i = 0; i < blocks.count; i++) {
        int *functions = NEW(arena, basis->function_count, int), count = 0;
        for (int function = 0; function < basis->function_count; function++)
            if (blocks.count == 1 || components[function] == i)
                functions[count++] = function;
        blocks.items[i] = (BasisBlock){count, point_count, .functions = functions};
    }
    return blocks;
}

static const double *select_functions(Arena *arena, const BasisBlock *block, int total, const double *values)
{
    double *selected = NEW(arena, (size_t)block->point_count * block->count, double), *next = selected;
    for (int point = 0; point < block->point_count; point++, values += total)
        for (int i = 0; i < block->count; i++)
            *next++ = values[block->functions[i]];
    return selected;
}

BasisBlocks blocks_tabulate(Arena *arena, const Basis *basis, int derivative_order, Rule points,
                            bool on_facet)
{
    SCRATCH(scratch);
    const Shape *shape = shape_of(basis->cell.shape);
    BasisBlocks blocks = sort_functions(arena, basis, points.count);
    bool selects = blocks.count > 1 && !basis->scalar;
    Jets all = (on_facet ? basis_tabulate_trace : basis_tabulate)(
        selects ? scratch : arena, basis->scalar ? basis->scalar : basis, derivative_order, points);
    for (int i = 0; i < blocks.count; i++) {
        BasisBlock *block = &blocks.items[i];
        for (int jet = 0; jet < jet_of(basis->components, 0); jet++) {
            const double *values = all.of[basis->scalar ? jet_derivative(jet) : jet];
            if (values && (blocks.count == 1 || jet_component(jet) == i))
                block->jets.of[jet] =
                    selects ? select_functions(arena, block, basis->function_count, values) : values;
        }
        if (basis->scalar && i > 0)
            block->tensor = blocks.items[0].tensor;
        else if (shape->tensor && shape->dimension > 1 && !on_facet && blocks.count == basis->components &&
                 (block->count >= FEWEST_PRODUCTS || (block->count > 1 && points.count >= FEWEST_POINTS)))
            block->tensor =
                tensor_basis_find(arena, &block->jets, block->count, shape->dimension, points.count);
    }
    return blocks;
}

void blocks_keep_facet(Arena *arena, const Basis *basis, int facet, BasisBlocks *blocks)
{
    for (BasisBlock *block = blocks->items; block < blocks->items + blocks->count; block++) {
        int size = block->point_count * block->count;
        block->tensor = NULL;
        for (int jet = 0; jet < jet_of(basis->components, 0); jet++) {
            double *values = block->jets.of[jet] ? COPY(arena, block->jets.of[jet], size, double) : NULL;
            for (int i = 0; values && i < size; i++)
                values[i] *=
                    basis->functionals.items[block->functions[i % block->count]].entity.index == facet;
            block->jets.of[jet] = values;
        }
    }
}

static bool has_incompatible_modes(const Basis *basis)
{
    fem_shape shape = basis->cell.shape;
    for (int facet = 0; facet < shape_of(shape)->facet_count; facet++)
        TRY(basis_entity(basis, shape_facet(shape, facet))->count == 0);
    return basis->element->serves & FEM_H1 && !element_is_continuous(basis->element) &&
           basis_entity(basis, fem_vertex(0))->count > 0;
}

void blocks_drop_incompatible(Arena *arena, const Basis *basis, BasisBlocks *blocks)
{
    if (!has_incompatible_modes(basis))
        return;
    for (BasisBlock *block = blocks->items; block < blocks->items + blocks->count; block++)
        for (int jet = D_VALUE; jet < jet_of(basis->components, 0); jet += DERIVATIVE_COUNT) {
            int size = block->point_count * block->count;
            double *values = block->jets.of[jet] ? COPY(arena, block->jets.of[jet], size, double) : NULL;
            for (int i = 0; values && i < size; i++)
                values[i] *=
                    basis->functionals.items[block->functions[i % block->count]].entity.dimension != INTERIOR;
            block->jets.of[jet] = values;
        }
}

/* The sums of a block run over rows: its functions, or the products that they are multiples of. */
static inline size_t function_of_row(const BasisBlock *block, size_t row)
{
    return (size_t)block->functions[block->tensor ? (size_t)block->tensor->functions[row] : row];
}

VECTORISED static void take_rows(const BasisBlock *block, const ConstantPart *constant, size_t width,
                                 const double *coefficients, double *rows)
{
    for (size_t row = 0; row < (size_t)block->count; row++) {
        size_t function = function_of_row(block, row);
        ConstantPart part = constant ? constant[function] : (ConstantPart){(int)function, 0};
        double scale = block->tensor ? block->tensor->scales[row] : 1;
        const HalfLanes *own = (const HalfLanes *)(coefficients + function * width),
                        *anchor = (const HalfLanes *)(coefficients + part.anchor * width);
        HalfLanes *out = (HalfLanes *)(rows + row * width);
        for (size_t i = 0; i < width / (LANES / 2); i += 2) {
            out[i] = scale * (own[i] - part.weight * anchor[i]);
            out[i + 1] = scale * (own[i + 1] - part.weight * anchor[i + 1]);
        }
    }
}

VECTORISED static void put_rows(const BasisBlock *block, size_t width, const double *rows, double *sums)
{
    for (size_t row = 0; row < (size_t)block->count; row++) {
        double scale = block->tensor ? block->tensor->scales[row] : 1;
        const HalfLanes *own = (const HalfLanes *)(rows + row * width);
        HalfLanes *out = (HalfLanes *)(sums + function_of_row(block, row) * width);
        for (size_t i = 0; i < width / (LANES / 2); i += 2)
            out[i] = scale * own[i], out[i + 1] = scale * own[i + 1];
    }
}

/* Whether its rows are the first functions of the basis, as they stand. */
static bool is_in_place(const BasisBlock *block)
{
    return !block->tensor && block->functions[block->count - 1] == block->count - 1;
}

/* How many jets from `first` on have their tables and their values one after the other, as if they were one
 * jet at more points. */
static int stacked_jets(const BasisBlock *block, const JetValues *jets, int first, int width)
{
    size_t points = (size_t)block->point_count;
    int end = first + 1;
    while (end < jets->count && jets->values[end] == jets->values[end - 1] + points * width &&
           block->jets.of[jets->jets[end]] == block->jets.of[jets->jets[end - 1]] + points * block->count)
        end++;
    return end - first;
}

void block_evaluate(const BasisBlock *block, const ConstantPart *constant, Workspace *work, int width,
                    const double *coefficients, const JetValues *jets)
{
    size_t used = work->used;
    if (constant || !is_in_place(block)) {
        double *rows = TAKE(work, (size_t)block->count * width, double);
        take_rows(block, constant, (size_t)width, coefficients, rows);
        coefficients = rows;
    }
    if (block->tensor)
        tensor_evaluate(block->tensor, work, width, coefficients, jets);
    for (int k = 0, count = 0; !block->tensor && k < jets->count; k += count) {
        count = stacked_jets(block, jets, k, width);
        lanes_product(count * block->point_count, block->count, width,
                      (Strided){block->jets.of[jets->jets[k]], (size_t)block->count, 1},
                      (Rows){coefficients, (size_t)width}, LANES_SET, jets->values[k]);
    }
    workspace_rewind(work, used);
}

void block_integrate(const BasisBlock *block, Workspace *work, int width, const JetValues *jets, double *sums)
{
    size_t used = work->used, size = (size_t)block->count * width;
    double *rows = is_in_place(block) ? sums : TAKE(work, size, double);
    if (jets->count == 0)
        memset(rows, 0, size * sizeof *rows);
    if (block->tensor)
        tensor_integrate(block->tensor, work, width, jets, rows);
    for (int k = 0, count = 0; !block->tensor && k < jets->count; k += count) {
        count = stacked_jets(block, jets, k, width);
        lanes_product(block->count, count * block->point_count, width,
                      (Strided){block->jets.of[jets->jets[k]], 1, (size_t)block->count},
                      (Rows){jets->values[k], (size_t)width}, k ? LANES_ADD : LANES_SET, rows);
    }
    if (rows != sums)
        put_rows(block, (size_t)width, rows, sums);
    workspace_rewind(work, used);
}

static const double *entry_products(Workspace *work, int count, const double *a, const double *b)
{
    double *products = TAKE(work, count, double);
    for (int i = 0; i < count; i++)
        products[i] = a[i] * b[i];
    return products;
}

/* The products are the values of another block. */
void block_integrate_squares(const BasisBlock *block, int jet, int other, Workspace *work, int width,
                             double *values, double *sums)
{
    size_t used = work->used;
    BasisBlock squares = *block;
    TensorBasis tensor;
    if (block->tensor) {
        tensor = *block->tensor;
        for (int axis = 0; axis < tensor.dimension; axis++)
            tensor.factors[axis] = entry_products(work, tensor.counts[axis] * tensor.side,
                                                  tensor_factors(block->tensor, jet, axis),
                                                  tensor_factors(block->tensor, other, axis));
        tensor.scales = entry_products(work, tensor.count, tensor.scales, tensor.scales);
        squares.tensor = &tensor;
    } else
        squares.jets.of[D_VALUE] = entry_products(work, block->point_count * block->count,
                                                  block->jets.of[jet], block->jets.of[other]);
    block_integrate(&squares, work, width, &(JetValues){1, &(int){D_VALUE}, &values}, sums);
    workspace_rewind(work, used);
}
