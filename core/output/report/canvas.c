#include "output/report/canvas.h"
#include "reference/lattice.h"
#include "reference/nodes.h"
#include <math.h>
#include <stdlib.h>

enum { MOST_POINTS = 40000, MOST_PIXELS = 480 * 480, FEWEST_DIVISIONS = 2 };

/* A point has two coordinates and its layers, of two bytes each. */
static int affordable_points(int layer_count, int bytes)
{
    int points = bytes / (2 * (2 + layer_count));
    return points < MOST_POINTS ? points : MOST_POINTS;
}

static double point_count(const Mesh *mesh, int cell_count, int divisions)
{
    fem_shape largest = mesh->dimension == 1 ? FEM_LINE : mesh->stride == 3 ? FEM_TRIA : FEM_QUAD;
    return (double)cell_count * lattice_size(largest, divisions);
}

static int least_divisions(int wanted)
{
    return wanted < FEWEST_DIVISIONS ? wanted : FEWEST_DIVISIONS;
}

bool canvas_shows_cells(const Mesh *mesh, int divisions, int layer_count, int bytes)
{
    return point_count(mesh, mesh->cell_count, least_divisions(divisions)) <=
           affordable_points(layer_count, bytes);
}

typedef struct {
    double depth;
    int cell;
} Ranked;

static int compare_depths(const void *first, const void *second)
{
    const Ranked *a = first, *b = second;
    return a->depth != b->depth ? (a->depth > b->depth ? 1 : -1) : a->cell - b->cell;
}

static void sort_by_depth(Canvas *canvas)
{
    SCRATCH(scratch);
    Ranked *ranked = NEW(scratch, canvas->cell_count, Ranked);
    for (int item = 0; item < canvas->cell_count; item++) {
        double centroid[3];
        mesh_centroid(canvas->mesh, canvas->cells[item], centroid);
        ranked[item] = (Ranked){view_project(&canvas->view, 3, centroid).depth, canvas->cells[item]};
    }
    qsort(ranked, (size_t)canvas->cell_count, sizeof *ranked, compare_depths);
    for (int item = 0; item < canvas->cell_count; item++)
        canvas->cells[item] = ranked[item].cell;
}

/* Of very many lines, an even selection looks the same as all. */
static void use_lattices(Arena *arena, Canvas *canvas, int points)
{
    const Mesh *mesh = canvas->mesh;
    int step = (int)ceil(point_count(mesh, mesh->cell_count, least_divisions(canvas->divisions)) / points);
    for (int cell = 0; cell < mesh->cell_count; cell += step)
        *PUSH(arena, canvas->cells, canvas->cell_count) = cell;
    if (mesh->space_dimension == 3)
        sort_by_depth(canvas);
    while (canvas->divisions > FEWEST_DIVISIONS &&
           point_count(mesh, canvas->cell_count, canvas->divisions) > points)
        canvas->divisions--;
    canvas->starts = NEW(arena, canvas->cell_count + 1, int);
    for (int item = 0; item < canvas->cell_count; item++) {
        canvas->sample_count += lattice_size(mesh->shapes[canvas->cells[item]], canvas->divisions);
        canvas->starts[item + 1] = canvas->sample_count;
    }
}

static void use_raster(Arena *arena, Canvas *canvas, int pixels)
{
    canvas->raster =
        raster_create(arena, canvas->mesh, &canvas->view, pixels < MOST_PIXELS ? pixels : MOST_PIXELS);
    canvas->sample_count = canvas->raster.width * canvas->raster.height;
    canvas->cells = NEW(arena, canvas->sample_count, int);
    for (int cell = 0; cell < canvas->mesh->cell_count; cell++)
        if (canvas->raster.first_pixels[cell] >= 0)
            canvas->cells[canvas->cell_count++] = cell;
    int needed = (int)sqrt((double)canvas->sample_count / (canvas->cell_count + 1));
    canvas->divisions = (int)fmin(canvas->divisions, fmax(needed, FEWEST_DIVISIONS));
}

Canvas canvas_create(Arena *arena, const Mesh *mesh, int divisions, int layer_count, int bytes)
{
    Canvas canvas = {.mesh = mesh, .view = view_of_mesh(mesh), .divisions = divisions};
    if (mesh->dimension == 1 || canvas_shows_cells(mesh, divisions, layer_count, bytes))
        use_lattices(arena, &canvas, affordable_points(layer_count, bytes));
    else
        use_raster(arena, &canvas, bytes / layer_count);
    return canvas;
}

