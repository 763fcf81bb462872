#include "space/interpolate.h"
#include "base/dense.h"
#include "space/tangential.h"
#include <math.h>
#include <string.h>

typedef struct {
    Evaluator evaluator;
    int rows[JET_COUNT]; /* of each jet in the evaluator's values */
    const Formulas *suspects;
    double *vector;
    JetSource *source; /* unless NULL, it stands in for the evaluator */
    void *data;
} Interpolation;

static Rule functional_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)arena, (void)facet, (void)data;
    return kind->basis->functionals.points;
}

Points functional_points(const Space *space)
{
    Points points = {.rule = functional_rule};
    for (int kind = 0; kind < space->kind_count; kind++)
        if (space->kinds[kind].basis->functionals.derivative_order > points.derivative_order)
            points.derivative_order = space->kinds[kind].basis->functionals.derivative_order;
    return points;
}

static bool is_along_edge(const PointEvaluation *evaluation)
{
    return evaluation->entity.dimension == 1 && evaluation->along[0] == FEM_TANGENT &&
           !evaluation->along[1] && evaluation->component < FEM_TANGENT && !evaluation->column;
}

/* For a function that has a derivative along the edge, but no gradient. */
static double read_along_edge(const Interpolation *interpolation, const Batch *batch, int lane,
                              const PointEvaluation *evaluation, const LocalMap *map)
{
    int row =
        interpolation->rows[jet_of(evaluation->component ? (int)evaluation->component - FEM_X : 0, D_VALUE)];
    Stretch edge = {lane, evaluation->entity.index, 0, 1};
    const Directional directional = evaluation_directions(evaluation, map);
    return sqrt(dense_dot(3, directional.along[0], directional.along[0])) *
           tangential_derivative(batch, &interpolation->evaluator, row, edge, evaluation->point, 1).value;
}

/* The values[point][lane] that an evaluation reads, if it is just a component's value. Else NULL. */
static const double *plain_values(const Interpolation *interpolation, const Batch *batch,
                                  const PointEvaluation *evaluation, const double *jets)
{
    if (mapping_is_piola(batch->table->kind->basis->element->mapping) || evaluation->along[0] ||
        evaluation->column || evaluation->component >= FEM_TANGENT)
        return NULL;
    int jet = jet_of(evaluation->component ? (int)evaluation->component - FEM_X : 0, D_VALUE);
    return jets + interpolation->rows[jet] * batch_size(batch);
}

static double evaluate_in_lane(const Interpolation *interpolation, const Batch *batch,
                               const PointEvaluation *evaluation, const double *jets, int lane)
{
    LocalMap map = batch_local_map(batch, evaluation->point, lane, evaluation->entity);
    JetSum sum = evaluation_physical(evaluation, &map);
    size_t at = (size_t)evaluation->point * batch->width + lane;
    double value = 0;
    for (int k = 0; k < sum.count; k++)
        value += sum.weights[k] * jets[interpolation->rows[sum.jets[k]] * batch_size(batch) + at];
    if (!isfinite(value) && !interpolation->source && is_along_edge(evaluation))
        return read_along_edge(interpolation, batch, lane, evaluation, &map);
    return value;
}

/* Returns values[evaluation][lane]. Only the jets that are read need be finite. */
static bool take_evaluations(const Interpolation *interpolation, Batch *batch, double **result, Error *error)
{
    const Functionals *functionals = &batch->table->kind->basis->functionals;
    const double *jets = interpolation->source ? interpolation->source(interpolation->data, batch)
                                               : batch_evaluate(batch, &interpolation->evaluator);
    double *values = *result = TAKE(batch->work, functionals->evaluation_count * batch->width, double);
    for (const PointEvaluation *evaluation = functionals->evaluations;
         evaluation < functionals->evaluations + functionals->evaluation_count; evaluation++) {
        const double *plain = plain_values(interpolation, batch, evaluation, jets);
        for (int lane = 0; lane < batch->width; lane++, values++) {
            size_t at = (size_t)evaluation->point * batch->width + lane;
            *values = plain ? plain[at] : evaluate_in_lane(interpolation, batch, evaluation, jets, lane);
            if (!isfinite(*values))
                return batch_fail_at(batch, at, interpolation->suspects, error);
        }
    }
    return true;
}

