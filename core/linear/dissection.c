#include "linear/dissection.h"
#include "base/threads.h"
#include <math.h>

enum {
    LEAF_CELL_DOFS = 128, /* a leaf has one cell, or at most this many DOFs, counted cell by cell */
    SMALL_LEAF_CELL_DOFS = 32,
    LEAF_UNKNOWNS = 22, /* its share of all */
    THREADED_CELL_DOFS = 1 << 16,
};

/* A leaf is dense, which wastes the more the more unknowns it has. Where cells share little, as in a hybrid
 * method, each cell's own unknowns are best eliminated by themselves. */
static double leaf_limit(const CellMatrices *cells)
{
    double repeats = (double)cells->dof_start[cells->cell_count] / cells->dof_count;
    return fmax(SMALL_LEAF_CELL_DOFS, fmin(LEAF_UNKNOWNS * repeats, LEAF_CELL_DOFS));
}

void dissection_split(const CellMatrices *cells, TreeNode node, TreeNode halves[2])
{
    int middle = node.first + (node.end - node.first) / 2;
    halves[0] = node.left < 0 ? (TreeNode){node.first, middle, -1, -1} : cells->tree[node.left];
    halves[1] = node.left < 0 ? (TreeNode){middle, node.end, -1, -1} : cells->tree[node.right];
}

/* The lowest node that has the same own cells, cut down to them. */
static TreeNode own_part(const CellMatrices *cells, TreeNode node)
{
    while (node.left >= 0) {
        int middle = cells->tree[node.left].end;
        if (middle > cells->first_own && middle < cells->end_own)
            break;
        node = cells->tree[middle <= cells->first_own ? node.right : node.left];
    }
    node.first = node.first > cells->first_own ? node.first : cells->first_own;
    node.end = node.end < cells->end_own ? node.end : cells->end_own;
    return node;
}

/* Appends the fronts of a subtree, and returns the index of its root. */
static int add_fronts(Arena *arena, const CellMatrices *cells, TreeNode node, int depth, size_t limit,
                      Dissection *dissection)
{
    int children[2] = {-1, -1};
    node = cells->halo ? own_part(cells, node) : node;
    if (node.end - node.first > 1 && cells->dof_start[node.end] - cells->dof_start[node.first] > limit) {
        TreeNode halves[2];
        dissection_split(cells, node, halves);
        for (int i = 0; i < 2; i++)
            children[i] = add_fronts(arena, cells, halves[i], depth + 1, limit, dissection);
        for (int i = 0; i < 2; i++)
            dissection->fronts[children[i]].parent = dissection->front_count;
    }
    *PUSH(arena, dissection->fronts, dissection->front_count) = (Front){.first_cell = node.first,
                                                                        .end_cell = node.end,
                                                                        .left = children[0],
                                                                        .right = children[1],
                                                                        .parent = -1,
                                                                        .depth = depth};
    return dissection->front_count - 1;
}

/* A rank's own cells, if it has any, are the left child of the root. */
static void add_own_fronts(Arena *arena, const CellMatrices *cells, Dissection *dissection)
{
    int own = -1;
    if (cells->end_own > cells->first_own) {
        own = add_fronts(arena, cells, cells->tree[cells->tree_size - 1], 1, (size_t)leaf_limit(cells),
                         dissection);
        dissection->fronts[own].parent = dissection->front_count;
    }
    *PUSH(arena, dissection->fronts, dissection->front_count) =
        (Front){.left = own, .right = -1, .parent = -1, .shared = true};
    dissection->own_cell_dof_count = cells->dof_start[cells->end_own] - cells->dof_start[cells->first_own];
}

/* By DOF: the first and the last leaf that has it. The first is -1 if the DOF is in no cell. */
typedef struct {
    const CellMatrices *cells;
    const Dissection *dissection;
    int *first, *last;
} Extents;

/* One task goes through the leaves forwards, and the other backwards. */
static bool find_extents(void *data, int backwards, int thread, Error *error)
{
    (void)thread, (void)error;
    const Extents *extents = data;
    const CellMatrices *cells = extents->cells;
    int *leaves = backwards ? extents->first : extents->last, count = extents->dissection->front_count;
    for (int dof = 0; dof < cells->dof_count; dof++)
        leaves[dof] = -1;
    for (int k = 0; k < count; k++) {
        int leaf = backwards ? count - 1 - k : k;
        const Front *front = &extents->dissection->fronts[leaf];
        if (front_is_leaf(front))
            for (size_t i = cells->dof_start[front->first_cell]; i < cells->dof_start[front->end_cell]; i++)
                leaves[cells->dofs[i]] = leaf;
    }
    return true;
}

