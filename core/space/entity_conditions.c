/* Each DOF is written in the jets of the facet's own frame: its tangents, and then its normal. A trace gives
 * some of those jets, and so every combination of DOFs in which the others cancel. */
#include "space/entity_conditions.h"
#include "base/dense.h"
#include "mesh/vectors.h"
#include <math.h>
#include <string.h>

/* A weight this small beside a DOF's largest is round-off. So is a combination's share of unknown jets. */
static const double NOISE = 1e-12, MOST_SHARE = 0.1;

/* The trace that gives a jet of the frame, and which derivative of it that is. */
typedef struct {
    int trace, derivative; /* the trace is -1 for an unknown jet */
} Source;

/* One lane of the batch. */
typedef struct {
    const Essential *condition;
    TraceData data;
    const Formulas *suspects;
    Demands *demands;
    int lane;
    size_t jet_count; /* of the element's components */
    Source sources[JET_COUNT];
} Boundary;

/* One entity of the cell, and its DOFs in the lane at hand. */
typedef struct {
    const Boundary *side;
    fem_entity entity;
    const EntityDofs *dofs;
    int point_count, *points; /* those of the functionals' points that its DOFs read */
    int *point_indices;       /* by point of the functionals: 1 + its place among `points` */
    size_t size;              /* of a row: [point][jet] */
    double *rows;             /* by slot */
    double *scales; /* [point][jet]: make the length of a row a norm on the entity, whatever its size */
    double bending; /* about the angle by which the facet turns */
} Site;

/* The trace is known along the first `tangents` axes of the frame. */
static void find_sources(Boundary *side, int tangents)
{
    static const struct {
        int order, axes[2];
    } BY[TRACE_DERIVATIVES] = {{0, {0}}, {1, {0, 0}}, {2, {0, 0}}, {1, {1, 1}}, {2, {0, 1}}, {2, {1, 1}}};
    int normal = side->data.batch->space->mesh->dimension - 1;
    const int components[] = {[FEM_Y] = 1, [FEM_Z] = 2, [FEM_NORMAL] = normal, [FEM_SECOND_TANGENT] = 1};
    fem_mapping mapping = side->data.batch->table->kind->basis->element->mapping;
    for (size_t jet = 0; jet < side->jet_count; jet++)
        side->sources[jet].trace = -1;
    for (int index = 0; index < side->condition->trace_count; index++) {
        const Trace *trace = &side->condition->traces[index];
        int component =
            mapping_component(mapping, (Entry){components[trace->component], components[trace->column]});
        for (int k = 0; k < TRACE_DERIVATIVES; k++) {
            int order = BY[k].order + trace->slope, last = trace->slope ? normal : BY[k].axes[1];
            int derivative = order == 0   ? D_VALUE
                             : order == 1 ? D_X + last
                                          : (int)second_derivative(BY[k].axes[0], last);
            if (order <= 2 && (k == BY_NONE || BY[k].axes[1] < tangents))
                side->sources[jet_of(component, derivative)] = (Source){index, k};
        }
    }
}

static Site site_create(Arena *arena, const Boundary *side, fem_entity entity)
{
    const Basis *basis = side->data.batch->table->kind->basis;
    const Functionals *all = &basis->functionals;
    Site site = {side, entity, basis_entity(basis, entity),
                 .point_indices = NEW(arena, all->points.count, int)};
    for (int slot = 0; slot < site.dofs->count; slot++) {
        const Functional *functional = &all->items[site.dofs->dofs[slot]];
        for (int k = 0; k < functional->count; k++) {
            int point = all->evaluations[functional->summands[k].evaluation].point;
            if (!site.point_indices[point]) {
                *PUSH(arena, site.points, site.point_count) = point;
                site.point_indices[point] = site.point_count;
            }
        }
    }
    site.size = (size_t)site.point_count * side->jet_count;
    site.rows = NEW(arena, site.dofs->count * site.size, double);
    site.scales = NEW(arena, site.size, double);
    return site;
}

