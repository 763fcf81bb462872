/* Which point of which cell each pixel shows. Cells count as straight: a raster is for meshes so fine that
 * their curves would not show. */
#ifndef OUTPUT_REPORT_RASTER_H
#define OUTPUT_REPORT_RASTER_H

#include "output/report/view.h"

typedef struct {
    double point[2]; /* in the reference cell */
    int next;        /* another pixel of the same cell, or -1 */
} Pixel;

typedef struct {
    int width, height;
    Pixel *pixels;     /* row by row, from the bottom */
    int *first_pixels; /* of each cell; -1 if it has none */
} Raster;

/* Of a mesh of polygons, with about `pixel_count` pixels. */
Raster raster_create(Arena *arena, const Mesh *mesh, const View *view, int pixel_count);

#endif
