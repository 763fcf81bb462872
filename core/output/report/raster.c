#include "output/report/raster.h"
#include <math.h>
#include <string.h>

/* Lets a pixel on a common edge belong to one of the cells at least. */
static const double OVERLAP = 1e-9;

typedef struct {
    int first, last;
} Span;

/* The pixels whose centres, at whole coordinates, lie between three coordinates that are above -1. */
static inline Span span_of(double a, double b, double c, int size)
{
    double low = a < b ? a : b, high = a < b ? b : a;
    int last = (int)((c > high ? c : high) + 1 + OVERLAP) - 1;
    return (Span){(int)((c < low ? c : low) + 1 - OVERLAP), last < size ? last : size - 1};
}

/* Half 0 has the cell's corners 0, 1 and its last; half 1 of a quadrilateral has 2, 3 and 1. */
static void cover(Raster *raster, int cell, int half, const Spot *a, const Spot *b, const Spot *c)
{
    Span across = span_of(a->x, b->x, c->x, raster->width), up = span_of(a->y, b->y, c->y, raster->height);
    double area = (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
    for (int y = up.first; y <= up.last; y++)
        for (int x = across.first; x <= across.last; x++) {
            double s = ((x - a->x) * (c->y - a->y) - (y - a->y) * (c->x - a->x)) / area;
            double t = ((b->x - a->x) * (y - a->y) - (b->y - a->y) * (x - a->x)) / area;
            if (!(s > -OVERLAP && t > -OVERLAP && s + t < 1 + OVERLAP))
                continue;
            double depth = a->depth + s * (b->depth - a->depth) + t * (c->depth - a->depth);
            Pixel *pixel = &raster->pixels[y * raster->width + x];
            if (pixel->cell < 0 || depth > pixel->depth)
                *pixel = (Pixel){{half ? 1 - s : s, half ? 1 - t : t}, depth, -1, cell};
        }
}

static Spot *project_vertices(Arena *arena, const Mesh *mesh, const View *view, const Raster *raster)
{
    Spot *spots = NEW(arena, mesh->vertex_count, Spot);
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Spot spot = view_project(view, mesh->space_dimension, mesh_point(mesh, vertex));
        spots[vertex] = (Spot){spot.x * raster->width - 0.5, spot.y * raster->height - 0.5, spot.depth};
    }
    return spots;
}

static int *link_pixels(Arena *arena, int cell_count, Raster *raster)
{
    int *first = memset(NEW(arena, cell_count, int), -1, cell_count * sizeof(int));
    for (int index = 0; index < raster->width * raster->height; index++) {
        Pixel *pixel = &raster->pixels[index];
        if (pixel->cell >= 0) {
            pixel->next = first[pixel->cell];
            first[pixel->cell] = index;
        }
    }
    return first;
}

Raster raster_create(Arena *arena, const Mesh *mesh, const View *view, int pixel_count)
{
    SCRATCH(scratch);
    Raster raster = {.width = (int)sqrt(pixel_count / view->aspect) + 1,
                     .height = (int)sqrt(pixel_count * view->aspect) + 1};
    raster.pixels = NEW(arena, raster.width * raster.height, Pixel);
    for (int index = 0; index < raster.width * raster.height; index++)
        raster.pixels[index].cell = -1;
    const Spot *spots = project_vertices(scratch, mesh, view, &raster);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *corner = mesh_vertices_of(mesh, cell);
        bool is_quad = mesh->shapes[cell] == FEM_QUAD;
        cover(&raster, cell, 0, &spots[corner[0]], &spots[corner[1]], &spots[corner[is_quad ? 3 : 2]]);
        if (is_quad)
            cover(&raster, cell, 1, &spots[corner[2]], &spots[corner[3]], &spots[corner[1]]);
    }
    raster.first_pixels = link_pixels(arena, mesh->cell_count, &raster);
    return raster;
}