static Vector variable_at(const Boundary *side, int first_variable, int point)
{
    Batch *batch = side->data.batch;
    Vector vector;
    for (int axis = 0; axis < 3; axis++)
        vector.x[axis] = batch_variable(batch, first_variable + axis)[point * batch->width + side->lane];
    return vector;
}

static Vector normal_at(const Boundary *side, int point)
{
    return variable_at(side, VARIABLE_NX, point);
}

static Vector unit_across(Vector direction)
{
    Vector across = vector_cross(direction, fabs(direction.x[2]) < 0.5 ? (Vector){{0, 0, 1}} : (Vector){{1}});
    return vector_scale(1 / vector_length(across), across);
}

/* On a line or a surface, the frame ends with the directions that leave it. */
static void to_frame(const Boundary *side, int point, double vector[3])
{
    int tangents = side->data.batch->space->mesh->dimension - 1;
    Vector frame[3] = {0}, given = vector_load(vector, 3);
    for (int k = 0; k < tangents; k++)
        frame[k] = variable_at(side, VARIABLE_TANGENT + 3 * k, point);
    frame[tangents] = normal_at(side, point);
    if (tangents == 0)
        frame[1] = unit_across(frame[0]);
    if (tangents < 2)
        frame[2] = vector_cross(frame[0], frame[1]);
    for (int k = 0; k < 3; k++)
        vector[k] = vector_dot(frame[k], given);
}

static void add_summand(const Site *site, const PointEvaluation *evaluation, Summand summand, double *row)
{
    const Boundary *side = site->side;
    LocalMap map = batch_local_map(side->data.batch, evaluation->point, side->lane, evaluation->entity);
    Directional directional = evaluation_directions(evaluation, &map);
    if (side->condition->traces[0].component >= FEM_TANGENT)
        to_frame(side, evaluation->point, directional.component);
    if (side->condition->traces[0].column >= FEM_TANGENT)
        to_frame(side, evaluation->point, directional.column);
    for (int k = 0; k < directional.order; k++)
        to_frame(side, evaluation->point, directional.along[k]);
    double scale = 1 / sqrt(summand.share);
    if (directional.order > 0) {
        PointEvaluation along = {evaluation->entity,
                                 .along = {evaluation->entity.dimension ? FEM_TANGENT : FEM_X}};
        const Directional step = evaluation_directions(&along, &map);
        scale /= pow(dense_dot(3, step.along[0], step.along[0]), directional.order / 2.);
    }
    JetSum sum;
    sum.count = 0;
    jet_sum_add(&sum, summand.weight, &directional);
    size_t first = (size_t)(site->point_indices[evaluation->point] - 1) * side->jet_count;
    for (int k = 0; k < sum.count; k++) {
        row[first + sum.jets[k]] += sum.weights[k];
        site->scales[first + sum.jets[k]] = scale;
    }
}

static void clear_noise(const Site *site, double *row)
{
    double largest = 0;
    for (size_t i = 0; i < site->size; i++)
        largest = row[i] != 0 ? fmax(largest, fabs(row[i]) * site->scales[i]) : largest;
    for (size_t i = 0; i < site->size; i++)
        row[i] = fabs(row[i]) * site->scales[i] > NOISE * largest ? row[i] : 0;
}

static void write_rows(Site *site)
{
    const Functionals *all = &site->side->data.batch->table->kind->basis->functionals;
    memset(site->rows, 0, site->dofs->count * site->size * sizeof(double));
    site->bending = 0;
    for (int slot = 0; slot < site->dofs->count; slot++) {
        const Functional *functional = &all->items[site->dofs->dofs[slot]];
        Vector first = normal_at(site->side, all->evaluations[functional->summands[0].evaluation].point);
        for (int k = 0; k < functional->count; k++) {
            const PointEvaluation *evaluation = &all->evaluations[functional->summands[k].evaluation];
            add_summand(site, evaluation, functional->summands[k], site->rows + slot * site->size);
            Vector turn = vector_cross(first, normal_at(site->side, evaluation->point));
            site->bending = fmax(site->bending, sqrt(vector_dot(turn, turn)));
        }
        clear_noise(site, site->rows + slot * site->size);
    }
}

