#include "measure/transfer.h"
#include "form/terms.h"
#include "measure/lookup.h"
#include "parallel/halo.h"
#include "space/interpolate.h"

/* A point on a cell's boundary is looked for this part of the way to its middle, so that what jumps there is
 * read from the cell's own side. */
static const double INWARD = 1e-7;

typedef struct {
    Lookup *old;
    int jet_count;
} Transfer;

static const double *read_old(void *data, Batch *batch)
{
    const Transfer *transfer = data;
    size_t size = batch_size(batch), count = (size_t)transfer->jet_count;
    Vector *points = TAKE(batch->work, size, Vector), *next = points;
    const double *x = batch_position(batch, 0), *y = batch_position(batch, 1), *z = batch_position(batch, 2);
    for (int lane = 0; lane < batch->width; lane++) {
        Vector middle;
        mesh_centroid(batch->space->mesh, batch->cells[lane], middle.x);
        for (size_t at = (size_t)lane; at < size; at += (size_t)batch->width) {
            Vector point = {{x[at], y[at], z[at]}};
            *next++ = vector_add(point, INWARD, vector_minus(middle, point));
        }
    }
    double *values = TAKE(batch->work, size * count, double), *jets = TAKE(batch->work, size * count, double);
    lookup_values(transfer->old, 0, 0, (int)size, points, values);
    for (int lane = 0; lane < batch->width; lane++)
        for (size_t at = (size_t)lane; at < size; at += (size_t)batch->width)
            for (size_t jet = 0; jet < count; jet++)
                jets[jet * size + at] = *values++;
    return jets;
}

static bool transfer_factor(Approximation from, Locator *locator, const System *to, int factor,
                            double *vector, Error *error)
{
    SCRATCH(scratch);
    const Space *old = space_factor(from.system->space, factor), *new = space_factor(to->space, factor);
    int jets[JET_COUNT], count = interpolation_jets(new, jets);
    const Expr *exprs[JET_COUNT];
    for (int k = 0; k < count; k++)
        exprs[k] = solution_jet(to->model, jets[k]);
    const Scattered *function = scattered_create(scratch, old, from.vector + old->first_dof, exprs, count);
    Transfer transfer = {lookup_create(scratch, old, locator, function, count, 1), count};
    bool again = false;
    TRY(space_interpolate_from(new, read_old, &transfer, vector + new->first_dof, error) &&
        lookup_fetch(transfer.old, &again, error));
    return !again || space_interpolate_from(new, read_old, &transfer, vector + new->first_dof, error);
}

bool solution_transfer(Approximation from, const System *to, double *vector, Error *error)
{
    SCRATCH(scratch);
    Locator *locator = locator_create(scratch, from.system->space->mesh);
    for (int i = 0; i < space_factor_count(to->space); i++)
        TRY(model_field_of(to->model, i)->traits.on_facets ||
            transfer_factor(from, locator, to, i, vector, error));
    return halo_update(to->space->halo, vector, error);
}
