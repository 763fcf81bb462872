#include "space/order_transfer.h"
#include "base/lanes.h"
#include "base/threads.h"
#include "parallel/halo.h"
#include "space/cell_interpolation.h"
#include <math.h>
#include <string.h>

enum { DOFS_OF_A_CHUNK = 1 << 16 }; /* counted cell by cell */

/* Each DOF of the target is set by the first cell that has it. */
typedef struct {
    const Space *from, *to;
    const CellInterpolation **matrices; /* NULL if the two are the same space */
    int *row_start, *rows;              /* by cell: the DOFs that it sets, as its own indices */

    /* In the transpose, a chunk of cells adds to the DOFs of the source that it is the first to meet. For
     * each of the others it has a spare sum, which is added when the threads are done. */
    int chunk_size, chunk_count;
    int *targets; /* beside the source's DOFs: the DOF, or -1 - the index of the spare sum */
    int spare_count, *spare_dofs;
    double *spare_sums;
} FactorTransfer;

struct OrderTransfer {
    const Space *from, *to;
    int count;
    FactorTransfer *factors;
};

bool order_transfer_serves(const Space *factor)
{
    for (int kind = 0; kind < factor->kind_count; kind++) {
        const Basis *basis = factor->kinds[kind].basis;
        if (!basis->functionals.invariant || basis->element->on_facets || basis->overlap)
            return false;
    }
    return !factor->recipe.constant;
}

static void assign_rows(Arena *arena, FactorTransfer *transfer)
{
    SCRATCH(scratch);
    const Space *to = transfer->to;
    bool *met = NEW(scratch, to->dof_count, bool);
    transfer->row_start = NEW(arena, to->mesh->cell_count + 1, int);
    transfer->rows = NEW(arena, to->dof_count + 1, int);
    for (int cell = 0, count = 0; cell < to->mesh->cell_count; transfer->row_start[++cell] = count) {
        const int *dofs = space_dofs(to, cell);
        for (int row = 0; dofs + row < space_dofs(to, cell + 1); row++) {
            transfer->rows[count] = row;
            count += !met[dofs[row]];
            met[dofs[row]] = true;
        }
    }
}

static void assign_targets(Arena *arena, FactorTransfer *transfer)
{
    SCRATCH(scratch);
    const Space *from = transfer->from;
    int cell_count = from->mesh->cell_count;
    transfer->chunk_size = (int)ceil(DOFS_OF_A_CHUNK * (double)cell_count /
                                     (double)(transfer->to->dof_start[cell_count] + DOFS_OF_A_CHUNK));
    transfer->chunk_count = (cell_count + transfer->chunk_size - 1) / transfer->chunk_size;
    transfer->targets = NEW(arena, from->dof_start[cell_count], int);
    struct Use {
        int chunk, target; /* the last that met it, from 1 */
    } *uses = NEW(scratch, from->dof_count, struct Use);
    for (int cell = 0; cell < cell_count; cell++)
        for (size_t i = from->dof_start[cell]; i < from->dof_start[cell + 1]; i++) {
            int dof = from->dofs[i], chunk = 1 + cell / transfer->chunk_size;
            if (uses[dof].chunk == 0) {
                uses[dof] = (struct Use){chunk, dof};
            } else if (uses[dof].chunk != chunk) {
                *PUSH(arena, transfer->spare_dofs, transfer->spare_count) = dof;
                uses[dof] = (struct Use){chunk, -transfer->spare_count};
            }
            transfer->targets[i] = uses[dof].target;
        }
    transfer->spare_sums = NEW(arena, transfer->spare_count, double);
}

OrderTransfer *order_transfer_create(Arena *arena, const Space *from, const Space *to)
{
    OrderTransfer *transfer = NEW(arena, 1, OrderTransfer);
    *transfer =
        (OrderTransfer){from, to, space_factor_count(to), NEW(arena, space_factor_count(to), FactorTransfer)};
    for (int i = 0; i < transfer->count; i++) {
        FactorTransfer *factor = &transfer->factors[i];
        *factor = (FactorTransfer){space_factor(from, i), .to = space_factor(to, i)};
        if (factor->from->orders == factor->to->orders)
            continue;
        factor->matrices = cell_interpolations(arena, factor->from, factor->to);
        assign_rows(arena, factor);
        assign_targets(arena, factor);
    }
    return transfer;
}

