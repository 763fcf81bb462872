/* The outward normal at the nodes of the undeformed boundary. */
#include "base/limits.h"
#include "mesh/vectors.h"
#include "study/deform/outline.h"

/* The length of the mean normal below which a corner is too sharp for a mitre: it is one of 11 degrees. */
static const double SHARP = 0.1;

static Vector unit(Vector a)
{
    return vector_scale(1 / vector_length(a), a);
}

/* `slopes` are those at the cell's own nodes. On a surface the normal lies in the tangent plane. */
static Vector normal_at(const NodalMesh *nodal, const double *slopes, int cell, int facet, int node)
{
    const NodalKind *kind = nodal_kind(nodal, cell);
    size_t count = (size_t)kind->node_count, axes = (size_t)nodal->axis_count;
    Vector tangents[2] = {{{0}}, {{0}}};
    for (size_t direction = 0; direction < (kind->shape == FEM_LINE ? 1 : 2); direction++)
        for (size_t k = 0; k < count; k++)
            tangents[direction] =
                vector_add(tangents[direction], slopes[(direction * count + node) * count + k],
                           vector_load(nodal->undeformed + nodal_nodes(nodal, cell)[k] * axes, (int)axes));
    if (kind->shape == FEM_LINE)
        return unit(vector_scale(facet ? 1 : -1, tangents[0]));
    double start[3], end[3];
    shape_facet_point(kind->shape, facet, 0, start);
    shape_facet_point(kind->shape, facet, 1, end);
    Vector along = vector_add(vector_scale(end[0] - start[0], tangents[0]), end[1] - start[1], tangents[1]);
    return unit(vector_cross(along, vector_cross(tangents[0], tangents[1])));
}

double *outline_normals(Arena *arena, const NodalMesh *nodal)
{
    SCRATCH(scratch);
    const Mesh *mesh = nodal->mesh;
    size_t size = (size_t)nodal->node_count;
    const double **slopes = NEW(scratch, nodal->kind_count, const double *);
    Vector *sums = NEW(scratch, size, Vector);
    int *counts = NEW(scratch, size, int), local[MAX_ORDER + 1];
    for (int i = 0; i < mesh->boundary_count; i++) {
        int cell = mesh->facet_cells[2 * (size_t)mesh->boundary_facets[i]];
        int facet = mesh_local_facet(mesh, cell, mesh->boundary_facets[i]);
        const NodalKind *kind = nodal_kind(nodal, cell);
        const double **own = &slopes[nodal->cell_kinds[cell]];
        if (!*own)
            *own = nodal_slopes(scratch, kind, kind->node_count, kind->points);
        for (int k = nodal_facet_nodes(kind, facet, local) - 1; k >= 0; k--) {
            int node = nodal_nodes(nodal, cell)[local[k]];
            sums[node] = vector_add(sums[node], 1, normal_at(nodal, *own, cell, facet, local[k]));
            counts[node]++;
        }
    }
    double *normals = NEW(arena, 3 * size, double);
    for (size_t node = 0; node < size; node++) {
        Vector mean = vector_scale(counts[node] ? 1.0 / counts[node] : 0, sums[node]);
        for (size_t axis = 0; axis < 3; axis++)
            normals[axis * size + node] = mean.x[axis] / greater(vector_dot(mean, mean), SHARP * SHARP);
    }
    return normals;
}
