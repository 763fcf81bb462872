#include "mesh/point_tracking.h"

enum { MOST_STEPS = 200, LANDMARKS = 1000, INSIDE = -1 };

/* In reference lengths. */
static const double ON_A_FACET = 1e-12;

static const FacetPlane *planes_for(Preimages *preimages, fem_shape shape)
{
    const FacetPlane **known = &preimages->planes[shape_row(shape)];
    if (!*known) {
        FacetPlane *planes = NEW(preimages->careful.arena, MAX_FACETS, FacetPlane);
        for (int k = 0; k < shape_of(shape)->facet_count; k++) {
            int vertex = shape_entity(shape, shape_facet(shape, k))->vertices[0];
            shape_facet_normal(shape, k, planes[k].normal.x);
            planes[k].level = vector_dot(planes[k].normal, vector_load(shape_of(shape)->vertices[vertex], 3));
        }
        *known = planes;
    }
    return *known;
}

/* The facet that the point lies farthest beyond, if that is by more than `least`. */
static int way_out(Preimages *preimages, fem_shape shape, const double point[3], double least)
{
    const FacetPlane *planes = planes_for(preimages, shape);
    int facet = INSIDE;
    for (int k = 0, count = shape_of(shape)->facet_count; k < count; k++) {
        double beyond = vector_dot(planes[k].normal, vector_load(point, 3)) - planes[k].level;
        if (!(beyond <= least))
            facet = k, least = beyond;
    }
    return facet;
}

/* Crosses one facet after another. Returns whether it got there. Above the ridge between two embedded cells a
 * point has its foot in neither, and either will do. */
static bool walk(PointTracker *tracker, Vector target, bool follow_curves)
{
    Location *location = &tracker->at;
    const Mesh *mesh = tracker->preimages->careful.mesh;
    for (int step = 0, previous = -1; step < MOST_STEPS; step++) {
        int cell = location->cell;
        bool curved = follow_curves && mesh_degree(mesh, cell) > 1;
        preimage_if_straight(mesh, target, location);
        bool clamped = curved && !preimage_if_curved(tracker->preimages, target, location);
        int facet = way_out(tracker->preimages, mesh->shapes[cell], location->point,
                            clamped ? -ON_A_FACET : ON_A_FACET);
        if (facet == INSIDE)
            return true;
        const int *cells = mesh->facet_cells + 2 * (size_t)mesh_facets_of(mesh, cell)[facet];
        int next = cells[cells[0] == cell];
        if (next < 0 || next == previous)
            return next >= 0 && mesh->space_dimension > mesh->dimension;
        previous = cell;
        location->cell = next;
    }
    return false;
}

static bool arrive(PointTracker *tracker, Vector target)
{
    bool arrived = walk(tracker, target, false);
    if (mesh_degree(tracker->preimages->careful.mesh, tracker->at.cell) > 1)
        arrived = walk(tracker, target, true);
    return arrived;
}

/* The nearest of some cells that are spread over the mesh. */
static int nearest_landmark(const Mesh *mesh, Vector target)
{
    int nearest = 0;
    double least = INFINITY;
    for (int cell = 0; cell < mesh->cell_count; cell += mesh->cell_count / LANDMARKS + 1) {
        double distance =
            vector_length(vector_minus(mesh_position(mesh, mesh_vertices_of(mesh, cell)[0]), target));
        if (distance < least)
            nearest = cell, least = distance;
    }
    return nearest;
}

/* A walk may end at a foot on another sheet of a surface, which shows in an unusual distance. */
Location tracker_find(PointTracker *tracker, Vector target)
{
    const Mesh *mesh = tracker->preimages->careful.mesh;
    Location *at = &tracker->at;
    if (arrive(tracker, target) &&
        (mesh->dimension == mesh->space_dimension || at->distance <= tracker->reach))
        return *at;
    int found = 0;
#pragma omp critical(shared_locator)
    found = locator_find(tracker->locator, target.x, at, 1);
    if (!found) {
        at->cell = nearest_landmark(mesh, target);
        arrive(tracker, target);
    }
    double round_off = ROUND_OFF * vector_max_norm(target);
    at->distance = cell_nearest_point(&tracker->preimages->careful, at->cell, target, round_off, at->point);
    tracker->reach = fmax(tracker->reach, 2 * at->distance + round_off);
    return *at;
}