static double *apply_dofs(Batch *batch, const double *evaluations)
{
    const Basis *basis = batch->table->kind->basis;
    size_t width = (size_t)batch->width, size = basis->dof_count * width;
    double *dofs = memset(TAKE(batch->work, size, double), 0, size * sizeof(double));
    for (int dof = 0; dof < basis->dof_count; dof++) {
        const Functional *functional = &basis->functionals.items[dof];
        for (int k = 0; k < functional->count; k++)
            lanes_product(1, 1, batch->width, (Strided){&functional->summands[k].weight, 0, 0},
                          (Rows){evaluations + functional->summands[k].evaluation * width, 0}, LANES_ADD,
                          dofs + dof * width);
    }
    if (!basis->from_functionals)
        return dofs;
    double *coefficients = TAKE(batch->work, size, double);
    lanes_product(basis->dof_count, basis->dof_count, batch->width,
                  (Strided){basis->from_functionals, (size_t)basis->dof_count, 1}, batch_rows(batch, dofs),
                  LANES_SET, coefficients);
    return coefficients;
}

static bool interpolate_batch(void *data, Batch *batch, Error *error)
{
    const Interpolation *interpolation = data;
    const Space *space = batch->space;
    const Basis *basis = batch->table->kind->basis;
    double *evaluations = NULL;
    TRY(take_evaluations(interpolation, batch, &evaluations, error));
    double *values = apply_dofs(batch, evaluations);
    for (int lane = 0; lane < batch->count; lane++) {
        const int *dofs = space_dofs(space, batch->cells[lane]);
        if (basis->has_orientation_matrices)
            space_to_shared(space, batch->cells[lane], (size_t)batch->width, values + lane);
        for (int dof = 0; dof < basis->dof_count; dof++)
            if (dofs[dof] >= space->chunk_first_dof[batch->chunk])
                interpolation->vector[dofs[dof]] = values[dof * batch->width + lane];
    }
    return true;
}

int interpolation_jets(const Space *space, int jets[JET_COUNT])
{
    int count = 0, highest = functional_points(space).derivative_order;
    for (int jet = 0; jet < jet_of(space->components, 0); jet++)
        if (jet_order(jet) <= highest && jet_exists(jet, space->mesh->space_dimension))
            jets[count++] = jet;
    return count;
}

bool space_interpolate(const Space *space, const Expr *const *function, Sides cells, const Formulas *suspects,
                       double *vector, Error *error)
{
    SCRATCH(scratch);
    Interpolation interpolation = {.suspects = suspects, .vector = vector};
    const Expr *exprs[JET_COUNT];
    int jets[JET_COUNT], count = interpolation_jets(space, jets);
    for (int i = 0; i < count; i++) {
        interpolation.rows[jets[i]] = i;
        exprs[i] = jet_differentiate(function[jet_component(jets[i])], jets[i], false);
    }
    interpolation.evaluator = evaluator_create(scratch, exprs, count);
    return cell_loop_run(cell_loop_create(scratch, space, cells, functional_points(space)), interpolate_batch,
                         &interpolation, error);
}

bool space_interpolate_from(const Space *space, JetSource *source, void *data, double *vector, Error *error)
{
    SCRATCH(scratch);
    Interpolation interpolation = {
        .suspects = &(Formulas){0}, .vector = vector, .source = source, .data = data};
    int jets[JET_COUNT];
    for (int i = interpolation_jets(space, jets) - 1; i >= 0; i--)
        interpolation.rows[jets[i]] = i;
    CellLoop *loop = cell_loop_create(scratch, space, all_cells(space), functional_points(space));
    loop->threaded = false;
    return cell_loop_run(loop, interpolate_batch, &interpolation, error);
}
