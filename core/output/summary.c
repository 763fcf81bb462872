#include "output/summary.h"
#include "measure/norms.h"
#include "output/statistics.h"
#include <math.h>

enum { SUMMARY_FORMAT = 1 };

static void add_quantity(cJSON *parent, const char *key, const Quantity *quantity)
{
    cJSON *rows = quantity->rank == RANK_MATRIX ? json_array(parent, key) : NULL;
    for (int i = 0; rows && i < quantity->count; i += quantity->columns)
        json_numbers(rows, NULL, quantity->columns, quantity->values + i);
    if (quantity->rank == RANK_VECTOR || quantity->rank == RANK_TENSOR)
        json_numbers(parent, key, quantity->count, quantity->values);
    else if (!rows && quantity->count && !isnan(quantity->values[0]))
        json_number(parent, key, quantity->values[0]);
}

static void add_quantities(cJSON *object, int count, const Quantity *quantities)
{
    for (int i = 0; i < count; i++)
        add_quantity(object, quantities[i].name, &quantities[i]);
}

/* What is derived keeps its place where it has no value. */
static void add_probe(cJSON *object, const ProbeReading *probe)
{
    for (const Quantity *quantity = probe->quantities; quantity < probe->quantities + probe->count;
         quantity++)
        if (quantity->rank == RANK_SCALAR)
            json_number(object, quantity->name, quantity->values[0]);
        else
            add_quantity(object, quantity->name, quantity);
}

static void add_discretisation(cJSON *entry, const Run *run)
{
    json_text(entry, "label", run->label);
    json_text(entry, "element", run->element);
    json_number(entry, "order", run->highest_order);
    json_number(entry, "lowest_order", run->lowest_order);
    json_number(entry, "level", run->level);
    json_number(entry, "cells", run->cells);
    json_number(entry, "vertices", run->vertices);
    json_number(entry, "dofs", run->dofs);
    json_number(entry, "unknowns", run->unknowns);
    json_number(entry, "nonzeros", (double)run->nonzeros);
    json_number(entry, "h", run->h);
    json_number(entry, "jacobian_ratio", run->jacobian_ratio);
    json_number(entry, "measure", run->measure);
}

static void add_errors(cJSON *entry, const Run *run, int field, int count, const ErrorNorm *norms)
{
    cJSON *errors = json_object(entry, "errors");
    cJSON *rates = json_object(entry, "rates"), *dof_rates = json_object(entry, "dof_rates");
    for (const ErrorNorm *norm = norms; norm < norms + count; norm++) {
        json_number(errors, norm->norm, norm->error);
        json_number(rates, norm->norm, norm->rate);
        json_number(dof_rates, norm->norm, norm->dof_rate);
    }
    cJSON *step_rates = run->history.coarser ? json_object(entry, "step_rates") : NULL;
    for (int i = 0; step_rates && i < count; i++)
        json_number(step_rates, norms[i].norm, step_rate(run, field, i));
    json_flag(entry, "errors_estimated", run->errors_estimated);
}

static void add_fields(cJSON *object, const Run *run)
{
    for (const FieldResult *field = run->fields; field < run->fields + run->field_count; field++) {
        cJSON *entry = json_object(object, field->name);
        json_text(entry, "element", field->element);
        json_number(entry, "order", field->order);
        json_number(entry, "dofs", field->dofs);
        add_quantity(entry, "integral", &field->integral);
        int count = field == run->fields ? run->norm_count : field->norm_count;
        if (count && !run->eigenvalue_count)
            add_errors(entry, run, (int)(field - run->fields), count,
                       field == run->fields ? run->errors : field->errors);
    }
}

static void add_eigenvalue_errors(cJSON *entry, const Run *run)
{
    cJSON *errors = json_array(entry, "eigenvalue_errors"), *rates = json_array(entry, "eigenvalue_rates");
    for (int i = 0; i < run->eigenvalue_count; i++) {
        json_number(errors, NULL, run->eigenvalue_errors[i].error);
        json_number(rates, NULL, run->eigenvalue_errors[i].rate);
    }
}

static void add_seconds(cJSON *object, const Seconds *seconds)
{
    json_number(object, "mesh", seconds->mesh);
    json_number(object, "dofs", seconds->dofs);
    json_number(object, "assemble", seconds->assemble);
    json_number(object, "solve", seconds->solve);
    json_number(object, "post", seconds->post);
    if (seconds->diagnostics > 0)
        json_number(object, "diagnostics", seconds->diagnostics);
    if (seconds->estimate > 0)
        json_number(object, "estimate", seconds->estimate);
    if (seconds->samples > 0)
        json_number(object, "samples", seconds->samples);
    json_number(object, "total", seconds->total);
    if (seconds->cumulative > 0)
        json_number(object, "cumulative", seconds->cumulative);
}

static void add_parameters(cJSON *entry, Parameters parameters)
{
    cJSON *object = parameters.count ? json_object(entry, "parameters") : NULL;
    for (int i = 0; i < parameters.count; i++)
        json_number(object, parameters.items[i].name, parameters.items[i].value);
}

static void add_diagnostics(cJSON *entry, const Run *run)
{
    if (run->has_inf_sup) {
        cJSON *pair = json_object(entry, "inf_sup");
        json_number(pair, "constant", run->inf_sup);
        json_number(pair, "spurious", run->spurious);
        json_flag(pair, "singular", run->unsolved);
    }
    if (run->has_condition)
        json_number(entry, "condition", run->condition);
}

