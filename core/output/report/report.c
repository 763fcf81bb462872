#include "output/report/report.h"
#include "mesh/part.h"
#include "output/pass_table.h"
#include "output/report/film.h"
#include "output/report/page.h"
#include "output/report/pictures.h"
#include "output/summary.h"
#include <math.h>

/* All pictures together take about PICTURE_BYTES, and a third more in base64. */
enum { PICTURE_BYTES = 3000000, MOST_SCENES = 24, MOST_PASSES = 300 };

/* The saved states take this share of a scene. */
static const double FILM_SHARE = 0.6;

/* A scene is what is drawn of one variant. */
struct Report {
    const Study *study;
    cJSON *data, *scenes;
    int scene_bytes, mesh_bytes; /* for a scene, and for one of its pictures of a mesh */
    int bytes_left;              /* in the latest scene */
    bool sweeps;
    const Variant *variant; /* of the latest run */
    cJSON *scene;           /* of that variant; NULL past the limit */
    Film film;              /* of the latest run in time */
    bool films;             /* that run is shown */
};

Report *report_create(Arena *arena, const Study *study)
{
    int count = 0;
    for (int i = 0; i < study->variant_count && count < MOST_SCENES; i++)
        count += study->variants[i].output.report;
    if (!count)
        return NULL;
    Report *report = NEW(arena, 1, Report);
    int share = PICTURE_BYTES / count;
    *report =
        (Report){.study = study, .data = json_create(arena), .scene_bytes = share, .mesh_bytes = share / 8};
    for (int i = 0; i < study->variant_count; i++)
        report->sweeps |= study->variants[i].parameters.count > 0;
    report->film.holder = json_create(arena);
    report->scenes = json_array(report->data, "scenes");
    return report;
}

/* The scenes of a long sweep are spread over it, from its first point to its last. */
static bool is_drawn(const Report *report, const Variant *variant, const Mesh *mesh)
{
    int index = (int)(variant - report->study->variants), last = report->study->variant_count - 1;
    bool skipped = report->sweeps && index > 0 &&
                   index * (MOST_SCENES - 1) / last == (index - 1) * (MOST_SCENES - 1) / last;
    /* Only the first rank has the scenes of variants that are not shared. */
    return variant->output.report && !skipped &&
           !mesh_any(mesh, cJSON_GetArraySize(report->scenes) >= MOST_SCENES);
}

static cJSON *add_scene(Report *report)
{
    cJSON *scene = json_object(report->scenes, NULL);
    json_array(scene, "elements");
    report->bytes_left = report->scene_bytes;
    return scene;
}

/* The central shape of a sampled run is often the mesh as it was. */
static bool has_moved(const Run *run, const Solution *solution)
{
    const Mesh *mesh = solution->mesh, *before = solution->undeformed;
    if (!before || !run->statistics)
        return before;
    for (size_t i = 0; i < (size_t)mesh->vertex_count * mesh->space_dimension; i++)
        if (fabs(mesh->coordinates[i] - before->coordinates[i]) > 1e-9 * run->h)
            return true;
    return false;
}

static cJSON *add_mesh(Report *report, const char *key, const Run *run, const Solution *solution)
{
    cJSON *picture = json_object(report->scene, key);
    picture_mesh(solution->mesh, solution->orders, WITH_CUTS, report->mesh_bytes, picture);
    if (has_moved(run, solution))
        picture_mesh(solution->undeformed, solution->orders, WITH_CUTS, report->mesh_bytes,
                     json_object(picture, "undeformed"));
    report->bytes_left -= (solution->undeformed ? 2 : 1) * report->mesh_bytes;
    return picture;
}

/* The mesh that the passes end with is a result in itself, and gets more room. */
static void add_adapted_mesh(Report *report, const Solution *solution)
{
    cJSON *picture = json_object(report->scene, "last_mesh");
    picture_mesh(solution->mesh, solution->orders, WITH_CUTS | WITH_SIZES, 2 * report->mesh_bytes, picture);
    picture_zooms(solution->mesh, solution->orders, report->mesh_bytes, json_array(picture, "zooms"));
    report->bytes_left -= 3 * report->mesh_bytes;
}

bool report_add_state(Report *report, const SavedState *state, Error *error)
{
    if (!state->last)
        return true;
    if (state->number == 0)
        report->films = state->variant == report->variant ? report->scene != NULL
                                                          : is_drawn(report, state->variant, state->mesh);
    if (!report->films)
        return true;
    if (state->number == 0)
        film_begin(&report->film, &state->variant->problem.time, (int)(FILM_SHARE * report->scene_bytes));
    return film_add(&report->film, state, error);
}

bool report_add_run(Report *report, const Variant *variant, const Run *run, int index, bool last,
                    const Solution *solution, Error *error)
{
    bool first = variant != report->variant;
    report->variant = variant;
    if (first)
        report->scene = is_drawn(report, variant, solution->mesh) ? add_scene(report) : NULL;
    if (report->scene && (run->level == 0 || last))
        picture_elements(solution, cJSON_GetObjectItem(report->scene, "elements"));
    if (!report->scene || !(first || last))
        return true;
    /* A study's first mesh is the one coarse enough to show its DOFs. */
    if (!first && run->adapt)
        add_adapted_mesh(report, solution);
    else if (picture_mesh_tells(solution, report->mesh_bytes)) {
        cJSON *picture = add_mesh(report, first ? "first_mesh" : "last_mesh", run, solution);
        if (first)
            picture_dofs(solution, run->dofs, picture);
    }
    json_number(report->scene, last ? "last_run" : "first_run", index);
    if (!last)
        return true;
    if (run->history.count)
        report->bytes_left -= film_move(&report->film, report->scene);
    /* The shapes take the room of half the fields. */
    int bytes = run->statistics ? report->bytes_left / 2 : report->bytes_left;
    if (run->statistics)
        picture_statistics(run->statistics, solution, bytes, json_object(report->scene, "statistics"));
    return picture_fields(solution, bytes, json_object(report->scene, "solution"), error);
}

/* Of very many passes the page needs only some. The others keep their places, without their contents. */
static cJSON *brief_summary(Arena *arena, const Study *study, const Results *results)
{
    cJSON *summary = summary_create(arena, study, results, NULL);
    RunList kept = passes_select(arena, results, MOST_PASSES);
    cJSON *entry = cJSON_GetObjectItem(summary, "runs")->child;
    for (int i = 0, next = 0; entry; i++, entry = entry->next)
        if (kept.runs[next] == &results->runs[i]) {
            next++;
        } else {
            cJSON_Delete(entry->child);
            entry->child = NULL;
        }
    return summary;
}

bool report_write(FILE *stream, const Report *report, const Results *results, Error *error)
{
    SCRATCH(scratch);
    const char *summary = NULL, *pictures = NULL;
    Results brief = *results; /* the histories may be long, so the plots have them in a form of their own */
    brief.runs = COPY(scratch, results->runs, results->run_count, Run);
    for (int i = 0; i < brief.run_count; i++)
        brief.runs[i].history.count = 0;
    picture_histories(results, json_array(report->data, "histories"));
    TRY(json_print(scratch, brief_summary(scratch, report->study, &brief), false, &summary, error));
    TRY(json_print(scratch, report->data, false, &pictures, error));
    page_write(stream, report->study, results, summary, pictures);
    return true;
}
