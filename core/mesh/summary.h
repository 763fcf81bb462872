/* What a mesh holds and how well its cells are shaped, for people to read. */
#ifndef MESH_SUMMARY_H
#define MESH_SUMMARY_H

#include "mesh/mesh.h"

typedef struct {
    double least, greatest;
} Range;

/* The Mesh itself has the dimensions, the groups' names and the counts of vertices, edges and facets. */
typedef struct {
    int line_count, triangle_count, quadrilateral_count;
    int curved_count;
    int degree;             /* the highest of any cell's map */
    int piece_count;        /* sets of cells that hang together by their vertices */
    const int *group_sizes; /* how many vertices, edges or cells each of the mesh's groups has */
    Range box[3];           /* of all nodes */
    double measure;         /* length or area, curves included */

    /* Lengths and angles are taken from vertex to vertex. A mesh of lines has angles of 0. */
    Range edge_length;
    Range angle;           /* in degrees */
    double aspect_ratio;   /* the worst: 1 for an equilateral triangle or a square */
    double jacobian_ratio; /* the worst min det J / max |det J|; not positive if a cell folds */
} MeshSummary;

MeshSummary mesh_summarise(Arena *arena, const Mesh *mesh);

#endif
