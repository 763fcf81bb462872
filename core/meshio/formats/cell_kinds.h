/* The cells of mesh files, the order of their nodes, and Gmsh's numbers for the
 * cells. */
#ifndef MESHIO_FORMATS_CELL_KINDS_H
#define MESHIO_FORMATS_CELL_KINDS_H

#include "base/memory.h"
#include "reference/shape.h"

enum { GMSH_MAX_DEGREE = 10 };

/* In all, vertices come first, then the nodes inside edges, inside faces, and inside the cell. Up to version
 * 8, VTK had the last two edges of a Lagrange hexahedron the other way round. */
typedef enum { NODES_OF_GMSH, NODES_OF_VTK, NODES_OF_VTK_8 } NodeOrder;

typedef struct {
    fem_shape shape;
    int degree;
    bool incomplete; /* with nodes only on its edges */
    NodeOrder order;
    bool lobatto; /* its nodes are not equispaced, but spaced by the Gauss-Lobatto points; for no pyramid */
} CellKind;

/* Reads the next edge or face of a list such as "01 12 20  012", which gives each by its vertices. */
Entity next_listed_entity(const char **text);

int cell_kind_node_count(CellKind kind);
/* The nodes' positions [node][3] in the reference cell. */
double *cell_kind_layout(Arena *arena, CellKind kind);

/* False for a type that has none of femrun's shapes. */
bool gmsh_kind_of_type(int type, CellKind *kind);
/* The type of the complete cell, or 0 if the degree is too high. */
int gmsh_type_of(fem_shape shape, int degree);

#endif
