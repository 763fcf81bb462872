#include "assembly/rules.h"
#include "formula/interval.h"
#include "study/warnings.h"
#include "study/warnings/boxes.h"
#include "study/warnings/quadrature_error.h"
#include <math.h>
#include <string.h>

/* Errors of both signs largely cancel in the solution too, so their sum may be larger. */
static const double MOST_NET_ERROR = 0.01, MOST_GROSS_ERROR = 0.05;

static const double GOLDEN_PART = 0.618033988749895; /* its multiples spread evenly */
enum { MOMENTS = 32 };

static bool needs_a_look(const Expr *coefficient)
{
    return expr_degree(coefficient) < 0 && !expr_uses(coefficient, VARIABLE_REGION + 1, VARIABLE_COUNT - 1);
}

/* A load in t is looked at when it is strong. A source that has left the mesh has only a steep tail there. */
static const Expr *at_strong_moment(const System *system, Sides sides, const Expr *coefficient)
{
    if (!expr_uses(coefficient, VARIABLE_TIME, VARIABLE_TIME) ||
        expr_uses(coefficient, VARIABLE_TIME + 1, VARIABLE_COUNT - 1) ||
        expr_uses(coefficient, BOX_VARIABLES, VARIABLE_TIME - 1))
        return coefficient;
    SCRATCH(scratch);
    const TimeSpan *span = &system->model->problem->time;
    const Program *program = program_compile(scratch, &coefficient, 1);
    const Boxes *boxes = boxes_create(scratch, system->space->mesh, sides);
    Ranges box = boxes_find(boxes, (Slice){0, boxes->own.total});
    boxes_merge(boxes, 1, &box);
    Interval variables[VARIABLE_TIME + 1] = {[VARIABLE_TIME] = {span->start, span->end, false}};
    memcpy(variables, box.of, sizeof box.of);
    double strongest = interval_magnitude(program_bounds(program, variables));
    for (int i = 1; i <= MOMENTS; i++) {
        double time = span->start + (span->end - span->start) * fmod(i * GOLDEN_PART, 1);
        variables[VARIABLE_TIME] = interval_about(time, 0);
        if (interval_magnitude(program_bounds(program, variables)) > strongest / 2)
            return expr_substitute(coefficient, VARIABLE_TIME, expr_number(expr_algebra(coefficient), time));
    }
    return coefficient;
}

static void diagnose_load(const System *system, const Form *load, Sides sides, bool in_cells, Place place,
                          const Observer *observer)
{
    SCRATCH(scratch);
    const Space *space = system->space;
    if (load->count == 0 || !mesh_any(space->mesh, sides.count > 0))
        return;
    for (const Term *term = load->terms; term < load->terms + load->count; term++) {
        const Expr *coefficient = at_strong_moment(system, sides, term->coefficient);
        if (!needs_a_look(coefficient))
            continue;
        QuadratureError error = quadrature_error(space, sides, space->mesh->dimension - !in_cells,
                                                 form_points(scratch, space, load, 0), coefficient);
        if (error.net <= MOST_NET_ERROR && error.gross <= MOST_GROSS_ERROR)
            continue;
        double percent = 100 * fmin(error.net > MOST_NET_ERROR ? error.net : error.gross, 1);
        observer_warn(observer, place,
                      "the quadrature does not resolve the %s: it is off by roughly %.0f%%\n"
                      "the formula has a peak, a jump or waves within %s\n"
                      "refine the mesh there, put %s along a jump, or widen a peak to span a few cells",
                      in_cells ? "source" : "load of this condition", percent, error.cell.text,
                      space->mesh->dimension == 3 ? "faces" : "an edge");
        return;
    }
}

void diagnose_loads(const System *system, const Observer *observer)
{
    const Model *model = system->model;
    const Space *space = system->space;
    if (model->problem->eigenvalues)
        return;
    diagnose_load(system, &model->load, all_cells(space), true, model->load_place, observer);
    for (int i = 0; i < model->boundary_count && space->mesh->dimension > 1; i++)
        diagnose_load(system, &model->boundaries[i].load, system->supports[i].facets, false,
                      model->boundaries[i].condition->place, observer);
}
