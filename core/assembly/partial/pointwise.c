#include "assembly/partial/pointwise.h"
#include "space/push.h"
#include <string.h>

/* A chain on the rows of one batch. With `weights` at NULL they are left out. */
typedef struct {
    const Chain *chain;
    int trial_count, points, width;
    const double *stored;
    Rows weights;
} ChainRun;

static ChainRun chain_run(const Pointwise *pointwise, const Chain *chain, const double *stored, int width)
{
    Rows weights = chain->stores_weights
                       ? (Rows){stored, (size_t)width}
                       : (Rows){pointwise->rule_weights, (size_t)pointwise->tables[0]->width};
    return (ChainRun){chain, pointwise->trial_count, pointwise->point_count, width, stored, weights};
}

static void find_sums(const ChainRun *run, double *buffers)
{
    size_t width = (size_t)run->width, size = run->points * width;
    SmallProduct product;
    product.rows = run->points, product.width = run->width, product.scale.step = run->weights.step;
    for (const Step *step = run->chain->steps; step < run->chain->steps + run->chain->step_count; step++) {
        product.out_count = step->out_count, product.in_count = step->in_count;
        for (int k = 0; k < step->in_count; k++) {
            product.in[k] = buffers + step->in[k] * size;
            for (int i = 0; i < step->out_count; i++)
                product.matrix[i][k] = (Rows){run->stored + step->factors[i][k].row * width,
                                              step->factors[i][k].varies ? width : 0};
        }
        product.scale.at = step->weighted ? run->weights.at : NULL;
        product.mode = step->mode, product.out = buffers + step->out * size;
        lanes_small_product(&product);
    }
}

static void fill(size_t count, double value, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = value;
}

static void find_sums_of_unit(const ChainRun *run, int trial, double *buffers)
{
    size_t size = (size_t)run->points * run->width;
    memset(buffers, 0, run->trial_count * size * sizeof *buffers);
    fill(size, 1, buffers + trial * size);
    find_sums(run, buffers);
}

static double *take_buffers(const ChainRun *run, Workspace *work)
{
    return TAKE(work, (size_t)run->chain->buffer_count * run->points * run->width, double);
}

double *pointwise_buffers(const Pointwise *pointwise, Workspace *work, int width)
{
    ChainRun run = chain_run(pointwise, pointwise_chain(pointwise), NULL, width);
    return take_buffers(&run, work);
}

void pointwise_run(const Pointwise *pointwise, const double *stored, int width, double *buffers)
{
    ChainRun run = chain_run(pointwise, pointwise_chain(pointwise), stored, width);
    find_sums(&run, buffers);
}

void pointwise_run_unit(const Pointwise *pointwise, const double *stored, int width, int trial,
                        double *buffers)
{
    ChainRun run = chain_run(pointwise, pointwise_chain(pointwise), stored, width);
    find_sums_of_unit(&run, trial, buffers);
}

static const double *push_factor(Batch *batch, FactorSource source)
{
    const Push *push = batch_push(batch_part(batch, jet_part(source.jet)), jet_local(source.jet));
    int k = 0;
    while (push->jets[k] != jet_local(source.reference))
        k++;
    return push->factors[k];
}

/* The measure goes with the weights if they are stored, and else with the coefficients. */
static void store_natural(const Pointwise *pointwise, Batch *batch, const double *coefficients,
                          double *stored)
{
    size_t width = (size_t)batch->width;
    if (pointwise->common)
        lanes_multiply(batch->point_count, batch->width, 1, batch_rows(batch, batch_weights(batch)),
                       batch_rows(batch, coefficients), LANES_SET, stored);
    else if (pointwise->natural.stores_weights)
        memcpy(stored, batch_weights(batch), batch_size(batch) * sizeof *stored);
    for (int i = 0; i < pointwise->source_count; i++) {
        FactorSource source = pointwise->sources[i];
        int rows = source.factor.varies ? batch->point_count : 1;
        size_t size = rows * width;
        double *out = stored + source.factor.row * width;
        if (source.reference != NO_TRIAL)
            memcpy(out, push_factor(batch, source), size * sizeof *out);
        else if (pointwise->common)
            fill(size, 1, out);
        else if (pointwise->natural.stores_weights)
            memcpy(out, coefficients + source.jet * size, size * sizeof *out);
        else
            lanes_multiply(rows, batch->width, 1, batch_rows(batch, coefficients + source.jet * size),
                           (Rows){batch->measure, 0}, LANES_SET, out);
    }
}

/* The pulled-back coefficients are what the natural chain makes of each trial jet. */
static void store_pulled_back(const Pointwise *pointwise, Batch *batch, const double *natural, double *stored)
{
    ChainRun run = chain_run(pointwise, &pointwise->natural, natural, batch->width);
    if (pointwise->pulled_back->sums->weighted)
        run.points = 1, run.weights.at = NULL;
    if (pointwise->pulled_back->stores_weights)
        memcpy(stored, natural, batch_size(batch) * sizeof *stored);
    size_t width = (size_t)batch->width, size = run.points * width;
    double *buffers = take_buffers(&run, batch->work);
    for (int trial = 0; trial < run.trial_count; trial++) {
        find_sums_of_unit(&run, trial, buffers);
        for (int test = 0, pair = trial; test < pointwise->test_count; test++, pair += run.trial_count)
            if (pointwise->coupled[pair])
                memcpy(stored + pointwise->pairs[pair].row * width,
                       buffers + run.chain->test_buffers[test] * size, size * sizeof *stored);
    }
}

void pointwise_store(const Pointwise *pointwise, Batch *batch, const double *coefficients, double *stored)
{
    double *natural = pointwise->pulled_back
                          ? TAKE(batch->work, (size_t)pointwise->natural.row_count * batch->width, double)
                          : stored;
    store_natural(pointwise, batch, coefficients, natural);
    if (pointwise->pulled_back)
        store_pulled_back(pointwise, batch, natural, stored);
}