double *canvas_layer(Arena *arena, const Canvas *canvas)
{
    double *layer = NEW(arena, canvas->sample_count, double);
    for (int sample = 0; sample < canvas->sample_count; sample++)
        layer[sample] = NAN;
    return layer;
}

void canvas_set(const Canvas *canvas, int item, const double *lattice_values, double *layer)
{
    if (canvas->starts) {
        for (int sample = canvas->starts[item]; sample < canvas->starts[item + 1]; sample++)
            layer[sample] = *lattice_values++;
        return;
    }
    int cell = canvas->cells[item];
    const Pixel *pixels = canvas->raster.pixels;
    for (int pixel = canvas->raster.first_pixels[cell]; pixel >= 0; pixel = pixels[pixel].next) {
        int near[3];
        double weights[3];
        lattice_interpolate(canvas->mesh->shapes[cell], canvas->divisions, pixels[pixel].point, near,
                            weights);
        layer[pixel] = weights[0] * lattice_values[near[0]] + weights[1] * lattice_values[near[1]] +
                       weights[2] * lattice_values[near[2]];
    }
}

void canvas_fill(const Canvas *canvas, int item, double value, double *layer)
{
    const Raster *raster = &canvas->raster;
    if (canvas->starts)
        for (int sample = canvas->starts[item]; sample < canvas->starts[item + 1]; sample++)
            layer[sample] = value;
    else
        for (int pixel = raster->first_pixels[canvas->cells[item]]; pixel >= 0;
             pixel = raster->pixels[pixel].next)
            layer[pixel] = value;
}

static void export_points(const Canvas *canvas, cJSON *picture)
{
    SCRATCH(scratch);
    const double *tables[FEM_QUAD + 1][UINT8_MAX + 1] = {0}; /* by shape and degree */
    uint8_t *corners = NEW(scratch, canvas->cell_count, uint8_t);
    uint16_t *codes = NEW(scratch, 2 * canvas->sample_count, uint16_t), *code = codes;
    Spot *spots = NEW(scratch, lattice_size(FEM_QUAD, canvas->divisions), Spot);
    for (int item = 0; item < canvas->cell_count; item++) {
        int cell = canvas->cells[item], degree = mesh_degree(canvas->mesh, cell);
        fem_shape shape = canvas->mesh->shapes[cell];
        int count = lattice_size(shape, canvas->divisions);
        if (!tables[shape][degree])
            tables[shape][degree] = nodes_tabulate(scratch, shape, degree, NULL, 0, count,
                                                   lattice_points(scratch, shape, canvas->divisions));
        view_project_cell(&canvas->view, canvas->mesh, cell, count, tables[shape][degree], spots);
        for (int i = 0; i < count; i++) {
            *code++ = view_code(spots[i].x);
            *code++ = view_code(spots[i].y);
        }
        corners[item] = (uint8_t)shape_of(shape)->vertex_count;
    }
    json_number(picture, "divisions", canvas->divisions);
    json_bytes(picture, "corners", (size_t)canvas->cell_count, corners);
    export_codes(picture, "points", 2 * canvas->sample_count, codes);
}

static void export_light(const Canvas *canvas, cJSON *target)
{
    SCRATCH(scratch);
    double *light = canvas_layer(scratch, canvas);
    for (int item = 0; item < canvas->cell_count; item++)
        canvas_fill(canvas, item, view_facing(&canvas->view, canvas->mesh, canvas->cells[item]), light);
    canvas_export_layer(canvas, light, IN_FULL, target);
}

void canvas_export(const Canvas *canvas, cJSON *picture)
{
    json_number(picture, "dimension", canvas->mesh->dimension);
    json_number(picture, "space", canvas->mesh->space_dimension);
    json_numbers(picture, "low", 2, canvas->view.low);
    json_numbers(picture, "size", 2, canvas->view.size);
    json_number(picture, "aspect", canvas->view.aspect);
    if (canvas->starts)
        export_points(canvas, picture);
    else
        json_numbers(picture, "raster", 2, (double[]){canvas->raster.width, canvas->raster.height});
    if (canvas->mesh->dimension == 2 && canvas->mesh->space_dimension == 3)
        export_light(canvas, json_object(picture, "light"));
}
