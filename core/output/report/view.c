#include "output/report/view.h"
#include "base/dense.h"
#include "base/limits.h"
#include "mesh/gather.h"
#include "mesh/geometry.h"
#include "reference/polynomials.h"
#include <math.h>

enum { CELLS_SURVEYED = 256 };
static const double THINNEST = 1.0 / 12;
static const double BULGE = 0.02; /* room for a curved edge between its nodes */

static const View FROM_ABOVE = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .size = {1, 1}, .aspect = 1};

static View slanted(double azimuth, double elevation)
{
    double c = cos(azimuth), s = sin(azimuth), level = cos(elevation), rise = sin(elevation);
    return (View){.axes = {{-s, c, 0}, {-rise * c, -rise * s, level}, {level * c, level * s, rise}},
                  .size = {1, 1}};
}

double view_facing(const View *view, const Mesh *mesh, int cell)
{
    const int *vertices = mesh_vertices_of(mesh, cell);
    const double *a = mesh_point(mesh, vertices[0]), *b = mesh_point(mesh, vertices[1]);
    const double *c = mesh_point(mesh, vertices[2]);
    double normal[3];
    for (int k = 0; k < 3; k++) {
        int i = (k + 1) % 3, j = (k + 2) % 3;
        normal[k] = (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]);
    }
    return fabs(dense_dot(3, normal, view->axes[2])) / sqrt(dense_dot(3, normal, normal));
}

static double exposure(const View *view, const Mesh *mesh)
{
    double sum = 0;
    for (int cell = 0; cell < mesh->cell_count; cell += mesh->cell_count / CELLS_SURVEYED + 1)
        sum += view_facing(view, mesh, cell);
    return sum;
}

/* Leaves the usual direction only where it would show a flat surface nearly edge on. */
static View choose_direction(const Mesh *mesh)
{
    if (mesh->space_dimension < 3)
        return FROM_ABOVE;
    View best = slanted(-1, 0.55), others[] = {slanted(0.6, 0.55), slanted(-1, 1.2)};
    for (int i = 0; i < COUNT_OF(others) && mesh->dimension == 2; i++)
        if (exposure(&others[i], mesh) > 2 * exposure(&best, mesh))
            best = others[i];
    return best;
}

void view_enclose(const View *view, int dimension, size_t count, const double *points, double box[2][2])
{
    for (size_t i = 0; i < count; i++) {
        Spot spot = view_project(view, dimension, points + i * dimension);
        box[0][0] = spot.x < box[0][0] ? spot.x : box[0][0];
        box[0][1] = spot.x > box[0][1] ? spot.x : box[0][1];
        box[1][0] = spot.y < box[1][0] ? spot.y : box[1][0];
        box[1][1] = spot.y > box[1][1] ? spot.y : box[1][1];
    }
}

/* A solid is seen from where none of its vertices and edges' middles hide each other. */
View view_of_reference_cell(fem_shape shape)
{
    const Shape *cell = shape_of(shape);
    if (cell->dimension < 3)
        return FROM_ABOVE;
    View view = slanted(0.42, 0.36);
    double box[2][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (int vertex = 0; vertex < cell->vertex_count; vertex++)
        view_enclose(&view, 3, 1, cell->vertices[vertex], box);
    double longest = fmax(box[0][1] - box[0][0], box[1][1] - box[1][0]);
    for (int axis = 0; axis < 2; axis++) {
        view.size[axis] = longest;
        view.low[axis] = (box[axis][0] + box[axis][1] - longest) / 2;
    }
    view.aspect = 1;
    return view;
}

static int node_count(const Mesh *mesh, int cell)
{
    return polynomial_count(mesh->shapes[cell], mesh_degree(mesh, cell));
}

View view_of_mesh(const Mesh *mesh)
{
    SCRATCH(scratch);
    View view = choose_direction(mesh);
    double box[2][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    view_enclose(&view, mesh->space_dimension, (size_t)mesh->vertex_count, mesh->coordinates, box);
    double *nodes = NEW(scratch, 3 * polynomial_count(FEM_QUAD, MAX_ORDER), double);
    for (int cell = 0; mesh->degrees && cell < mesh->cell_count; cell++) {
        mesh_cell_nodes(mesh, cell, nodes);
        view_enclose(&view, mesh->space_dimension, (size_t)node_count(mesh, cell), nodes, box);
    }
    mesh_merge_range(mesh, box[0]), mesh_merge_range(mesh, box[1]);
    double longest = fmax(box[0][1] - box[0][0], box[1][1] - box[1][0]);
    for (int axis = 0; axis < 2; axis++) {
        double length = box[axis][1] - box[axis][0];
        view.size[axis] = length > 0 ? length * (mesh->degrees ? 1 + 2 * BULGE : 1) : longest * THINNEST;
        view.low[axis] = box[axis][0] - (view.size[axis] - length) / 2;
    }
    view.aspect = fmin(fmax(view.size[1] / view.size[0], THINNEST), 1 / THINNEST);
    return view;
}

void view_project_cell(const View *view, const Mesh *mesh, int cell, int count, const double *table,
                       Spot *spots)
{
    SCRATCH(scratch);
    int nodes = node_count(mesh, cell), dimension = mesh->space_dimension;
    double *positions = NEW(scratch, (nodes + count) * dimension, double),
           *points = positions + (size_t)nodes * dimension;
    mesh_cell_nodes(mesh, cell, positions);
    dense_product(count, nodes, dimension, table, positions, points);
    for (int i = 0; i < count; i++)
        spots[i] = view_project(view, dimension, points + (size_t)i * dimension);
}
