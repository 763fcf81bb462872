#include "space/essential.h"
#include "mesh/part.h"
#include "space/entity_conditions.h"
#include "space/interpolate.h"
#include "space/overlap.h"
#include "space/shared_constraints.h"
#include "space/tied_data.h"
#include "space/vertex_conditions.h"
#include <math.h>

typedef struct {
    const Space *space;
    const Formulas *suspects;
    const Observer *observer;
    Demands demands;
    VertexDemands *vertices;
    const Walls *walls; /* NULL where frames do their work */
    int estimated;      /* how many derivatives the data have lacked */

    /* Of the condition at hand. */
    const Essential *condition;
    const Frame *frames; /* NULL where they make no difference */
    Evaluator traces;
} Imposer;

/* Data such as r^(2/3) at a corner are fine for the problem, but leave a derivative DOF without a value. */
static void warn_of_estimate(Imposer *imposer, int cell, int vertex)
{
    const Mesh *mesh = imposer->space->mesh;
    const double *point = mesh_point(mesh, mesh_vertices_of(mesh, cell)[vertex]);
    if (imposer->estimated++ == 0)
        observer_warn(imposer->observer, imposer->condition->place,
                      "the boundary data have no derivative at (%.6g, %.6g), where the element needs one\n"
                      "it is estimated from their values along the edge",
                      point[0], point[1]);
}

static bool demand_at_end(Imposer *imposer, Batch *batch, int lane, int end, TraceData data, Error *error)
{
    const Essential *condition = imposer->condition;
    int point = trace_end_point(batch, end);
    if (point < 0)
        return true;
    size_t at = (size_t)point * batch->width + lane;
    BoundaryPoint where = {batch->cells[lane],
                           shape_of(batch->table->kind->shape)->edges[batch->table->facet].vertices[end],
                           &imposer->frames[2 * batch->items[lane] + end]};
    for (int index = 0; index < condition->trace_count; index++) {
        const Trace *trace = &condition->traces[index];
        for (int order = 0; order < TANGENTIAL_ORDERS - trace->slope; order++) {
            double value = trace_datum(data, index, order, at);
            if (order > 0 && !isfinite(value))
                value = trace_at_end(data, index, order, lane, end);
            bool estimated = order > 0 && !isfinite(value);
            if (estimated)
                value = trace_estimate(data, index, order, lane, end);
            if (!vertex_demand(imposer->vertices, &where, trace, order, value))
                continue;
            if (!isfinite(value))
                return batch_fail_at(batch, at, imposer->suspects, error);
            if (estimated)
                warn_of_estimate(imposer, where.cell, where.vertex);
        }
    }
    return true;
}

static bool impose_on_batch(void *self, Batch *batch, Error *error)
{
    Imposer *imposer = self;
    TraceData data = traces_evaluate(batch, &imposer->traces, imposer->condition->parts, imposer->frames,
                                     imposer->condition->parts ? NULL : imposer->walls);
    for (int lane = 0; lane < batch->count && imposer->frames; lane++)
        for (int end = 0; end < 2; end++)
            TRY(demand_at_end(imposer, batch, lane, end, data, error));
    return entities_demand(&imposer->demands, imposer->condition, data, imposer->frames ? 1 : 0,
                           imposer->suspects, error);
}

/* A wall may lack DOFs of its own, and leave those that it shares to its neighbours. */
static bool all_ceded(const Imposer *imposer)
{
    const WallSide *wall = walls_side(imposer->walls, imposer->condition->sides.items[0]);
    return wall && wall->ceded && !imposer->condition->parts;
}

