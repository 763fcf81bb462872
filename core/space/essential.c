#include "space/essential.h"
#include "space/evaluate.h"
#include "space/frames.h"
#include "space/interpolate.h"
#include "space/vertex.h"
#include <math.h>
#include <string.h>

enum { TANGENTIAL_ORDERS = 3 };

typedef struct {
    const Space *space;
    const Formulas *suspects;
    Constraints *constraints;
    VertexDemands *demands;

    /* Of the condition at hand. */
    const Essential *condition;
    const Frame *frames; /* NULL where no vertex has derivatives */
    Evaluator evaluator; /* [trace][tangential order] */
    int reached;         /* how many DOFs and demands it has given */
} Imposer;

/* The derivative by arc length, along which the normal turns too. */
static const Expr *along_boundary(const Expr *data)
{
    Algebra *algebra = expr_algebra(data);
    const Expr *curvature = expr_variable(algebra, VARIABLE_CURVATURE), *by_axis[2];
    for (int axis = 0; axis < 2; axis++)
        by_axis[axis] = expr_add(expr_derivative(data, VARIABLE_X + axis),
                                 expr_multiply(curvature, expr_derivative(data, VARIABLE_NX + axis)));
    return expr_subtract(expr_multiply(expr_variable(algebra, VARIABLE_NX), by_axis[1]),
                         expr_multiply(expr_variable(algebra, VARIABLE_NY), by_axis[0]));
}

/* On a surface the tangent cannot be told from the normal alone, so it takes the place of the projector. */
static const Expr *along_surface_boundary(const Expr *data)
{
    Algebra *algebra = expr_algebra(data);
    const Expr *sum = expr_number(algebra, 0);
    for (int axis = 0; axis < 3; axis++)
        sum = expr_add(sum, expr_multiply(expr_variable(algebra, VARIABLE_PROJECTOR + axis),
                                          expr_derivative(data, VARIABLE_X + axis)));
    return sum;
}

static Evaluator compile_traces(Arena *arena, const Space *space, const Essential *condition, int order)
{
    const Expr *exprs[(MAX_COMPONENTS + 1) * TANGENTIAL_ORDERS], **next = exprs;
    for (const Trace *trace = condition->traces; trace < condition->traces + condition->trace_count;
         trace++) {
        *next++ = trace->data;
        for (int k = 1; k < TANGENTIAL_ORDERS; k++, next++)
            *next = k + trace->slope > order   ? trace->data
                    : space_is_embedded(space) ? along_surface_boundary(next[-1])
                                               : along_boundary(next[-1]);
    }
    return evaluator_create(arena, exprs, (int)(next - exprs));
}

static double *own_variable(Batch *batch, int variable)
{
    double *copy = TAKE(batch->work, batch_size(batch), double);
    memcpy(copy, batch_variable(batch, variable), batch_size(batch) * sizeof *copy);
    batch->variables[variable] = copy;
    return copy;
}

static void set_surface_tangents(Batch *batch)
{
    Reading along = {fem_edge(batch->table->facet), .along = {FEM_TANGENT}};
    for (int axis = 0; axis < 3; axis++) {
        double *tangents = own_variable(batch, VARIABLE_PROJECTOR + axis);
        for (int i = 0; i < (int)batch_size(batch); i++) {
            LocalMap map = batch_local_map(batch, i / batch->width, i % batch->width, along.entity);
            const Directional directional = reading_directions(&along, &map);
            const double *t = directional.along[0];
            tangents[i] = t[axis] / sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
        }
    }
}

/* The index of the functionals' point at a vertex, or -1 if it has no DOFs. */
static int vertex_point(const Functionals *functionals, int vertex)
{
    for (int dof = 0; dof < functionals->dof_count; dof++)
        if (same_entity(functionals->items[dof].entity, fem_vertex(vertex)))
            return functionals->readings[functionals->items[dof].summands[0].reading].point;
    return -1;
}

