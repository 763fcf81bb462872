/* Putting together what the ranks have found on their parts of a mesh. All ranks call these functions
 * together. Where the mesh is not shared, or a rank has failed, each is left with what it has found itself;
 * the next call that takes an Error tells of the failure. */
#ifndef MESH_GATHER_H
#define MESH_GATHER_H

#include "mesh/part.h"
#include "mesh/vectors.h"

/* The items of all ranks in a row. */
typedef struct {
    int count;
    int first_own;
    void *items;
} Gathered;

Gathered mesh_gather(Arena *arena, const Mesh *mesh, size_t size, int count, const void *items);
/* Gives every rank the item of the first among those with the highest merit. Returns whether it is this one.
 */
bool mesh_choose(const Mesh *mesh, double merit, size_t size, void *item);

/* Like mesh_combine, but the numbers stay as they are if a rank has failed. */
static inline void mesh_merge(const Mesh *mesh, fem_combination how, size_t count, double *numbers)
{
    mesh_combine(mesh, how, count, numbers, &(Error){0});
}

/* The sum of the ranks' counts. */
int64_t mesh_count(const Mesh *mesh, int64_t own);
/* Widens a range, as its least and its greatest value, to those of all ranks. */
void mesh_merge_range(const Mesh *mesh, double range[2]);
Box mesh_merge_box(const Mesh *mesh, Box own);

/* Some items of all ranks in a row, of which this rank has first .. end-1. */
typedef struct {
    int64_t first, end, total;
} Stretch;

Stretch mesh_line_up(const Mesh *mesh, int own_count);

static inline bool stretch_has(Stretch stretch, int64_t item)
{
    return item >= stretch.first && item < stretch.end;
}

/* By entity of a dimension below the cells': whether this rank owns it. A rank may call it alone. */
bool *mesh_own_entities(Arena *arena, const Mesh *mesh, int dimension);

#endif
