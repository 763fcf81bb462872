/* Terms between cells that mean something other than they seem to, or that are missing. */
#include "base/random.h"
#include "form/motions.h"
#include "form/terms.h"
#include "mesh/gather.h"
#include "mesh/geometry.h"
#include "mesh/vectors.h"
#include "study/warnings.h"
#include <math.h>

enum { TRIALS = 8 };
static const double SAME = 1e-9;
/* The cosine of 20 degrees. A flux across a lesser fold is off by at most 3%. */
static const double CREASE = 0.94;

/* Random values for all that a form can read at a facet, as either of its cells sees them. */
typedef struct {
    const Model *model;
    int trial;
    double position[3];
    int regions[2];
    bool turned;
} View;

static double random_value(const View *view, int variable)
{
    Random random = {(uint64_t)variable * TRIALS + (uint64_t)view->trial};
    return random_between(&random, -1, 1);
}

static double jet_value(const View *view, int first_variable, int jet)
{
    bool continuous = jet_order(jet) <= field_of_jet(view->model, jet)->traits.smoothness;
    bool beyond = !continuous && (jet_side(jet) == SIDE_NEIGHBOUR) != view->turned;
    return random_value(view, first_variable + jet % JETS_OF_A_SIDE + beyond * JETS_OF_A_SIDE);
}

static const Expr *value_in_view(void *data, Algebra *algebra, int variable)
{
    const View *view = data;
    double value = random_value(view, variable);
    if (variable <= VARIABLE_Z)
        value = view->position[variable];
    else if (variable <= VARIABLE_NZ)
        value = view->turned ? -value : value;
    else if (variable == VARIABLE_REGION || variable == VARIABLE_NEIGHBOUR_REGION)
        value = view->regions[(variable == VARIABLE_NEIGHBOUR_REGION) != view->turned];
    else if (variable == VARIABLE_SIZE)
        value = fabs(value);
    else if (variable >= VARIABLE_OFFSET && variable < VARIABLE_PROJECTOR)
        value = 0;
    return expr_number(algebra, value);
}

/* The part of a form that has one factor's test function. Adds the magnitudes of its terms to `size`. */
static double form_value(View view, const Form *form, int factor, double *size)
{
    double sum = 0;
    for (const Term *term = form->terms; term < form->terms + form->count; term++) {
        double value = 0;
        if (jet_factor(term->test) != factor)
            continue;
        if (!expr_is_number(expr_replace(term->coefficient, value_in_view, &view), &value))
            return NAN;
        value *= jet_value(&view, VARIABLE_TEST, term->test);
        value *= term->trial == NO_TRIAL ? 1 : jet_value(&view, VARIABLE_JET, term->trial);
        sum += value, *size += fabs(value);
    }
    return sum;
}

/* As far as this rank's facets show. */
static bool depends_on_side(const System *system, const Form *form)
{
    const Model *model = system->model;
    int first = sides_before(system->facets, mesh_first_own(model->mesh));
    Stretch own = mesh_line_up(model->mesh, sides_before(system->facets, mesh_end_own(model->mesh)) - first);
    for (int trial = 0; trial < TRIALS; trial++) {
        if (!stretch_has(own, trial * own.total / TRIALS))
            continue;
        int item = first + (int)(trial * own.total / TRIALS - own.first);
        int cell = system->facets.items[item].cell, other = system->facets.neighbours[item].side.cell;
        View view = {model, trial,
                     .regions = {mesh_region(model->mesh, cell), mesh_region(model->mesh, other)}};
        /* At no special point of the cell, where a coefficient might jump. */
        mesh_cell_point(model->mesh, cell, (double[]){0.2137, 0.2719, 0.1931}, view.position);
        View turned = view;
        turned.turned = true;
        for (int factor = 0; factor < model->factor_count; factor++) {
            double size = 0, change = form_value(view, form, factor, &size);
            change -= form_value(turned, form, factor, &size);
            if (fabs(change) > SAME * size)
                return true;
        }
    }
    return false;
}

/* The unit vector from a facet of a straight line or polygon into it. */
static Vector inward(const Mesh *mesh, Side side)
{
    fem_shape shape = mesh->shapes[side.cell];
    const Entity *facet = shape_entity(shape, shape_facet(shape, side.facet));
    const int *vertices = mesh_vertices_of(mesh, side.cell);
    Vector start = mesh_position(mesh, vertices[facet->vertices[0]]), across = {{0}};
    for (int k = 0; k < shape_of(shape)->vertex_count; k++)
        across = vector_add(across, 1, vector_minus(mesh_position(mesh, vertices[k]), start));
    if (mesh->dimension == 2) {
        Vector along = vector_minus(mesh_position(mesh, vertices[facet->vertices[1]]), start);
        across = vector_add(across, -vector_dot(across, along) / vector_dot(along, along), along);
    }
    return vector_scale(1 / vector_length(across), across);
}

static bool has_crease(const System *system)
{
    const Mesh *mesh = system->model->mesh;
    for (int i = 0; system->model->embedded && i < system->facets.count; i++) {
        Side own = system->facets.items[i], other = system->facets.neighbours[i].side;
        if (mesh_degree(mesh, own.cell) == 1 && mesh_degree(mesh, other.cell) == 1 &&
            -vector_dot(inward(mesh, own), inward(mesh, other)) < CREASE)
            return true;
    }
    return false;
}

static bool uses_normal(const Form *form)
{
    for (int i = 0; i < form->count; i++)
        if (expr_uses(form->terms[i].coefficient, VARIABLE_NX, VARIABLE_NZ))
            return true;
    return false;
}

/* Whether the field has second derivatives against plain test functions, and none that are integrated by
 * parts. Its kinks between the cells then go unseen. */
static bool is_in_strong_form(const Model *model, const ModelField *field)
{
    bool found = false;
    for (int i = 0; i < model->stiffness.count; i++) {
        Term term = model->stiffness.terms[i];
        if (field_of_jet(model, term.trial) != field || jet_order(term.trial) == 0)
            continue;
        if (jet_order(term.test) > 0)
            return false;
        found |= jet_order(term.trial) == 2;
    }
    return found && field->traits.smoothness < 1 && mesh_total_cells(model->mesh) > 1 &&
           !model->facets.stiffness.count && !model->cell_boundaries.stiffness.count;
}

void diagnose_facet_terms(const System *system, const Observer *observer)
{
    const Model *model = system->model;
    Place place = model->problem->place;
    for (const ModelField *field = model->fields; field < model->fields + model->field_count; field++)
        if (is_in_strong_form(model, field))
            observer_warn(observer, place,
                          "the second derivatives of '%s' miss its kinks between the cells\n"
                          "integrate by parts: -laplace(u)*v becomes dot(grad(u), grad(v))",
                          field->unknown->name.text);
    if (!mesh_any(model->mesh, system->facets.count > 0))
        return;
    if (mesh_any(model->mesh, depends_on_side(system, &model->facets.stiffness)) ||
        mesh_any(model->mesh, depends_on_side(system, &model->facets.load)))
        observer_warn(observer, place,
                      "`facets` depends on which way n points, and the numbering of the cells decides that\n"
                      "give each term an even number of `n` and `jump`, as in avg(u)*n[0]*jump(v)");
    if (uses_normal(&model->facets.stiffness) && mesh_any(model->mesh, has_crease(system)))
        observer_warn(observer, place,
                      "the mesh has a crease, where the n of `facets` lies in only one of the two cells\n"
                      "fluxes across it are not consistent: use a continuous element, or refine a mesh that "
                      "stands for a smooth shape");
}
