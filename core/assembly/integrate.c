#include "assembly/integrate.h"
#include "assembly/chosen_rules.h"
#include "base/dense.h"
#include "mesh/part.h"
#include "space/evaluate.h"
#include "space/interpolate.h"
#include <math.h>

typedef struct {
    Integrands integrands;
    Evaluator evaluator;
    size_t stride; /* whole cache lines */
    double *sums;  /* [chunk][stride] */
} Integration;

static bool integrate_batch(void *data, Batch *batch, Error *error)
{
    const Integration *integration = data;
    int count = integration->integrands.count;
    if (integration->integrands.vector)
        batch_load(batch, integration->integrands.vector);
    const double *values = batch_evaluate(batch, &integration->evaluator), *weights = batch_weights(batch);
    TRY(batch_check_finite(batch, values, count, batch->point_count, integration->integrands.suspects,
                           error));
    double *sums = integration->sums + batch->chunk * integration->stride;
    for (int i = 0; i < count; i++)
        for (size_t row = 0; row < batch_size(batch); row += (size_t)batch->width)
            sums[i] += dense_dot((size_t)batch->count, values + i * batch_size(batch) + row, weights + row);
    return true;
}

static bool add_integrals(const Space *space, Sides sides, Points points, Integrands integrands, double *sums,
                          Error *error)
{
    SCRATCH(scratch);
    Integration integration = {integrands, evaluator_create(scratch, integrands.exprs, integrands.count),
                               .stride = (size_t)lanes_round_up(integrands.count)};
    integration.sums = NEW(scratch, space->chunk_count * integration.stride, double);
    points.derivative_order = integration.evaluator.derivative_order;
    CellLoop *loop = cell_loop_create(scratch, space, sides, points);
    loop->wanted = mesh_own_cells(space->mesh);
    TRY(cell_loop_run(loop, integrate_batch, &integration, error));
    for (int i = 0; i < integrands.count; i++) {
        long double sum = 0;
        for (int chunk = 0; chunk < space->chunk_count; chunk++)
            sum += integration.sums[chunk * integration.stride + i];
        sums[i] += (double)sum;
    }
    return true;
}

bool integrate_sides(const Space *space, Sides sides, Points points, Integrands integrands, double *sums,
                     Error *error)
{
    SCRATCH(scratch);
    RulePart *parts = NULL;
    int count = rules_split(scratch, space, integrands.count, integrands.exprs, NULL, &parts);
    for (int i = 0; i < integrands.count; i++)
        sums[i] = 0;
    for (int i = 0; i < count; i++) {
        integrands.exprs = parts[i].exprs;
        TRY(add_integrals(space, sides, points_chosen(points, parts[i].points), integrands, sums, error));
    }
    return mesh_combine(space->mesh, FEM_SUM, (size_t)integrands.count, sums, error);
}

bool interpolation_miss_in(const Space *space, Sides cells, Points points, const Expr *const *function,
                           int count, const JetSum *parts, double *miss, Error *error)
{
    SCRATCH(scratch);
    const Formulas none = {0};
    Algebra *algebra = expr_algebra(function[0]);
    const Expr *zero = expr_number(algebra, 0), *squares[2] = {zero, zero};
    for (const JetSum *part = parts; part < parts + count; part++) {
        const Expr *wanted = zero, *found = zero;
        for (int k = 0; k < part->count; k++) {
            int jet = part->jets[k];
            const Expr *derivative = jet_differentiate(function[jet_component(jet)], jet, false);
            wanted = expr_add(wanted, expr_scale(part->weights[k], derivative));
            found = expr_add(found, expr_scale(part->weights[k], expr_variable(algebra, VARIABLE_JET + jet)));
        }
        const Expr *gap = expr_subtract(found, wanted);
        squares[0] = expr_add(squares[0], expr_multiply(gap, gap));
        squares[1] = expr_add(squares[1], expr_multiply(wanted, wanted));
    }
    double *vector = NEW(scratch, space->dof_count, double), sums[2] = {0};
    TRY(space_interpolate(space, function, cells, &none, vector, error));
    TRY(integrate_sides(space, cells, points, (Integrands){2, squares, vector, &none}, sums, error));
    *miss = sqrt(sums[0] / sums[1]);
    return true;
}

bool interpolation_miss(const Space *space, Sides cells, Points points, const Expr *const *function,
                        double *miss, Error *error)
{
    JetSum values[MAX_COMPONENTS];
    for (int i = 0; i < space->components; i++)
        values[i] = (JetSum){1, {jet_of(i, D_VALUE)}, {1}};
    return interpolation_miss_in(space, cells, points, function, space->components, values, miss, error);
}
