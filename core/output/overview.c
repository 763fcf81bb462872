#include "output/overview.h"
#include "measure/components.h"
#include "measure/norms.h"
#include "output/format.h"
#include "output/pass_table.h"
#include "output/stability.h"
#include "output/statistics.h"
#include <math.h>
#include <string.h>

enum { SIGNIFICANT_DIGITS = 9, MOST_DIGITS = 14 };

typedef struct {
    Sheet *sheet;
    int index;
    const Run *run;
    const Results *results;
} Row;

bool starts_variant(const Results *results, int run)
{
    return run == 0 || results->runs[run].variant != results->runs[run - 1].variant;
}

static void put(Row row, const char *name, const char *text)
{
    sheet_put(row.sheet, row.index, name, text);
}

static void put_value(Row row, const char *name, double value)
{
    if (!isnan(value))
        put(row, name, format_rounded(value, 'g', SIGNIFICANT_DIGITS).text);
}

/* The error of an energy or an eigenvalue is the square of the estimate, which may reach beyond the usual
 * digits. */
static void put_energy(Row row, const char *name, double value)
{
    double digits = fmin(fmax(1 - 2 * log10(row.run->relative_estimate), SIGNIFICANT_DIGITS), MOST_DIGITS);
    if (!isnan(value))
        put(row, name, format_rounded(value, 'g', (int)digits).text);
}

static void put_seconds(Row row, const char *name, double seconds)
{
    put(row, name, format_rounded(seconds, 'f', 3).text);
}

static const char *norm_symbol(const char *norm)
{
    static const char *const SYMBOLS[][2] = {{"l2", "L²"}, {"h1", "H¹"}, {"h2", "H²"}};
    for (int i = 0; i < COUNT_OF(SYMBOLS); i++)
        if (strcmp(norm, SYMBOLS[i][0]) == 0)
            return SYMBOLS[i][1];
    return norm;
}

/* A study over orders keeps its mesh, and so has slopes in N but no rates in h. From one pass to the next,
 * neither tells much. */
static void put_rate(Row row, const char *owner, const ErrorNorm *norm)
{
    const double rates[] = {norm->rate, isfinite(norm->rate) ? NAN : norm->dof_rate};
    for (int i = 0; i < COUNT_OF(rates); i++) {
        const char *name = arena_print(row.sheet->arena, "%s\v%s", i ? "N-rate" : "rate", owner);
        if (isfinite(rates[i]) && !row.run->adapt)
            put(row, name, format_rounded(fabs(rates[i]) < 0.005 ? 0 : rates[i], 'f', 2).text);
        else
            sheet_pass(row.sheet, name);
    }
}

static void put_step_rate(Row row, const char *owner, double rate)
{
    const char *name = arena_print(row.sheet->arena, "Δt-rate\v%s", owner);
    if (isfinite(rate))
        put(row, name, format_rounded(fabs(rate) < 0.005 ? 0 : rate, 'f', 2).text);
    else
        sheet_pass(row.sheet, name);
}

/* `field` is NULL for the only one. */
static void put_errors(Row row, int index, const char *field, int count, const ErrorNorm *norms)
{
    Arena *arena = row.sheet->arena;
    for (const ErrorNorm *norm = norms; norm < norms + count; norm++) {
        if (!isfinite(norm->error))
            continue;
        const char *name = arena_print(arena, "%s%s%s error", field ? field : "", field ? ": " : "",
                                       norm_symbol(norm->norm));
        put(row, name,
            arena_print(arena, "%s%s", row.run->errors_estimated ? "~" : "",
                        format_rounded(norm->error, 'e', 2).text));
        put_rate(row, name, norm);
        put_step_rate(row, name, step_rate(row.run, index, (int)(norm - norms)));
    }
}

static void fill_accuracy(Row row)
{
    const Run *run = row.run;
    put_errors(row, 0, run->field_count > 1 && !run->eigenvalue_count ? run->fields->name : NULL,
               run->norm_count, run->errors);
    for (int i = 1; i < run->field_count; i++)
        put_errors(row, i, run->fields[i].name, run->fields[i].norm_count, run->fields[i].errors);
    put_energy(row, "energy", run->energy);
    put_value(row, "potential", run->potential);
    if (run->history.count)
        put(row, "time steps", format_count(run->history.steps).text);
    if (run->newton_steps)
        put(row, "Newton steps", format_count(run->newton_steps).text);
    if (run->iterations)
        put(row, "multigrid iterations", format_count(run->iterations).text);
    if (run->unsolved)
        put(row, "energy", "no solution");
    if (!row.sheet->title) /* else they stand beside the passes */
        put_seconds(row, "seconds", run->seconds.total);
}

