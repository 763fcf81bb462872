/* The fields of a solution on lines or polygons, as the layers of a canvas. */
#include "mesh/vectors.h"
#include "output/report/canvas.h"
#include "output/report/layers.h"
#include "output/report/pictures.h"
#include "reference/lattice.h"

/* A cell is too small to see below both of these shares: of the mesh, and of its largest cell. */
static const double OF_THE_MESH = 0.01, OF_THE_LARGEST = 0.06;

typedef struct {
    Canvas canvas;
    Layers layers;
    int divisions; /* of the cells on tour */
    int *items;    /* their places on the canvas */
} Painting;

static void paint_cells(void *data, const FieldSamples *samples)
{
    const Painting *painting = data;
    double values[(MOST_DIVISIONS + 1) * (MOST_DIVISIONS + 1)];
    for (const Layer *layer = painting->layers.items; layer < painting->layers.items + painting->layers.count;
         layer++)
        for (int lane = 0; lane < samples->count; lane++) {
            for (int point = 0; point < samples->point_count; point++)
                values[point] = layer_value(layer, samples, point * samples->width + lane);
            canvas_set(&painting->canvas, painting->items[samples->items[lane]], values, layer->values);
        }
}

static Rule canvas_points(Arena *arena, fem_shape shape, int degree, const void *data)
{
    (void)degree;
    int divisions = ((const Painting *)data)->divisions;
    return (Rule){lattice_size(shape, divisions), lattice_points(arena, shape, divisions), NULL};
}

static bool paint(const Solution *solution, Painting *painting, Error *error)
{
    SCRATCH(scratch);
    const Canvas *canvas = &painting->canvas;
    int *cells = NEW(scratch, canvas->cell_count, int), counts[MOST_DIVISIONS + 1] = {0};
    painting->items = NEW(scratch, canvas->cell_count, int);
    for (int item = 0; item < canvas->cell_count; item++)
        counts[canvas->divisions[item]] += canvas->cells[item] >= 0;
    for (painting->divisions = 1; painting->divisions <= MOST_DIVISIONS; painting->divisions++) {
        Tour tour = {0, cells, painting->layers.field_count, canvas_points, paint_cells, painting};
        for (int item = 0; tour.count < counts[painting->divisions]; item++)
            if (canvas->divisions[item] == painting->divisions && canvas->cells[item] >= 0) {
                painting->items[tour.count] = item;
                cells[tour.count++] = canvas->cells[item];
            }
        TRY(!tour.count || solution_tour(solution, &tour, error));
    }
    return true;
}

/* An error swings about once between two nodes. */
static int divisions_for(const Solution *solution)
{
    int divisions = 4 * (highest_degree(solution) + 1);
    return divisions < MOST_DIVISIONS ? divisions : MOST_DIVISIONS;
}

/* The samples of a raster are pixels, which all show. */
static const bool *find_unseen(Arena *arena, const Canvas *canvas)
{
    if (!canvas->starts)
        return NULL;
    double *sizes = canvas_layer(arena, canvas), range[2];
    for (int item = 0; item < canvas->cell_count; item++)
        if (canvas->cells[item] >= 0)
            canvas_fill(canvas, item, cell_decades(canvas->mesh, canvas->cells[item]), sizes);
    canvas_merge(canvas, sizes);
    find_extremes(canvas->sample_count, sizes, range);
    double least =
        lesser(log10(OF_THE_MESH * box_extent(mesh_box(canvas->mesh))), range[1] + log10(OF_THE_LARGEST));
    bool *unseen = NEW(arena, canvas->sample_count, bool);
    for (int sample = 0; sample < canvas->sample_count; sample++)
        unseen[sample] = sizes[sample] < least;
    return unseen;
}

bool picture_canvas_fields(const Solution *solution, int bytes, cJSON *picture, Error *error)
{
    SCRATCH(scratch);
    Painting painting = {.layers = layers_choose(solution)};
    Layers *layers = &painting.layers;
    int lit = solution->mesh->space_dimension == 3;
    painting.canvas =
        canvas_create(scratch, solution->mesh, divisions_for(solution), layers->count + lit, bytes);
    const Canvas *canvas = &painting.canvas;
    for (int i = 0; i < layers->count; i++)
        layers->items[i].values = canvas_layer(scratch, canvas);
    TRY(paint(solution, &painting, error));
    for (int i = 0; i < layers->count; i++) {
        canvas_merge(canvas, layers->items[i].values);
        find_extremes(canvas->sample_count, layers->items[i].values, layers->items[i].extremes);
    }
    layers->unseen = find_unseen(scratch, canvas);
    canvas_export(canvas, picture);
    layers_export(solution, layers, canvas_coding(canvas), picture);
    return true;
}