static bool reads(const Site *site, const double *row, bool known)
{
    for (size_t i = 0; i < site->size; i++)
        if (row[i] != 0 && (site->side->sources[i % site->side->jet_count].trace >= 0) == known)
            return true;
    return false;
}

/* Applies a row's weights of known jets to the data. */
static bool value_of(const Site *site, const double *row, double *value, Error *error)
{
    const Boundary *side = site->side;
    *value = 0;
    for (size_t i = 0; i < site->size; i++) {
        if (row[i] == 0 || side->sources[i % side->jet_count].trace < 0)
            continue;
        Source source = side->sources[i % side->jet_count];
        int point = site->points[i / side->jet_count];
        *value += row[i] * trace_on_side(side->data, source.trace, source.derivative, point, side->lane);
        if (!isfinite(*value))
            return batch_fail_at(side->data.batch, (size_t)point * side->data.batch->width + side->lane,
                                 side->suspects, error);
    }
    return true;
}

/* From weights on the cell's own functionals. Most demands just set one DOF, and need no memory for that. */
static const double *shared_weights(Arena *arena, const Orientation *orientation, int count,
                                    const double *own)
{
    static const double ONE = 1;
    if (count == 1 && own[0] == 1 && !orientation->from_shared)
        return &ONE;
    double *weights = NEW(arena, count, double);
    for (int slot = 0; slot < count; slot++)
        for (int place = 0; place < count && own[slot] != 0; place++)
            weights[orientation->slots[place]] +=
                own[slot] *
                (orientation->from_shared ? orientation->from_shared[slot * count + place] : slot == place);
    return weights;
}

/* Of the combination of the cell's own DOFs that has these weights, and so this row. */
static bool demand(const Site *site, const double *own, const double *row, Error *error)
{
    const Boundary *side = site->side;
    const Space *space = side->data.batch->space;
    int cell = side->data.batch->cells[side->lane], count = site->dofs->count;
    const Orientation *orientation = space_orientation(space, cell, site->entity);
    const double *weights = shared_weights(side->demands->arena, orientation, count, own);
    Demand *made = PUSH(side->demands->arena, side->demands->items, side->demands->count);
    *made = (Demand){space_dofs(space, cell)[site->dofs->dofs[0]] - orientation->slots[0], count, weights,
                     .condition = side->demands->condition};
    return value_of(site, row, &made->value, error);
}

/* Fills weights[combination][dof] such that the combinations of `rows` are orthonormal. */
static void orthonormalise(int count, size_t size, const double *rows, double *weights)
{
    SCRATCH(scratch);
    double *lengths = NEW(scratch, count, double), *values = NEW(scratch, count, double);
    dense_product_transposed(count, (int)size, count, rows, rows, weights);
    for (int i = 0; i < count; i++)
        lengths[i] = sqrt(weights[i * count + i]);
    for (int i = 0; i < count * count; i++)
        weights[i] /= lengths[i / count] * lengths[i % count];
    dense_eigenvalues(count, weights, values);
    for (int i = 0; i < count * count; i++)
        weights[i] /= sqrt(values[i / count]) * lengths[i % count];
}

/* Fills weights[combination][dof], in the ascending order of shares[combination], which is the part of its
 * squared length that lies in unknown jets. */
