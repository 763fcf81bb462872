/* Newton's method keeps the formulas finite only at the points of the quadrature. Beyond those, a cell of a
 * solid is first inverted at a corner. */
#include "formula/structure.h"
#include "mesh/part.h"
#include "space/evaluate.h"
#include "study/warnings.h"
#include "study/warnings/rating.h"
#include <math.h>

/* The points lie this part of the way to the centre, since a formula may be singular on the boundary. */
static const double INSET = 0.01;

typedef struct {
    Evaluator forces;
    Excess *chunks;
} Survey;

static Rule near_corners(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)facet, (void)data;
    const Shape *shape = shape_of(kind->shape);
    double *points = NEW(arena, 3 * shape->vertex_count, double);
    for (int i = 0; i < shape->vertex_count; i++)
        for (int axis = 0; axis < 3; axis++)
            points[3 * i + axis] = (1 - INSET) * shape->vertices[i][axis] + INSET * shape->centre[axis];
    return (Rule){shape->vertex_count, points, NULL};
}

static bool survey_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    const Survey *survey = data;
    const double *values = batch_evaluate(batch, &survey->forces);
    size_t size = (size_t)survey->forces.count * batch_size(batch);
    for (int lane = 0; lane < batch->count; lane++) {
        size_t at = (size_t)lane;
        while (at < size && !isnan(values[at]))
            at += (size_t)batch->width;
        if (at < size)
            excess_add_cell(&survey->chunks[batch->chunk], batch->space->mesh, batch->cells[lane], 1);
    }
    return true;
}

static Evaluator forces_of_state(Arena *arena, const Form *forces)
{
    const Expr **exprs = NULL;
    int count = 0;
    for (int i = 0; i < forces->count; i++)
        if (expr_parts(forces->terms[i].coefficient, VARIABLE_STATE, VARIABLE_TEST - 1) & PART_NONLINEAR)
            *PUSH(arena, exprs, count) = forces->terms[i].coefficient;
    return count ? evaluator_create(arena, exprs, count) : (Evaluator){0};
}

bool diagnose_corners(const System *system, const Observer *observer, Error *error)
{
    SCRATCH(scratch);
    const Space *space = system->space;
    const Form *forces = system->model->stiffness.forces;
    Survey survey = {forces ? forces_of_state(scratch, forces) : (Evaluator){0},
                     NEW(scratch, space->chunk_count, Excess)};
    if (!survey.forces.count)
        return true;
    Points points = {.rule = near_corners, .derivative_order = survey.forces.derivative_order};
    TRY(cell_loop_run(cell_loop_create(scratch, space, all_cells(space), points), survey_batch, &survey,
                      error));
    Excess found = excess_total(space, survey.chunks);
    if (found.count)
        observer_warn(
            observer, system->model->problem->place,
            "at this solution the equation has no value near a corner of %d of %d cells\n"
            "the first is %s\n"
            "a solid is inverted there, or a field has left the range of a root or a logarithm: refine "
            "the mesh, or spread the load",
            found.count, (int)mesh_total_cells(space->mesh), found.name.text);
    return true;
}
