/* Numbering the points of a grid. */
#include "output/regions.h"
#include "output/vtk/cells.h"
#include "output/vtk/grid.h"
#include <limits.h>

/* The points that the cells of one region and degree have on a vertex or an edge. */
typedef struct {
    int region, degree; /* a degree of 0 marks a free slot */
    int first_point;
    int next; /* another share of the same entity in `extras`, from 1 */
} Share;

typedef struct {
    Arena *arena;
    const Solution *solution;
    Share *vertices, *edges; /* NULL if no points are shared there */
    Share *extras;
    int extra_count, point_count;
} Numbering;

static int new_points(Numbering *numbering, int count)
{
    numbering->point_count += count;
    return numbering->point_count - count;
}

/* The first of `count` consecutive points on an entity. */
static inline int shared_points(Numbering *numbering, Share *shares, int entity, int region, int degree,
                                int count)
{
    if (!shares)
        return new_points(numbering, count);
    Share *share = &shares[entity];
    while (share->degree && (share->region != region || share->degree != degree)) {
        if (share->next) {
            share = &numbering->extras[share->next - 1];
        } else {
            share->next = numbering->extra_count + 1;
            share = PUSH(numbering->arena, numbering->extras, numbering->extra_count);
        }
    }
    if (!share->degree)
        *share = (Share){region, degree, new_points(numbering, count), 0};
    return share->first_point;
}

static void number_cell(Numbering *numbering, int cell, int *point, const int *end)
{
    const Mesh *mesh = numbering->solution->mesh;
    const Shape *shape = shape_of(mesh->shapes[cell]);
    const int *vertices = mesh_vertices_of(mesh, cell);
    int region = mesh_region(mesh, cell), degree = numbering->solution->degrees[cell];
    for (int corner = 0; corner < shape->vertex_count; corner++)
        *point++ = shared_points(numbering, numbering->vertices, vertices[corner], region, 1, 1);
    for (int edge = 0; degree > 1 && edge < shape->edge_count; edge++) {
        int first = shared_points(numbering, numbering->edges, mesh_facets_of(mesh, cell)[edge], region,
                                  degree, degree - 1);
        bool descends = vertices[edge] > vertices[(edge + 1) % shape->vertex_count];
        bool reversed = descends != vtk_edge_runs_back(mesh->shapes[cell], edge);
        for (int k = 0; k < degree - 1; k++)
            *point++ = first + (reversed ? degree - 2 - k : k);
    }
    while (point < end)
        *point++ = new_points(numbering, 1);
}

static bool describe_cells(const Solution *solution, Grid *grid, Error *error)
{
    const Mesh *mesh = solution->mesh;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        int size = lattice_size(mesh->shapes[cell], solution->degrees[cell]);
        /* The legacy format stores each cell's size among its points. */
        if (grid->offsets[cell] > INT_MAX - mesh->cell_count - size)
            return FAIL(error, STATUS_FAILED,
                        "the solution has too many points for a VTK file\nset `output: {vtk: none}`");
        grid->offsets[cell + 1] = grid->offsets[cell] + size;
        grid->types[cell] = vtk_cell_type(mesh->shapes[cell], solution->degrees[cell]);
        const Group *group = region_group(mesh, mesh_region(mesh, cell));
        grid->regions[cell] = group && group->number > 0 ? group->number : 0;
    }
    return true;
}

bool grid_connect(Arena *arena, const Solution *solution, Grid *grid, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = solution->mesh;
    *grid = (Grid){.cell_count = mesh->cell_count,
                   .offsets = NEW(arena, mesh->cell_count + 1, int),
                   .types = NEW(arena, mesh->cell_count, uint8_t),
                   .regions = NEW(arena, mesh->cell_count, int),
                   .orders = solution->orders};
    TRY(describe_cells(solution, grid, error));
    grid->connectivity = NEW(arena, grid->offsets[mesh->cell_count], int);
    Numbering numbering = {.arena = scratch, .solution = solution};
    if (solution->fields[0].continuous) {
        numbering.vertices = NEW(scratch, mesh->vertex_count, Share);
        numbering.edges = NEW(scratch, mesh->edge_count, Share);
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        number_cell(&numbering, cell, grid->connectivity + grid->offsets[cell],
                    grid->connectivity + grid->offsets[cell + 1]);
    grid->point_count = numbering.point_count;
    return true;
}
