/* A picture as layers of samples, which picture.js paints. On a coarse mesh the samples are lattice points of
 * the cells, and on a fine one they are pixels. Either way, callers give values on the cells' lattices. */
#ifndef OUTPUT_REPORT_CANVAS_H
#define OUTPUT_REPORT_CANVAS_H

#include "output/json.h"
#include "output/report/raster.h"

enum { MOST_DIVISIONS = 32 };

typedef struct {
    const Mesh *mesh;
    View view;
    int cell_count;
    int *cells;         /* those that show, the farthest first */
    uint8_t *divisions; /* [item]: of a cell's lattice */
    int sample_count;
    int *starts; /* [item]: a cell's first sample; NULL in a raster */
    Raster raster;
} Canvas;

/* Whether a mesh's cells can be drawn one by one, in about `bytes` for all layers together. */
bool canvas_shows_cells(const Mesh *mesh, int divisions, int layer_count, int bytes);
/* With up to `divisions` steps along a cell's edge, as far as `bytes` allow. */
Canvas canvas_create(Arena *arena, const Mesh *mesh, int divisions, int layer_count, int bytes);

/* A value for each sample; NaN until it is set. */
double *canvas_layer(Arena *arena, const Canvas *canvas);
/* Sets the samples of cells[item]. Threads may set different cells at once. */
void canvas_set(const Canvas *canvas, int item, const double *lattice_values, double *layer);
void canvas_fill(const Canvas *canvas, int item, double value, double *layer);

/* Describes where the samples are, in the object `picture`. */
void canvas_export(const Canvas *canvas, cJSON *picture);

typedef enum { IN_FULL, WITHOUT_PEAKS } LayerRange;
/* Rounds a layer to codes from 1 up over its range, with 0 for no value, in the object `target`. */
void canvas_export_layer(const Canvas *canvas, const double *layer, LayerRange choice, cJSON *target);
/* 16-bit numbers, with the low byte first. Overwrites them. */
void export_codes(cJSON *parent, const char *key, int count, uint16_t *codes);

#endif
