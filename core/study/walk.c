#include "study/walk.h"

enum { MOST_STEPS = 200, MOST_NEWTON_STEPS = 8, LANDMARKS = 1000, INSIDE = -1 };

/* In reference lengths. */
static const double ON_A_FACET = 1e-12, CONVERGED = 1e-7, FAR_OUTSIDE = 2;

/* The reference point, which may lie outside the cell, of the target's foot on the straight cell. */
static void invert_straight(const Mesh *mesh, Vector target, Location *location)
{
    Corners corners = mesh_corners(mesh, location->cell);
    Vector start = vector_minus(corners.at[0], target), a = corners_side(&corners, 0);
    double s = 0, t = 0;
    Vector miss = start;
    if (corners.count == 2) {
        s = -vector_dot(start, a) / vector_dot(a, a);
        miss = vector_add(start, s, a);
    }
    Vector b = vector_minus(corners.at[corners.count - 1], corners.at[0]);
    Vector twist = corners.count == 4 ? vector_minus(corners_side(&corners, 1), b) : (Vector){{0}};
    for (int step = 0; step < MOST_NEWTON_STEPS && corners.count > 2; step++) {
        Vector by_s = vector_add(a, t, twist), by_t = vector_add(b, s, twist),
               normal = vector_cross(by_s, by_t);
        double scale = 1 / vector_dot(normal, normal),
               ds = scale * vector_dot(vector_cross(by_t, miss), normal),
               dt = scale * vector_dot(vector_cross(miss, by_s), normal);
        s += ds, t += dt;
        miss = vector_add(vector_add(vector_add(start, s, a), t, b), s * t, twist);
        if (corners.count == 3 || fabs(ds) + fabs(dt) < CONVERGED || fabs(s) + fabs(t) > 2 * FAR_OUTSIDE)
            break;
    }
    *location = (Location){location->cell, {s, t}, vector_length(miss)};
}

/* The facet that the point lies farthest beyond, if that is by more than `least`. */
static int way_out(fem_shape shape, const double point[3], double least)
{
    double s = point[0], t = point[1];
    double beyond[MAX_CORNERS] = {shape == FEM_LINE ? -s : -t, shape == FEM_TRIA ? s + t - 1 : s - 1,
                                  shape == FEM_TRIA ? -s : t - 1, -s};
    int facet = INSIDE;
    for (int i = 0; i < corner_count(shape); i++)
        if (!(beyond[i] <= least))
            facet = i, least = beyond[i];
    return facet;
}

/* Crosses one facet after another. Returns whether it got there. Above the ridge between two embedded cells a
 * point has its foot in neither, and either will do. */
static bool walk(Walker *walker, Vector target, bool follow_curves)
{
    Location *location = &walker->at;
    const Mesh *mesh = walker->inverter->mesh;
    for (int step = 0, previous = -1; step < MOST_STEPS; step++) {
        int cell = location->cell;
        bool curved = follow_curves && mesh_degree(mesh, cell) > 1;
        if (curved)
            location->distance =
                cell_nearest_point(walker->inverter, cell, target, INFINITY, location->point);
        else
            invert_straight(mesh, target, location);
        int facet = way_out(mesh->shapes[cell], location->point, curved ? -ON_A_FACET : ON_A_FACET);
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

static bool arrive(Walker *walker, Vector target)
{
    bool arrived = walk(walker, target, false);
    if (mesh_degree(walker->inverter->mesh, walker->at.cell) > 1)
        arrived = walk(walker, target, true);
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
Location walker_find(Walker *walker, Vector target)
{
    const Mesh *mesh = walker->inverter->mesh;
    Location *at = &walker->at;
    if (arrive(walker, target) && (mesh->dimension == mesh->space_dimension || at->distance <= walker->reach))
        return *at;
    int found = 0;
#pragma omp critical(shared_locator)
    found = locator_find(walker->locator, target.x, at, 1);
    if (!found) {
        at->cell = nearest_landmark(mesh, target);
        arrive(walker, target);
    }
    double round_off = ROUND_OFF * vector_max_norm(target);
    at->distance = cell_nearest_point(walker->inverter, at->cell, target, round_off, at->point);
    walker->reach = fmax(walker->reach, 2 * at->distance + round_off);
    return *at;
}
