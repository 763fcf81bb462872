#include "assembly/chosen_rules.h"
#include "assembly/integrals.h"
#include "assembly/rules.h"
#include "base/dense.h"
#include "base/threads.h"
#include "mesh/part.h"
#include <limits.h>
#include <stdlib.h>

Operator *operator_create(Arena *arena, const Space *space, const Formulas *suspects, int extra_degree)
{
    Operator op = {arena, space, suspects, .extra_degree = extra_degree};
    return COPY(arena, &op, 1, Operator);
}

static int by_test(const void *a, const void *b)
{
    return ((const Term *)a)->test - ((const Term *)b)->test;
}

static void compile(Arena *arena, Integral *integral)
{
    SCRATCH(scratch);
    const Expr **exprs = NEW(scratch, integral->form.count, const Expr *);
    Form fluxes = {0};
    for (int i = 0; i < integral->form.count; i++) {
        Term term = integral->form.terms[i];
        exprs[i] = term.coefficient;
        if (term.trial != NO_TRIAL)
            term.coefficient =
                expr_multiply(exprs[i], expr_variable(expr_algebra(exprs[i]), VARIABLE_JET + term.trial));
        form_add(scratch, &fluxes, term.test, NO_TRIAL, term.coefficient);
    }
    integral->coefficients = evaluator_create(arena, exprs, integral->form.count);
    if (fluxes.count > 1)
        qsort(fluxes.terms, (size_t)fluxes.count, sizeof(Term), by_test);
    integral->jets = NEW(arena, fluxes.count, int);
    for (; integral->jet_count < fluxes.count; integral->jet_count++) {
        integral->jets[integral->jet_count] = fluxes.terms[integral->jet_count].test;
        exprs[integral->jet_count] = fluxes.terms[integral->jet_count].coefficient;
    }
    integral->fluxes = evaluator_create(arena, exprs, fluxes.count);
}

/* `integral` has its form and its points. */
static void add_integral(Operator *op, Integral integral, Sides sides)
{
    CellLoop *loop = cell_loop_create(op->arena, op->space, sides, integral.points);
    if (op->count > 0) /* they run in turn, and may be thousands */
        loop->workspaces = op->integrals->loop->workspaces;
    loop->threaded |= sides.count > op->space->mesh->cell_count / 2;
    integral.loop = loop;
    compile(op->arena, &integral);
    *PUSH(op->arena, op->integrals, op->count) = integral;
}

static Points suitable_points(const Operator *op, const Form *form, Points chosen)
{
    const Form *decisive = COPY(op->arena, form->forces ? form->forces : form, 1, Form);
    return points_chosen(form_points(op->arena, op->space, decisive, op->extra_degree), chosen);
}

/* With `forces`, the rule is theirs. */
static void add_terms(Operator *op, Form form, const Form *forces, bool uniform, Sides sides, Points chosen)
{
    if (form.count == 0 || sides.count == 0)
        return;
    if (forces)
        form.forces = COPY(
            op->arena, (&(Form){forces->count, COPY(op->arena, forces->terms, forces->count, Term), NULL}), 1,
            Form);
    add_integral(
        op, (Integral){form, uniform, .points = suitable_points(op, &form, chosen), .chosen = chosen}, sides);
}

static bool all_affine(const Space *space)
{
    for (int kind = 0; kind < space->kind_count; kind++)
        if (!space->kinds[kind].map->affine)
            return false;
    return true;
}

/* On affine cells the uniform terms need no quadrature, so they are kept apart from the others. */
static void add_part(Operator *op, const Form *form, Sides sides, Points chosen)
{
    Form parts[2] = {{0}};
    bool apart = all_affine(op->space), all_uniform = true;
    for (int i = 0; i < form->count; i++)
        all_uniform &= expr_is_uniform(form->terms[i].coefficient, false);
    for (int i = 0; i < form->count; i++) {
        Term term = form->terms[i];
        bool uniform = apart ? expr_is_uniform(term.coefficient, true) : all_uniform;
        form_add(op->arena, &parts[uniform], term.test, term.trial, term.coefficient);
    }
    add_terms(op, parts[true], apart ? NULL : form->forces, true, sides, chosen);
    add_terms(op, parts[false], form->forces, false, sides, chosen);
}