static void rank_combinations(const Site *site, double *weights, double *shares)
{
    SCRATCH(scratch);
    int count = site->dofs->count;
    size_t total = count * site->size;
    double *rows = NEW(scratch, total, double), *unknown = NEW(scratch, total, double);
    double *basis = NEW(scratch, count * count, double), *gram = NEW(scratch, count * count, double);
    for (size_t i = 0; i < total; i++)
        rows[i] = site->rows[i] * site->scales[i % site->size];
    orthonormalise(count, site->size, rows, basis);
    dense_product(count, count, (int)site->size, basis, rows, unknown);
    for (size_t i = 0; i < total; i++)
        unknown[i] *= site->side->sources[i % site->side->jet_count].trace < 0;
    dense_product_transposed(count, (int)site->size, count, unknown, unknown, gram);
    dense_eigenvalues(count, gram, shares);
    dense_product(count, count, count, gram, basis, weights);
}

/* Within a moment along a curve the frame turns, and no combination is free of unknown jets. The best ones
 * are left with a polynomial above the moments' degree, which a smooth function hardly feels. */
static bool demand_combinations(const Site *site, Error *error)
{
    SCRATCH(scratch);
    int count = site->dofs->count;
    double *weights = NEW(scratch, count * count, double), *shares = NEW(scratch, count, double);
    double *row = NEW(scratch, site->size, double);
    rank_combinations(site, weights, shares);
    for (int i = 0; i < count && shares[i] <= NOISE + fmin(pow(site->bending, 2), MOST_SHARE); i++) {
        dense_product(1, count, (int)site->size, weights + i * count, site->rows, row);
        clear_noise(site, row);
        TRY(demand(site, weights + i * count, row, error));
    }
    return true;
}

static bool demand_at(Site *site, double *unit, Error *error)
{
    write_rows(site);
    bool all_known = true;
    for (int i = 0; i < site->dofs->count; i++) {
        bool unknown = reads(site, site->rows + i * site->size, false);
        if (unknown && reads(site, site->rows + i * site->size, true))
            return demand_combinations(site, error);
        all_known &= !unknown;
    }
    for (int i = 0; i < site->dofs->count; i++) {
        unit[i] = 1;
        TRY((!all_known && reads(site, site->rows + i * site->size, false)) ||
            demand(site, unit, site->rows + i * site->size, error));
        unit[i] = 0;
    }
    return true;
}

static bool demand_in_lanes(Boundary *side, fem_entity entity, Error *error)
{
    SCRATCH(scratch);
    const Batch *batch = side->data.batch;
    fem_shape shape = batch->table->kind->shape;
    const fem_entity *parts = side->condition->parts, facet = shape_facet(shape, batch->table->facet);
    if (basis_entity(batch->table->kind->basis, entity)->count == 0 ||
        !shape_entity_contains(shape, facet, entity))
        return true;
    Site site = site_create(scratch, side, entity);
    double *unit = NEW(scratch, site.dofs->count, double);
    for (side->lane = 0; side->lane < batch->count; side->lane++) {
        fem_entity held = parts ? parts[batch->items[side->lane]] : facet;
        if (parts || side->lane == 0)
            find_sources(side, held.dimension);
        const WallSide *wall = walls_side(side->data.walls, (Side){batch->cells[side->lane], facet.index});
        bool ceded = wall && wall->ceded & wall_bit(entity);
        TRY(ceded || (parts && !shape_entity_contains(shape, held, entity)) || demand_at(&site, unit, error));
    }
    return true;
}

bool entities_demand(Demands *demands, const Essential *condition, TraceData data, int lowest,
                     const Formulas *suspects, Error *error)
{
    /* In a facet's frame even a scalar or a plane vector may get three components. */
    int components = (int)fmax(data.batch->space->components, 3);
    Boundary side = {condition, data, suspects, .demands = demands,
                     .jet_count = (size_t)jet_of(components, 0)};
    fem_shape shape = data.batch->table->kind->shape;
    for (fem_entity entity = {lowest, 0}; entity.dimension < shape_of(shape)->dimension; entity.dimension++)
        for (entity.index = 0; entity.index < shape_entity_count(shape, entity.dimension); entity.index++)
            TRY(demand_in_lanes(&side, entity, error));
    return true;
}