static void fill_fields(Row row)
{
    Arena *arena = row.sheet->arena;
    for (int i = 0; i < row.run->field_count && row.run->field_count > 1; i++) {
        const FieldResult *field = &row.run->fields[i];
        sheet_put(row.sheet, row.index, arena_print(arena, "%s: element", field->name),
                  format_line(arena, field->element))
            ->is_text = true;
        put(row, arena_print(arena, "order\v%s", field->name), format_count(field->order).text);
        put(row, arena_print(arena, "DOFs\v%s", field->name), format_count(field->dofs).text);
    }
}

static void put_quantity(Row row, const char *name, const Quantity *quantity)
{
    Arena *arena = row.sheet->arena;
    name = format_line(arena, name);
    for (int k = 0; k < quantity->count; k++) {
        ComponentName part = component_name(quantity->rank, quantity->count, quantity->columns, k);
        put_value(row, *part.text ? arena_print(arena, "%s %s", name, part.text) : name, quantity->values[k]);
    }
}

static void fill_integrals(Row row)
{
    for (int i = 0; i < row.run->integral_count; i++)
        put_quantity(row, row.run->integrals[i].name, &row.run->integrals[i]);
}

static void fill_probes(Row row)
{
    for (int i = 0; i < row.run->probe_count; i++) {
        const ProbeReading *probe = &row.run->probes[i];
        for (const Quantity *quantity = probe->quantities; quantity < probe->quantities + probe->count;
             quantity++) {
            bool is_gradient = !row.run->field_count && strcmp(probe->quantities->name, "u") == 0 &&
                               strcmp(quantity->name, "gradient") == 0;
            const char *symbol = is_gradient ? "∇u" : quantity->name;
            put_quantity(row, arena_print(row.sheet->arena, "%s: %s", probe->name, symbol), quantity);
        }
    }
}

/* What is round-off beside the largest is shown as 0. */
static void put_totals(Row row, int count, const Quantity *totals)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        for (int k = 0; k < totals[i].count; k++)
            largest = fmax(largest, fabs(totals[i].values[k]));
    for (int i = 0; i < count; i++) {
        Quantity total = totals[i];
        for (int k = 0; k < total.count; k++)
            total.values[k] = fabs(total.values[k]) < 1e-13 * largest ? 0 : total.values[k];
        put_quantity(row, total.name, &total);
    }
}

static void fill_fluxes(Row row)
{
    put_totals(row, row.run->flux_count, row.run->fluxes);
}

static void fill_reactions(Row row)
{
    put_totals(row, row.run->reaction_count, row.run->reactions);
}

static void fill_eigenvalues(Row row)
{
    for (int i = 0; i < row.run->eigenvalue_count; i++) {
        const char *name = arena_print(row.sheet->arena, "λ%d", i + 1);
        put_energy(row, name, row.run->eigenvalues[i]);
        put_rate(row, name,
                 row.run->eigenvalue_errors ? &row.run->eigenvalue_errors[i]
                                            : &(ErrorNorm){.rate = NAN, .dof_rate = NAN});
    }
}

static void put_diagnostic(Row row, const char *name, double value, double power)
{
    put(row, name, isfinite(value) ? format_rounded(value, 'g', 6).text : "none");
    put_rate(row, name, &(ErrorNorm){.rate = power, .dof_rate = NAN});
}

static void fill_diagnostics(Row row)
{
    const Run *run = row.run, *before = run > row.results->runs ? run - 1 : run;
    if (run->has_inf_sup || run->has_condition)
        put(row, "nonzeros", format_count(run->nonzeros).text);
    if (run->has_inf_sup) {
        put_diagnostic(row, "inf-sup", run->inf_sup,
                       power_of_h(row.results, run, before->inf_sup, run->inf_sup));
        put(row, "spurious", format_count(run->spurious).text);
    }
    if (run->has_condition)
        put_diagnostic(row, "condition", run->condition,
                       power_of_h(row.results, run, before->condition, run->condition));
}

static void fill_phases(Row row)
{
    const Seconds sums = passes_seconds(row.run), *seconds = &sums;
    put_seconds(row, "mesh", seconds->mesh);
    put_seconds(row, "dofs", seconds->dofs);
    if (seconds->diagnostics > 0)
        put_seconds(row, "diagnostics", seconds->diagnostics);
    put_seconds(row, "assemble", seconds->assemble);
    put_seconds(row, "solve", seconds->solve);
    put_seconds(row, "post", seconds->post);
    if (row.run->adapt)
        put_seconds(row, "estimate", seconds->estimate);
    if (row.run->statistics)
        put_seconds(row, "samples", seconds->samples);
    put_seconds(row, "total", seconds->total);
}

static void fill_passes(Row row)
{
    pass_table_fill(row.sheet, row.index, row.run);
}

typedef struct {
    const char *title;
    void (*fill)(Row row);
} Topic;

