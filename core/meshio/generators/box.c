/* A grid of cubes, each filled with tetrahedra, a hexahedron or prisms. */
#include "meshio/generators/generators.h"

/* A cube's cells, by its corners x + 2 y + 4 z. Each tetrahedron is a path from corner 0 to corner 7, with
 * its first and third vertex exchanged where it would be a mirror image: refinement then halves the grid. */
static const struct {
    fem_shape shape;
    int cell_count;
    int corners[6][MAX_CORNERS];
} FILLS[] = {
    [FILL_TET] = {FEM_TET,
                  6,
                  {{0, 1, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {5, 1, 0, 7}, {3, 2, 0, 7}, {6, 4, 0, 7}}},
    [FILL_HEX] = {FEM_HEX, 1, {{0, 1, 3, 2, 4, 5, 7, 6}}},
    [FILL_PRISM] = {FEM_PRISM, 2, {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}}}};

static const char *const SIDES[3][2] = {{"left", "right"}, {"front", "back"}, {"bottom", "top"}};

static double cell_count(const MeshSource *source)
{
    return (double)source->cells[0] * source->cells[1] * source->cells[2] *
           FILLS[source->box_fill].cell_count;
}

static void add_points(Sketch *sketch, const MeshSource *source)
{
    const int *cells = source->cells;
    sketch_reserve(sketch, ((size_t)cells[0] + 1) * ((size_t)cells[1] + 1) * ((size_t)cells[2] + 1));
    for (int k = 0; k <= cells[2]; k++)
        for (int j = 0; j <= cells[1]; j++)
            for (int i = 0; i <= cells[0]; i++) {
                int point = sketch_point(sketch, subdivide(source->x, i, cells[0]),
                                         subdivide(source->y, j, cells[1]));
                sketch->points[3 * (size_t)point + 2] = subdivide(source->z, k, cells[2]);
            }
}

/* `steps` lead from a point to the next along each axis. */
static void add_cells(Sketch *sketch, const MeshSource *source, const int steps[3])
{
    const int *cells = source->cells;
    fem_shape shape = FILLS[source->box_fill].shape;
    int offsets[6 * MAX_CORNERS], count = 0;
    for (int cell = 0; cell < FILLS[source->box_fill].cell_count; cell++)
        for (int k = 0; k < shape_of(shape)->vertex_count; k++) {
            int corner = FILLS[source->box_fill].corners[cell][k];
            offsets[count++] = corner % 2 * steps[0] + corner / 2 % 2 * steps[1] + corner / 4 * steps[2];
        }
    int *vertices = sketch_items(sketch, shape, (int)cell_count(source), 0);
#pragma omp parallel for if (cells[0] * cells[1] * cells[2] > THREADED_ITEMS)
    for (int k = 0; k < cells[2]; k++) {
        int *next = vertices + (size_t)k * cells[1] * cells[0] * count;
        for (int j = 0; j < cells[1]; j++)
            for (int i = 0; i < cells[0]; i++)
                for (int n = 0; n < count; n++)
                    *next++ = i * steps[0] + j * steps[1] + k * steps[2] + offsets[n];
    }
}

/* Where a side has triangles, they are the rectangle's. */
static void add_side(Sketch *sketch, const MeshSource *source, const int steps[3], int axis, int end)
{
    int along = axis == 0 ? 1 : 0, up = axis == 2 ? 1 : 2;
    bool triangles = source->box_fill == FILL_TET || (source->box_fill == FILL_PRISM && axis == 2);
    sketch_boundary(sketch, SIDES[axis][end], 2);
    grid_fill(sketch, end * source->cells[axis] * steps[axis], (int[]){steps[along], steps[up]},
              source->cells[along], source->cells[up], triangles ? FILL_TRIA : FILL_QUAD);
}

static bool draw(Sketch *sketch, const MeshSource *source, Error *error)
{
    (void)error;
    const int steps[] = {1, source->cells[0] + 1, (source->cells[0] + 1) * (source->cells[1] + 1)};
    add_points(sketch, source);
    add_cells(sketch, source, steps);
    for (int side = 0; side < 6; side++)
        add_side(sketch, source, steps, side / 2, side % 2);
    return true;
}

const Generator BOX_GENERATOR = {"the box", cell_count, draw};
