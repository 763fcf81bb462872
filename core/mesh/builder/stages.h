/* The stages of mesh_build, in their order. Each fills some of the mesh's fields. */
#ifndef MESH_BUILDER_STAGES_H
#define MESH_BUILDER_STAGES_H

#include "base/threads.h"
#include "mesh/draft.h"
#include "mesh/vectors.h"

/* Loops over fewer cells than this are not worth a second thread. */
enum { THREADED_CELLS = 20000 };

/* What a cell of a shuffled mesh needs lies all over memory, so it is fetched this many cells early. */
enum { LOOK_AHEAD = 16 };

/* Edges, faces and cells are filed in chains under whichever of their vertices has the fewest cells. That
 * keeps the chains short even where a fan of many cells meets. */
typedef struct {
    int valence;
    int newest[2]; /* the heads of the chains of edges and of faces, plus one; 0 if one is empty */
} Chain;

/* Those edges or faces that are in the chains; see entity_keys.h. */
typedef struct {
    int count;
    struct Filed *items;
} FiledEntities;

static inline int chain_owner(const Chain *chains, int a, int b)
{
    int lower = a < b ? a : b, higher = a < b ? b : a;
    return chains[higher].valence < chains[lower].valence ? higher : lower;
}

/* A cell's origin is its index among the draft's items of the highest dimension. */
typedef struct {
    Arena *arena, *scratch;
    const MeshDraft *draft;
    const Observer *observer;
    Mesh *mesh;

    int listed_count;
    int *block_of; /* [origin]; NULL if all are in `only_block` */
    int only_block;
    int *block_start;       /* [block]: the origin of its first item */
    int *vertex_of;         /* [point], or -1 */
    Box box;                /* of the cells' nodes */
    Chain *chains;          /* [vertex] */
    int *first_listing;     /* [origin]: itself, unless it repeats an earlier cell; NULL if none does */
    FiledEntities filed[2]; /* of edges and of faces */

    /* The mesh's arrays that several stages write to. */
    int *origins, *cell_vertices;
    double *nodes;
} Build;

static inline int listed_block_index(const Build *build, int origin)
{
    return build->block_of ? build->block_of[origin] : build->only_block;
}

static inline const DraftBlock *listed_block(const Build *build, int origin)
{
    return &build->draft->blocks[listed_block_index(build, origin)];
}

static inline int listed_item(const Build *build, int origin)
{
    return origin - build->block_start[listed_block_index(build, origin)];
}

static inline const int *listed_nodes(const Build *build, int origin)
{
    const DraftBlock *block = listed_block(build, origin);
    return block->nodes + (size_t)listed_item(build, origin) * block->nodes_per_item;
}

static inline Vector listed_point(const Build *build, int point)
{
    return vector_load(build->draft->points + 3 * (size_t)point, build->mesh->space_dimension);
}

/* Fetches what an array, of `size` bytes for each point, holds for the corners of a listed cell. */
static inline __attribute__((always_inline)) void fetch_corners(const Build *build, int origin,
                                                                const void *by_point, size_t size)
{
    const int *nodes = listed_nodes(build, origin);
    for (int k = corner_count(listed_block(build, origin)->shape); k-- > 0;)
        __builtin_prefetch((const char *)by_point + (size_t)nodes[k] * size);
}

/* Sorts, drops repeats, and returns how many are left. */
int sort_distinct(int *indices, int count);

bool build_vertices(Build *build, Error *error);
/* Leaves the origins of the distinct cells, or of all if it is not to `search` for repeats. */
void build_distinct_cells(Build *build, bool search);
/* Puts the origins in the order of the tree. */
void build_tree(Build *build);
/* Renumbers the vertices of a large mesh as its cells meet them, so that neighbours share cache lines. */
void build_vertex_order(Build *build);
void build_curves(Build *build);
bool build_orientation(Build *build, Error *error);
bool build_topology(Build *build, Error *error);
/* The vertex, edge or face that has these vertices, listed round it, or -1. It must be an item of a group,
 * unless build_may_split_faces. */
int build_find_entity(const Build *build, fem_shape shape, const int *vertices);
bool build_groups(Build *build, Error *error);
bool build_regions(Build *build, Group *groups, Error *error);
/* Refuses solid bodies that reach into one another. */
bool build_check_overlaps(const Build *build, Error *error);
/* Whether a quadrilateral face may meet triangles. */
bool build_may_split_faces(const Build *build);
/* Warns of duplicate and hanging nodes, and of faces that do not match. */
void build_check_seams(const Build *build);

#endif
