#include "output/report/canvas.h"
#include "base/limits.h"
#include "mesh/gather.h"
#include "reference/lattice.h"
#include "reference/nodes.h"
#include <math.h>
#include <stdlib.h>

enum { MOST_POINTS = 40000, MOST_PIXELS = 480 * 480, FEWEST_DIVISIONS = 2, FINEST_DENSITY = 400 };

/* A point has two coordinates and its layers, of two bytes each. */
static int affordable_points(int layer_count, int bytes)
{
    int points = bytes / (2 * (2 + layer_count));
    return points < MOST_POINTS ? points : MOST_POINTS;
}

static double point_count(const Mesh *mesh, int divisions)
{
    fem_shape largest = mesh->dimension == 1 ? FEM_LINE : mesh->stride == 3 ? FEM_TRIA : FEM_QUAD;
    return (double)mesh_total_cells(mesh) * lattice_size(largest, divisions);
}

static int least_divisions(int wanted)
{
    return wanted < FEWEST_DIVISIONS ? wanted : FEWEST_DIVISIONS;
}

bool canvas_shows_cells(const Mesh *mesh, int divisions, int layer_count, int bytes)
{
    return point_count(mesh, least_divisions(divisions)) <= affordable_points(layer_count, bytes);
}

/* A cell on the canvas, as all ranks know it. */
typedef struct {
    double depth, size;
    int place; /* among those of all ranks */
    int cell;
    fem_shape shape;
} Item;

static int compare_depths(const void *first, const void *second)
{
    const Item *a = first, *b = second;
    return a->depth != b->depth ? (a->depth > b->depth ? 1 : -1) : a->place - b->place;
}

