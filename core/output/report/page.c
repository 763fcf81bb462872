#include "output/report/page.h"
#include "assets.h"
#include "output/format.h"
#include "output/overview.h"
#include <string.h>

enum { CASE_TEXT_LIMIT = 64 << 10, FORM_TEXT_LIMIT = 4 << 10, MOST_EQUATIONS = 8 };

/* The last one builds the page with the others. */
static const char *const SCRIPTS[] = {
    ASSET_DOCUMENT_JS, ASSET_COLOURS_JS,     ASSET_SLOPES_JS,    ASSET_PLOT_JS,        ASSET_SAMPLES_JS,
    ASSET_PICTURE_JS,  ASSET_FIELDS_JS,      ASSET_MARKS_JS,     ASSET_CONVERGENCE_JS, ASSET_STATISTICS_JS,
    ASSET_SOLID_JS,    ASSET_RENDER_JS,      ASSET_VIEWER_JS,    ASSET_CONTROLS_JS,    ASSET_SOLID_FIGURES_JS,
    ASSET_SWEEP_JS,    ASSET_DIAGNOSTICS_JS, ASSET_HISTORIES_JS, ASSET_FILM_JS,        ASSET_PASSES_JS,
    ASSET_ZOOMS_JS,    ASSET_REPORT_JS};

