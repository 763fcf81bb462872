#include "assembly/penalties.h"
#include "assembly/rules.h"
#include "form/terms.h"
#include "mesh/part.h"
#include <math.h>

/* The flux as a part of g. */
static const double FEW_LEFT = 1e-5, NONE_LEFT = 1e-11;

typedef struct {
    Evaluator parts; /* g, and g - alpha u */
    const double *solution;
    Digits *digits;
    bool found;
} Survey;

static const Expr *given_part(const Model *model, const Boundary *boundary, int component)
{
    const Expr *given = form_coefficient(&boundary->load, jet_of(component, D_VALUE));
    return given ? given : number(model, 0);
}

const Expr *natural_flux(const Model *model, const Boundary *boundary, int component)
{
    SCRATCH(scratch);
    Form forces = form_at_solution(scratch, &boundary->stiffness);
    const Expr *given = given_part(model, boundary, component),
               *taken = form_coefficient(&forces, jet_of(component, D_VALUE));
    return taken ? expr_subtract(given, taken) : given;
}

/* Whether its forms are no more than (alpha u - g) v. */
static bool is_robin(const Boundary *boundary)
{
    const Form forms[] = {boundary->stiffness, boundary->load};
    for (int k = 0; k < COUNT_OF(forms); k++)
        for (int i = 0; i < forms[k].count; i++)
            if (forms[k].terms[i].test != D_VALUE || forms[k].terms[i].trial > D_VALUE)
                return false;
    return true;
}

static int facet_of(const Mesh *mesh, Side side)
{
    return mesh_facets_of(mesh, side.cell)[side.facet];
}

static bool survey_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    Survey *survey = data;
    size_t size = batch_size(batch);
    batch_load(batch, survey->solution);
    const double *parts = batch_evaluate(batch, &survey->parts);
    for (int lane = 0; lane < batch->count; lane++) {
        double given = 0, net = 0;
        for (size_t at = (size_t)lane; at < size; at += (size_t)batch->width)
            given += fabs(parts[at]), net += fabs(parts[size + at]);
        if (!(net < FEW_LEFT * given))
            continue;
        int facet = facet_of(batch->space->mesh, (Side){batch->cells[lane], batch->table->facet});
        if (survey->digits[facet] != DIGITS_LOST)
            survey->digits[facet] = net < NONE_LEFT * given ? DIGITS_LOST : DIGITS_FEW;
        survey->found = true;
    }
    return true;
}

bool penalties_find(Arena *arena, const System *system, const double *solution, const Digits **digits,
                    Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    Survey survey = {.solution = solution};
    for (int i = 0; i < model->boundary_count && model->flux; i++) {
        const Boundary *boundary = &model->boundaries[i];
        if (boundary->stiffness.count == 0 || boundary->load.count == 0 || !is_robin(boundary))
            continue;
        if (!survey.digits)
            survey.digits = NEW(arena, mesh_facet_count(system->space->mesh), Digits);
        if (system->supports[i].facets.count == 0)
            continue;
        const Expr *parts[] = {given_part(model, boundary, 0), natural_flux(model, boundary, 0)};
        survey.parts = evaluator_create(scratch, parts, COUNT_OF(parts));
        Points points = form_points(scratch, system->space, &boundary->stiffness, 0);
        TRY(cell_loop_run(cell_loop_create(scratch, system->space, system->supports[i].facets, points),
                          survey_batch, &survey, error));
    }
    *digits = mesh_anywhere(system->space->mesh, survey.found) ? survey.digits : NULL;
    return true;
}

Sides penalties_select(Arena *arena, const System *system, const Digits *digits, Digits wanted, int boundary)
{
    Sides sides = system->supports[boundary].facets;
    if (!is_robin(&system->model->boundaries[boundary]))
        digits = NULL;
    Side *chosen = NEW(arena, sides.count + 1, Side);
    int count = 0;
    for (int i = 0; i < sides.count; i++)
        if ((digits ? digits[facet_of(system->space->mesh, sides.items[i])] : DIGITS_KEPT) == wanted)
            chosen[count++] = sides.items[i];
    return (Sides){count, .items = chosen};
}

System penalties_remove(Arena *arena, const System *system, const Digits *digits)
{
    System rest = *system;
    rest.supports = COPY(arena, system->supports, system->model->boundary_count, Support);
    for (int i = 0; i < system->model->boundary_count; i++)
        rest.supports[i].facets = penalties_select(arena, system, digits, DIGITS_KEPT, i);
    return rest;
}