void operator_add_like(Operator *op, Form form, const Integral *integral)
{
    form.forces = integral->form.forces ? integral->form.forces : &integral->form;
    add_part(op, &form, integral->loop->sides, integral->chosen);
}

void operator_add(Operator *op, const Form *form, Sides sides)
{
    SCRATCH(scratch);
    const Expr **coefficients = NEW(scratch, form->count, const Expr *);
    int *factors = NEW(scratch, form->count, int);
    for (int i = 0; i < form->count; i++) {
        coefficients[i] = form->terms[i].coefficient;
        factors[i] = jet_factor(form->terms[i].test);
    }
    RulePart *parts = NULL;
    int count = rules_split(op->arena, op->space, form->count, coefficients, factors, &parts);
    for (const RulePart *part = parts; part < parts + count; part++) {
        Form own = {.terms = NEW(scratch, form->count, Term), .forces = form->forces};
        for (int i = 0; i < form->count; i++) {
            own.terms[own.count] = form->terms[i];
            own.terms[own.count].coefficient = part->exprs[i];
            own.count += !expr_is_zero(part->exprs[i]);
        }
        add_part(op, &own, sides, part->points);
    }
}

void operator_add_forces(Operator *op, const Form *stiffness, Sides sides)
{
    if (stiffness->forces)
        operator_add(op, &(Form){stiffness->forces->count, stiffness->forces->terms, stiffness->forces},
                     sides);
}

void operator_add_at(Operator *op, const Form *form, Points points)
{
    Integral integral = {.uniform = true, .points = points, .chosen = points};
    form_add_form(op->arena, &integral.form, 1, form);
    for (int i = 0; i < form->count; i++)
        integral.uniform &= expr_is_uniform(form->terms[i].coefficient, false);
    add_integral(op, integral, all_cells(op->space));
}

/* The finest rule that an integral has on cells of the same shape and geometry. */
static Rule original_rule(Arena *arena, const Kind *kind, int facet, const void *data)
{
    const Integral *original = data;
    const Space *space = original->loop->space;
    Rule finest = {0};
    for (const Kind *like = space->kinds; like < space->kinds + space->kind_count; like++)
        if (like->shape == kind->shape && like->degree == kind->degree &&
            like->map->affine == kind->map->affine) {
            Rule rule = original->points.rule(arena, like, facet, original->points.data);
            finest = rule.count > finest.count ? rule : finest;
        }
    return finest.count ? finest : kind_rule(arena, kind, facet, 2 * kind->basis->expansion.degree);
}

Operator *operator_on_space(Arena *arena, const Operator *op, const Space *lower, bool same_points)
{
    Operator *copy = operator_create(arena, lower, op->suspects, op->extra_degree);
    for (int i = 0; i < op->count; i++) {
        const Integral *original = &op->integrals[i];
        Points points = suitable_points(copy, &original->form, original->chosen);
        if (same_points && !original->uniform)
            points = (Points){original_rule, original, points.derivative_order};
        add_integral(
            copy, (Integral){original->form, original->uniform, .points = points, .chosen = original->chosen},
            original->loop->sides);
    }
    return copy;
}

Operator *operator_lean(Arena *arena, const Operator *op)
{
    bool all_lean = all_affine(op->space);
    for (int i = 0; i < op->count; i++)
        all_lean &= op->integrals[i].uniform;
    Operator *copy = all_lean ? NULL : operator_create(arena, op->space, op->suspects, op->extra_degree);
    for (int i = 0; copy && i < op->count; i++) {
        const Integral *original = &op->integrals[i];
        Points points =
            points_chosen(lean_points(&original->form, original->points.derivative_order), original->chosen);
        add_integral(
            copy, (Integral){original->form, original->uniform, .points = points, .chosen = original->chosen},
            original->loop->sides);
    }
    return copy;
}

