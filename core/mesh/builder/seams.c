/* Looks for cells that touch without being joined. Such a seam counts as boundary on both sides, so it shows
 * as a boundary vertex on a boundary facet that does not have it, or as boundary faces that cover each other.
 */
#include "mesh/builder/stages.h"
#include "mesh/geometry.h"

enum { MOST_TOUCHING = 64, MOST_COUNTED = 10000 };

/* Relative to the facet's size; loose enough for coordinates in single precision. */
static const double TOUCHING = 1e-5;
/* Relative to a cell's shortest edge. The two sides of a thin sheet are farther apart. */
static const double THINNER_THAN_A_CELL = 0.1;

typedef struct {
    int count;
    Vector example;
} Finding;

/* The boundary as a mesh of straight lines or triangles. A mesh of lines stands for itself. */
typedef struct {
    const Mesh *whole;
    Mesh *mesh;
    const int *cells; /* [origin]: the cell of the whole mesh that it bounds */
    Locator *locator;
} Outline;

static void note(Finding *finding, Vector at)
{
    if (finding->count++ == 0)
        finding->example = at;
}

/* The facet with the mesh's numbers for its vertices. */
static Entity boundary_facet(const Mesh *mesh, int index, int *cell)
{
    int facet = mesh->boundary_facets[index];
    *cell = mesh->facet_cells[2 * (size_t)facet];
    fem_shape shape = mesh->shapes[*cell];
    Entity entity = *shape_entity(shape, shape_facet(shape, mesh_local_facet(mesh, *cell, facet)));
    for (int k = 0; k < entity.vertex_count; k++)
        entity.vertices[k] = mesh_vertices_of(mesh, *cell)[entity.vertices[k]];
    return entity;
}

/* Fails if the chords of a curved facet are flat. */
static bool build_outline(Arena *arena, Outline *outline)
{
    const Mesh *mesh = outline->whole;
    int corners = mesh->dimension, *nodes = NEW(arena, 2 * (size_t)corners * mesh->boundary_count, int);
    int *cells = NEW(arena, 2 * (size_t)mesh->boundary_count, int);
    int *point_of = NEW(arena, mesh->vertex_count, int); /* plus one */
    Vector *points = NEW(arena, (size_t)MAX_FACET_CORNERS * mesh->boundary_count, Vector);
    DraftBlock block = {corners == 2 ? FEM_LINE : FEM_TRIA, 1, corners, .nodes = nodes};
    MeshDraft draft = {mesh->name, .points = (const double *)points, .block_count = 1, .blocks = &block,
                       .trusted = true};
    for (int i = 0, cell = 0; i < mesh->boundary_count; i++) {
        Entity facet = boundary_facet(mesh, i, &cell);
        for (int half = 0; half + corners <= facet.vertex_count; half++) {
            cells[block.count++] = cell;
            for (int k = 0; k < corners; k++) {
                int vertex = facet.vertices[k ? k + half : 0];
                if (!point_of[vertex]) {
                    points[draft.point_count] = mesh_position(mesh, vertex);
                    point_of[vertex] = ++draft.point_count;
                }
                *nodes++ = point_of[vertex] - 1;
            }
        }
    }
    outline->cells = cells;
    return mesh_build(arena, &draft, NULL, &outline->mesh, &(Error){0});
}

static bool has_vertex(const Mesh *mesh, int cell, int vertex)
{
    for (int k = 0; k < corner_count(mesh->shapes[cell]); k++)
        if (mesh_vertices_of(mesh, cell)[k] == vertex)
            return true;
    return false;
}

static bool joined(const Mesh *mesh, const Location *found, int count, int a, int b)
{
    for (int i = 0; i < count; i++)
        if (has_vertex(mesh, found[i].cell, a) && has_vertex(mesh, found[i].cell, b))
            return true;
    return false;
}

static bool across_a_thin_cell(const Outline *outline, const Location *location, Vector at)
{
    if (!outline->cells)
        return false;
    Corners facet = mesh_corners(outline->mesh, location->cell);
    Corners cell = mesh_corners(outline->whole, outline->cells[outline->mesh->cell_origins[location->cell]]);
    double gap = vector_length(vector_minus(corners_map(&facet, location->point), at));
    return gap > THINNER_THAN_A_CELL * corners_shortest_edge(&cell);
}

/* The vertex at the location, or -1. */
static int vertex_at(const Mesh *mesh, const Location *location)
{
    const Shape *shape = shape_of(mesh->shapes[location->cell]);
    Corners corners = mesh_corners(mesh, location->cell);
    Vector at = corners_map(&corners, location->point);
    double size = 0, least = INFINITY;
    int nearest = 0;
    for (int k = 0; k < shape->vertex_count; k++) {
        double distance = vector_length(vector_minus(corners.at[k], at));
        size = greater(size, vector_length(corners_side(&corners, k)));
        if (distance < least)
            nearest = k, least = distance;
    }
    return least <= TOUCHING * size ? mesh_vertices_of(mesh, location->cell)[nearest] : -1;
}

