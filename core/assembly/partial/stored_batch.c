#include "assembly/partial/stored_batch.h"
#include "space/change.h"
#include "space/transform.h"
#include <string.h>

static const Basis *basis_of(const PartRows *rows)
{
    return rows->table->kind->basis;
}

static const int *cells_of(const StoredBatch *batch, const PartRows *rows)
{
    return batch->cells + rows->part / MAX_FACTORS * batch->width;
}

/* As much of a Batch as a change of basis reads. */
static Batch *bare_batch(const StoredBatch *batch, const PartRows *rows, Workspace *work)
{
    Batch *bare = TAKE(work, 1, Batch);
    *bare =
        (Batch){rows->space, rows->table, work, batch->count, batch->width, .cells = cells_of(batch, rows)};
    return bare;
}

static size_t buffer_size(const StoredBatch *batch)
{
    return (size_t)batch->plan->pointwise.point_count * batch->width;
}

/* From local[row][lane] to the buffers of the trial jets. */
static void evaluate_trials(const StoredBatch *batch, Workspace *work, const double *local, double *buffers)
{
    const BatchPlan *plan = batch->plan;
    const double *coefficients = NULL;
    for (const JetGroup *group = plan->trial_groups; group < plan->trial_groups + plan->trial_group_count;
         group++) {
        if (!coefficients || group->rows != group[-1].rows) {
            coefficients = local + (size_t)group->rows->first_row * batch->width;
            if (!transform_is_identity(basis_of(group->rows)))
                coefficients = transform_dofs(bare_batch(batch, group->rows, work), coefficients);
        }
        double *values[JET_COUNT];
        for (int k = 0; k < group->count; k++)
            values[k] = buffers + (group->first + k) * buffer_size(batch);
        block_evaluate(group->block, group->constant, work, batch->width, coefficients,
                       &(JetValues){group->count, plan->trials + group->first, values});
    }
}

static double *test_values(const StoredBatch *batch, double *buffers, int test)
{
    return buffers + pointwise_chain(&batch->plan->pointwise)->test_buffers[test] * buffer_size(batch);
}

static void integrate_tests(const StoredBatch *batch, Workspace *work, double *buffers, double *local)
{
    const BatchPlan *plan = batch->plan;
    const JetGroup *group = plan->test_groups;
    size_t width = (size_t)batch->width;
    for (const PartRows *rows = plan->parts; rows < plan->parts + plan->part_count; rows++) {
        double *own = local + rows->first_row * width, *values[JET_COUNT];
        double *sums = transform_is_identity(basis_of(rows))
                           ? own
                           : TAKE(work, basis_of(rows)->function_count * width, double);
        for (int i = 0; i < rows->table->blocks.count; i++, group++) {
            for (int k = 0; k < group->count; k++)
                values[k] = test_values(batch, buffers, group->first + k);
            block_integrate(group->block, work, batch->width,
                            &(JetValues){group->count, plan->tests + group->first, values}, sums);
        }
        if (sums != own)
            memcpy(own, transform_integrals(bare_batch(batch, rows, work), sums),
                   rows->row_count * width * sizeof *own);
    }
}

/* Multiplies local[row][lane] by the local matrices. */
static void multiply(const StoredBatch *batch, Workspace *work, double *local)
{
    size_t used = work->used;
    double *buffers = pointwise_buffers(&batch->plan->pointwise, work, batch->width);
    evaluate_trials(batch, work, local, buffers);
    pointwise_run(&batch->plan->pointwise, batch->stored, batch->width, buffers);
    integrate_tests(batch, work, buffers, local);
    workspace_rewind(work, used);
}

static const int *places_of(const StoredBatch *batch, int lane)
{
    return batch->places + (size_t)(lane < batch->count ? lane : 0) * batch->plan->row_count;
}

static double *take_local(const StoredBatch *batch, Workspace *work)
{
    return TAKE(work, (size_t)batch->plan->row_count * batch->width, double);
}

/* It leaves the memory idle, so each lane fetches its share of the next batch. */
static void scatter(const StoredBatch *batch, const StoredBatch *next, const double *local, double *result)
{
    enum { CACHE_LINE = 64, INTO_SECOND_LEVEL = 2 };
    size_t rows = (size_t)batch->plan->row_count, width = (size_t)batch->width, fetched = 0;
    size_t share = next->bytes / batch->count;
    for (int lane = 0; lane < batch->count; lane++) {
        for (; fetched < share * (lane + 1); fetched += CACHE_LINE)
            __builtin_prefetch((const char *)next->places + fetched, 0, INTO_SECOND_LEVEL);
        const int *places = places_of(batch, lane);
#pragma GCC unroll 4
        for (size_t row = 0; row < rows; row++)
            result[places[row]] += local[row * width + lane];
    }
}

void stored_batch_apply(const StoredBatch *batch, const StoredBatch *next, Workspace *work,
                        const double *vector, double *result)
{
    const int *places[MAX_WIDTH];
    for (int lane = 0; lane < batch->width; lane++)
        places[lane] = places_of(batch, lane);
    double *local = take_local(batch, work);
    lanes_gather(batch->plan->row_count, batch->width, places, vector, local);
    multiply(batch, work, local);
    scatter(batch, next, local, result);
}

