#include "assembly/rules.h"
#include "formula/structure.h"
#include "mesh/part.h"
#include <math.h>

/* Data vary across a cell by about its share of the domain's width, and each further degree gains that
 * factor. The surplus aims at these many digits beyond the discretisation's own. */
static const double SURPLUS_DIGITS = 6;
enum { MOST_SURPLUS = 16 };
/* For a function of the state, which each step of Newton's method integrates anew. */
enum { MOST_IN_A_SOLID = 3 };

static int surplus(const Mesh *mesh)
{
    double digits_per_degree = log10((double)mesh_total_cells(mesh)) / mesh->dimension;
    return (int)fmin(ceil(SURPLUS_DIGITS / fmax(digits_per_degree, 1e-3)), MOST_SURPLUS);
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

/* Only on a simplex does a derivative lower the degree in every direction. */
static int jet_degree(const Kind *kind, int jet)
{
    if (jet == NO_TRIAL)
        return 0;
    const Expansion *expansion = &kind_factor(kind, jet_factor(jet))->basis->expansion;
    return !shape_of(kind->shape)->simplex && !expansion->piece_count
               ? expansion->degree
               : larger(expansion->degree - jet_order(jet), 0);
}

static int determinant_degree(const Kind *kind)
{
    if (kind->map->affine)
        return 0;
    const Shape *shape = shape_of(kind->shape);
    return shape->dimension * kind->degree - (shape->simplex ? shape->dimension : 1);
}

Rule kind_rule(Arena *arena, const Kind *kind, int facet, int degree)
{
    if (facet >= FIRST_EDGE)
        return quadrature_entity_rule(arena, kind->shape, fem_edge(facet - FIRST_EDGE), degree);
    const Expansion *finest = &kind->basis->expansion;
    for (int i = 1; i < kind_factor_count(kind); i++)
        if (kind_factor(kind, i)->basis->expansion.piece_count > finest->piece_count)
            finest = &kind_factor(kind, i)->basis->expansion;
    return expansion_rule(arena, finest, facet, degree);
}

typedef struct {
    const Form *form;
    int surplus;
} FormNeeds;

/* Each jet becomes a polynomial of its degree that cancels against no other. */
static const Expr *as_polynomial(void *kind, Algebra *algebra, int variable)
{
    if (variable < VARIABLE_JET)
        return NULL;
    const Expr *x = expr_variable(algebra, VARIABLE_X), *power = expr_variable(algebra, variable);
    for (int k = jet_degree(kind, jet_of_variable(variable)); k > 0; k--)
        power = expr_multiply(power, x);
    return power;
}

/* The highest degree and the highest derivative of the state, in a coefficient. */
static int state_degree(const Kind *kind, const Expr *coefficient, int *derivative_order)
{
    SCRATCH(scratch);
    int *variables = NULL, degree = 0;
    for (int i = expr_variables(scratch, coefficient, VARIABLE_STATE, VARIABLE_TEST - 1, &variables) - 1;
         i >= 0; i--) {
        degree = larger(degree, jet_degree(kind, jet_of_variable(variables[i])));
        *derivative_order = larger(*derivative_order, jet_order(jet_of_variable(variables[i])));
    }
    return degree;
}

/* Exact for a polynomial in the state. For any other function of it, the state counts as a trial function
 * does. */
static int state_term_degree(const Kind *kind, const Term *term, int extra)
{
    int jets = jet_degree(kind, term->test) + jet_degree(kind, term->trial);
    int data = expr_degree(expr_replace(term->coefficient, as_polynomial, (void *)kind));
    int state = state_degree(kind, term->coefficient, &(int){0});
    bool exact = data >= 0 && data <= state + extra + MOST_SURPLUS;
    if (kind->shape & SOLID_SHAPES && extra > MOST_IN_A_SOLID && expr_degree(term->coefficient) >= 0)
        extra = MOST_IN_A_SOLID;
    if (kind->map->affine)
        return jets + (exact ? data : state + extra);
    return jets + larger(exact ? data : 0, state + extra) + larger(determinant_degree(kind) - extra, 0);
}

static int term_degree(const Kind *kind, const Term *term, int extra)
{
    if (expr_uses(term->coefficient, VARIABLE_STATE, VARIABLE_TEST - 1))
        return state_term_degree(kind, term, extra);
    int jets = jet_degree(kind, term->test) + jet_degree(kind, term->trial);
    int data = expr_degree(term->coefficient) * kind->degree;
    /* A load needs as much for its data as a matrix has for the trial function. */
    int enough = (term->trial == NO_TRIAL ? larger(jet_degree(kind, term->test) - 1, 0) : 0) + extra;
    bool exact = data >= 0 && data <= enough + MOST_SURPLUS;
    if (kind->map->affine)
        return jets + (exact ? data : enough);
    /* The map varies across a cell as the data do, so one surplus serves both. */
    return jets + larger(determinant_degree(kind), data == 0 ? extra : enough);
}

static Rule form_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    const FormNeeds *needs = data;
    int degree = 0;
    for (int i = 0; i < needs->form->count; i++)
        degree = larger(degree, term_degree(kind, &needs->form->terms[i], needs->surplus));
    return kind_rule(arena, kind, facet, degree);
}

