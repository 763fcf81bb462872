/* A solution as VTK's unstructured grid, which both file formats store. */
#ifndef OUTPUT_VTK_GRID_H
#define OUTPUT_VTK_GRID_H

#include "parallel/funnel.h"
#include "run/solution.h"
#include <stdio.h>

typedef struct {
    const Field *field;
    int width;      /* its components, with a vector padded to 3 */
    double *values; /* [point][width] */
} PointData;

/* A point that repeats an earlier one at the same vertex, so that fields may jump there. */
typedef struct {
    int point, original;
} Twin;

/* The field data that list them, for a reader to join the cells again. */
#define TWINS_ARRAY "same_points"

typedef struct {
    int cells, points, links, twins;
} GridSize;

typedef struct {
    GridSize file; /* what its file holds */
    bool is_share; /* of a file that holds the grids of all ranks, one after the other */
    int cell_count, point_count;
    int *offsets;            /* [cell + 1]: where each cell starts in `connectivity` */
    int *connectivity;       /* each cell's points, which are numbered in the order of their first use */
    int *chunk_first_points; /* how many points there are before each chunk of a tour */
    int twin_count;
    Twin *twins;
    uint8_t *types;
    int *regions; /* physical numbers; 0 for none */
    const uint8_t *orders;
    double *positions; /* [point][3] */
    int data_count;
    PointData *data;
} Grid;

static inline int grid_link_count(const Grid *grid)
{
    return grid->offsets[grid->cell_count] - grid->offsets[0];
}

static inline GridSize grid_size(const Grid *grid)
{
    return (GridSize){grid->cell_count, grid->point_count, grid_link_count(grid), grid->twin_count};
}

/* Fails, with the reason. */
bool grid_is_too_large(Error *error);

/* Fills in the cells. Where all unknowns are continuous, those of one region share their vertices, and
 * their edges and faces if they have the same degree. */
bool grid_connect(Arena *arena, const Solution *solution, Grid *grid, Error *error);
/* Then fills in the points. At a shared one, a discontinuous field is the mean over its cells. */
bool grid_sample(Arena *arena, const Solution *solution, Grid *grid, Error *error);

/* Where ranks share the mesh, one of the two after this then cuts a grid down to the rank's own cells. */
int64_t grid_total_points(const Mesh *mesh, const Grid *grid);
/* A grid of its own. */
void grid_make_piece(const Mesh *mesh, Grid *grid);
/* A part of one grid, which has each point once. Ranks call this, and then write it, together. */
bool grid_make_share(const Mesh *mesh, Grid *grid, Error *error);

/* Has the rank with the file take one of the grid's arrays. */
static inline bool grid_pass_array(const Grid *grid, size_t size, const void *bytes, Take *take, void *data,
                                   Error *error)
{
    if (grid->is_share)
        return funnel_collect(size, bytes, take, data, error);
    if (size > 0)
        take(data, bytes, size);
    return true;
}

/* Both declare a version that VTK 8 wrote, which more programs read. So hexahedra must keep that node order,
 * and later versions of VTK convert it. */
bool grid_write_vtu(FILE *stream, const Grid *grid, Error *error);
bool grid_write_legacy(FILE *stream, const Grid *grid, Error *error);
/* The list of some pieces like this one. */
void grid_write_pvtu(FILE *stream, const Grid *grid, int count, const char *const *names);

#endif
