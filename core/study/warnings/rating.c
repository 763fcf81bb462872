#include "study/warnings/rating.h"
#include "mesh/gather.h"
#include "space/evaluate.h"
#include <math.h>

static const double LIMIT = 1 + 1e-6; /* a mesh that is made to meet the limit does so */

typedef struct {
    const Rating *rating;
    Evaluator evaluator;
    Excess *chunks;
} Survey;

static Rule few_points(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)facet, (void)data;
    return quadrature_rule(arena, kind->shape, 2);
}

static bool is_worse(const Excess *a, const Excess *b)
{
    if (a->worst != b->worst)
        return a->worst > b->worst;
    int axis = 0;
    while (axis < 2 && a->centroid[axis] == b->centroid[axis])
        axis++;
    return a->centroid[axis] < b->centroid[axis];
}

static void add_excess(Excess *sum, const Excess *part)
{
    int count = sum->count + part->count;
    if (is_worse(part, sum))
        *sum = *part;
    sum->count = count;
}

void excess_add_cell(Excess *sum, const Mesh *mesh, int cell, double rate)
{
    if (!mesh_owns(mesh, cell))
        return;
    Excess own = {1, rate, .cell = cell};
    mesh_centroid(mesh, cell, own.centroid);
    add_excess(sum, &own);
}

Excess excess_total(const Space *space, const Excess *chunks)
{
    SCRATCH(scratch);
    Excess own = {0}, total = {0};
    for (int chunk = 0; chunk < space->chunk_count; chunk++)
        add_excess(&own, &chunks[chunk]);
    own.order = space_kind(space, own.cell)->basis->cell.order;
    own.name = mesh_cell_name(space->mesh, own.cell);
    Gathered all = mesh_gather(scratch, space->mesh, sizeof own, 1, &own);
    for (int rank = 0; rank < all.count; rank++)
        add_excess(&total, (const Excess *)all.items + rank);
    return total;
}

/* A cell has the least rate of its points. A coefficient such as 1/r would otherwise be beyond the limit at
 * the axis on every mesh. */
static bool rate_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    const Survey *survey = data;
    const double *all = batch_evaluate(batch, &survey->evaluator);
    for (int lane = 0; lane < batch->count; lane++) {
        double least = NAN, values[MOST_RATED];
        for (size_t at = (size_t)lane; at < batch_size(batch) && !(least <= LIMIT);
             at += (size_t)batch->width) {
            for (int i = 0; i < survey->rating->count; i++)
                values[i] = all[i * batch_size(batch) + at];
            least = fmin(least, survey->rating->rate(batch->space, batch->cells[lane], values));
        }
        if (least > LIMIT)
            excess_add_cell(&survey->chunks[batch->chunk], batch->space->mesh, batch->cells[lane], least);
    }
    return true;
}

bool cells_rate(const Space *space, const Rating *rating, Excess *excess, Error *error)
{
    SCRATCH(scratch);
    Survey survey = {rating, evaluator_create(scratch, rating->exprs, rating->count),
                     NEW(scratch, space->chunk_count, Excess)};
    TRY(cell_loop_run(cell_loop_create(scratch, space, all_cells(space), (Points){.rule = few_points}),
                      rate_batch, &survey, error));
    *excess = excess_total(space, survey.chunks);
    return true;
}
