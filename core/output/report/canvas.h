/* A picture as layers of samples, which picture.js paints. On a coarse mesh the samples are lattice points of
 * the cells, and on a fine one they are pixels. Either way, callers give values on the cells' lattices.
 * Ranks that share the mesh have the same canvas. Each paints its own cells, and then they merge the layer.
 */
#ifndef OUTPUT_REPORT_CANVAS_H
#define OUTPUT_REPORT_CANVAS_H

#include "output/report/codes.h"
#include "output/report/raster.h"

enum { MOST_DIVISIONS = 32 };

typedef struct {
    const Mesh *mesh;
    View view;
    int cell_count;
    int *cells;         /* those that show, the farthest first; -1 for another rank's */
    uint8_t *shapes;    /* [item]; NULL in a raster, which lists no cell of another rank */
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
void canvas_merge(const Canvas *canvas, double *layer);

/* Describes where the samples are, in the object `picture`. */
void canvas_export(const Canvas *canvas, cJSON *picture);

/* A pixel becomes a colour at once, so one byte is enough. Lattice values get two: they are interpolated. */
static inline Coding canvas_coding(const Canvas *canvas)
{
    return (Coding){canvas->sample_count, canvas->starts ? 2 : 1};
}

#endif