/* The vectors start at the factor's first DOF. */
typedef struct {
    const FactorTransfer *transfer;
    const double *in;
    double *out;
    const Halo *halo; /* of the whole target */
    bool transposed;
} Application;

/* Cells in a row that share a matrix, a lane for each. */
typedef struct {
    const CellInterpolation *matrix;
    int first, count;
    int rows, columns;
    double *source, *target; /* [column][lane] and [row][lane] */
} CellGroup;

static int most_dofs(const Space *space)
{
    int most = 0;
    for (int kind = 0; kind < space->kind_count; kind++)
        most = space->kinds[kind].basis->dof_count > most ? space->kinds[kind].basis->dof_count : most;
    return most;
}

VECTORISED static void multiply_group(const CellGroup *group, bool transposed)
{
    const CellInterpolation *matrix = group->matrix;
    HalfLanes *source = (HalfLanes *)group->source, *target = (HalfLanes *)group->target;
    for (int row = 0; row < group->rows; row++, target += 2) {
        const struct InterpolationEntry *entry = matrix->entries + matrix->row_start[row],
                                        *end = matrix->entries + matrix->row_start[row + 1];
        HalfLanes low = {0}, high = {0};
        if (transposed) {
            for (low = target[0], high = target[1]; entry < end; entry++)
                source[2 * entry->column] += entry->weight * low,
                    source[2 * entry->column + 1] += entry->weight * high;
            continue;
        }
        for (; entry < end; entry++)
            low += entry->weight * source[2 * entry->column],
                high += entry->weight * source[2 * entry->column + 1];
        target[0] = low, target[1] = high;
    }
}

static void interpolate_group(const Application *application, const CellGroup *group)
{
    const FactorTransfer *transfer = application->transfer;
    for (int lane = 0; lane < group->count; lane++) {
        const int *dofs = space_dofs(transfer->from, group->first + lane);
        for (int column = 0; column < group->columns; column++)
            group->source[column * LANES + lane] = application->in[dofs[column]];
    }
    multiply_group(group, false);
    for (int lane = 0, cell = group->first; lane < group->count; lane++, cell++) {
        const int *dofs = space_dofs(transfer->to, cell);
        for (int i = transfer->row_start[cell]; i < transfer->row_start[cell + 1]; i++)
            application->out[dofs[transfer->rows[i]]] = group->target[transfer->rows[i] * LANES + lane];
    }
}

static void restrict_group(const Application *application, const CellGroup *group)
{
    const FactorTransfer *transfer = application->transfer;
    memset(group->target, 0, (size_t)group->rows * LANES * sizeof(double));
    memset(group->source, 0, (size_t)group->columns * LANES * sizeof(double));
    for (int lane = 0, cell = group->first; lane < group->count; lane++, cell++) {
        const int *dofs = space_dofs(transfer->to, cell);
        for (int i = transfer->row_start[cell]; i < transfer->row_start[cell + 1]; i++)
            if (halo_owns(application->halo, transfer->to->first_dof + dofs[transfer->rows[i]]))
                group->target[transfer->rows[i] * LANES + lane] = application->in[dofs[transfer->rows[i]]];
    }
    multiply_group(group, true);
    for (int lane = 0; lane < group->count; lane++) {
        const int *targets = transfer->targets + transfer->from->dof_start[group->first + lane];
        for (int i = 0; i < group->columns; i++)
            *(targets[i] >= 0 ? &application->out[targets[i]] : &transfer->spare_sums[-1 - targets[i]]) +=
                group->source[i * LANES + lane];
    }
}

