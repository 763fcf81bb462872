/* The cells of a mesh, by order and by region. */
#include "output/regions.h"
#include "output/report/canvas.h"
#include "output/report/pictures.h"

enum { CURVE_DIVISIONS = 10, MESH_LAYERS = 3, MOST_REGION_NAMES = 12 };

static int divisions_of(const Mesh *mesh)
{
    return mesh->degrees ? CURVE_DIVISIONS : 1;
}

static void name_regions(const Mesh *mesh, cJSON *names)
{
    for (int region = 0; region < mesh->region_count && region < MOST_REGION_NAMES; region++) {
        const Group *group = region_group(mesh, region);
        json_text(names, NULL, group ? group->name : "no group");
    }
}

void picture_mesh(const Mesh *mesh, const uint8_t *orders, int bytes, cJSON *picture)
{
    SCRATCH(scratch);
    Canvas canvas = canvas_create(scratch, mesh, divisions_of(mesh), MESH_LAYERS, bytes);
    double *order = canvas_layer(scratch, &canvas), *region = canvas_layer(scratch, &canvas);
    for (int item = 0; item < canvas.cell_count; item++) {
        canvas_fill(&canvas, item, orders[canvas.cells[item]], order);
        canvas_fill(&canvas, item, mesh_region(mesh, canvas.cells[item]), region);
    }
    canvas_export(&canvas, picture);
    canvas_export_layer(&canvas, order, IN_FULL, json_object(picture, "order"));
    canvas_export_layer(&canvas, region, IN_FULL, json_object(picture, "region"));
    name_regions(mesh, json_array(picture, "regions"));
    json_number(picture, "cells", mesh->cell_count);
}

bool picture_mesh_tells(const Solution *solution, int bytes)
{
    const Mesh *mesh = solution->mesh;
    if (canvas_shows_cells(mesh, divisions_of(mesh), MESH_LAYERS, bytes) || solution->undeformed ||
        mesh->region_count > 1)
        return true;
    for (int cell = 1; cell < mesh->cell_count; cell++)
        if (solution->orders[cell] != solution->orders[0])
            return true;
    return false;
}
