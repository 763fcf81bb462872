#include "output/report/layers.h"
#include "mesh/part.h"
#include "output/report/pictures.h"
#include <string.h>

/* The components of other vectors make arrows and displaced shapes, but not on a curve or a surface. There,
 * those of an unknown are drawn one by one. */
static bool shows_length_only(const Mesh *mesh, const Field *field)
{
    if (field->components == 1 || field->role == FIELD_ERROR)
        return field->components > 1;
    bool is_solution = field->role == FIELD_UNKNOWN && !field->mode;
    return field->is_vector && !is_solution &&
           (mesh->dimension < mesh->space_dimension || strcmp(field->name, "gradient") == 0);
}

static bool shows_arrows(const Mesh *mesh, const Field *field)
{
    return field->is_vector && mesh->dimension == mesh->space_dimension && field->role != FIELD_DEVIATION;
}

static int part_count(const Mesh *mesh, const Field *field)
{
    return shows_length_only(mesh, field) ? 1 : field->components;
}

static bool needs_longest(const Mesh *mesh, const Field *field)
{
    return shows_arrows(mesh, field) && part_count(mesh, field) == 3;
}

Layers layers_choose(const Solution *solution)
{
    Layers layers = {0};
    for (int first = 0; layers.field_count < solution->field_count && layers.field_count < MOST_FIELDS;
         first += solution->fields[layers.field_count++].components) {
        const Field *field = &solution->fields[layers.field_count];
        int parts = part_count(solution->mesh, field);
        if (layers.count + parts + needs_longest(solution->mesh, field) > MOST_LAYERS)
            break;
        for (int k = 0; k < parts; k++)
            layers.items[layers.count++] = (Layer){.first = first + k, .count = field->components / parts};
        if (needs_longest(solution->mesh, field))
            layers.items[layers.count++] = (Layer){.first = first, .count = parts};
        layers.stored_count += parts;
    }
    return layers;
}

/* The cells that close in on a singularity have most of the samples, and values without bound. */
static void range_without_peaks(const Layer *layer, int count, const bool *unseen, double range[2])
{
    SCRATCH(scratch);
    double *seen = NEW(scratch, unseen ? count : 0, double);
    int seen_count = 0;
    for (int i = 0; unseen && i < count; i++)
        if (!unseen[i])
            seen[seen_count++] = layer->values[i];
    find_extremes(seen_count, seen, range);
    if (range[0] < range[1]) {
        cut_peaks(seen_count, seen, range);
        return;
    }
    memcpy(range, layer->extremes, sizeof layer->extremes);
    cut_peaks(count, layer->values, range);
}

/* Derivatives may be singular, and so may a scalar that goes with a vector, as a pressure does. */
static bool may_peak(const Solution *solution, const Field *field)
{
    bool accompanies = field->role == FIELD_UNKNOWN && field->components == 1 && solution->fields->is_vector;
    return solution->mesh->dimension > 1 &&
           (!field->continuous || field->role == FIELD_SPURIOUS || accompanies);
}

void layers_export(const Solution *solution, const Layers *layers, Coding coding, cJSON *picture)
{
    static const char *const ROLES[] = {"unknown", "derived", "error", "mean", "deviation", "spurious"};
    const Mesh *mesh = solution->mesh;
    const Layer *layer = layers->items;
    json_number(picture, "undrawn", solution->field_count - layers->field_count);
    json_flag(picture, "displaced", solution_is_displacement(solution));
    cJSON *fields = json_array(picture, "fields");
    for (const Field *field = solution->fields; field < solution->fields + layers->field_count; field++) {
        cJSON *entry = json_object(fields, NULL), *parts = json_array(entry, "parts");
        json_text(entry, "name", field->name);
        json_text(entry, "role", ROLES[field->role]);
        json_text(entry, "subject", field->subject);
        json_number(entry, "mode", field->mode);
        json_flag(entry, "vector", shows_arrows(mesh, field));
        json_flag(entry, "length", shows_length_only(mesh, field));
        for (int k = 0; k < part_count(mesh, field); k++, layer++) {
            cJSON *part = json_object(parts, NULL);
            json_text(part, "name", field_component_name(field, k).text);
            double range[2] = {layer->extremes[0], layer->extremes[1]};
            if (may_peak(solution, field)) /* a peak would leave no colours for the rest */
                range_without_peaks(layer, coding.count, layers->unseen, range);
            export_layer(coding, layer->values, layer->extremes, range, part);
        }
        if (needs_longest(mesh, field))
            json_numbers(entry, "lengths", 2, layer++->extremes);
    }
}

int highest_degree(const Solution *solution)
{
    int degree = 1;
    for (int cell = 0; cell < solution->mesh->cell_count; cell++)
        degree = solution->degrees[cell] > degree ? solution->degrees[cell] : degree;
    return (int)fmax(degree, mesh_largest(solution->mesh, degree));
}

bool picture_fields(const Solution *solution, int bytes, cJSON *picture, Error *error)
{
    return solution->mesh->dimension == 3 ? picture_solid_fields(solution, bytes, picture, error)
                                          : picture_canvas_fields(solution, bytes, picture, error);
}