static const Topic TOPICS[] = {
    {NULL, fill_accuracy},         {"Fields", fill_fields},           {"Eigenvalues", fill_eigenvalues},
    {"Integrals", fill_integrals}, {"Probes", fill_probes},           {"Fluxes", fill_fluxes},
    {"Reactions", fill_reactions}, {"Diagnostics", fill_diagnostics}, {"Seconds", fill_phases}};

static bool order_varies(const Results *results)
{
    for (int i = 0; i < results->run_count; i++)
        if (!starts_variant(results, i) &&
            results->runs[i].highest_order != results->runs[i - 1].highest_order)
            return true;
    return false;
}

static const char *order_text(Arena *arena, const Run *run)
{
    return run->lowest_order == run->highest_order
               ? arena_print(arena, "%d", run->highest_order)
               : arena_print(arena, "%d–%d", run->lowest_order, run->highest_order);
}

static void put_parameters(Row row)
{
    const Parameters *parameters = &row.run->parameters;
    for (int i = 0; i < parameters->count; i++)
        put_value(row, arena_print(row.sheet->arena, "%s\v=", parameters->items[i].name),
                  parameters->items[i].value);
}

/* The first sheet introduces the runs; the others repeat just enough to tell them apart. */
static void fill_keys(Sheet *sheet, const Results *results, RunList shown, bool in_full)
{
    bool compares = results->runs[0].label != results->runs[results->run_count - 1].label;
    bool adapts = passes_count(results) > 0;
    bool shows_order = order_varies(results) || (in_full && (adapts || !compares));
    for (int i = 0; i < shown.count && (in_full || results->run_count > 1); i++) {
        Row row = {sheet, i, shown.runs[i], results};
        const char *label = i == 0 || row.run->label != shown.runs[i - 1]->label
                                ? format_line(sheet->arena, row.run->label)
                                : "";
        if (in_full || compares)
            sheet_put(sheet, i, "variant\v", label)->is_text = true;
        put_parameters(row);
        if (in_full && adapts)
            put(row, "pass\v", row.run->adapt ? format_count(row.run->level).text : "");
        if (shows_order)
            put(row, "order\v", order_text(sheet->arena, row.run));
        if (in_full)
            put(row, "cells\v", format_count(row.run->cells).text);
        put(row, "DOFs\v", format_count(row.run->dofs).text);
    }
    for (const Column *column = sheet->first; column; column = column->next)
        sheet->key_count++;
}

static const char *note_of(Arena *arena, const Results *results, int shown)
{
    bool estimated = false, sampled = false, transient = false;
    for (int i = 0; i < results->run_count; i++) {
        estimated |= results->runs[i].errors_estimated;
        sampled |= results->runs[i].statistics != NULL;
        transient |= results->runs[i].history.count > 0;
    }
    const char *parts[] = {estimated ? "~ estimated against the finest run" : NULL,
                           passes_count(results) ? "the seconds of a pass include those before it" : NULL,
                           shown < results->run_count ? "results.csv has all passes" : NULL,
                           transient ? "a run in time shows its last step" : NULL,
                           sampled ? "a sampled run shows its central shape, except under Statistics" : NULL};
    const char *note = NULL;
    for (int i = 0; i < COUNT_OF(parts); i++)
        if (parts[i])
            note = note ? arena_print(arena, "%s; %s", note, parts[i]) : parts[i];
    return note;
}

static void add_sheet(Arena *arena, Overview *overview, const Results *results, RunList shown, Topic topic)
{
    Sheet sheet = {.arena = arena, .title = topic.title, .row_count = shown.count};
    fill_keys(&sheet, results, shown, overview->count == 0);
    Column *last_key = sheet.latest;
    for (int i = 0; i < shown.count; i++) {
        sheet.latest = last_key;
        topic.fill((Row){&sheet, i, shown.runs[i], results});
    }
    if (last_key ? last_key->next : sheet.first)
        *PUSH(arena, overview->sheets, overview->count) = sheet;
}

/* An adaptive study opens with its passes. The other sheets have only the last. */
Overview overview_create(Arena *arena, const Results *results)
{
    Overview overview = {0};
    Sheet statistics = statistics_sheet(arena, results);
    RunList passes = passes_select(arena, results, PASSES_OF_A_TABLE),
            ends = passes_select(arena, results, 0);
    if (passes_count(results))
        add_sheet(arena, &overview, results, passes, (Topic){NULL, fill_passes});
    for (int i = 0; i < COUNT_OF(TOPICS) && results->run_count; i++) {
        Topic topic = TOPICS[i];
        topic.title = i == 0 && overview.count ? "Accuracy" : topic.title;
        add_sheet(arena, &overview, results, ends, topic);
        if (i == 0 && statistics.row_count)
            *PUSH(arena, overview.sheets, overview.count) = statistics;
    }
    overview.verdict_count = stability_verdicts(arena, results, &overview.verdicts);
    overview.note = note_of(arena, results, passes.count);
    return overview;
}