static bool visit_chunk(void *data, int chunk, int thread, Error *error)
{
    (void)thread, (void)error;
    SCRATCH(scratch);
    const Application *application = data;
    const FactorTransfer *transfer = application->transfer;
    CellGroup group = {.first = chunk * transfer->chunk_size,
                       .source = NEW(scratch, LANES * most_dofs(transfer->from), double),
                       .target = NEW(scratch, LANES * most_dofs(transfer->to), double)};
    int end = (int)fmin(group.first + transfer->chunk_size, transfer->to->mesh->cell_count);
    for (; group.first < end; group.first += group.count) {
        group.matrix = transfer->matrices[group.first];
        group.rows = space_kind(transfer->to, group.first)->basis->dof_count;
        group.columns = space_kind(transfer->from, group.first)->basis->dof_count;
        for (group.count = 1; group.count < LANES && group.first + group.count < end &&
                              transfer->matrices[group.first + group.count] == group.matrix;)
            group.count++;
        (application->transposed ? restrict_group : interpolate_group)(application, &group);
    }
    return true;
}

static bool apply_factor(Application *application, Error *error)
{
    const FactorTransfer *transfer = application->transfer;
    if (!transfer->matrices) {
        for (int dof = 0; dof < transfer->to->dof_count; dof++)
            application->out[dof] =
                halo_owns(application->halo, transfer->to->first_dof + dof) ? application->in[dof] : 0;
        return true;
    }
    if (application->transposed) {
        memset(application->out, 0, (size_t)transfer->from->dof_count * sizeof(double));
        memset(transfer->spare_sums, 0, (size_t)transfer->spare_count * sizeof(double));
    }
    TRY(parallel_for(transfer->chunk_count, visit_chunk, application, error));
    for (int i = 0; application->transposed && i < transfer->spare_count; i++)
        application->out[transfer->spare_dofs[i]] += transfer->spare_sums[i];
    return true;
}

bool order_transfer_apply(const OrderTransfer *transfer, const double *function, double *interpolant,
                          Error *error)
{
    for (const FactorTransfer *factor = transfer->factors; factor < transfer->factors + transfer->count;
         factor++)
        TRY(apply_factor(&(Application){factor, function + factor->from->first_dof,
                                        interpolant + factor->to->first_dof, transfer->to->halo, false},
                         error));
    return halo_update(transfer->to->halo, interpolant, error);
}

bool order_transfer_transposed(const OrderTransfer *transfer, const double *load, double *result,
                               Error *error)
{
    for (const FactorTransfer *factor = transfer->factors; factor < transfer->factors + transfer->count;
         factor++)
        TRY(apply_factor(&(Application){factor, load + factor->to->first_dof,
                                        result + factor->from->first_dof, transfer->to->halo, true},
                         error));
    return halo_sum(transfer->from->halo, result, error);
}

static int heaviest_source(const FactorTransfer *transfer, int cell, int row)
{
    const CellInterpolation *matrix = transfer->matrices[cell];
    int source = -1;
    double heaviest = 0;
    for (int k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
        if (fabs(matrix->entries[k].weight) > heaviest) {
            heaviest = fabs(matrix->entries[k].weight);
            source = transfer->from->first_dof + space_dofs(transfer->from, cell)[matrix->entries[k].column];
        }
    return source;
}

void order_transfer_mark_sources(const OrderTransfer *transfer, const bool *marked, double *sources)
{
    for (const FactorTransfer *factor = transfer->factors; factor < transfer->factors + transfer->count;
         factor++) {
        const bool *marks = marked + factor->to->first_dof;
        for (int dof = 0; !factor->matrices && dof < factor->to->dof_count; dof++)
            sources[factor->from->first_dof + dof] = marks[dof];
        for (int cell = 0; factor->matrices && cell < factor->to->mesh->cell_count; cell++)
            for (int i = factor->row_start[cell]; i < factor->row_start[cell + 1]; i++) {
                int row = factor->rows[i];
                int source =
                    marks[space_dofs(factor->to, cell)[row]] ? heaviest_source(factor, cell, row) : -1;
                if (source >= 0)
                    sources[source] = 1;
            }
    }
}
