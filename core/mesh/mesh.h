/* A mesh of lines, polygons or solids, in up to three dimensions. It never changes once
 * built; a moved mesh is a copy of this struct with other coordinates and nodes. */
#ifndef MESH_MESH_H
#define MESH_MESH_H

#include "base/memory.h"
#include "reference/shape.h"
#include <stdint.h>

/* A named set of vertices, edges, faces or cells. */
typedef struct {
    int dimension;
    int number;       /* the physical tag; -1 if it has none */
    const char *name; /* never NULL: the number in digits where the file gives no name */
    int count;
    const int *entities; /* ascending; NULL for cells, which are found through their regions */
} Group;

/* The cells that belong to exactly the same groups, possibly none. */
typedef struct {
    int group_count;
    const int *groups; /* ascending */
} Region;

/* A node of the tree that bisects the cells by position. Nodes come children first, so the root is last. */
typedef struct {
    int first, end;  /* its cells */
    int left, right; /* its children, or -1 in a leaf */
} TreeNode;

typedef struct {
    const char *name;    /* for messages: the file, or "the rectangle" */
    int dimension;       /* of the cells */
    int space_dimension; /* the least that holds it: 2 for a plane mesh, 3 for a surface */
    int vertex_count, edge_count, face_count, cell_count; /* cells count as no edges or faces */

    const double *coordinates; /* [vertex][space_dimension] */

    /* Cells come in the order of the tree. Where the two dimensions agree, their Jacobians are positive. */
    const uint8_t *shapes;                /* a fem_shape each */
    int stride, edge_stride, face_stride; /* the most vertices, edges and faces that a cell has */
    const int *cell_vertices;             /* [cell][stride] */
    const int *cell_edges;                /* [cell][edge_stride]; NULL in a mesh of lines */
    const int *cell_faces;                /* [cell][face_stride]; NULL unless the cells are solids */
    const int *edge_vertices;             /* [edge][2], the lower index first: that is the edge's direction */
    const int *cell_origins;              /* each cell's index in the file or the generator, from 0 */
    const int64_t *cell_ids;              /* by origin: the numbers that the file gives its cells, or NULL */
    bool refined; /* its cells are parts of those, and have no numbers that the user knows */
    int tree_size;
    const TreeNode *tree;

    /* Facets are the entities of one dimension less than the cells. */
    const int *facet_cells; /* [facet][2]; the second is -1 on the boundary, and a third is not listed */
    int boundary_count;
    const int *boundary_facets; /* ascending */

    /* A curved cell is a polynomial map, given at the points of nodes_create. All NULL if none is curved. */
    const uint8_t *degrees;   /* 1 for a straight cell, which stores no nodes */
    const size_t *node_start; /* [cell + 1]: where each starts in `nodes`, and the end */
    const double *nodes;      /* [node][space_dimension] for each curved cell, its vertices included */
    double circle_radius;     /* if not 0, the true boundary is this circle about the origin */

    int group_count, region_count;
    const Group *groups;
    const struct GroupIndex *group_index; /* see groups.h */
    const Region *regions;
    const int *cell_regions;   /* NULL if all cells are in region 0 */
    const uint8_t *orders;     /* the element orders that a generator or a file proposes, or NULL */
    const struct Marks *marks; /* [cell]: how to bisect it next; NULL unless the mesh was refined locally */

    /* Both NULL unless sides are tied. The lists of facets above know nothing of that. */
    const struct Periodicity *periodicity; /* see periodic.h */
    const int *cell_ranks;                 /* [cell][stride] */

    const struct MeshPart *part; /* NULL unless ranks share the mesh; see part.h */
} Mesh;

static inline const int *mesh_vertices_of(const Mesh *mesh, int cell)
{
    return mesh->cell_vertices + (size_t)cell * mesh->stride;
}

/* Numbers for the cell's vertices, whose order orients its edges and faces. Tied ones are oriented alike. */
static inline const int *mesh_ranks_of(const Mesh *mesh, int cell)
{
    return (mesh->cell_ranks ? mesh->cell_ranks : mesh->cell_vertices) + (size_t)cell * mesh->stride;
}

/* The cell's vertices, edges or faces, in the order of its reference cell. */
static inline const int *mesh_entities_of(const Mesh *mesh, int dimension, int cell)
{
    return dimension == 0   ? mesh_vertices_of(mesh, cell)
           : dimension == 1 ? mesh->cell_edges + (size_t)cell * mesh->edge_stride
                            : mesh->cell_faces + (size_t)cell * mesh->face_stride;
}

static inline int mesh_entity_count(const Mesh *mesh, int dimension)
{
    if (dimension == mesh->dimension)
        return mesh->cell_count;
    return dimension == 0 ? mesh->vertex_count : dimension == 1 ? mesh->edge_count : mesh->face_count;
}

static inline const int *mesh_facets_of(const Mesh *mesh, int cell)
{
    return mesh_entities_of(mesh, mesh->dimension - 1, cell);
}

static inline int mesh_facet_count(const Mesh *mesh)
{
    return mesh_entity_count(mesh, mesh->dimension - 1);
}

static inline const double *mesh_point(const Mesh *mesh, int vertex)
{
    return mesh->coordinates + (size_t)vertex * mesh->space_dimension;
}

static inline int mesh_degree(const Mesh *mesh, int cell)
{
    return mesh->degrees ? mesh->degrees[cell] : 1;
}

static inline int mesh_region(const Mesh *mesh, int cell)
{
    return mesh->cell_regions ? mesh->cell_regions[cell] : 0;
}

/* Which of the cell's facets this one is. */
int mesh_local_facet(const Mesh *mesh, int cell, int facet);
/* The mean of the cell's vertices, padded with zeros. */
void mesh_centroid(const Mesh *mesh, int cell, double point[3]);
/* Counts the sets of cells that hang together by their vertices, and leaves them in parents[vertex], for
 * set_root. */
int mesh_find_pieces(const Mesh *mesh, int *parents);

/* "cell 17 (a triangle at (0.25, 0.5))", numbered as the user knows it; or "a refined cell (a ...)". */
typedef struct {
    char text[160];
} CellName;
CellName mesh_cell_name(const Mesh *mesh, int cell);

#endif