Points form_points(Arena *arena, const Space *space, const Form *form, int extra_degree)
{
    FormNeeds needs = {form, surplus(space->mesh) + extra_degree};
    Points points = {form_rule, COPY(arena, &needs, 1, FormNeeds), 0};
    for (int i = 0; i < form->count; i++) {
        Term term = form->terms[i];
        points.derivative_order =
            larger(points.derivative_order,
                   larger(jet_order(term.test), term.trial == NO_TRIAL ? 0 : jet_order(term.trial)));
        if (space->state)
            state_degree(space->kinds, term.coefficient, &points.derivative_order);
    }
    return points;
}

static Rule lean_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    const Form *form = data;
    int degree = 0;
    for (const Term *term = form->terms; term < form->terms + form->count; term++)
        degree = larger(degree, jet_degree(kind, term->test) + jet_degree(kind, term->trial));
    return kind_rule(arena, kind, facet, degree);
}

Points lean_points(const Form *form, int derivative_order)
{
    return (Points){lean_rule, form, derivative_order};
}

static int error_degree(const Kind *kind, const Mesh *mesh)
{
    int degree = 0;
    for (int i = 0; i < kind_factor_count(kind); i++)
        degree = larger(degree, kind_factor(kind, i)->basis->expansion.degree);
    return 2 * (degree + 1) + larger(surplus(mesh), determinant_degree(kind));
}

static Rule error_rule(Arena *arena, const Kind *kind, int facet, const void *mesh)
{
    return kind_rule(arena, kind, facet, error_degree(kind, mesh));
}

typedef struct {
    const Mesh *mesh;
    int count;
    const Expr *const *exprs;
} IntegrandNeeds;

static Rule integrand_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    const IntegrandNeeds *needs = data;
    int degree = 0, plenty = error_degree(kind, needs->mesh);
    for (int i = 0; i < needs->count; i++) {
        int own = expr_degree(expr_replace(needs->exprs[i], as_polynomial, (void *)kind));
        own = own < 0 ? plenty : own > plenty + MOST_SURPLUS ? plenty + MOST_SURPLUS : own;
        degree = larger(degree, kind->map->affine ? own : larger(plenty, own + determinant_degree(kind)));
    }
    return kind_rule(arena, kind, facet, degree);
}

Points integrand_points(Arena *arena, const Space *space, int count, const Expr *const *exprs)
{
    return (Points){integrand_rule,
                    COPY(arena, (&(IntegrandNeeds){space->mesh, count, exprs}), 1, IntegrandNeeds), 0};
}

static Rule product_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)data;
    return expansion_rule(arena, &kind->basis->expansion, facet, 2 * kind->basis->expansion.degree);
}

Points product_points(int derivative_order)
{
    return (Points){product_rule, NULL, derivative_order};
}

Points error_points(const Space *space, int derivative_order)
{
    return (Points){error_rule, space->mesh, derivative_order};
}