/* DOFs in the order in which the leaves meet them, which keeps neighbours along a separator together. */
typedef struct {
    int count;
    int *dofs, *owners;
} Claims;

/* Gives each free DOF to the lowest front that has its first leaf and its last. */
static void claim_dofs(const Extents *extents, Front *fronts, Claims *claims)
{
    SCRATCH(scratch);
    const CellMatrices *cells = extents->cells;
    int front_count = extents->dissection->front_count, *next = NEW(scratch, front_count + 1, int);
    for (int dof = 0; dof < cells->dof_count; dof++) {
        extents->first[dof] = cells->fixed && cells->fixed[dof] ? -1 : extents->first[dof];
        next[extents->first[dof] + 1]++;
    }
    next[0] = claims->count;
    for (int leaf = 0; leaf < front_count; leaf++)
        next[leaf + 1] += next[leaf];
    claims->count = next[front_count];
    for (int dof = 0; dof < cells->dof_count; dof++) {
        int leaf = extents->first[dof], owner = leaf;
        if (leaf < 0)
            continue;
        while (owner < extents->last[dof])
            owner = fronts[owner].parent;
        fronts[owner].pivot_count++;
        claims->dofs[next[leaf]] = dof;
        claims->owners[next[leaf]++] = owner;
    }
}

static void number_unknowns(Arena *arena, const Claims *claims, int dof_count, Dissection *dissection)
{
    SCRATCH(scratch);
    int *next = NEW(scratch, dissection->front_count, int), count = 0;
    for (int i = 0; i < dissection->front_count; i++) {
        next[i] = dissection->fronts[i].first_pivot = count;
        count += dissection->fronts[i].pivot_count;
    }
    dissection->unknown_count = count;
    dissection->dofs = NEW(arena, dof_count, int);
    for (int dof = 0; dof < dof_count; dof++)
        dissection->unknowns[dof] = count;
    for (int i = 0; i < claims->count; i++) {
        int unknown = next[claims->owners[i]]++;
        dissection->unknowns[claims->dofs[i]] = unknown;
        dissection->dofs[unknown] = claims->dofs[i];
    }
    for (int dof = 0; dof < dof_count; dof++)
        if (dissection->unknowns[dof] == dissection->unknown_count)
            dissection->dofs[count++] = dof;
}

static void claim_interface(Dissection *dissection, int *first_leaves, Claims *claims)
{
    const Interface *interface = &dissection->interface;
    int root = dissection->front_count - 1;
    for (; claims->count < interface->count; claims->count++) {
        claims->dofs[claims->count] = interface->dofs[claims->count];
        claims->owners[claims->count] = root;
        first_leaves[interface->dofs[claims->count]] = -1;
    }
    dissection->fronts[root].pivot_count = interface->count;
}

bool dissection_order(Arena *arena, const CellMatrices *cells, Dissection *dissection, Error *error)
{
    SCRATCH(scratch);
    *dissection = (Dissection){.unknowns = NEW(arena, cells->dof_count, int),
                               .dof_count = cells->dof_count,
                               .cell_dof_count = cells->dof_start[cells->cell_count]};
    dissection->own_cell_dof_count = dissection->cell_dof_count;
    TRY(interface_find(arena, cells, &dissection->interface, error));
    if (cells->halo)
        add_own_fronts(arena, cells, dissection);
    else
        add_fronts(arena, cells, cells->tree[cells->tree_size - 1], 0, (size_t)leaf_limit(cells), dissection);
    /* The unknowns lend their memory until they are numbered. */
    Extents extents = {cells, dissection, dissection->unknowns, NEW(scratch, cells->dof_count, int)};
    for (int task = 0; task < 2 && dissection->cell_dof_count < THREADED_CELL_DOFS; task++)
        find_extents(&extents, task, 0, error);
    TRY(dissection->cell_dof_count < THREADED_CELL_DOFS || parallel_for(2, find_extents, &extents, error));
    Claims claims = {0, NEW(scratch, cells->dof_count, int), NEW(scratch, cells->dof_count, int)};
    claim_interface(dissection, extents.first, &claims);
    claim_dofs(&extents, dissection->fronts, &claims);
    number_unknowns(arena, &claims, cells->dof_count, dissection);
    return true;
}
