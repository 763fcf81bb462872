#include "output/report/raster.h"
#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { THREADED_CELLS = 20000 };

/* Lets a pixel on a common edge belong to one of the cells at least. */
static const float OVERLAP = 1e-3F;

/* A vertex, in coordinates that are whole at the pixels' centres. */
typedef struct {
    float x, y, depth;
} Corner;

/* Half 0 of a cell has its corners 0, 1 and its last; half 1 of a quadrilateral has 2, 3 and 1. */
typedef struct {
    Corner a, b, c;
} Half;

/* The depth and then the number of a half, so that the largest claim on a pixel wins; 0 for none. */
typedef _Atomic uint64_t Claim;

typedef struct {
    int first, last;
} Span;

static inline Half half_of(const Mesh *mesh, const Corner *corners, uint32_t number)
{
    int cell = (int)(number / 2);
    const int *at = mesh_vertices_of(mesh, cell);
    if (number % 2)
        return (Half){corners[at[2]], corners[at[3]], corners[at[1]]};
    return (Half){corners[at[0]], corners[at[1]], corners[at[mesh->shapes[cell] == FEM_QUAD ? 3 : 2]]};
}

/* The pixels whose centres lie between three coordinates that are above -1. */
static inline Span span_of(float a, float b, float c, int size)
{
    float low = a < b ? a : b, high = a < b ? b : a;
    int last = (int)((c > high ? c : high) + 1 + OVERLAP) - 1;
    return (Span){(int)((c < low ? c : low) + 1 - OVERLAP), last < size ? last : size - 1};
}

/* A pixel's coordinates along the two sides from `a`. */
static inline void locate(const Half *half, int x, int y, double point[2])
{
    double bx = half->b.x - half->a.x, by = half->b.y - half->a.y, px = x - (double)half->a.x;
    double cx = half->c.x - half->a.x, cy = half->c.y - half->a.y, py = y - (double)half->a.y;
    double scale = 1 / (bx * cy - by * cx);
    point[0] = scale * (px * cy - py * cx);
    point[1] = scale * (bx * py - by * px);
}

static void stake(Claim *claim, float depth, uint32_t number)
{
    uint32_t bits = 0;
    memcpy(&bits, &depth, sizeof bits);
    uint64_t own = (uint64_t)(bits >> 31 ? ~bits : bits | 1U << 31) << 32 | number, best = *claim;
    while (own > best && !atomic_compare_exchange_weak(claim, &best, own))
        continue;
}

static inline void cover(const Raster *raster, Claim *claims, Half half, uint32_t number)
{
    Span across = span_of(half.a.x, half.b.x, half.c.x, raster->width);
    Span up = span_of(half.a.y, half.b.y, half.c.y, raster->height);
    if ((across.first > across.last) | (up.first > up.last))
        return;
    for (int y = up.first; y <= up.last; y++)
        for (int x = across.first; x <= across.last; x++) {
            double at[2];
            locate(&half, x, y, at);
            double rest = 1 - at[0] - at[1];
            if (at[0] > -OVERLAP && at[1] > -OVERLAP && rest > -OVERLAP)
                stake(&claims[y * raster->width + x],
                      (float)(rest * half.a.depth + at[0] * half.b.depth + at[1] * half.c.depth), number);
        }
}

/* Depths count from the first vertex, in the picture's size, for single precision to do. */
static Corner *project_vertices(Arena *arena, const Mesh *mesh, const View *view, const Raster *raster)
{
    Corner *corners = NEW(arena, mesh->vertex_count, Corner);
    double origin = view_project(view, mesh->space_dimension, mesh_point(mesh, 0)).depth;
#pragma omp parallel for if (mesh->cell_count > THREADED_CELLS)
    for (int vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Spot spot = view_project(view, mesh->space_dimension, mesh_point(mesh, vertex));
        corners[vertex] =
            (Corner){(float)(spot.x * raster->width - 0.5), (float)(spot.y * raster->height - 0.5),
                     (float)((spot.depth - origin) / view->size[0])};
    }
    return corners;
}

static void settle(const Mesh *mesh, const Corner *corners, Claim *claims, Raster *raster)
{
    memset(raster->first_pixels, -1, mesh->cell_count * sizeof(int));
    for (int y = 0, index = 0; y < raster->height; y++)
        for (int x = 0; x < raster->width; x++, index++) {
            if (!claims[index])
                continue;
            uint32_t number = (uint32_t)claims[index];
            Half half = half_of(mesh, corners, number);
            Pixel *pixel = &raster->pixels[index];
            locate(&half, x, y, pixel->point);
            for (int k = 0; k < 2 && number % 2; k++)
                pixel->point[k] = 1 - pixel->point[k];
            pixel->next = raster->first_pixels[number / 2];
            raster->first_pixels[number / 2] = index;
        }
}

Raster raster_create(Arena *arena, const Mesh *mesh, const View *view, int pixel_count)
{
    SCRATCH(scratch);
    Raster raster = {.width = (int)sqrt(pixel_count / view->aspect) + 1,
                     .height = (int)sqrt(pixel_count * view->aspect) + 1,
                     .first_pixels = NEW(arena, mesh->cell_count, int)};
    raster.pixels = NEW(arena, raster.width * raster.height, Pixel);
    Claim *claims = NEW(scratch, raster.width * raster.height, Claim);
    const Corner *corners = project_vertices(scratch, mesh, view, &raster);
#pragma omp parallel for if (mesh->cell_count > THREADED_CELLS)
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (uint32_t half = 0; half < (mesh->shapes[cell] == FEM_QUAD ? 2U : 1U); half++)
            cover(&raster, claims, half_of(mesh, corners, 2U * cell + half), 2U * cell + half);
    settle(mesh, corners, claims, &raster);
    return raster;
}
