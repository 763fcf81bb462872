/* Nested dissection along the tree of cells: which unknowns each front eliminates, and which it passes on.
 *
 * The unknowns are the free DOFs in their order of elimination. Each is a pivot of the lowest front that
 * holds all its cells, and lies on the border of the fronts below that hold only some. */
#ifndef LINEAR_DISSECTION_H
#define LINEAR_DISSECTION_H

#include "linear/partition.h"

typedef struct {
    int first_cell, end_cell;
    int left, right, parent; /* -1 where there is none */
    int depth;               /* 0 at the root */
    int first_pivot, pivot_count;
    bool shared; /* a root above a rank's own cells, whose pivots are the interface. No job takes it. */
    int size;    /* pivots and border */
    const int *unknowns; /* ascending, so the pivots come first */
    const int *slots;    /* where the border stands among the parent's unknowns; ascending too */
} Front;

typedef struct {
    int front_count;
    Front *fronts; /* children first, so the fronts of a subtree are consecutive and end with its root */
    int unknown_count;
    int *unknowns; /* by DOF; `unknown_count` for one that is left out */
    int *dofs;     /* by unknown, and then the DOFs that are left out */
    Interface interface;
    int dof_count;
    size_t cell_dof_count, own_cell_dof_count;
    uint16_t *cell_slots; /* beside the cells' DOFs: the place in their leaf, or its size if left out */
} Dissection;

static inline bool front_is_leaf(const Front *front)
{
    return front->left < 0;
}

static inline int front_border(const Front *front)
{
    return front->size - front->pivot_count;
}

/* Below the leaves of the mesh's tree, cells are halved by index. */
void dissection_split(const CellMatrices *cells, TreeNode node, TreeNode halves[2]);

/* Builds the tree of fronts on this rank's own cells, and numbers the unknowns. */
bool dissection_order(Arena *arena, const CellMatrices *cells, Dissection *dissection, Error *error);
/* Then finds the sizes, unknowns and slots of this rank's fronts. */
bool dissection_find_borders(Arena *arena, const CellMatrices *cells, Dissection *dissection, Error *error);

/* A job on the fronts first .. root, which are a whole subtree or a single front. */
typedef bool FrontJob(void *data, int first, int root, int thread, Error *error);
typedef enum { CHILDREN_FIRST, PARENTS_FIRST } VisitOrder;

/* Covers this rank's fronts with jobs, and runs in threads those that do not depend on each other. */
bool dissection_visit(const Dissection *dissection, VisitOrder order, FrontJob *job, void *data,
                      Error *error);

#endif
