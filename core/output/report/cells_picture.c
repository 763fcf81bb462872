/* The cells of a mesh, by order, by region and by size. */
#include "mesh/gather.h"
#include "output/regions.h"
#include "output/report/canvas.h"
#include "output/report/pictures.h"
#include "output/report/solid/solid.h"

enum { CURVE_DIVISIONS = 10, MESH_LAYERS = 3, SOLID_LAYERS = 2, MESH_CUTS = 3, MOST_REGION_NAMES = 12 };

static int divisions_of(const Mesh *mesh)
{
    return mesh_any(mesh, mesh->degrees != NULL) ? CURVE_DIVISIONS : 1;
}

static void name_regions(const Mesh *mesh, cJSON *names)
{
    for (int region = 0; region < mesh->region_count && region < MOST_REGION_NAMES; region++) {
        const Group *group = region_group(mesh, region);
        json_text(names, NULL, group ? group->name : "no group");
    }
}

double cell_decades(const Mesh *mesh, int cell)
{
    Corners corners = mesh_corners(mesh, cell);
    double longest = 0;
    for (int k = 1; k < corners.count; k++)
        for (int other = 0; other < k; other++)
            longest = greater(longest, vector_length(vector_minus(corners.at[k], corners.at[other])));
    return log10(longest);
}

/* The smallest cells hardly show, so the ranges of sizes and orders come from all. */
static void export_sizes(Coding coding, const Mesh *mesh, const double *sizes, cJSON *picture)
{
    double range[] = {INFINITY, -INFINITY};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        double size = cell_decades(mesh, cell);
        range[0] = lesser(range[0], size), range[1] = greater(range[1], size);
    }
    mesh_merge_range(mesh, range);
    export_layer(coding, sizes, range, NULL, json_object(picture, "diameter"));
}

static void export_layers(Coding coding, const Mesh *mesh, const uint8_t *orders, const double *order,
                          const double *region, cJSON *picture)
{
    double range[] = {INFINITY, -INFINITY};
    for (int cell = 0; cell < mesh->cell_count; cell++)
        range[0] = lesser(range[0], orders[cell]), range[1] = greater(range[1], orders[cell]);
    mesh_merge_range(mesh, range);
    export_layer(coding, order, range, NULL, json_object(picture, "order"));
    export_layer(coding, region, NULL, NULL, json_object(picture, "region"));
}

static void draw_on_canvas(const Mesh *mesh, const uint8_t *orders, bool sized, int bytes, cJSON *picture)
{
    SCRATCH(scratch);
    Canvas canvas = canvas_create(scratch, mesh, divisions_of(mesh), MESH_LAYERS + sized, bytes);
    double *order = canvas_layer(scratch, &canvas), *region = canvas_layer(scratch, &canvas),
           *size = sized ? canvas_layer(scratch, &canvas) : NULL;
    for (int item = 0; item < canvas.cell_count; item++) {
        if (canvas.cells[item] < 0)
            continue;
        canvas_fill(&canvas, item, orders[canvas.cells[item]], order);
        canvas_fill(&canvas, item, mesh_region(mesh, canvas.cells[item]), region);
        if (sized)
            canvas_fill(&canvas, item, cell_decades(mesh, canvas.cells[item]), size);
    }
    canvas_merge(&canvas, order), canvas_merge(&canvas, region);
    if (sized)
        canvas_merge(&canvas, size);
    canvas_export(&canvas, picture);
    export_layers(canvas_coding(&canvas), mesh, orders, order, region, picture);
    if (sized)
        export_sizes(canvas_coding(&canvas), mesh, size, picture);
}

static void draw_solid(const Mesh *mesh, const uint8_t *orders, bool sized, int bytes, int cuts,
                       cJSON *picture)
{
    SCRATCH(scratch);
    int divisions = divisions_of(mesh);
    Solid solid = solid_create(
        scratch, mesh, (SolidPlan){divisions > 1 ? 2 : 1, divisions, cuts, 0, SOLID_LAYERS + sized, bytes});
    double *order = NEW(scratch, 3 * solid.triangle_count, double), *region = order + solid.triangle_count,
           *size = region + solid.triangle_count;
    int at = 0;
    for (const Surface *surface = solid.surfaces; surface < solid.surfaces + solid.surface_count; surface++)
        for (int i = 0; i < surface->triangle_count; i++, at++) {
            if (surface->triangles[i].cell < 0)
                continue;
            order[at] = orders[surface->triangles[i].cell];
            region[at] = mesh_region(mesh, surface->triangles[i].cell);
            size[at] = sized ? cell_decades(mesh, surface->triangles[i].cell) : 0;
        }
    mesh_merge(mesh, FEM_SUM, 3 * (size_t)solid.triangle_count, order);
    solid_export(&solid, picture);
    export_layers((Coding){solid.triangle_count, 2}, mesh, orders, order, region, picture);
    if (sized)
        export_sizes((Coding){solid.triangle_count, 2}, mesh, size, picture);
}

void picture_mesh(const Mesh *mesh, const uint8_t *orders, unsigned extras, int bytes, cJSON *picture)
{
    if (mesh->dimension == 3)
        draw_solid(mesh, orders, extras & WITH_SIZES, bytes, extras & WITH_CUTS ? MESH_CUTS : 0, picture);
    else
        draw_on_canvas(mesh, orders, extras & WITH_SIZES, bytes, picture);
    name_regions(mesh, json_array(picture, "regions"));
    json_number(picture, "cells", (double)mesh_total_cells(mesh));
}

static bool shows_cells(const Mesh *mesh, int bytes)
{
    return mesh->dimension == 3 ? solid_shows_cells(mesh, SOLID_LAYERS, bytes)
                                : canvas_shows_cells(mesh, divisions_of(mesh), MESH_LAYERS, bytes);
}

bool picture_mesh_tells(const Solution *solution, int bytes)
{
    const Mesh *mesh = solution->mesh;
    if (shows_cells(mesh, bytes) || solution->undeformed || mesh->region_count > 1)
        return true;
    bool varies = false;
    for (int cell = 1; cell < mesh->cell_count; cell++)
        varies |= solution->orders[cell] != solution->orders[0];
    return mesh_any(mesh, varies);
}
