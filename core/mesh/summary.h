/* What a mesh holds and how well its cells are shaped, for people to read. */
#ifndef MESH_SUMMARY_H
#define MESH_SUMMARY_H

#include "mesh/mesh.h"

typedef struct {
    double least, greatest;
} Range;

/* The Mesh itself has the dimensions, the groups' names and the counts of vertices, edges and facets. */
typedef struct {
    int shape_counts[CELL_SHAPE_COUNT]; /* of the cells FEM_LINE << 0, 1, ... */
    int curved_count;
    int degree;               /* the highest of any cell's map */
    int piece_count;          /* sets of cells that hang together by their vertices */
    const int *group_sizes;   /* how many members each of the mesh's groups has */
    const Range *group_boxes; /* [group][3]: of the vertices of a boundary, rounded to a part of the mesh */
    Range box[3];             /* of all nodes */
    double measure;           /* length, area or volume, curves included */

    /* Lengths and angles are taken from vertex to vertex. A mesh of lines has angles of 0. */
    Range edge_length;
    Range angle;           /* in degrees; in a solid, between faces */
    double aspect_ratio;   /* the worst: 1 for a regular cell */
    double jacobian_ratio; /* the worst min det J / max |det J|; not positive if a cell folds */
} MeshSummary;

MeshSummary mesh_summarise(Arena *arena, const Mesh *mesh);

#endif
