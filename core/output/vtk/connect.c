/* Numbering the points of a grid. */
#include "meshio/formats/node_places.h"
#include "meshio/formats/vtk_types.h"
#include "output/regions.h"
#include "output/vtk/grid.h"
#include "reference/nodes.h"
#include "run/field_values.h"
#include <limits.h>

/* The points that the cells of one family (a region, and on edges and faces a degree) have on an entity. */
typedef struct {
    int family; /* 0 marks a free slot */
    int first_point;
    int next; /* another share of the same entity in `extras`, or 0 */
} Share;

/* What all cells of a shape and degree have in common. */
typedef struct {
    fem_shape shape;
    int degree, point_count;
    uint8_t type;
    const NodePlace *places;
} Pattern;

typedef struct {
    Arena *arena, *scratch;
    const Solution *solution;
    Grid *grid;
    bool joined;      /* cells share points */
    Share *shares[3]; /* of each vertex, edge and face; made on first use */
    Share *extras;
    Pattern *patterns;
    int extra_count, pattern_count;
} Numbering;

static int new_points(Numbering *numbering, int count)
{
    numbering->grid->point_count += count;
    return numbering->grid->point_count - count;
}

/* The share of a family among those that follow `share`, or a free one. */
static inline Share *find_share(Numbering *numbering, Share *share, int family)
{
    while (share->family && share->family != family) {
        if (share->next) {
            share = &numbering->extras[share->next];
        } else {
            share->next = numbering->extra_count;
            share = PUSH(numbering->scratch, numbering->extras, numbering->extra_count);
        }
    }
    return share;
}

static inline int vertex_point(Numbering *numbering, int vertex, int region)
{
    Share *original = &numbering->shares[0][vertex];
    if (!original->family)
        *original = (Share){region + 1, new_points(numbering, 1), 0};
    else if (original->family != region + 1 || !numbering->joined) {
        Share *share = numbering->joined ? find_share(numbering, original, region + 1) : &(Share){0};
        if (!share->family) {
            *share = (Share){region + 1, new_points(numbering, 1), 0};
            *PUSH(numbering->arena, numbering->grid->twins, numbering->grid->twin_count) =
                (Twin){share->first_point, original->first_point};
        }
        return share->first_point;
    }
    return original->first_point;
}

/* The first of the consecutive points inside one of a cell's edges or faces. */
static int inner_points(Numbering *numbering, int cell, const NodePlace *place, int degree)
{
    const Mesh *mesh = numbering->solution->mesh;
    int dimension = place->entity.dimension, family = mesh_region(mesh, cell) * (UINT8_MAX + 1) + degree;
    Share **shares = &numbering->shares[dimension];
    if (!*shares)
        *shares = NEW(numbering->scratch, mesh_entity_count(mesh, dimension), Share);
    Share *share =
        find_share(numbering, *shares + mesh_entities_of(mesh, dimension, cell)[place->entity.index], family);
    if (!share->family)
        *share = (Share){family, new_points(numbering, nodes_inner_count(place->corners->shape, degree)), 0};
    return share->first_point;
}

static void number_cell(Numbering *numbering, int cell, const Pattern *pattern, int *points)
{
    const Mesh *mesh = numbering->solution->mesh;
    const int *vertices = mesh_vertices_of(mesh, cell);
    int region = mesh_region(mesh, cell), corner_count = shape_of(pattern->shape)->vertex_count;
    for (int corner = 0; corner < corner_count; corner++)
        points[corner] = vertex_point(numbering, vertices[pattern->places[corner].entity.index], region);
    for (int node = corner_count, first = 0; node < pattern->point_count; node++) {
        const NodePlace *place = &pattern->places[node];
        if (place->entity.dimension == 0)
            points[node] = points[place->entity.index];
        else if (place->entity.dimension == mesh->dimension || !numbering->joined)
            points[node] = new_points(numbering, 1);
        else {
            if (place->corners != place[-1].corners)
                first = inner_points(numbering, cell, place, pattern->degree);
            points[node] = first + node_place_rank(place, vertices);
        }
    }
}

/* The pointer holds until the next call. */
static inline const Pattern *pattern_of(Numbering *numbering, int cell)
{
    fem_shape shape = numbering->solution->mesh->shapes[cell];
    int degree = numbering->solution->degrees[cell];
    for (int i = 0; i < numbering->pattern_count; i++)
        if (numbering->patterns[i].shape == shape && numbering->patterns[i].degree == degree)
            return &numbering->patterns[i];
    Arena *scratch = numbering->scratch;
    int count = vtk_node_count(shape, degree);
    Pattern *pattern = PUSH(scratch, numbering->patterns, numbering->pattern_count);
    *pattern =
        (Pattern){shape, degree, count, (uint8_t)vtk_type_of(shape, degree),
                  node_places_create(scratch, shape, degree, count, vtk_layout(scratch, shape, degree))};
    return pattern;
}

bool grid_is_too_large(Error *error)
{
    return FAIL(error, STATUS_FAILED,
                "the solution has too many points for a VTK file\nset `output: {vtk: none}`");
}

static bool describe_cells(Numbering *numbering, Error *error)
{
    const Mesh *mesh = numbering->solution->mesh;
    Grid *grid = numbering->grid;
    for (int cell = 0, end = 0; cell < mesh->cell_count; cell++) {
        const Pattern *pattern = pattern_of(numbering, cell);
        /* The legacy format stores each cell's size among its points. */
        if (end > INT_MAX - mesh->cell_count - pattern->point_count)
            return grid_is_too_large(error);
        grid->offsets[cell + 1] = end += pattern->point_count;
        grid->types[cell] = pattern->type;
        const Group *group = region_group(mesh, mesh_region(mesh, cell));
        if (group && group->number > 0)
            grid->regions[cell] = group->number;
    }
    return true;
}

static void number_points(Numbering *numbering)
{
    Grid *grid = numbering->grid;
    int size = tour_chunk_size(grid->cell_count);
    for (int chunk = 0, cell = 0; cell < grid->cell_count; chunk++) {
        grid->chunk_first_points[chunk] = grid->point_count;
        for (int end = grid->cell_count - cell < size ? grid->cell_count : cell + size; cell < end; cell++)
            number_cell(numbering, cell, pattern_of(numbering, cell),
                        grid->connectivity + grid->offsets[cell]);
    }
}

/* A shared point would blur an unknown that jumps. */
static bool unknowns_are_continuous(const Solution *solution)
{
    for (int i = 0; i < solution->chosen_count; i++)
        TRY(solution->fields[i].role != FIELD_UNKNOWN || solution->fields[i].continuous);
    return true;
}

bool grid_connect(Arena *arena, const Solution *solution, Grid *grid, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = solution->mesh;
    *grid = (Grid){.cell_count = mesh->cell_count,
                   .offsets = NEW(arena, mesh->cell_count + 1, int),
                   .chunk_first_points = NEW(arena, tour_chunk_count(mesh->cell_count), int),
                   .types = NEW(arena, mesh->cell_count, uint8_t),
                   .regions = NEW(arena, mesh->cell_count, int),
                   .orders = solution->orders};
    Numbering numbering = {arena,
                           scratch,
                           solution,
                           grid,
                           .joined = unknowns_are_continuous(solution),
                           .shares = {NEW(scratch, mesh->vertex_count, Share)}};
    TRY(describe_cells(&numbering, error));
    grid->connectivity = NEW(arena, grid->offsets[mesh->cell_count], int);
    PUSH(scratch, numbering.extras, numbering.extra_count)->family = 0; /* unused: 0 means no next share */
    number_points(&numbering);
    grid->file = grid_size(grid);
    return true;
}
