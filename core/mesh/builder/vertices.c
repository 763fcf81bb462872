/* Which of the draft's points are vertices, and how many coordinates they need. */
#include "mesh/builder/stages.h"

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
        if (valence <= 0)
            continue;
        vector_store(listed_point(build, point), dimension, coordinates + (size_t)vertex * dimension);
        build->chains[vertex++].valence = valence;
    }
    mesh->coordinates = coordinates;
    return true;
}
