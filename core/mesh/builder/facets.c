/* Finds the edges, numbered as the cells meet them, and the cells on either side of each facet. */
#include "mesh/builder/stages.h"
#include <string.h>

static inline int find_in_chain(const Build *build, int owner, int other)
{
    int edge = build->chains[owner].newest - 1;
    for (; edge >= 0; edge = build->older_edge[edge]) {
        const int *ends = build->mesh->edge_vertices + 2 * (size_t)edge;
        if (ends[0] + ends[1] == owner + other)
            break;
    }
    return edge;
}

int build_find_edge(const Build *build, int a, int b)
{
    int owner = chain_owner(build->chains, a, b);
    return find_in_chain(build, owner, a + b - owner);
}

static inline int find_or_add_edge(const Build *build, int *edge_vertices, int a, int b)
{
    int owner = chain_owner(build->chains, a, b), edge = find_in_chain(build, owner, a + b - owner);
    if (edge >= 0)
        return edge;
    edge = build->mesh->edge_count++;
    edge_vertices[2 * (size_t)edge] = a < b ? a : b;
    edge_vertices[2 * (size_t)edge + 1] = a < b ? b : a;
    build->older_edge[edge] = build->chains[owner].newest - 1;
    build->chains[owner].newest = edge + 1;
    return edge;
}

/* There is room for an edge for each corner; the pages that stay unused cost nothing. */
static void find_edges(Build *build)
{
    Mesh *mesh = build->mesh;
    size_t room = (size_t)mesh->cell_count * mesh->stride;
    int *edges = NEW(build->arena, room, int), *edge_vertices = NEW(build->arena, 2 * room, int);
    build->older_edge = NEW(build->scratch, room, int);
    mesh->cell_edges = edges;
    mesh->edge_vertices = edge_vertices;
    for (int cell = 0; cell < mesh->cell_count; cell++, edges += mesh->stride) {
        const int *vertices = mesh_vertices_of(mesh, cell);
        int count = corner_count(mesh->shapes[cell]);
        edges[mesh->stride - 1] = -1;
        for (int k = 0; k < count; k++)
            edges[k] =
                find_or_add_edge(build, edge_vertices, vertices[k], vertices[k + 1 < count ? k + 1 : 0]);
    }
}

/* Which side of its facet k an oriented cell lies on: 1 or 2. */
static inline int side_of(const Mesh *mesh, int cell, int k)
{
    if (mesh->dimension == 1)
        return 1 + k;
    size_t edge = (size_t)mesh_facets_of(mesh, cell)[k];
    return 1 + (mesh_vertices_of(mesh, cell)[k] == mesh->edge_vertices[2 * edge]);
}

static bool refuse_overlap(const Mesh *mesh, int cell, int k, Error *error)
{
    int facet = mesh_facets_of(mesh, cell)[k];
    const int *cells = mesh->facet_cells + 2 * (size_t)facet;
    bool first = side_of(mesh, cells[0], mesh_local_facet(mesh, cells[0], facet)) == side_of(mesh, cell, k);
    return FAIL(error, STATUS_BAD_INPUT,
                "%s and %s of %s overlap\nthey lie on the same side of the %s that they share",
                mesh_cell_name(mesh, cells[first ? 0 : 1]).text, mesh_cell_name(mesh, cell).text, mesh->name,
                mesh->dimension == 1 ? "vertex" : "edge");
}

static bool find_neighbours(const Build *build, Error *error)
{
    Mesh *mesh = build->mesh;
    size_t count = (size_t)mesh_facet_count(mesh);
    int *cells = memset(NEW(build->arena, 2 * count, int), -1, 2 * count * sizeof(int));
    uint8_t *sides_taken = NEW(build->scratch, count, uint8_t);
    bool oriented = mesh->dimension == mesh->space_dimension;
    mesh->facet_cells = cells;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int k = 0; k < corner_count(mesh->shapes[cell]); k++) {
            size_t facet = (size_t)mesh_facets_of(mesh, cell)[k];
            int side = side_of(mesh, cell, k), taken = sides_taken[facet];
            if (oriented && (taken & side))
                return refuse_overlap(mesh, cell, k, error);
            if (cells[2 * facet + 1] < 0)
                cells[2 * facet + (taken != 0)] = cell;
            sides_taken[facet] = (uint8_t)(taken | side);
        }
    return true;
}

bool build_facets(Build *build, Error *error)
{
    Mesh *mesh = build->mesh;
    if (mesh->dimension == 2)
        find_edges(build);
    TRY(find_neighbours(build, error));
    int *boundary = NULL;
    for (int facet = 0, count = mesh_facet_count(mesh); facet < count; facet++)
        if (mesh->facet_cells[2 * (size_t)facet + 1] < 0)
            *PUSH(build->arena, boundary, mesh->boundary_count) = facet;
    mesh->boundary_facets = boundary;
    return true;
}
