#include "mesh/mesh.h"
#include "base/sets.h"
#include "mesh/vectors.h"
#include <stdio.h>

int mesh_local_facet(const Mesh *mesh, int cell, int facet)
{
    const int *facets = mesh_facets_of(mesh, cell);
    for (int k = 0, count = shape_of(mesh->shapes[cell])->facet_count; k < count; k++)
        if (facets[k] == facet)
            return k;
    return -1;
}

void mesh_centroid(const Mesh *mesh, int cell, double point[3])
{
    Corners corners = mesh_corners(mesh, cell);
    Vector sum = {{0}};
    for (int k = 0; k < corners.count; k++)
        sum = vector_add(sum, 1, corners.at[k]);
    for (int axis = 0; axis < 3; axis++)
        point[axis] = sum.x[axis] / corners.count;
}

int mesh_find_pieces(const Mesh *mesh, int *parents)
{
    int count = mesh->vertex_count;
    for (int vertex = 0; vertex < count; vertex++)
        parents[vertex] = vertex;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertices = mesh_vertices_of(mesh, cell);
        int root = set_root(parents, vertices[0]);
        for (int k = 1; k < corner_count(mesh->shapes[cell]); k++) {
            int other = set_root(parents, vertices[k]), lower = root < other ? root : other;
            parents[root + other - lower] = lower;
            count -= root != other;
            root = lower;
        }
    }
    return count;
}

CellName mesh_cell_name(const Mesh *mesh, int cell)
{
    CellName name;
    Vector centroid;
    mesh_centroid(mesh, cell, centroid.x);
    int origin = mesh->cell_origins[cell];
    char subject[32] = "a refined cell";
    if (!mesh->refined)
        snprintf(subject, sizeof subject, "cell %lld",
                 (long long)(mesh->cell_ids ? mesh->cell_ids[origin] : origin));
    snprintf(name.text, sizeof name.text, "%s (a %s at %s)", subject, shape_of(mesh->shapes[cell])->noun,
             vector_text(centroid, mesh->space_dimension).text);
    return name;
}
