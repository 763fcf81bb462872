#include "space/shared_points.h"
#include "mesh/gather.h"
#include "mesh/vectors.h"
#include "parallel/halo_links.h"
#include <float.h>

typedef struct {
    int64_t number; /* of its cell */
    Location location;
} Sighting;

static double gap_to(const Mesh *mesh, const double point[3], const Location *location)
{
    Vector position;
    mesh_cell_point(mesh, location->cell, location->point, position.x);
    double gap = vector_length(vector_minus(position, vector_load(point, 3)));
    return location->distance == 0 ? 0 : isfinite(location->distance + gap) ? gap : DBL_MAX;
}

static int cell_numbered(const Halo *cells, int64_t number)
{
    int cell = number_place(cells->count, cells->numbers, number);
    return cells->numbers[cell] == number ? cell : -1;
}

/* One of the nearest ranks speaks. If it owns a cell at the point, it sees all others there. */
bool locations_agree(Arena *arena, const Mesh *mesh, const double point[3], Locations *found, Error *error)
{
    if (!mesh_is_partial(mesh))
        return true;
    SCRATCH(scratch);
    double gap = found->count ? gap_to(mesh, point, found->items) : INFINITY;
    Sighting *sightings = NEW(scratch, found->count, Sighting);
    bool owns = false, nearest = mesh_largest(mesh, -gap) == -gap;
    for (int i = 0; i < found->count; i++) {
        sightings[i] = (Sighting){mesh->part->cells->numbers[found->items[i].cell], found->items[i]};
        owns |= mesh_owns(mesh, found->items[i].cell);
    }
    bool speaks = mesh_choose(mesh, 2 * nearest + owns, 0, NULL);
    Gathered all = mesh_gather(scratch, mesh, sizeof *sightings, speaks ? found->count : 0, sightings);
    *found = (Locations){all.count, NEW(arena, all.count, Location)};
    for (int i = 0; i < all.count; i++) {
        Sighting sighting = ((const Sighting *)all.items)[i];
        found->items[i] = sighting.location;
        found->items[i].cell = cell_numbered(mesh->part->cells, sighting.number);
    }
    return ranks_agree(true, error);
}
