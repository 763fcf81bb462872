#include "mesh/scale.h"
#include "mesh/vectors.h"

/* Beyond these, the powers of a length that a problem needs would overflow. */
static const double LEAST_EXTENT = 1e-30, GREATEST_EXTENT = 1e30;

static const double *scaled_copy(Arena *arena, const double *numbers, size_t count, double factor)
{
    double *copy = NEW(arena, count, double);
    for (size_t i = 0; i < count; i++)
        copy[i] = factor * numbers[i];
    return copy;
}

bool mesh_scale(Arena *arena, const Mesh *mesh, double factor, Mesh **scaled, Error *error)
{
    double extent = factor * box_extent(mesh_box(mesh));
    if (!(extent >= LEAST_EXTENT && extent <= GREATEST_EXTENT))
        return FAIL(
            error, STATUS_BAD_INPUT,
            "scale: %s would be %g across, which is not between %g and %g\nchoose another unit of length",
            mesh->name, extent, LEAST_EXTENT, GREATEST_EXTENT);
    Mesh *copy = COPY(arena, mesh, 1, Mesh);
    copy->coordinates =
        scaled_copy(arena, mesh->coordinates, (size_t)mesh->vertex_count * mesh->space_dimension, factor);
    if (mesh->degrees)
        copy->nodes = scaled_copy(arena, mesh->nodes, mesh->node_start[mesh->cell_count], factor);
    copy->circle_radius *= factor;
    *scaled = copy;
    return true;
}