const Space *operator_space(const Operator *op)
{
    return op->space;
}

/* What a chunk adds to DOFs that it does not own, and must leave until the threads are done. */
typedef struct {
    _Alignas(64) size_t count;
    size_t capacity;
    struct Late {
        int dof;
        double value;
    } * items;
} Postponed;

typedef struct {
    const Operator *op;
    const Integral *integral;
    const double *vector;
    double *result;
    Postponed *postponed; /* by chunk */
    Arena *arenas;        /* by chunk */
} Application;

/* Returns where the next `count` go. */
static struct Late *room_to_postpone(const Application *application, int chunk, size_t count)
{
    Postponed *postponed = &application->postponed[chunk];
    if (postponed->count + count > postponed->capacity) {
        postponed->capacity = 2 * postponed->count + count;
        postponed->items = arena_resize(&application->arenas[chunk], postponed->items, postponed->capacity,
                                        sizeof(struct Late));
    }
    return postponed->items + postponed->count;
}

static void scatter(const Application *application, int chunk, const Batch *part, const double *values)
{
    const Space *space = part->space;
    bool shared = application->integral->loop->threaded;
    int count = part->table->kind->basis->dof_count,
        offset = space == application->op->space ? 0 : space->first_dof;
    unsigned first_owned = shared ? (unsigned)space->chunk_first_dof[chunk] : 0,
             owned_count = shared ? space->chunk_first_dof[chunk + 1] - first_owned : INT_MAX;
    struct Late *first_late = room_to_postpone(application, chunk, (size_t)part->count * count),
                *late = first_late;
    double *result = application->result + offset;
    size_t width = (size_t)part->width;
    for (int lane = 0; lane < part->count; lane++) {
        const int *dofs = space_dofs(space, part->cells[lane]);
        for (int i = 0; i < count; i++) { /* a branch here would be unpredictable */
            int dof = dofs[i];
            bool owned = dof - first_owned < owned_count;
            *late = (struct Late){offset + dof, 0};
            double *const sums[] = {&late->value, &result[dof]};
            *sums[owned] += values[i * width + lane];
            late += !owned;
        }
    }
    application->postponed[chunk].count += (size_t)(late - first_late);
}

static bool apply_to_batch(void *data, Batch *batch, Error *error)
{
    const Application *application = data;
    const Integral *integral = application->integral;
    if (integral->form.terms[0].trial != NO_TRIAL)
        batch_load(batch, application->vector);
    const double *fluxes = batch_evaluate(batch, &integral->fluxes);
    TRY(batch_check_finite(batch, fluxes, integral->jet_count, batch->point_count, application->op->suspects,
                           error));
    for (int first = 0, end = 0; first < integral->jet_count; first = end) {
        int part = jet_part(integral->jets[first]);
        while (end < integral->jet_count && jet_part(integral->jets[end]) == part)
            end++;
        scatter(
            application, batch->chunk, batch_part(batch, part),
            batch_integrate(batch, end - first, integral->jets + first, fluxes + first * batch_size(batch)));
    }
    return true;
}

static bool apply_to_cells(const Operator *op, const bool *wanted, const double *vector, double *result,
                           Error *error)
{
    SCRATCH(scratch);
    int chunks = op->space->chunk_count;
    Application application = {
        op, NULL, vector, result, NEW(scratch, chunks, Postponed), arena_children(scratch, chunks)};
    for (int i = 0; i < op->count; i++) {
        application.integral = &op->integrals[i];
        CellLoop loop = *application.integral->loop;
        loop.wanted = wanted;
        TRY(cell_loop_run(&loop, apply_to_batch, &application, error));
    }
    for (const Postponed *late = application.postponed; late < application.postponed + chunks; late++)
        for (size_t i = 0; i < late->count; i++)
            result[late->items[i].dof] += late->items[i].value;
    return true;
}

