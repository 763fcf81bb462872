#include "cli/mesh_facts.h"
#include "base/limits.h"
#include "output/format.h"
#include <math.h>
#include <stdio.h>

static const char *const AXES[] = {"x", "y", "z"};
static const char *const MEASURES[] = {"length", "area", "volume"};
static const char *const BOUNDARY_FACETS[] = {"ends", "boundary edges", "boundary faces"};

static Range order_range(const MeshFacts *facts)
{
    Range range = {MAX_ORDER, 0};
    for (int cell = 0; cell < facts->mesh->cell_count; cell++)
        range = (Range){fmin(range.least, facts->orders[cell]), fmax(range.greatest, facts->orders[cell])};
    return range;
}

static void print_count(const char *label, int count)
{
    if (count > 0)
        printf("  %-18s %s\n", label, format_count(count).text);
}

static void print_range(const char *label, Range range)
{
    if (range.least == range.greatest)
        printf("  %-18s %.6g\n", label, range.least);
    else
        printf("  %-18s %.6g to %.6g\n", label, range.least, range.greatest);
}

static void print_counts(const MeshFacts *facts)
{
    const MeshSummary *summary = &facts->summary;
    print_count("cells", facts->mesh->cell_count);
    for (int row = 0; row < CELL_SHAPE_COUNT; row++)
        if (summary->shape_counts[row] > 0)
            printf("    %-16s %s\n", shape_of(FEM_LINE << row)->plural,
                   format_count(summary->shape_counts[row]).text);
    if (summary->curved_count > 0)
        printf("  %-18s %s, of order up to %d\n", "  curved", format_count(summary->curved_count).text,
               summary->degree);
    print_count("vertices", facts->mesh->vertex_count);
    print_count("edges", facts->mesh->edge_count);
    print_count("faces", facts->mesh->face_count);
    print_count(BOUNDARY_FACETS[facts->mesh->dimension - 1], facts->mesh->boundary_count);
    print_count("pieces", summary->piece_count);
    if (facts->orders)
        print_range("element order", order_range(facts));
}

static void print_geometry(const Mesh *mesh, const MeshSummary *summary)
{
    printf("  %-18s %.10g\n", MEASURES[mesh->dimension - 1], summary->measure);
    for (int axis = 0; axis < mesh->space_dimension && axis < COUNT_OF(AXES); axis++)
        print_range(AXES[axis], summary->box[axis]);
    puts("\nQuality");
    print_range("edge length", summary->edge_length);
    if (mesh->dimension > 1) {
        print_range(mesh->dimension == 3 ? "dihedral angle" : "angle in degrees", summary->angle);
        printf("  %-18s %.4g at worst\n", "aspect ratio", summary->aspect_ratio);
    }
    printf("  %-18s %.4g at worst%s\n", "Jacobian ratio", summary->jacobian_ratio,
           summary->jacobian_ratio > 0 ? "" : ": a cell folds");
}

static const char *members_of(const Mesh *mesh, const Group *group)
{
    if (group->dimension == mesh->dimension)
        return "cells";
    return group->dimension == 0 ? "points" : group->dimension == 1 ? "edges" : "faces";
}

/* It tells which of a CAD file's numbered faces is which. */
static void print_place(const Mesh *mesh, const Range box[3])
{
    for (int axis = 0; axis < mesh->space_dimension; axis++) {
        printf("%s%c %.4g", axis ? ", " : "  at ", 'x' + axis, box[axis].least);
        if (box[axis].greatest > box[axis].least)
            printf(" to %.4g", box[axis].greatest);
    }
}

static void print_groups(const Mesh *mesh, const int *sizes, const Range *boxes)
{
    SCRATCH(scratch);
    puts(mesh->group_count > 0 ? "\nGroups" : "\nNo groups: pick boundaries with 'at: all' or 'where'");
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        const char *name = format_line(scratch, group->name);
        int padding = format_width(name) < 18 ? 18 - format_width(name) : 0;
        printf("  %s%*s %s: %s", name, padding, "", members_of(mesh, group), format_count(sizes[i]).text);
        if (group->number >= 0)
            printf("  (number %d)", group->number);
        if (group->dimension < mesh->dimension && group->count > 0)
            print_place(mesh, boxes + 3 * (size_t)i);
        putchar('\n');
    }
}

void mesh_facts_print(const MeshFacts *facts)
{
    SCRATCH(scratch);
    const Mesh *mesh = facts->mesh;
    printf("%s: %dD cells in %dD space\n", format_line(scratch, mesh->name), mesh->dimension,
           mesh->space_dimension);
    print_counts(facts);
    print_geometry(mesh, &facts->summary);
    print_groups(mesh, facts->summary.group_sizes, facts->summary.group_boxes);
}

static void add_range(cJSON *parent, const char *key, Range range)
{
    json_numbers(parent, key, 2, (double[]){range.least, range.greatest});
}

static void add_counts(cJSON *tree, const Mesh *mesh, const MeshSummary *summary)
{
    json_number(tree, "dimension", mesh->dimension);
    json_number(tree, "space_dimension", mesh->space_dimension);
    json_number(tree, "cells", mesh->cell_count);
    for (int row = 0; row < CELL_SHAPE_COUNT; row++)
        json_number(tree, shape_of(FEM_LINE << row)->plural, summary->shape_counts[row]);
    json_number(tree, "curved", summary->curved_count);
    json_number(tree, "geometry_order", summary->degree);
    json_number(tree, "vertices", mesh->vertex_count);
    json_number(tree, "edges", mesh->edge_count);
    json_number(tree, "faces", mesh->face_count);
    json_number(tree, "boundary_facets", mesh->boundary_count);
    json_number(tree, "pieces", summary->piece_count);
}

static void add_quality(cJSON *quality, const MeshSummary *summary)
{
    add_range(quality, "edge_length", summary->edge_length);
    add_range(quality, "angle", summary->angle);
    json_number(quality, "aspect_ratio", summary->aspect_ratio);
    json_number(quality, "jacobian_ratio", summary->jacobian_ratio);
}

static void add_group(cJSON *entry, const Group *group, int size)
{
    json_text(entry, "name", group->name);
    json_number(entry, "number", group->number >= 0 ? (double)group->number : NAN);
    json_number(entry, "dimension", group->dimension);
    json_number(entry, "count", size);
}

cJSON *mesh_facts_json(Arena *arena, const MeshFacts *facts)
{
    const Mesh *mesh = facts->mesh;
    cJSON *tree = json_create(arena);
    json_text(tree, "name", mesh->name);
    add_counts(tree, mesh, &facts->summary);
    if (facts->orders)
        add_range(tree, "orders", order_range(facts));
    json_number(tree, "measure", facts->summary.measure);
    cJSON *box = json_array(tree, "box");
    for (int axis = 0; axis < mesh->space_dimension; axis++)
        add_range(box, NULL, facts->summary.box[axis]);
    add_quality(json_object(tree, "quality"), &facts->summary);
    cJSON *groups = json_array(tree, "groups");
    for (int i = 0; i < mesh->group_count; i++)
        add_group(json_object(groups, NULL), &mesh->groups[i], facts->summary.group_sizes[i]);
    return tree;
}
