#include "output/report/pictures.h"
#include "output/lattice.h"
#include "output/regions.h"
#include "output/report/canvas.h"
#include "output/tour.h"
#include <math.h>

enum { MOST_LAYERS = 12, MOST_DIVISIONS = 32, CURVE_DIVISIONS = 10, MESH_LAYERS = 3, MOST_REGION_NAMES = 12 };

typedef struct {
    const Field *field;
    int first_component;
    double *values;
} Layer;

typedef struct {
    Canvas canvas;
    int component_count, layer_count;
    Layer layers[MOST_LAYERS];
} Painting;

static double shown_value(const Field *field, const double *components)
{
    double squares = 0;
    for (int k = 0; k < field->components; k++)
        squares += components[k] * components[k];
    return field->components == 1 ? components[0] : sqrt(squares);
}

static void paint_cell(void *data, int chunk, const CellSamples *samples)
{
    (void)chunk;
    const Painting *painting = data;
    double values[(MOST_DIVISIONS + 1) * (MOST_DIVISIONS + 1)];
    for (const Layer *layer = painting->layers; layer < painting->layers + painting->layer_count; layer++) {
        const double *components = samples->values + layer->first_component;
        for (int point = 0; point < samples->point_count; point++, components += painting->component_count)
            values[point] = shown_value(layer->field, components);
        canvas_set(&painting->canvas, samples->item, values, layer->values);
    }
}

static void choose_layers(const Solution *solution, Painting *painting)
{
    for (int i = 0, component = 0; i < solution->field_count && painting->layer_count < MOST_LAYERS; i++) {
        const Field *field = &solution->fields[i];
        if (field->components == 1 || field->is_vector)
            painting->layers[painting->layer_count++] = (Layer){field, component, NULL};
        component += field->components;
    }
}

/* An error swings about once between two nodes. */
static int divisions_for(const Solution *solution)
{
    int degree = 1;
    for (int cell = 0; cell < solution->mesh->cell_count; cell++)
        degree = solution->degrees[cell] > degree ? solution->degrees[cell] : degree;
    return 4 * (degree + 1) < MOST_DIVISIONS ? 4 * (degree + 1) : MOST_DIVISIONS;
}

bool picture_fields(const Solution *solution, int bytes, cJSON *picture, Error *error)
{
    SCRATCH(scratch);
    Painting painting = {.component_count = solution->component_count};
    choose_layers(solution, &painting);
    int lit = solution->mesh->space_dimension == 3;
    painting.canvas =
        canvas_create(scratch, solution->mesh, divisions_for(solution), painting.layer_count + lit, bytes);
    const Canvas *canvas = &painting.canvas;
    for (int i = 0; i < painting.layer_count; i++)
        painting.layers[i].values = canvas_layer(scratch, canvas);
    TRY(tour_run(
        &(Tour){solution, canvas->cell_count, canvas->cells, canvas->divisions, paint_cell, &painting},
        error));
    canvas_export(canvas, picture);
    cJSON *layers = json_array(picture, "layers");
    for (const Layer *layer = painting.layers; layer < painting.layers + painting.layer_count; layer++) {
        cJSON *entry = json_object(layers, NULL);
        json_text(entry, "name", layer->field->name);
        json_flag(entry, "magnitude", layer->field->components > 1);
        canvas_export_layer(canvas, layer->values, entry);
    }
    return true;
}

static void name_regions(const Mesh *mesh, cJSON *names)
{
    for (int region = 0; region < mesh->region_count && region < MOST_REGION_NAMES; region++) {
        const Group *group = region_group(mesh, region);
        json_text(names, NULL, group ? group->name : "no group");
    }
}

void picture_mesh(const Mesh *mesh, const uint8_t *orders, int bytes, cJSON *picture)
{
    SCRATCH(scratch);
    Canvas canvas = canvas_create(scratch, mesh, mesh->degrees ? CURVE_DIVISIONS : 1, MESH_LAYERS, bytes);
    double *order = canvas_layer(scratch, &canvas), *region = canvas_layer(scratch, &canvas);
    for (int item = 0; item < canvas.cell_count; item++) {
        canvas_fill(&canvas, item, orders[canvas.cells[item]], order);
        canvas_fill(&canvas, item, mesh_region(mesh, canvas.cells[item]), region);
    }
    canvas_export(&canvas, picture);
    canvas_export_layer(&canvas, order, json_object(picture, "order"));
    canvas_export_layer(&canvas, region, json_object(picture, "region"));
    name_regions(mesh, json_array(picture, "regions"));
    json_number(picture, "cells", mesh->cell_count);
}

bool picture_mesh_tells(const Solution *solution, int bytes)
{
    const Mesh *mesh = solution->mesh;
    if (canvas_shows_cells(mesh, MESH_LAYERS, bytes) || solution->undeformed || mesh->region_count > 1)
        return true;
    for (int cell = 1; cell < mesh->cell_count; cell++)
        if (solution->orders[cell] != solution->orders[0])
            return true;
    return false;
}
