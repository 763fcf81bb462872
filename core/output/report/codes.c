/* Rounding a canvas's layers to a byte or two a sample. */
#include "output/report/canvas.h"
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
        int code = !isfinite(layer[sample]) ? 0 : step >= steps ? steps + 1 : step > 0 ? (int)(step + 1.5) : 1;
        for (int k = 0; k < width; k++)
            *byte++ = (uint8_t)(code >> 8 * k);
    }
    json_numbers(target, "range", 2, range);
    json_bytes(target, "codes", (size_t)(byte - bytes), bytes);
}