static int end_count(const Imposer *imposer)
{
    return imposer->condition->pointwise ? 1 : imposer->space->mesh->dimension;
}

/* At the vertices, puts the true boundary in the place of the cell's edge. */
static void set_frames(const Imposer *imposer, Batch *batch)
{
    const Basis *basis = batch->table->kind->basis;
    double *nx = own_variable(batch, VARIABLE_NX), *ny = own_variable(batch, VARIABLE_NY);
    double *curvature = own_variable(batch, VARIABLE_CURVATURE);
    for (int end = 0; end < 2; end++) {
        int point = vertex_point(&basis->functionals, (batch->table->facet + end) % basis->cell.vertex_count);
        for (int lane = 0, at = point * batch->width; point >= 0 && lane < batch->width; lane++, at++) {
            const Frame *frame = &imposer->frames[2 * batch->items[lane] + end];
            nx[at] = frame->tangent[1], ny[at] = -frame->tangent[0], curvature[at] = frame->curvature;
        }
    }
}

static size_t datum_index(const Batch *batch, int trace, int tangential_order, size_t at)
{
    return (size_t)(trace * TANGENTIAL_ORDERS + tangential_order) * batch_size(batch) + at;
}

static bool demand_at_vertex(Imposer *imposer, Batch *batch, int lane, int vertex, const double *data,
                             Error *error)
{
    const Essential *condition = imposer->condition;
    int point = vertex_point(&batch->table->kind->basis->functionals, vertex);
    if (point < 0)
        return true;
    size_t at = (size_t)point * batch->width + lane;
    BoundaryPoint where = {batch->cells[lane],
                           vertex,
                           {batch_variable(batch, VARIABLE_NX)[at], batch_variable(batch, VARIABLE_NY)[at]},
                           batch_variable(batch, VARIABLE_CURVATURE)[at]};
    for (int index = 0; index < condition->trace_count; index++) {
        const Trace *trace = &condition->traces[index];
        for (int order = 0; order < (imposer->frames ? TANGENTIAL_ORDERS - trace->slope : 1); order++) {
            double value = data[datum_index(batch, index, order, at)];
            if (!vertex_demand(imposer->demands, &where, trace, order, value))
                continue;
            imposer->reached++;
            if (!isfinite(value))
                return batch_fail_at(batch, at, imposer->suspects, error);
        }
    }
    return true;
}

/* The trace that determines a reading on the edge, or -1. */
static int trace_for(const Essential *condition, const Reading *reading, int *tangential_order)
{
    int counts[FEM_NORMAL + 1] = {0};
    counts[reading->along[0]]++, counts[reading->along[1]]++;
    *tangential_order = counts[FEM_TANGENT];
    for (int index = 0; index < condition->trace_count; index++)
        if (condition->traces[index].component == reading->component &&
            condition->traces[index].slope == counts[FEM_NORMAL] && !counts[FEM_X] && !counts[FEM_Y])
            return index;
    return -1;
}

static bool is_determined(const Essential *condition, const Functionals *all, const Functional *functional)
{
    int order = 0;
    for (int k = 0; k < functional->count; k++)
        if (trace_for(condition, &all->readings[functional->summands[k].reading], &order) < 0)
            return false;
    return true;
}

static bool fix_edge_dof(Imposer *imposer, Batch *batch, int lane, int dof, const double *data, Error *error)
{
    const Functionals *all = &batch->table->kind->basis->functionals;
    Rows lengths = batch_map_rows(batch, batch->measure);
    double value = 0;
    for (int k = 0; k < all->items[dof].count; k++) {
        Summand summand = all->items[dof].summands[k];
        const Reading *reading = &all->readings[summand.reading];
        int order = 0, trace = trace_for(imposer->condition, reading, &order);
        /* A functional's tangents and normals are as long as the edge. */
        int directions =
            order + imposer->condition->traces[trace].slope + (reading->component >= FEM_TANGENT);
        size_t at = (size_t)reading->point * batch->width + lane;
        value += summand.weight * pow(lengths.at[reading->point * lengths.step + lane], directions) *
                 data[datum_index(batch, trace, order, at)];
        if (!isfinite(value))
            return batch_fail_at(batch, at, imposer->suspects, error);
    }
    int cell = batch->cells[lane];
    constraints_fix(imposer->constraints, space_dofs(batch->space, cell)[dof],
                    dof_sign(batch->space, cell, dof) * value);
    imposer->reached++;
    return true;
}

