#include "output/report/solid/cell_lattice.h"
#include "mesh/gather.h"
#include "mesh/geometry.h"
#include "reference/lattice.h"
#include "reference/nodes.h"
#include "space/tabulation.h"

/* A piece of a lattice, with its corners as steps from a point. It is used wherever it fits in the cell. */
typedef struct {
    unsigned fills; /* fem_shape bits */
    fem_shape shape;
    int steps[MAX_CORNERS][3];
} Tile;

static const Tile TILES[] = {
    {FEM_TRIA | FEM_QUAD, FEM_TRIA, {{0, 0}, {1, 0}, {0, 1}}},
    {FEM_TRIA | FEM_QUAD, FEM_TRIA, {{1, 1}, {0, 1}, {1, 0}}},
    /* An upright tetrahedron, the four quarters of an octahedron, and one upside down. */
    {FEM_TET, FEM_TET, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
    {FEM_TET, FEM_TET, {{0, 1, 0}, {1, 0, 1}, {1, 0, 0}, {1, 1, 0}}},
    {FEM_TET, FEM_TET, {{0, 1, 0}, {1, 0, 1}, {1, 1, 0}, {0, 1, 1}}},
    {FEM_TET, FEM_TET, {{0, 1, 0}, {1, 0, 1}, {0, 1, 1}, {0, 0, 1}}},
    {FEM_TET, FEM_TET, {{0, 1, 0}, {1, 0, 1}, {0, 0, 1}, {1, 0, 0}}},
    {FEM_TET, FEM_TET, {{1, 1, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}}},
    {FEM_HEX,
     FEM_HEX,
     {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}},
    {FEM_PRISM, FEM_PRISM, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}},
    {FEM_PRISM, FEM_PRISM, {{1, 1, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 1}, {0, 1, 1}, {1, 0, 1}}},
    /* An upright pyramid, one upside down, and the tetrahedra between them. */
    {FEM_PYRAMID, FEM_PYRAMID, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}}},
    {FEM_PYRAMID, FEM_PYRAMID, {{0, 0, 1}, {0, 1, 1}, {1, 1, 1}, {1, 0, 1}, {1, 1, 0}}},
    {FEM_PYRAMID, FEM_TET, {{1, 0, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}}},
    {FEM_PYRAMID, FEM_TET, {{0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {0, 1, 1}}},
};

static const double ON_FACET = 1e-9;

static bool lay_tile(fem_shape shape, int divisions, const int from[3], const Tile *tile, Entity *piece)
{
    *piece = (Entity){tile->shape, corner_count(tile->shape), {0}};
    for (int corner = 0; corner < piece->vertex_count; corner++) {
        int at[3];
        double point[3];
        for (int k = 0; k < 3; k++) {
            at[k] = from[k] + tile->steps[corner][k];
            point[k] = (double)at[k] / divisions;
        }
        if (shape_distance(shape, point) > ON_FACET)
            return false;
        piece->vertices[corner] = lattice_place(shape, divisions, at);
    }
    return true;
}

static void find_pieces(Arena *arena, fem_shape shape, CellLattice *lattice)
{
    const int *steps = lattice_steps(arena, shape, lattice->divisions);
    Entity *pieces = NULL, piece;
    for (size_t point = 0; point < (size_t)lattice->point_count; point++)
        for (const Tile *tile = TILES; tile < TILES + COUNT_OF(TILES); tile++)
            if (tile->fills & shape && lay_tile(shape, lattice->divisions, steps + 3 * point, tile, &piece))
                *PUSH(arena, pieces, lattice->piece_count) = piece;
    lattice->pieces = pieces;
}

unsigned facets_at(fem_shape shape, const double point[3])
{
    const Shape *cell = shape_of(shape);
    unsigned facets = 0;
    for (int facet = 0; facet < cell->facet_count; facet++) {
        Vector normal, corner = vector_load(cell->vertices[cell->faces[facet].vertices[0]], 3);
        shape_facet_normal(shape, facet, normal.x);
        if (fabs(vector_dot(normal, vector_minus(vector_load(point, 3), corner))) < ON_FACET)
            facets |= 1U << facet;
    }
    return facets;
}

static void complete_lattice(Arena *arena, CellLattice *lattice)
{
    fem_shape shape = lattice->shape;
    fem_entity entity =
        lattice->facet == WHOLE_CELL ? (fem_entity){3, 0} : shape_facet(shape, lattice->facet);
    fem_shape own_shape = shape_entity(shape, entity)->shape;
    int count = lattice->point_count = lattice_size(own_shape, lattice->divisions);
    const double *own = lattice_points(arena, own_shape, lattice->divisions);
    double *points = NEW(arena, 3 * count, double);
    uint8_t *facets = NEW(arena, count, uint8_t);
    for (size_t i = 0; i < (size_t)count; i++) {
        shape_entity_point(shape, entity, own + 3 * i, points + 3 * i);
        facets[i] = (uint8_t)facets_at(shape, points + 3 * i);
    }
    lattice->points = points;
    lattice->facets = facets;
    lattice->table = nodes_tabulate(arena, shape, lattice->degree, NULL, 0, count, points);
    lattice->nodes = NEW(arena, 3 * polynomial_count(shape, lattice->degree), double);
    lattice->positions = NEW(arena, count, Vector);
    find_pieces(arena, own_shape, lattice);
}

static CellLattice *find_lattice(Lattices *lattices, CellLattice wanted)
{
    for (CellLattice *known = lattices->known; known; known = known->next)
        if (known->shape == wanted.shape && known->degree == wanted.degree &&
            known->divisions == wanted.divisions && known->facet == wanted.facet)
            return known;
    wanted.next = lattices->known;
    complete_lattice(lattices->arena, &wanted);
    return lattices->known = COPY(lattices->arena, &wanted, 1, CellLattice);
}

const CellLattice *lattices_place(Lattices *lattices, int cell, int facet, int divisions)
{
    const Mesh *mesh = lattices->mesh;
    CellLattice *lattice = find_lattice(lattices, (CellLattice){.shape = mesh->shapes[cell],
                                                                .degree = mesh_degree(mesh, cell),
                                                                .divisions = divisions,
                                                                .facet = facet});
    size_t node_count = (size_t)polynomial_count(lattice->shape, lattice->degree);
    double *nodes = lattice->nodes;
    mesh_cell_nodes(mesh, cell, nodes);
    for (size_t node = 0; node < node_count; node++)
        for (int k = 0; k < 3; k++)
            nodes[3 * node + k] =
                (nodes[3 * node + k] - lattices->frame.low.x[k]) / lattices->frame.size.x[k];
    const double *weight = lattice->table;
    for (int point = 0; point < lattice->point_count; point++) {
        Vector position = {0};
        for (size_t node = 0; node < node_count; node++)
            position = vector_add(position, *weight++, vector_load(nodes + 3 * node, 3));
        lattice->positions[point] = position;
    }
    return lattice;
}

Lattices lattices_create(Arena *arena, const Mesh *mesh)
{
    Box box = mesh_box(mesh);
    for (size_t at = 0; mesh->degrees && at < mesh->node_start[mesh->cell_count]; at += 3)
        box_include(&box, vector_load(mesh->nodes + at, 3));
    box = mesh_merge_box(mesh, box);
    return (Lattices){arena, mesh, {box.low, vector_minus(box.high, box.low)}, NULL};
}