static void write_element(FILE *stream, const char *tag, const char *attributes, const char *text)
{
    SCRATCH(scratch);
    fprintf(stream, "<%s%s>", tag, attributes);
    for (text = format_unicode(scratch, text); *text; text++)
        if (strchr("<>&\"", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc(*text, stream);
    fprintf(stream, "</%s>", tag);
}

/* In JSON a '<' can only be in a string, where its escape cannot end the script. */
static void write_data(FILE *stream, const char *id, const char *json)
{
    fprintf(stream, "<script type=\"application/json\" id=\"%s\">", id);
    for (const char *bracket = strchr(json, '<'); bracket; bracket = strchr(json, '<')) {
        fwrite(json, 1, (size_t)(bracket - json), stream);
        fputs("\\u003c", stream);
        json = bracket + 1;
    }
    fprintf(stream, "%s</script>\n", json);
}

static void write_head(FILE *stream, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
          "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n<link rel=\"icon\" href=\"data:,\">\n",
          stream);
    write_element(stream, "title", "", title);
    fprintf(stream, "\n<style>\n%s</style>\n<body>\n", ASSET_REPORT_CSS);
}

static void write_notices(FILE *stream, const Results *results)
{
    SCRATCH(scratch);
    for (int i = 0; i < results->failure_count; i++)
        write_element(stream, "pre", " class=\"notice failure\"",
                      arena_print(scratch, "%s failed%s%s: %s", results->failures[i].label,
                                  results->failures[i].parameters.count ? " at " : "",
                                  results->failures[i].parameters.text, results->failures[i].message));
    for (int i = 0; i < results->warning_count; i++)
        write_element(stream, "pre", " class=\"notice\"",
                      arena_print(scratch, "Warning: %s", results->warnings[i]));
}

/* A row that starts with a name starts something new, such as a variant. */
static bool is_ruled(const Sheet *sheet, int row)
{
    const char *name = row > 0 && sheet->first && sheet->first->is_text ? sheet->first->cells[row] : NULL;
    return row == 0 || (name && *name);
}

static void write_sheet(FILE *stream, const Sheet *sheet)
{
    SCRATCH(scratch);
    if (sheet->title)
        write_element(stream, "h3", "", sheet->title);
    fputs("<div class=\"scrolls\"><table>\n", stream);
    for (int row = -1; row < sheet->row_count; row++) {
        fputs(is_ruled(sheet, row) ? "<tr class=\"ruled\">" : "<tr>", stream);
        for (const Column *column = sheet->first; column; column = column->next) {
            const char *text = row < 0 ? sheet_heading(scratch, column) : column->cells[row];
            write_element(stream, row < 0 ? "th" : "td", column->is_text ? " class=\"text\"" : "",
                          text ? text : "");
        }
        fputs("</tr>\n", stream);
    }
    fputs("</table></div>\n", stream);
}

static void write_tables(FILE *stream, const Results *results)
{
    SCRATCH(scratch);
    Overview overview = overview_create(scratch, results);
    fputs("<section id=\"results\"><h2>Results</h2>\n", stream);
    for (int i = 0; i < overview.count; i++) {
        fputs("<div class=\"sheet\">", stream);
        write_sheet(stream, &overview.sheets[i]);
        if (i == 0 && overview.note)
            write_element(stream, "p", " class=\"note\"", overview.note);
        fputs("</div>\n", stream);
    }
    fputs(overview.verdict_count ? "<ul class=\"verdicts\">\n" : "", stream);
    for (int i = 0; i < overview.verdict_count; i++)
        write_element(stream, "li", "", overview.verdicts[i]);
    fputs(overview.verdict_count ? "</ul>\n" : "", stream);
    fputs("</section>\n", stream);
}

static const char *append_form(Arena *arena, const char *text, const char *key, const Syntax *form)
{
    return form ? arena_print(arena, "%s\n%s: %.*s", text, key, FORM_TEXT_LIMIT, form->source->text) : text;
}

static const char *describe_equation(Arena *arena, const Problem *problem)
{
    const Equation *equation = problem->equation;
    const char *text =
        equation->file ? arena_print(arena, "%s: %s\n", equation->name, equation->help ? equation->help : "")
                       : "";
    for (const Unknown *field = equation->fields; field < equation->fields + equation->field_count; field++)
        text = arena_print(arena, "%s%s %s, tested by %s", text, field == equation->fields ? "fields:" : ";",
                           field->name.text, field->test.text);
    text = append_form(arena, text, "weak", equation->weak);
    text = append_form(arena, text, "facets", equation->facets);
    text = append_form(arena, text, "cell_boundaries", equation->cell_boundaries);
    return append_form(arena, text, "mass", problem->eigenvalues ? equation->mass : NULL);
}

/* Each once, under the first variant that has it. */
static void write_equations(FILE *stream, const Study *study)
{
    SCRATCH(scratch);
    NameMap shown = {.arena = scratch};
    for (int i = 0; i < study->variant_count && shown.count < MOST_EQUATIONS; i++) {
        const Problem *problem = &study->variants[i].problem;
        const char *text = equation_has_forms(problem->equation) ? describe_equation(scratch, problem) : NULL;
        if (!text || name_map_insert(&shown, text, i) != i)
            continue;
        fputs(shown.count == 1 ? "<section id=\"equation\"><h2>Equation</h2>\n" : "", stream);
        if (i > 0)
            write_element(stream, "h3", "", study->variants[i].label);
        write_element(stream, "pre", "", text);
    }
    fputs(shown.count ? "</section>\n" : "", stream);
}

static void write_case(FILE *stream, const char *text)
{
    SCRATCH(scratch);
    fputs("<section id=\"case\"><h2>Case</h2>\n", stream);
    const char *rest = strlen(text) > CASE_TEXT_LIMIT ? "\n[The rest is left out here.]" : "";
    write_element(stream, "pre", "", arena_print(scratch, "%.*s%s", CASE_TEXT_LIMIT, text, rest));
    fputs("</section>\n", stream);
}

void page_write(FILE *stream, const Study *study, const Results *results, const char *summary,
                const char *pictures)
{
    const char *slash = strrchr(study->path, '/'), *file = slash ? slash + 1 : study->path;
    bool titled = study->title && *study->title;
    bool stored = strcmp(file, "<case>") != 0; /* or else a program has handed over its text */
    const char *title = titled ? study->title : stored ? file : "Report";
    write_head(stream, title);
    fputs("<header>", stream);
    write_element(stream, "h1", "", title);
    fputs("<p class=\"note\">", stream);
    write_element(stream, "span", "", titled && stored ? file : "");
    fputs(titled && stored ? " · " : "", stream);
    fputs("femrun " FEMRUN_VERSION "</p><nav></nav></header>\n<main>\n"
          "<noscript><p class=\"notice\">Plots and pictures need JavaScript.</p></noscript>\n",
          stream);
    write_notices(stream, results);
    write_tables(stream, results);
    write_equations(stream, study);
    write_case(stream, study->text);
    fputs("</main>\n", stream);
    write_data(stream, "summary", summary);
    write_data(stream, "pictures", pictures);
    fputs("<script>\n'use strict';\n", stream);
    for (int i = 0; i < COUNT_OF(SCRIPTS); i++)
        fputs(SCRIPTS[i], stream);
    fputs("</script>\n</body>\n</html>\n", stream);
}