static bool impose_on_batch(void *self, Batch *batch, Error *error)
{
    Imposer *imposer = self;
    const Basis *basis = batch->table->kind->basis;
    int facet = batch->table->facet;
    if (imposer->frames)
        set_frames(imposer, batch);
    if (space_is_embedded(batch->space) && basis->cell.edge_count && basis->functionals.derivative_order)
        set_surface_tangents(batch);
    const double *data = batch_evaluate(batch, &imposer->evaluator);
    for (int lane = 0; lane < batch->count; lane++)
        for (int end = 0; end < end_count(imposer); end++)
            TRY(demand_at_vertex(imposer, batch, lane, (facet + end) % basis->cell.vertex_count, data,
                                 error));
    for (int dof = 0; dof < basis->dof_count && end_count(imposer) == 2; dof++) {
        const Functional *functional = &basis->functionals.items[dof];
        if (same_entity(functional->entity, fem_edge(facet)) &&
            is_determined(imposer->condition, &basis->functionals, functional))
            for (int lane = 0; lane < batch->count; lane++)
                TRY(fix_edge_dof(imposer, batch, lane, dof, data, error));
    }
    return true;
}

static bool impose(Imposer *imposer, Error *error)
{
    SCRATCH(scratch);
    const Essential *condition = imposer->condition;
    Points points = functional_points(imposer->space);
    imposer->evaluator = compile_traces(scratch, imposer->space, condition, points.derivative_order);
    imposer->reached = 0;
    vertex_demands_outrank(imposer->demands);
    TRY(sweep_run(sweep_create(scratch, imposer->space, condition->sides, points), impose_on_batch, imposer,
                  error));
    if (imposer->reached == 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, condition->place,
                       "%s has no DOF that this condition could fix\nchoose another element",
                       space_kind(imposer->space, condition->sides.items[0].cell)->basis->element->name);
    return true;
}

/* Returns the frames of all sides, condition after condition. */
static const Frame *find_frames(Arena *arena, const Space *space, const Essential *conditions, int count,
                                const Observer *observer)
{
    if (space->mesh->dimension != 2 || !vertices_have_derivatives(space))
        return NULL;
    int side_count = 0, flag_count = 0;
    Side *sides = NULL;
    bool *smooth = NULL;
    for (const Essential *condition = conditions; condition < conditions + count; condition++)
        for (int i = 0; i < condition->sides.count && !condition->pointwise; i++) {
            *PUSH(arena, sides, side_count) = condition->sides.items[i];
            *PUSH(arena, smooth, flag_count) = condition->smooth;
        }
    return frames_create(arena, space->curved, (Sides){side_count, sides}, smooth, observer);
}

bool essential_constraints(Arena *arena, const Space *space, const Essential *conditions, int count,
                           const Formulas *suspects, const Observer *observer, Constraints *constraints,
                           Error *error)
{
    SCRATCH(scratch);
    *constraints = constraints_none(arena, space);
    Imposer imposer = {space, suspects, constraints, .demands = vertex_demands_create(scratch, space)};
    const Frame *frames = find_frames(scratch, space, conditions, count, observer);
    for (int i = 0; i < count; i++) {
        imposer.condition = &conditions[i];
        imposer.frames = conditions[i].pointwise ? NULL : frames;
        TRY(impose(&imposer, error));
        if (imposer.frames)
            frames += 2 * conditions[i].sides.count;
    }
    vertex_demands_meet(arena, imposer.demands, constraints);
    return true;
}
