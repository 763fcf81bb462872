/* A canvas and its layers as JSON, rounded to a byte or two a number. */
#include "base/limits.h"
#include "output/report/canvas.h"
#include "reference/lattice.h"
#include "reference/nodes.h"
#include <endian.h>
#include <math.h>
#include <stdlib.h>

enum { SURVEYED_SAMPLES = 512 };

/* The bulk of a layer leaves out this share of its samples at either end. */
static const double TAIL = 0.01;
/* A peak that is cut still keeps this share of its height. */
static const double LEAST_OF_PEAK = 0.125;

void export_codes(cJSON *parent, const char *key, int count, uint16_t *codes)
{
    for (int i = 0; i < count; i++)
        codes[i] = htole16(codes[i]);
    json_bytes(parent, key, count * sizeof *codes, codes);
}

static void find_range(int count, const double *values, double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int i = 0; i < count; i++)
        if (isfinite(values[i])) {
            range[0] = values[i] < range[0] ? values[i] : range[0];
            range[1] = values[i] > range[1] ? values[i] : range[1];
        }
}

static int compare_numbers(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Narrows the range at an end that lies farther from the bulk of the values than that is wide. */
static void cut_peaks(int count, const double *values, double range[2])
{
    double some[SURVEYED_SAMPLES];
    int found = 0;
    for (int i = 0; i < SURVEYED_SAMPLES; i++) {
        /* Steps of the golden ratio meet no period of a lattice. */
        double value = values[(int)(fmod(i * 0.6180339887498949, 1) * count)];
        if (isfinite(value))
            some[found++] = value;
    }
    if (!found)
        return;
    qsort(some, (size_t)found, sizeof *some, compare_numbers);
    int tail = (int)(TAIL * found);
    double low = some[tail], high = some[found - 1 - tail], width = high - low;
    if (low - range[0] > width)
        range[0] = low - fmax(width / 2, LEAST_OF_PEAK * (low - range[0]));
    if (range[1] - high > width)
        range[1] = high + fmax(width / 2, LEAST_OF_PEAK * (range[1] - high));
}

/* A pixel becomes a colour at once, so one byte is enough. Lattice values get two: they are interpolated. */
void canvas_export_layer(const Canvas *canvas, const double *layer, LayerRange choice, cJSON *target)
{
    SCRATCH(scratch);
    double range[2];
    find_range(canvas->sample_count, layer, range);
    json_numbers(target, "extremes", 2, range);
    if (choice == WITHOUT_PEAKS)
        cut_peaks(canvas->sample_count, layer, range);
    int width = canvas->starts ? 2 : 1, steps = (1 << 8 * width) - 2;
    uint8_t *bytes = NEW(scratch, width * canvas->sample_count, uint8_t), *byte = bytes;
    double scale = steps / (range[1] - range[0]);
    for (int sample = 0; sample < canvas->sample_count; sample++) {
        double step = (layer[sample] - range[0]) * scale;
        int code = !isfinite(layer[sample]) ? 0
                   : step >= steps          ? steps + 1
                   : step > 0               ? (int)(step + 1.5)
                                            : 1;
        for (int k = 0; k < width; k++)
            *byte++ = (uint8_t)(code >> 8 * k);
    }
    json_numbers(target, "range", 2, range);
    json_bytes(target, "codes", (size_t)(byte - bytes), bytes);
}

static void export_points(const Canvas *canvas, cJSON *picture)
{
    SCRATCH(scratch);
    const double *tables[FEM_QUAD + 1][MAX_ORDER + 1][MOST_DIVISIONS + 1] = {0};
    uint8_t *corners = NEW(scratch, canvas->cell_count, uint8_t);
    uint16_t *codes = NEW(scratch, 2 * canvas->sample_count, uint16_t), *code = codes;
    Spot *spots = NEW(scratch, lattice_size(FEM_QUAD, MOST_DIVISIONS), Spot);
    for (int item = 0; item < canvas->cell_count; item++) {
        int cell = canvas->cells[item], degree = mesh_degree(canvas->mesh, cell);
        fem_shape shape = canvas->mesh->shapes[cell];
        int divisions = canvas->divisions[item], count = lattice_size(shape, divisions);
        const double **table = &tables[shape][degree][divisions];
        if (!*table)
            *table = nodes_tabulate(scratch, shape, degree, NULL, 0, count,
                                    lattice_points(scratch, shape, divisions));
        view_project_cell(&canvas->view, canvas->mesh, cell, count, *table, spots);
        for (int i = 0; i < count; i++) {
            *code++ = view_code(spots[i].x);
            *code++ = view_code(spots[i].y);
        }
        corners[item] = (uint8_t)shape_of(shape)->vertex_count;
    }
    json_bytes(picture, "divisions", (size_t)canvas->cell_count, canvas->divisions);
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
