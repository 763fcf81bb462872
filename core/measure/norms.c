#include "measure/norms.h"
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "element/serves.h"
#include "form/terms.h"
#include <math.h>

/* A mesh whose h stays above this part of the last one was refined only locally, and has no rate in h. */
static const double REFINED = 0.8;
static const double REMESHED = 0.95; /* the same for the mean cells of two independent meshes */
enum { ENERGY_PARTS = 3 };           /* values, gradients and second derivatives */

static fem_mapping mapping_of(const Space *space)
{
    return space->kinds[0].basis->element->mapping;
}

/* A mixed derivative stands for two, and so does a mirrored entry. */
static void sobolev_seminorm(const Space *space, int order, Norm *norm)
{
    static const char *const NAMES[] = {"l2", "h1", "h2"};
    norm->name = NAMES[order], norm->count = 0;
    for (int jet = 0; jet < jet_of(space->components, 0); jet++) {
        bool twice =
            jet_axis(jet, 0) != jet_axis(jet, 1) || mapping_mirrors(mapping_of(space), jet_component(jet));
        if (jet_order(jet) == order && jet_exists(jet, space->mesh->space_dimension))
            norm->parts[norm->count++] = (JetSum){1, {jet}, {twice ? M_SQRT2 : 1}};
    }
}

/* The curl or the divergence, whichever the mapping suits; of a matrix, row by row. */
static void piola_seminorm(const Space *space, Norm *norm)
{
    fem_mapping mapping = mapping_of(space);
    int axes = space->mesh->dimension;
    bool curl = mapping_of_index(mapping, 1) == FEM_COVARIANT, matrix = mapping_rank(mapping) == 2;
    norm->name = curl ? "curl" : "div", norm->count = 0;
    for (int row = 0; row < (matrix ? axes : 1); row++)
        for (int k = 0; k < (curl ? curl_size(axes) : 1); k++) {
            JetSum part = curl ? jet_curl(axes, k) : jet_divergence(axes);
            norm->parts[norm->count++] = matrix ? jet_sum_in_row(part, mapping, row) : part;
        }
}

int norms_list(const System *system, int field, Norm norms[MAX_NORMS])
{
    const ModelField *own = &system->model->fields[field];
    const Space *space = space_factor(system->space, own->first_factor);
    const fem_element *element = space->kinds[0].basis->element;
    if (element->on_facets)
        return 0;
    sobolev_seminorm(space, 0, &norms[0]);
    if (own->unknown->kind == KIND_CONSTANT)
        return 1;
    if (!element_has_gradient(element)) {
        piola_seminorm(space, &norms[1]);
        if (mapping_rank(element->mapping) < 2)
            return 2;
        sobolev_seminorm(space, 1, &norms[2]);
        return 3;
    }
    sobolev_seminorm(space, 1, &norms[1]);
    if (mapping_is_piola(element->mapping)) {
        piola_seminorm(space, &norms[2]);
        return 3;
    }
    bool second = element->serves & FEM_H2 || !equation_has_forms(system->model->problem->equation);
    for (int i = 0; i < system->model->stiffness.count; i++) {
        int test = system->model->stiffness.terms[i].test;
        second |= jet_order(test) == 2 && model_field_of(system->model, jet_factor(test)) == own;
    }
    if (!second || space_is_embedded(space))
        return 2;
    sobolev_seminorm(space, 2, &norms[2]);
    return 3;
}

double norm_round_off(const Norm *norm, const Run *run, double size)
{
    return LAST_DIGITS * size * pow(fmax(run->highest_order, 1) / run->h, jet_order(norm->parts[0].jets[0]));
}

static const Expr *exact_jet(const Model *model, int jet)
{
    return jet_differentiate(model->exact[jet_component(jet)], jet, model->embedded);
}

static const Expr *error_jet(const Model *model, int jet)
{
    return expr_subtract(solution_jet(model, jet), exact_jet(model, jet));
}

/* Of error_jet or of exact_jet. */
static const Expr *square_in_norm(const Model *model, const ModelField *field, const Norm *norm,
                                  const Expr *(*jet)(const Model *, int))
{
    const Expr *sum = number(model, 0);
    for (int entry = 0; entry < tensor_count(field->value); entry += field_entries_of_factor(field)) {
        int first = field_component(field, entry) / MAX_COMPONENTS * JET_COUNT;
        for (const JetSum *part = norm->parts; part < norm->parts + norm->count; part++) {
            const Expr *value = number(model, 0);
            for (int k = 0; k < part->count; k++)
                value = expr_add(value, expr_scale(part->weights[k], jet(model, first + part->jets[k])));
            sum = expr_add(sum, expr_multiply(value, value));
        }
    }
    return sum;
}

/* The terms of the stiffness that pair a field with itself, in derivatives of one order, at its error. */
static const Expr *error_energy(const Model *model, const ModelField *field, int order)
{
    const Expr *sum = number(model, 0);
    for (int i = 0; i < model->stiffness.count; i++) {
        Term term = model->stiffness.terms[i];
        if (model_field_of(model, jet_factor(term.test)) == field && jet_order(term.test) == order &&
            model_field_of(model, jet_factor(term.trial)) == field && jet_order(term.trial) == order)
            sum = expr_add(sum, expr_multiply(term.coefficient, expr_multiply(error_jet(model, term.test),
                                                                              error_jet(model, term.trial))));
    }
    return sum;
}