static bool is_shared(const Operator *op)
{
    return op->space->halo && rank_among_sharers().count > 1;
}

bool operator_apply_own(const Operator *op, const bool *wanted, const double *vector, double *result,
                        Error *error)
{
    const Space *space = op->space;
    if (!is_shared(op))
        return apply_to_cells(op, wanted, vector, result, error);
    SCRATCH(scratch);
    bool *own = NEW(scratch, space->mesh->cell_count, bool);
    for (int cell = mesh_first_own(space->mesh); cell < mesh_end_own(space->mesh); cell++)
        own[cell] = !wanted || wanted[cell];
    return apply_to_cells(op, own, vector, result, error);
}

bool operator_sum_ranks(const Operator *op, bool applied, double *result, Error *error)
{
    return is_shared(op) ? ranks_agree(applied, error) && halo_sum(op->space->halo, result, error) : applied;
}

bool operator_apply_on(const Operator *op, const bool *wanted, const double *vector, double *result,
                       Error *error)
{
    if (!is_shared(op))
        return apply_to_cells(op, wanted, vector, result, error);
    SCRATCH(scratch);
    double *part = NEW(scratch, op->space->dof_count, double);
    TRY(operator_sum_ranks(op, operator_apply_own(op, wanted, vector, part, error), part, error));
    dense_add_scaled((size_t)op->space->dof_count, 1, part, result);
    return true;
}

bool operator_apply(const Operator *op, const double *vector, double *result, Error *error)
{
    return operator_apply_on(op, NULL, vector, result, error);
}

typedef struct {
    const Integral *integral;
    const double *parts[2];
    double *sums; /* by chunk */
} Energy;

static bool add_energy(void *data, Batch *batch, Error *error)
{
    (void)error;
    const Energy *energy = data;
    const Integral *integral = energy->integral;
    const double *fluxes[2], **jets[2], *weights = batch_weights(batch);
    for (int part = 0; part < 2; part++) {
        batch_load(batch, energy->parts[part]);
        jets[part] = TAKE(batch->work, integral->jet_count, const double *);
        fluxes[part] = batch_evaluate(batch, &integral->fluxes);
        for (int k = 0; k < integral->jet_count; k++)
            jets[part][k] = batch_variable(batch, VARIABLE_JET + integral->jets[k]);
    }
    size_t size = batch_size(batch);
    double sum = 0;
    for (int k = 0; k < integral->jet_count; k++)
        for (size_t row = 0; row < size; row += (size_t)batch->width)
            for (size_t at = row; at < row + batch->count; at++)
                sum += weights[at] * (fluxes[0][k * size + at] + fluxes[1][k * size + at]) *
                       (jets[0][k][at] + jets[1][k][at]);
    energy->sums[batch->chunk] += sum;
    return true;
}

bool operator_energy(const Operator *op, const double *vector, const double *remainder, double *energy,
                     Error *error)
{
    SCRATCH(scratch);
    double *sums = NEW(scratch, op->space->chunk_count, double);
    for (const Integral *integral = op->integrals; integral < op->integrals + op->count; integral++) {
        CellLoop loop = *integral->loop;
        loop.wanted = mesh_own_cells(op->space->mesh);
        TRY(cell_loop_run(&loop, add_energy, &(Energy){integral, {vector, remainder}, sums}, error));
    }
    *energy = 0;
    for (int chunk = 0; chunk < op->space->chunk_count; chunk++)
        *energy += sums[chunk];
    return mesh_combine(op->space->mesh, FEM_SUM, 1, energy, error);
}

bool operator_constrained_energy(const Operator *op, const Constraints *constraints, const double *vector,
                                 double *energy, Error *error)
{
    SCRATCH(scratch);
    double *whole = COPY(scratch, vector, constraints->dof_count, double);
    constraints_expand(constraints, whole);
    return operator_energy(op, whole, NEW(scratch, constraints->dof_count, double), energy, error);
}
