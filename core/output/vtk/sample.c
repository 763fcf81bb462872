/* Filling the points of a grid. Each chunk of cells owns the points that it uses first, and hands in its
 * terms for the others afterwards. So threads need no locks, and their number changes no digit. */
#include "output/tour.h"
#include "output/vtk/cells.h"
#include "output/vtk/grid.h"
#include <string.h>

/* Where a component of the fields goes. */
typedef struct {
    double *values;
    size_t stride;
    bool averaged;
} Target;

typedef struct {
    double *sum, term;
} LateTerm;

typedef struct {
    Arena *arena;
    int first_point;
    int late_count;
    LateTerm *late;
} Chunk;

typedef struct {
    const Solution *solution;
    Grid *grid;
    int *node_orders[FEM_QUAD + 1][UINT8_MAX + 1]; /* by shape and degree */
    int *uses;                                     /* of each point */
    Target *targets;
    Chunk *chunks;
} Filling;

static void store(const Filling *filling, Chunk *chunk, size_t point, const double *values)
{
    bool owned = point >= (size_t)chunk->first_point;
    double weight = 1.0 / filling->uses[point];
    for (int k = 0; k < filling->solution->component_count; k++) {
        const Target *target = &filling->targets[k];
        double *sum = target->values + point * target->stride;
        if (owned)
            *sum = target->averaged ? *sum + weight * values[k] : values[k];
        else if (target->averaged)
            *PUSH(chunk->arena, chunk->late, chunk->late_count) = (LateTerm){sum, weight * values[k]};
    }
}

static void visit(void *data, int chunk_index, const CellSamples *samples)
{
    const Filling *filling = data;
    const Solution *solution = filling->solution;
    Chunk *chunk = &filling->chunks[chunk_index];
    const int *points = filling->grid->connectivity + filling->grid->offsets[samples->cell];
    const int *order =
        filling->node_orders[solution->mesh->shapes[samples->cell]][solution->degrees[samples->cell]];
    for (int node = 0; node < samples->point_count; node++) {
        size_t point = (size_t)points[node], sample = (size_t)order[node];
        if (points[node] >= chunk->first_point)
            memcpy(filling->grid->positions + 3 * point, samples->positions + 3 * sample, sizeof(double[3]));
        store(filling, chunk, point, samples->values + sample * solution->component_count);
    }
}

static void create_arrays(Arena *arena, const Solution *solution, Grid *grid, Target *target)
{
    grid->positions = NEW(arena, 3 * (size_t)grid->point_count, double);
    grid->data_count = solution->field_count;
    grid->data = NEW(arena, grid->data_count, PointData);
    for (int i = 0; i < grid->data_count; i++) {
        const Field *field = &solution->fields[i];
        int width = field->is_vector && field->components < 3 ? 3 : field->components;
        grid->data[i] = (PointData){field, width, NEW(arena, (size_t)width * grid->point_count, double)};
        for (int k = 0; k < field->components; k++)
            *target++ = (Target){grid->data[i].values + k, (size_t)width, !field->continuous};
    }
}

/* Counts the uses of the points in a range of cells, and returns how many points are known after it. */
static int survey(Arena *arena, Filling *filling, int first, int end, int known)
{
    const Grid *grid = filling->grid;
    for (int cell = first; cell < end; cell++) {
        int shape = filling->solution->mesh->shapes[cell], degree = filling->solution->degrees[cell];
        if (!filling->node_orders[shape][degree])
            filling->node_orders[shape][degree] = vtk_node_order(arena, shape, degree);
    }
    for (int link = grid->offsets[first]; link < grid->offsets[end]; link++)
        known += filling->uses[grid->connectivity[link]]++ == 0;
    return known;
}

bool grid_sample(Arena *arena, const Solution *solution, Grid *grid, Error *error)
{
    SCRATCH(scratch);
    int chunk_count = tour_chunk_count(grid->cell_count), size = tour_chunk_size(grid->cell_count);
    Filling filling = {.solution = solution,
                       .grid = grid,
                       .uses = NEW(scratch, grid->point_count, int),
                       .targets = NEW(scratch, solution->component_count, Target),
                       .chunks = NEW(scratch, chunk_count, Chunk)};
    create_arrays(arena, solution, grid, filling.targets);
    for (int i = 0, known = 0; i < chunk_count; i++) {
        filling.chunks[i] = (Chunk){.arena = arena_children(scratch, 1), .first_point = known};
        known = survey(scratch, &filling, i * size, i + 1 < chunk_count ? (i + 1) * size : grid->cell_count,
                       known);
    }
    TRY(tour_run(&(Tour){.solution = solution, .count = grid->cell_count, .visit = visit, .data = &filling},
                 error));
    for (const Chunk *chunk = filling.chunks; chunk < filling.chunks + chunk_count; chunk++)
        for (int i = 0; i < chunk->late_count; i++)
            *chunk->late[i].sum += chunk->late[i].term;
    return true;
}