/* Adds the energy of the field's error to `energy`, unless that is NULL. Its parts count without their signs,
 * so that an indefinite form has a norm too. */
static bool measure_field(const System *system, int field, const double *solution, const Run *run, int *count,
                          ErrorNorm *errors, double *energy, Error *error)
{
    const Model *model = system->model;
    const ModelField *own = &model->fields[field];
    Norm norms[MAX_NORMS];
    const Expr *squares[MAX_NORMS + 1 + ENERGY_PARTS];
    double sums[MAX_NORMS + 1 + ENERGY_PARTS];
    *count = norms_list(system, field, norms);
    if (*count == 0)
        return true;
    int total = 0;
    for (int i = 0; i < *count; i++)
        squares[total++] = square_in_norm(model, own, &norms[i], error_jet);
    squares[total++] = square_in_norm(model, own, &norms[0], exact_jet);
    for (int order = 0; energy && order < ENERGY_PARTS; order++)
        squares[total++] = error_energy(model, own, order);
    TRY(integrate_cells(system->space, error_points(system->space, 0),
                        (Integrands){total, squares, solution, &model->formulas}, sums, error));
    for (int i = 0; i < *count; i++)
        errors[i] = (ErrorNorm){norms[i].name, sqrt(sums[i]), NAN, NAN,
                                norm_round_off(&norms[i], run, sqrt(sums[*count]))};
    for (int i = *count + 1; energy && i < total; i++)
        *energy += fabs(sums[i]);
    return true;
}

bool errors_measure(const System *system, const double *solution, bool with_energy, Run *run, Error *error)
{
    double sum = 0, *energy = with_energy ? &sum : NULL;
    TRY(measure_field(system, 0, solution, run, &run->norm_count, run->errors, energy, error));
    for (int i = 1; i < run->field_count; i++)
        TRY(measure_field(system, i, solution, run, &run->fields[i].norm_count, run->fields[i].errors, energy,
                          error));
    run->energy_error = with_energy ? sqrt(sum) : NAN;
    return true;
}

static double slope(double ratio, double size_ratio)
{
    double rate = log(ratio) / log(size_ratio);
    return isfinite(rate) && fabs(size_ratio - 1) > 1e-9 ? rate : NAN;
}

/* With both orders and levels, each order starts again on the coarsest mesh. */
bool run_follows(const Results *results, const Run *run)
{
    return run > results->runs && run[-1].variant == run->variant && run[-1].level <= run->level;
}

static double error_ratio(const ErrorNorm *before, const ErrorNorm *norm)
{
    return norm->error > norm->round_off ? before->error / norm->error : NAN;
}

/* The run against which rates are taken. */
static const Run *run_before(const Run *run)
{
    return run - (run->remeshed ? run->remeshed : 1);
}

/* The factor by which the cells have shrunk since then; NaN if that is too little for a rate. */
static double refinement(const Run *run)
{
    if (run->remeshed)
        return fmin(run->size_ratio, 1 / run->size_ratio) < REMESHED ? run->size_ratio : NAN;
    return !run->adapt && run->regular_h < REFINED * run[-1].regular_h ? run[-1].regular_h / run->regular_h
                                                                       : NAN;
}

static void set_rates(const Run *run, ErrorNorm *norm, const ErrorNorm *before)
{
    norm->rate = slope(error_ratio(before, norm), refinement(run));
    norm->dof_rate = slope(error_ratio(before, norm), (double)run->dofs / run_before(run)->dofs);
}

static void set_eigenvalue_rates(Run *run)
{
    for (int i = 0; i < run->eigenvalue_count; i++) {
        int before = i + run->eigenvalue_offset - run_before(run)->eigenvalue_offset;
        if (before >= 0 && before < run->eigenvalue_count)
            set_rates(run, &run->eigenvalue_errors[i], &run_before(run)->eigenvalue_errors[before]);
    }
}

void rates_update(Results *results)
{
    for (int index = 1; index < results->run_count; index++) {
        Run *run = &results->runs[index];
        if (!run->remeshed && !run_follows(results, run))
            continue;
        const Run *before = run_before(run);
        for (int i = 0; i < run->norm_count && i < before->norm_count; i++)
            set_rates(run, &run->errors[i], &before->errors[i]);
        for (int field = 1; field < run->field_count; field++)
            for (int i = 0; i < run->fields[field].norm_count && i < before->fields[field].norm_count; i++)
                set_rates(run, &run->fields[field].errors[i], &before->fields[field].errors[i]);
        if (run->eigenvalue_errors && before->eigenvalue_errors)
            set_eigenvalue_rates(run);
    }
}

double step_rate(const Run *run, int field, int norm)
{
    const Run *before = run - run->history.coarser;
    if (before == run || norm >= (field ? before->fields[field].norm_count : before->norm_count))
        return NAN;
    double ratio = field ? error_ratio(&before->fields[field].errors[norm], &run->fields[field].errors[norm])
                         : error_ratio(&before->errors[norm], &run->errors[norm]);
    return slope(ratio, (double)run->history.steps / before->history.steps);
}