static void inspect(const Outline *outline, int vertex, Finding *duplicates, Finding *hanging)
{
    const Mesh *mesh = outline->mesh;
    Vector at = mesh_position(mesh, vertex);
    Location found[MOST_TOUCHING];
    int count = locator_find(outline->locator, at.x, found, MOST_TOUCHING);
    Finding *finding = NULL;
    for (int i = 0; i < count; i++) {
        if (has_vertex(mesh, found[i].cell, vertex) || across_a_thin_cell(outline, &found[i], at))
            continue;
        int twin = vertex_at(mesh, &found[i]);
        if (twin < 0)
            finding = hanging;
        else if (twin < vertex && !joined(mesh, found, count, vertex, twin))
            finding = duplicates;
    }
    if (finding)
        note(finding, at);
}

bool build_may_split_faces(const Build *build)
{
    unsigned shapes = build->draft->trusted ? 0 : mesh_shapes(build->mesh);
    return shapes & (FEM_PRISM | FEM_PYRAMID) || (shapes & FEM_TET && shapes & FEM_HEX);
}

/* Quadrilaterals on the boundary, three of whose corners make a face too. */
static Finding find_split_faces(const Build *build)
{
    const Mesh *mesh = build->mesh;
    Finding finding = {0};
    for (int i = 0, cell = 0; i < mesh->boundary_count; i++) {
        Entity face = boundary_facet(mesh, i, &cell);
        const int *ring = face.vertices;
        bool split = false;
        Vector centre = {{0}};
        for (int k = 0; k < 4 && face.shape == FEM_QUAD; k++) {
            split |= build_find_entity(build, FEM_TRIA,
                                       (int[]){ring[k], ring[(k + 1) % 4], ring[(k + 2) % 4]}) >= 0;
            centre = vector_add(centre, 0.25, mesh_position(mesh, ring[k]));
        }
        if (split)
            note(&finding, centre);
    }
    return finding;
}

/* Triangles whose centres lie on another, as where two cubes are cut along opposite diagonals of their common
 * face. The boundary branches at the rim of such a patch. */
static Finding find_crossed_faces(const Outline *outline)
{
    const Mesh *mesh = outline->mesh;
    Finding finding = {0};
    for (int cell = 0; cell < mesh->cell_count && finding.count < MOST_COUNTED; cell++) {
        bool branches = false, covered = false;
        for (int k = 0; k < 3; k++) {
            const int *sides = mesh->facet_cells + 2 * (size_t)mesh_facets_of(mesh, cell)[k];
            branches |= sides[0] != cell && sides[1] != cell;
        }
        Vector centre;
        Location found[2];
        mesh_centroid(mesh, cell, centre.x);
        for (int i = branches ? locator_find(outline->locator, centre.x, found, 2) : 0; i-- > 0;)
            covered |= found[i].cell != cell && !across_a_thin_cell(outline, &found[i], centre);
        if (covered)
            note(&finding, centre);
    }
    return finding;
}

static void report(const Build *build, Finding finding, bool complete, const char *kind, const char *advice)
{
    if (finding.count)
        observer_warn(build->observer, (Place){0},
                      "%s has %s (%s%d, one at %s): its cells are not joined there\n%s", build->mesh->name,
                      kind, complete ? "" : "at least ", finding.count,
                      vector_text(finding.example, build->mesh->space_dimension).text, advice);
}

void build_check_seams(const Build *build)
{
    SCRATCH(scratch);
    const Mesh *mesh = build->mesh;
    bool lines = mesh->dimension == 1, solids = mesh->dimension == 3;
    Finding duplicates = {0}, hanging = {0}, split = find_split_faces(build);
    report(build, split, true, "quadrilateral faces that meet triangles",
           "put pyramids between them, or use tetrahedra on both sides");
    Outline outline = {mesh, .mesh = build->mesh};
    if (mesh->boundary_count == 0 || !(lines || build_outline(scratch, &outline)))
        return;
    outline.locator = locator_create_tolerant(scratch, outline.mesh, TOUCHING);
    int count = lines ? mesh->boundary_count : outline.mesh->vertex_count, i = 0;
    for (; i < count && duplicates.count < MOST_COUNTED; i++)
        inspect(&outline, lines ? mesh->boundary_facets[i] : i, &duplicates, &hanging);
    report(build, duplicates, i == count, "duplicate nodes",
           "unless a crack is meant, merge them (in Gmsh: Coherence Mesh)");
    const char *advice = arena_print(
        scratch, "mesh the parts together, so that neighbours share whole %s (in Gmsh: BooleanFragments)",
        solids ? "faces" : "edges");
    report(build, hanging, i == count, "hanging nodes", advice);
    if (solids && split.count + duplicates.count + hanging.count == 0)
        report(build, find_crossed_faces(&outline), false, "faces that are cut along different diagonals",
               advice);
}
