/* Which of the draft's points are vertices, and how many coordinates they need. */
#include "mesh/builder/stages.h"
#include <stdlib.h>

/* Fewer vertices than this fit the cache in any order. */
enum { CACHED_VERTICES = 50000 };

/* The square of an area must not overflow. */
static const double LARGEST_COORDINATE = 1e70;
/* A mesh is flat if it is this thin, relative to its extent. */
static const double FLATNESS = 1e-10;

/* For each point, how many cells have it as a corner; -1 if cells only have it as another node. */
static int *count_uses(const Build *build)
{
    int *uses = NEW(build->scratch, build->draft->point_count, int);
    for (int origin = 0; origin < build->listed_count;) {
        const DraftBlock *block = listed_block(build, origin);
        int count = block->count, corners = corner_count(block->shape), size = block->nodes_per_item;
        for (const int *nodes = block->nodes; count > 0; count--, origin++, nodes += size) {
            for (int k = 0; k < corners; k++)
                uses[nodes[k]] += uses[nodes[k]] < 0 ? 2 : 1;
            for (int k = corners; k < size; k++)
                uses[nodes[k]] -= uses[nodes[k]] == 0;
        }
    }
    return uses;
}

static int first_user(const Build *build, int point)
{
    for (int origin = 0;; origin++)
        for (int k = 0; k < listed_block(build, origin)->nodes_per_item; k++)
            if (listed_nodes(build, origin)[k] == point)
                return origin;
}

static bool refuse_point(const Build *build, int point, Error *error)
{
    const Mesh *mesh = build->mesh;
    int origin = first_user(build, point);
    return FAIL(error, STATUS_BAD_INPUT,
                "cell %lld of %s has a node at %s\ncoordinates must be finite numbers within the limit of %g",
                (long long)(mesh->cell_ids ? mesh->cell_ids[origin] : origin), mesh->name,
                vector_text(vector_load(build->draft->points + 3 * (size_t)point, 3), 3).text,
                LARGEST_COORDINATE);
}

static bool measure_points(Build *build, const int *uses, Error *error)
{
    Box box = EMPTY_BOX;
    int vertex_count = 0;
    for (int point = 0; point < build->draft->point_count; point++) {
        if (!uses[point])
            continue;
        Vector at = vector_load(build->draft->points + 3 * (size_t)point, 3);
        if (!(vector_dot(at, at) <= LARGEST_COORDINATE * LARGEST_COORDINATE))
            return refuse_point(build, point, error);
        box_include(&box, at);
        vertex_count += uses[point] > 0;
    }
    build->box = box;
    build->mesh->vertex_count = vertex_count;
    return true;
}

static int least_space_dimension(Box box, int cell_dimension)
{
    double zero = FLATNESS * box_extent(box) + box_round_off(box);
    int dimension = 3;
    while (dimension > cell_dimension && -box.low.x[dimension - 1] <= zero &&
           box.high.x[dimension - 1] <= zero)
        dimension--;
    return dimension;
}

bool build_vertices(Build *build, Error *error)
{
    Mesh *mesh = build->mesh;
    int *uses = count_uses(build);
    TRY(measure_points(build, uses, error));
    int dimension = mesh->space_dimension = least_space_dimension(build->box, mesh->dimension);
    double *coordinates = NEW(build->arena, (size_t)mesh->vertex_count * dimension, double);
    build->chains = NEW(build->scratch, mesh->vertex_count, Chain);
    build->vertex_of = uses;
    for (int point = 0, vertex = 0; point < build->draft->point_count; point++) {
        int valence = uses[point];
        build->vertex_of[point] = valence > 0 ? vertex : -1;
        if (valence > 0)
            build->chains[vertex++].valence = valence;
    }
#pragma omp parallel for if (build->listed_count > THREADED_CELLS)
    for (int point = 0; point < build->draft->point_count; point++)
        if (build->vertex_of[point] >= 0)
            vector_store(listed_point(build, point), dimension,
                         coordinates + (size_t)build->vertex_of[point] * dimension);
    mesh->coordinates = coordinates;
    return true;
}

void build_vertex_order(Build *build)
{
    SCRATCH(scratch);
    Mesh *mesh = build->mesh;
    if (build->draft->trusted || mesh->vertex_count < CACHED_VERTICES)
        return;
    size_t corners = (size_t)mesh->cell_count * mesh->stride, axes = (size_t)mesh->space_dimension;
    int *numbers = NEW(scratch, mesh->vertex_count, int), *vertices = build->cell_vertices,
        count = 0; /* from 1 */
    for (size_t i = 0; i < corners; i++) {
        if (i + 4 * LOOK_AHEAD < corners)
            __builtin_prefetch(&numbers[abs(vertices[i + 4 * LOOK_AHEAD])]);
        if (vertices[i] < 0)
            continue;
        int *number = &numbers[vertices[i]], is_new = *number == 0;
        count += is_new;
        *number += is_new * count;
        vertices[i] = *number - 1;
    }
    double *coordinates = NEW(build->arena, mesh->vertex_count * axes, double);
    Chain *chains = NEW(build->scratch, mesh->vertex_count, Chain);
#pragma omp parallel for
    for (int point = 0; point < build->draft->point_count; point++) {
        int old = build->vertex_of[point];
        if (old < 0)
            continue;
        int vertex = build->vertex_of[point] = numbers[old] - 1;
        vector_store(mesh_position(mesh, old), (int)axes, coordinates + vertex * axes);
        chains[vertex] = build->chains[old];
    }
    arena_release(build->arena, (void *)mesh->coordinates);
    mesh->coordinates = coordinates;
    build->chains = chains;
}
