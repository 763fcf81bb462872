/* MFEM's meshes. A curved one gives its nodes as a function in a finite element space, so reading them takes
 * MFEM's numbering of edges and faces. */
#ifndef MESHIO_FORMATS_MFEM_H
#define MESHIO_FORMATS_MFEM_H

#include "meshio/formats/collector.h"
#include "meshio/formats/scanner.h"

typedef struct {
    fem_shape shape;
    int attribute;
    const char *at;            /* in the file */
    int vertices[MAX_CORNERS]; /* from 0 */
} MfemElement;

typedef struct {
    int dimension, count, set_count;
    MfemElement *items;
    KeyMap attributes; /* into `sets` */
    int *sets;         /* of groups, in the collector */
} MfemElements;

typedef struct {
    Arena *scratch;
    Scanner *scanner;
    Collector *collector;
    int vertex_count;
    MfemElements cells, boundary;
} Mfem;

/* Adds an item with the groups of an element of that list, and returns its nodes for the caller to fill. */
int *mfem_add_item(Mfem *file, MfemElements *list, const MfemElement *element, CellKind kind);
/* Adds the elements by their vertices alone. */
void mfem_add_straight(Mfem *file, MfemElements *list);
/* Reads what follows the word `nodes`, and adds all points and elements. */
bool mfem_read_nodes(Mfem *file);

/* ---- Numbering */

/* Edges or faces, numbered as the cells meet them. */
typedef struct {
    KeyMap pairs, numbers;
    int count;
    Entity *items; /* by the mesh's vertices, in the order that gives each its axes */
} MfemEntities;

/* An entity of a cell, by the mesh's vertices. */
Entity mfem_entity_of(const MfemElement *cell, const Entity *local);
/* Its number. A new one is added if there is an arena, and else gives -1. */
int mfem_entity_number(Arena *arena, MfemEntities *entities, const Entity *entity);

/* The space of a mesh's nodes. */
typedef struct {
    int degree;
    bool lobatto;    /* else the nodes are equally spaced */
    bool continuous; /* else each cell has its own nodes, row by row */
    bool old_cubic;  /* the collection `Cubic` */
} MfemSpace;

/* Returns the `size` DOFs of all cells, one cell after the other, each in the order of lattice_steps. */
const int *mfem_number_dofs(Arena *arena, const Mfem *file, MfemSpace space, size_t size, int64_t *dof_count);

#endif
