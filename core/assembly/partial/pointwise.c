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

static void find_sums(const ChainRun *run, double *slots)
{
    enum { AT_ONCE = 12 };
    size_t width = (size_t)run->width, size = run->points * width;
    double *out = slots + run->trial_count * size;
    for (const PointSum *sum = run->chain->sums; sum < run->chain->sums + run->chain->sum_count;
         sum++, out += size)
        for (int first = 0; first == 0 || first < sum->count; first += AT_ONCE) {
            Rows factors[AT_ONCE];
            const double *values[AT_ONCE];
            int count = sum->count - first < AT_ONCE ? sum->count - first : AT_ONCE;
            for (int k = 0; k < count; k++) {
                Addend addend = sum->addends[first + k];
                factors[k] = (Rows){run->stored + addend.factor.row * width, addend.factor.varies * width};
                values[k] = slots + addend.slot * size;
            }
            lanes_sum_products(run->points, run->width, count, factors, values,
                               sum->weighted ? run->weights : (Rows){0}, first ? LANES_ADD : LANES_SET, out);
        }
}

static void fill(size_t count, double value, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = value;
}

static void find_sums_of_unit(const ChainRun *run, int trial, double *slots)
{
    size_t size = (size_t)run->points * run->width;
    memset(slots, 0, run->trial_count * size * sizeof *slots);
    fill(size, 1, slots + trial * size);
    find_sums(run, slots);
}

static double *take_slots(const ChainRun *run, Workspace *work)
{
    return TAKE(work, (size_t)(run->trial_count + run->chain->sum_count) * run->points * run->width, double);
}

double *pointwise_slots(const Pointwise *pointwise, Workspace *work, int width)
{
    ChainRun run = chain_run(pointwise, pointwise_chain(pointwise), NULL, width);
    return take_slots(&run, work);
}

void pointwise_run(const Pointwise *pointwise, const double *stored, int width, double *slots)
{
    ChainRun run = chain_run(pointwise, pointwise_chain(pointwise), stored, width);
    find_sums(&run, slots);
}

void pointwise_run_unit(const Pointwise *pointwise, const double *stored, int width, int trial, double *slots)
{
    ChainRun run = chain_run(pointwise, pointwise_chain(pointwise), stored, width);
    find_sums_of_unit(&run, trial, slots);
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
    double *slots = take_slots(&run, batch->work);
    for (int trial = 0; trial < run.trial_count; trial++) {
        find_sums_of_unit(&run, trial, slots);
        for (int test = 0, pair = trial; test < pointwise->test_count; test++, pair += run.trial_count)
            if (pointwise->coupled[pair])
                memcpy(stored + pointwise->pairs[pair].row * width,
                       slots + run.chain->test_slots[test] * size, size * sizeof *stored);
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