/* The longer side of the box around a cell's vertices, as a share of the picture's. */
static double apparent_size(const Canvas *canvas, int cell)
{
    const Mesh *mesh = canvas->mesh;
    const int *vertices = mesh_vertices_of(mesh, cell);
    double box[2][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (int corner = 0; corner < shape_of(mesh->shapes[cell])->vertex_count; corner++)
        view_enclose(&canvas->view, mesh->space_dimension, 1, mesh_point(mesh, vertices[corner]), box);
    return fmax(box[0][1] - box[0][0], box[1][1] - box[1][0]);
}

/* Each number of divisions costs a tabulation, so only these are used. */
static int round_divisions(double wanted, int most)
{
    static const int CHOICES[] = {FEWEST_DIVISIONS, 3, 4, 6, 8, 12, 16, 24, MOST_DIVISIONS};
    int choice = 0;
    while (choice + 1 < COUNT_OF(CHOICES) && CHOICES[choice + 1] <= wanted)
        choice++;
    return CHOICES[choice] < most ? CHOICES[choice] : most;
}

/* Lays out lattices with about `density` steps across the picture, so that large cells get more. */
static void divide_cells(Canvas *canvas, const Item *items, double density, int most)
{
    canvas->sample_count = 0;
    for (int item = 0; item < canvas->cell_count; item++) {
        canvas->divisions[item] = (uint8_t)round_divisions(density * items[item].size, most);
        canvas->sample_count += lattice_size(items[item].shape, canvas->divisions[item]);
        canvas->starts[item + 1] = canvas->sample_count;
    }
}

/* Every so many cells of the whole mesh. */
static Gathered list_items(Arena *arena, const Canvas *canvas, int step)
{
    const Mesh *mesh = canvas->mesh;
    int first = mesh_first_own(mesh), end = mesh_end_own(mesh), count = 0;
    int64_t before = mesh_line_up(mesh, end - first).first;
    Item *own = NULL;
    for (int cell = first + (int)((step - before % step) % step); cell < end; cell += step) {
        double centroid[3];
        mesh_centroid(mesh, cell, centroid);
        *PUSH(arena, own, count) =
            (Item){view_project(&canvas->view, 3, centroid).depth, apparent_size(canvas, cell), .cell = cell,
                   .shape = mesh->shapes[cell]};
    }
    Gathered all = mesh_gather(arena, mesh, sizeof *own, count, own);
    Item *items = all.items;
    for (int i = 0; i < all.count; i++) {
        items[i].place = i;
        items[i].cell = i >= all.first_own && i < all.first_own + count ? items[i].cell : -1;
    }
    if (mesh->space_dimension == 3)
        qsort(items, (size_t)all.count, sizeof *items, compare_depths);
    return all;
}

/* Of very many lines, an even selection looks the same as all. */
static void use_lattices(Arena *arena, Canvas *canvas, int divisions, int points)
{
    SCRATCH(scratch);
    Gathered all = list_items(scratch, canvas,
                              (int)ceil(point_count(canvas->mesh, least_divisions(divisions)) / points));
    const Item *items = all.items;
    canvas->cell_count = all.count;
    canvas->cells = NEW(arena, all.count, int);
    canvas->shapes = NEW(arena, all.count, uint8_t);
    canvas->starts = NEW(arena, all.count + 1, int);
    canvas->divisions = NEW(arena, all.count, uint8_t);
    for (int item = 0; item < all.count; item++)
        canvas->cells[item] = items[item].cell, canvas->shapes[item] = (uint8_t)items[item].shape;
    double density = FINEST_DENSITY;
    do {
        divide_cells(canvas, items, density, divisions);
        density *= 0.85;
    } while (canvas->sample_count > points && density > 1);
}

static void use_raster(Arena *arena, Canvas *canvas, int divisions, int pixels)
{
    Raster *raster = &canvas->raster;
    *raster = raster_create(arena, canvas->mesh, &canvas->view, pixels < MOST_PIXELS ? pixels : MOST_PIXELS);
    canvas->sample_count = raster->width * raster->height;
    canvas->cells = NEW(arena, canvas->sample_count, int);
    canvas->divisions = NEW(arena, canvas->sample_count, uint8_t);
    for (int cell = mesh_first_own(canvas->mesh); cell < mesh_end_own(canvas->mesh); cell++) {
        canvas->cells[canvas->cell_count] = cell;
        canvas->cell_count += raster->first_pixels[cell] >= 0;
        if (canvas->cell_count == canvas->sample_count)
            break;
    }
    for (int item = 0; item < canvas->cell_count; item++) {
        int count = 0;
        for (int pixel = raster->first_pixels[canvas->cells[item]]; pixel >= 0;
             pixel = raster->pixels[pixel].next)
            count++;
        canvas->divisions[item] = (uint8_t)round_divisions(sqrt(count), divisions);
    }
}

Canvas canvas_create(Arena *arena, const Mesh *mesh, int divisions, int layer_count, int bytes)
{
    Canvas canvas = {.mesh = mesh, .view = view_of_mesh(mesh)};
    if (mesh->dimension == 1 || canvas_shows_cells(mesh, divisions, layer_count, bytes))
        use_lattices(arena, &canvas, divisions, affordable_points(layer_count, bytes));
    else
        use_raster(arena, &canvas, divisions, bytes / layer_count);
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
        lattice_interpolate(canvas->mesh->shapes[cell], canvas->divisions[item], pixels[pixel].point, near,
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

void canvas_merge(const Canvas *canvas, double *layer)
{
    if (!canvas->mesh->part)
        return;
    for (int sample = 0; sample < canvas->sample_count; sample++)
        layer[sample] = isnan(layer[sample]) ? -INFINITY : layer[sample];
    mesh_merge(canvas->mesh, FEM_LARGEST, (size_t)canvas->sample_count, layer);
    for (int sample = 0; sample < canvas->sample_count; sample++)
        layer[sample] = layer[sample] == -INFINITY ? NAN : layer[sample];
}

/* Returns places[sample][2]. */
static const double *place_samples(Arena *arena, const Canvas *canvas)
{
    const double *tables[FEM_QUAD + 1][MAX_ORDER + 1][MOST_DIVISIONS + 1] = {0};
    double *places = NEW(arena, 2 * canvas->sample_count, double);
    Spot *spots = NEW(arena, lattice_size(FEM_QUAD, MOST_DIVISIONS), Spot);
    for (int item = 0; item < canvas->cell_count; item++) {
        int cell = canvas->cells[item];
        if (cell < 0)
            continue;
        fem_shape shape = canvas->shapes[item];
        int degree = mesh_degree(canvas->mesh, cell), divisions = canvas->divisions[item],
            count = lattice_size(shape, divisions);
        const double **table = &tables[shape][degree][divisions];
        if (!*table)
            *table =
                nodes_tabulate(arena, shape, degree, NULL, 0, count, lattice_points(arena, shape, divisions));
        view_project_cell(&canvas->view, canvas->mesh, cell, count, *table, spots);
        double *place = places + 2 * (size_t)canvas->starts[item];
        for (int i = 0; i < count; i++, place += 2)
            place[0] = spots[i].x, place[1] = spots[i].y;
    }
    mesh_merge(canvas->mesh, FEM_SUM, 2 * (size_t)canvas->sample_count, places);
    return places;
}

static void export_points(const Canvas *canvas, cJSON *picture)
{
    SCRATCH(scratch);
    uint8_t *corners = NEW(scratch, canvas->cell_count, uint8_t);
    uint16_t *codes = NEW(scratch, 2 * canvas->sample_count, uint16_t);
    const double *places = place_samples(scratch, canvas);
    for (int i = 0; i < 2 * canvas->sample_count; i++)
        codes[i] = fraction_code(places[i]);
    for (int item = 0; item < canvas->cell_count; item++)
        corners[item] = (uint8_t)corner_count(canvas->shapes[item]);
    json_bytes(picture, "divisions", (size_t)canvas->cell_count, canvas->divisions);
    json_bytes(picture, "corners", (size_t)canvas->cell_count, corners);
    export_codes(picture, "points", 2 * canvas->sample_count, codes);
}

static void export_light(const Canvas *canvas, cJSON *target)
{
    SCRATCH(scratch);
    double *light = canvas_layer(scratch, canvas);
    for (int item = 0; item < canvas->cell_count; item++)
        if (canvas->cells[item] >= 0)
            canvas_fill(canvas, item, view_facing(&canvas->view, canvas->mesh, canvas->cells[item]), light);
    canvas_merge(canvas, light);
    export_layer(canvas_coding(canvas), light, NULL, NULL, target);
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