static bool impose(Imposer *imposer, Error *error)
{
    SCRATCH(scratch);
    const Essential *condition = imposer->condition;
    Points points = functional_points(imposer->space);
    imposer->traces = traces_compile(scratch, imposer->space, condition, points.derivative_order);
    int before = imposer->demands.count;
    TRY(cell_loop_run(cell_loop_create(scratch, imposer->space, condition->sides, points), impose_on_batch,
                      imposer, error));
    if (tied_data_differ(imposer->space, imposer->demands.count - before, imposer->demands.items + before))
        observer_warn(imposer->observer, condition->place,
                      "these data differ at two points that are tied, and only one of the values holds\n"
                      "make them periodic; u is the same on both sides of a tie");
    if (imposer->demands.count == before && !all_ceded(imposer))
        return FAIL_AT(error, STATUS_BAD_INPUT, condition->place,
                       "%s has no DOF that this condition could fix\nchoose another element, or impose it by "
                       "a `weak` form",
                       space_kind(imposer->space, condition->sides.items[0].cell)->basis->element->name);
    return true;
}

/* Returns the frames of all sides, condition after condition. */
static const Frame *find_frames(Arena *arena, const Space *space, const Essential *conditions, int count,
                                const Observer *observer)
{
    bool derivatives = vertices_have_derivatives(space);
    bool fourth_order = count > 0 && conditions->fourth_order;
    if (space->mesh->dimension != 2 || mapping_rank(space->kinds->basis->element->mapping) == 2 ||
        !(derivatives || fourth_order))
        return NULL;
    int side_count = 0, flag_count = 0;
    Side *sides = NULL;
    bool *smooth = NULL;
    for (const Essential *condition = conditions; condition < conditions + count; condition++)
        for (int i = 0; i < condition->sides.count && !condition->parts; i++) {
            *PUSH(arena, sides, side_count) = condition->sides.items[i];
            *PUSH(arena, smooth, flag_count) = condition->smooth;
        }
    return frames_create(arena, space->curved, (Sides){side_count, .items = sides}, smooth, fourth_order,
                         derivatives ? observer : NULL);
}

/* Appends the demands of the conditions on one factor. */
static bool demand_of_factor(Imposer *imposer, const Essential *conditions, int count, Error *error)
{
    Arena *arena = imposer->demands.arena;
    imposer->vertices = vertex_demands_create(&imposer->demands, imposer->space);
    const Frame *frames = find_frames(arena, imposer->space, conditions, count, imposer->observer);
    imposer->walls = NULL;
    TRY(frames ||
        walls_find(arena, imposer->space, conditions, count, imposer->observer, &imposer->walls, error));
    for (int i = 0; i < count; i++) {
        imposer->condition = &conditions[imposer->demands.condition = i];
        imposer->frames = conditions[i].parts ? NULL : frames;
        TRY(impose(imposer, error));
        if (imposer->frames)
            frames += 2 * conditions[i].sides.count;
    }
    return true;
}

static bool constrain(Arena *arena, const Space *space, const Essential *conditions, int count,
                      const Formulas *suspects, const Observer *observer, Constraints *constraints,
                      Error *error)
{
    SCRATCH(scratch);
    Imposer imposer = {space, suspects, observer, .demands = {.arena = scratch}};
    Essential *own = NEW(scratch, count, Essential);
    for (int factor = 0; factor < space_factor_count(space); factor++) {
        int own_count = 0, first = imposer.demands.count;
        for (int i = 0; i < count; i++)
            if (conditions[i].factor == factor)
                own[own_count++] = conditions[i];
        imposer.space = space_factor(space, factor);
        TRY(own_count == 0 || demand_of_factor(&imposer, own, own_count, error));
        overlap_demand(&imposer.demands, first, imposer.space);
        for (int i = first; i < imposer.demands.count && space->factors; i++)
            imposer.demands.items[i].first_dof += imposer.space->first_dof;
    }
    *constraints = constraints_create(arena, space, imposer.demands.count, imposer.demands.items);
    return true;
}

bool essential_constraints(Arena *arena, const Space *space, const Essential *conditions, int count,
                           const Formulas *suspects, const Observer *observer, Constraints *constraints,
                           Error *error)
{
    bool found = constrain(arena, space, conditions, count, suspects, observer, constraints, error);
    return !mesh_is_partial(space->mesh)
               ? found
               : ranks_agree(found, error) && constraints_share(arena, space, constraints, error);
}