static void append_quantity(cJSON *parent, const Quantity *quantity)
{
    cJSON *list = cJSON_GetObjectItemCaseSensitive(parent, quantity->name);
    list = list ? list : json_array(parent, quantity->name);
    if (quantity->rank == RANK_SCALAR)
        json_number(list, NULL, quantity->values[0]);
    else
        add_quantity(list, NULL, quantity);
}

static void add_history(cJSON *object, const Run *run)
{
    const Moment *first = run->history.moments, *end = first + run->history.count;
    json_number(object, "steps", run->history.steps);
    cJSON *times = json_array(object, "times"), *probes = json_object(object, "probes");
    for (const Moment *moment = first; moment < end; moment++)
        json_number(times, NULL, moment->time);
    for (int i = 0; i < run->probe_count; i++) {
        cJSON *probe = json_object(probes, run->probes[i].name);
        for (const Moment *moment = first; moment < end; moment++)
            for (int k = 0; k < moment->probes[i].count; k++)
                append_quantity(probe, &moment->probes[i].quantities[k]);
    }
    cJSON *integrals = json_object(object, "integrals");
    for (const Moment *moment = first; moment < end; moment++)
        for (int i = 0; i < run->integral_count; i++)
            append_quantity(integrals, &moment->integrals[i]);
}

static void add_run(cJSON *entry, const Run *run)
{
    add_discretisation(entry, run);
    add_parameters(entry, run->parameters);
    add_diagnostics(entry, run);
    add_quantity(entry, "integral", &run->integral);
    if (!isnan(run->energy))
        json_number(entry, "energy", run->energy);
    if (run->adapt)
        json_text(entry, "adapt", run->adapt);
    if (!isnan(run->estimate)) {
        json_number(entry, "estimate", run->estimate);
        json_number(entry, "relative_estimate", run->relative_estimate);
    }
    if (!isnan(run->energy_error))
        json_number(entry, "energy_error", run->energy_error);
    if (!isnan(run->potential))
        json_number(entry, "potential", run->potential);
    if (run->newton_steps)
        json_number(json_object(entry, "newton"), "steps", run->newton_steps);
    if (run->solver) {
        cJSON *solver = json_object(entry, "solver");
        json_text(solver, "name", run->solver);
        json_number(solver, "iterations", run->iterations);
    }
    if (run->history.count)
        add_history(json_object(entry, "history"), run);
    if (run->norm_count)
        add_errors(entry, run, 0, run->norm_count, run->errors);
    if (run->field_count)
        add_fields(json_object(entry, "fields"), run);
    if (run->integral_count)
        add_quantities(json_object(entry, "integrals"), run->integral_count, run->integrals);
    if (run->eigenvalue_count)
        json_numbers(entry, "eigenvalues", run->eigenvalue_count, run->eigenvalues);
    if (run->eigenvalue_errors)
        add_eigenvalue_errors(entry, run);
    cJSON *probes = json_object(entry, "probes");
    for (int i = 0; i < run->probe_count; i++)
        add_probe(json_object(probes, run->probes[i].name), &run->probes[i]);
    if (run->flux_count)
        add_quantities(json_object(entry, "fluxes"), run->flux_count, run->fluxes);
    if (run->reaction_count)
        add_quantities(json_object(entry, "reactions"), run->reaction_count, run->reactions);
    if (run->statistics)
        statistics_add_json(json_object(entry, "statistics"), run->statistics);
    add_seconds(json_object(entry, "seconds"), &run->seconds);
}

static void add_failure(cJSON *entry, const Failure *failure)
{
    json_text(entry, "label", failure->label);
    add_parameters(entry, failure->parameters);
    json_number(entry, "status", failure->status);
    json_text(entry, "message", failure->message);
}

/* The files of one run, or with WHOLE_STUDY all of them. */
static void add_files(cJSON *parent, const Folder *folder, int run)
{
    cJSON *names = json_array(parent, "files");
    for (int i = 0; folder && i < folder->count; i++)
        if (run == WHOLE_STUDY || folder->entries[i].run == run)
            json_text(names, NULL, folder->entries[i].name);
}

cJSON *summary_create(Arena *arena, const Study *study, const Results *results, const Folder *folder)
{
    cJSON *summary = json_create(arena);
    json_number(summary, "format", SUMMARY_FORMAT);
    json_text(summary, "version", FEMRUN_VERSION);
    json_text(summary, "title", study->title);
    cJSON *warnings = json_array(summary, "warnings"), *failures = json_array(summary, "failures");
    for (int i = 0; i < results->warning_count; i++)
        json_text(warnings, NULL, results->warnings[i]);
    for (int i = 0; i < results->failure_count; i++)
        add_failure(json_object(failures, NULL), &results->failures[i]);
    if (statistics_resumed(results))
        json_number(summary, "resumed_samples", statistics_resumed(results));
    double resumed_steps = 0;
    for (int i = 0; i < results->run_count; i++)
        resumed_steps += results->runs[i].history.resumed;
    if (resumed_steps > 0)
        json_number(summary, "resumed_steps", resumed_steps);
    add_files(summary, folder, WHOLE_STUDY);
    cJSON *runs = json_array(summary, "runs");
    for (int i = 0; i < results->run_count; i++) {
        cJSON *entry = json_object(runs, NULL);
        add_run(entry, &results->runs[i]);
        add_files(entry, folder, i);
    }
    return summary;
}
