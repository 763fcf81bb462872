#include "analysis/data_events.h"
#include "mesh/part.h"
#include <math.h>

typedef struct {
    Interval axes[3];
} Extent;

static void reach_sides(const Mesh *mesh, Sides sides, Extent *extent)
{
    for (int item = 0; item < sides.count; item++) {
        Side side = side_at(sides, item);
        fem_shape shape = mesh->shapes[side.cell];
        const Entity *entity = side.facet == WHOLE_CELL ? &shape_of(shape)->whole
                                                        : shape_entity(shape, shape_facet(shape, side.facet));
        for (int i = 0; i < entity->vertex_count; i++) {
            const double *point = mesh_point(mesh, mesh_vertices_of(mesh, side.cell)[entity->vertices[i]]);
            for (int axis = 0; axis < 3; axis++) {
                double value = axis < mesh->space_dimension ? point[axis] : 0;
                extent->axes[axis].low = fmin(extent->axes[axis].low, value);
                extent->axes[axis].high = fmax(extent->axes[axis].high, value);
            }
        }
    }
}

static Extent extent_of(const Mesh *mesh, const Support *support)
{
    Interval empty = {INFINITY, -INFINITY, false};
    Extent extent = {{empty, empty, empty}};
    reach_sides(mesh, support->facets, &extent);
    reach_sides(mesh, support->beside_parts, &extent);
    reach_sides(mesh, support->spots, &extent);
    for (Interval *axis = extent.axes; axis < extent.axes + 3 && mesh_is_partial(mesh); axis++) {
        axis->low = -mesh_largest(mesh, -axis->low);
        axis->high = mesh_largest(mesh, axis->high);
    }
    return extent;
}

static void watch_residual(Events *events, Residual residual, const Extent *extent)
{
    SCRATCH(scratch);
    const Form *forms[] = {&residual.load, residual.stiffness.forces};
    const Expr **exprs = NULL;
    int count = 0;
    for (int k = 0; k < COUNT_OF(forms); k++)
        for (int i = 0; forms[k] && i < forms[k]->count; i++)
            *PUSH(scratch, exprs, count) = forms[k]->terms[i].coefficient;
    events_watch(events, exprs, count, extent->axes, false);
}

const Events *data_events(Arena *arena, const System *system)
{
    const Model *model = system->model;
    const Mesh *mesh = system->space->mesh;
    Events *events = events_create(arena, model->problem->time.start, model->problem->time.end);
    Extent whole = extent_of(mesh, &(Support){.facets = all_cells(system->space)});
    watch_residual(events, (Residual){model->stiffness, model->load}, &whole);
    watch_residual(events, model->facets, &whole);
    watch_residual(events, model->cell_boundaries, &whole);
    for (int i = 0; i < model->boundary_count; i++) {
        const Boundary *boundary = &model->boundaries[i];
        Extent extent = extent_of(mesh, &system->supports[i]);
        if (extent.axes[0].low > extent.axes[0].high)
            continue;
        watch_residual(events, (Residual){boundary->stiffness, boundary->load}, &extent);
        for (int k = 0; k < boundary->essential.trace_count; k++)
            events_watch(events, &boundary->essential.traces[k].data, 1, extent.axes, true);
    }
    return events;
}
