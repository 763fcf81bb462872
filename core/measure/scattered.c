#include "measure/scattered.h"
#include "assembly/rules.h"
#include <string.h>

struct Scattered {
    const double *vector;
    Evaluator evaluator;
    const CellLoop *loop;
    const double **projectors; /* by table */
};

typedef struct {
    const Scattered *scattered;
    const Location *locations;
    const int *starts; /* of the locations in each side of the loop, and the end */
    double *values;
} Request;

Scattered *scattered_create(Arena *arena, const Space *space, const double *vector, const Expr *const *exprs,
                            int count)
{
    Scattered *scattered = NEW(arena, 1, Scattered);
    scattered->vector = vector;
    scattered->evaluator = evaluator_create(arena, exprs, count);
    const CellLoop *loop = scattered->loop = cell_loop_create(
        arena, space, all_cells(space), product_points(scattered->evaluator.derivative_order));
    scattered->projectors = NEW(arena, loop->table_count, const double *);
    for (int i = 0; i < loop->table_count; i++)
        scattered->projectors[i] =
            expansion_projector(arena, &loop->tables[i]->kind->basis->expansion, loop->tables[i]->rule);
    return scattered;
}

/* Returns coefficients[expression][polynomial][lane]. */
static const double *project(const Scattered *scattered, Batch *batch, int size)
{
    batch_load(batch, scattered->vector);
    const double *values = batch_evaluate(batch, &scattered->evaluator);
    size_t step = (size_t)size * batch->width;
    double *coefficients = TAKE(batch->work, scattered->evaluator.count * step, double);
    for (int i = 0; i < scattered->evaluator.count; i++)
        lanes_product(size, batch->point_count, batch->width,
                      (Strided){scattered->projectors[batch->table_index], (size_t)batch->point_count, 1},
                      batch_rows(batch, values + i * batch_size(batch)), LANES_SET, coefficients + i * step);
    return coefficients;
}

/* The reference points that are asked for in the batch's cells, lane after lane. */
static Rule points_in(const Request *request, const Batch *batch)
{
    int count = 0;
    for (int lane = 0; lane < batch->count; lane++)
        count += request->starts[batch->items[lane] + 1] - request->starts[batch->items[lane]];
    double *points = TAKE(batch->work, 3 * count, double), *next = points;
    for (int lane = 0; lane < batch->count; lane++)
        for (int i = request->starts[batch->items[lane]]; i < request->starts[batch->items[lane] + 1];
             i++, next += 3)
            memcpy(next, request->locations[i].point, 3 * sizeof *next);
    return (Rule){count, points, NULL};
}

static bool evaluate_in_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    SCRATCH(scratch);
    const Request *request = data;
    const Expansion *expansion = &batch->table->kind->basis->expansion;
    int size = expansion_size(expansion), count = request->scattered->evaluator.count;
    const double *coefficients = project(request->scattered, batch, size);
    const double *polynomials = expansion_tabulate(scratch, expansion, 0, points_in(request, batch));
    for (int lane = 0; lane < batch->count; lane++)
        for (int i = request->starts[batch->items[lane]]; i < request->starts[batch->items[lane] + 1]; i++) {
            for (int expr = 0; expr < count; expr++) {
                double sum = 0;
                for (int k = 0; k < size; k++)
                    sum += polynomials[k] * coefficients[(expr * size + k) * batch->width + lane];
                request->values[(size_t)i * count + expr] = sum;
            }
            polynomials += size;
        }
    return true;
}

void scattered_evaluate(const Scattered *scattered, int thread, const Location *locations, int count,
                        double *values)
{
    SCRATCH(scratch);
    Side *sides = NEW(scratch, count, Side);
    int *starts = NEW(scratch, count + 1, int), side_count = 0;
    for (int i = 0; i < count; i++) {
        if (i == 0 || locations[i].cell != locations[i - 1].cell)
            sides[side_count++] = (Side){locations[i].cell, WHOLE_CELL};
        starts[side_count] = i + 1;
    }
    CellLoop loop = *scattered->loop;
    loop.sides = (Sides){side_count, .items = sides};
    Error unused; /* the solve has met every cell before */
    cell_loop_range(&loop, 0, side_count, thread, evaluate_in_batch,
                    &(Request){scattered, locations, starts, values}, &unused);
}