/* Whether each DOF's function is a multiple of one reference function. */
static bool only_scales(const StoredBatch *batch, const PartRows *rows)
{
    for (int lane = 0; lane < batch->count && !transform_is_identity(basis_of(rows)); lane++) {
        Change change = rows->space->changes[cells_of(batch, rows)[lane]];
        TRY(change.count == rows->row_count);
        for (int i = 0; i < change.count; i++)
            TRY(change.terms[i].dof == i);
    }
    return true;
}

static bool share_dofs(const StoredBatch *batch, const PartRows *own, const PartRows *other)
{
    bool shared = false;
    for (int lane = 0; lane < batch->count && !shared; lane++) {
        const int *places = places_of(batch, lane);
        for (int i = 0; i < own->row_count; i++)
            for (int j = 0; j < other->row_count; j++)
                shared |= places[own->first_row + i] == places[other->first_row + j];
    }
    return shared;
}

/* Whether the diagonal has only the integrals of each reference function with itself. */
static bool diagonal_is_plain(const StoredBatch *batch)
{
    const PartRows *parts = batch->plan->parts, *end = parts + batch->plan->part_count;
    for (const PartRows *rows = parts; rows < end; rows++) {
        TRY(only_scales(batch, rows));
        for (const PartRows *other = rows + 1; other < end; other++)
            TRY(other->space != rows->space || !share_dofs(batch, rows, other));
    }
    return true;
}

/* Adds squares[function][lane] to the sums, for the functions of the group's block. */
static void add_squares(const StoredBatch *batch, const JetGroup *group, const double *squares, double *sums)
{
    size_t width = (size_t)batch->width;
    for (int i = 0; i < group->block->count; i++) {
        size_t at = group->block->functions[i] * width;
        lanes_add_scaled(batch->width, sums + at, 1, squares + at, sums + at);
    }
}

/* Returns sums[function][lane], for one part. */
static const double *integrate_squares(const StoredBatch *batch, const PartRows *rows, Workspace *work)
{
    const BatchPlan *plan = batch->plan;
    const Pointwise *pointwise = &plan->pointwise;
    size_t size = (size_t)basis_of(rows)->function_count * batch->width;
    double *sums = memset(TAKE(work, size, double), 0, size * sizeof *sums),
           *squares = TAKE(work, size, double);
    double *buffers = pointwise_buffers(pointwise, work, batch->width);
    for (int trial = 0; trial < pointwise->trial_count; trial++) {
        if (jet_part(pointwise->trials[trial]) != rows->part)
            continue;
        const JetGroup *group = plan->test_groups;
        while (group->rows != rows || !group->block->jets.of[plan->trials[trial]])
            group++;
        pointwise_run_unit(pointwise, batch->stored, batch->width, trial, buffers);
        for (int test = group->first; test < group->first + group->count; test++)
            if (pointwise->coupled[test * pointwise->trial_count + trial]) {
                block_integrate_squares(group->block, plan->tests[test], plan->trials[trial], work,
                                        batch->width, test_values(batch, buffers, test), squares);
                add_squares(batch, group, squares, sums);
            }
    }
    return sums;
}

static void find_plain_diagonal(const StoredBatch *batch, const PartRows *rows, Workspace *work,
                                double *diagonal)
{
    size_t width = (size_t)batch->width;
    const double *sums = integrate_squares(batch, rows, work);
    if (transform_is_identity(basis_of(rows))) {
        memcpy(diagonal, sums, rows->row_count * width * sizeof *diagonal);
        return;
    }
    for (int lane = 0; lane < batch->count; lane++) {
        Change change = rows->space->changes[cells_of(batch, rows)[lane]];
        for (const ChangeTerm *term = change.terms; term < change.terms + change.count; term++)
            diagonal[term->dof * width + lane] =
                term->weight * term->weight * sums[term->function * width + lane];
    }
}

/* Multiplies by the function of one row's DOF, which the cell beyond a facet may have too. */
static void probe_diagonal(const StoredBatch *batch, int row, Workspace *work, double *local,
                           double *diagonal)
{
    size_t width = (size_t)batch->width;
    for (int lane = 0; lane < batch->width; lane++) {
        const int *places = places_of(batch, lane);
        for (int other = 0; other < batch->plan->row_count; other++)
            local[other * width + lane] = places[other] == places[row];
    }
    multiply(batch, work, local);
    memcpy(diagonal, local + row * width, width * sizeof *diagonal);
}

void stored_batch_diagonal(const StoredBatch *batch, Workspace *work, double *result)
{
    const BatchPlan *plan = batch->plan;
    size_t width = (size_t)batch->width;
    double *diagonal = take_local(batch, work), *local = take_local(batch, work);
    bool plain = diagonal_is_plain(batch);
    for (const PartRows *rows = plan->parts; plain && rows < plan->parts + plan->part_count; rows++)
        find_plain_diagonal(batch, rows, work, diagonal + rows->first_row * width);
    for (int row = 0; !plain && row < plan->row_count; row++)
        probe_diagonal(batch, row, work, local, diagonal + row * width);
    scatter(batch, batch, diagonal, result);
}
