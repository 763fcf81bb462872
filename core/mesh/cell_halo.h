/* The halo of anything that the cells of a shared mesh list, such as vertices or DOFs. */
#ifndef MESH_CELL_HALO_H
#define MESH_CELL_HALO_H

#include "mesh/part.h"

/* Cell c lists entries[start[c] .. start[c + 1]), or without `start` a row of `stride`, in which -1 stands
 * for none. Every rank that has a cell lists the same things in the same order. */
typedef struct {
    int entry_count;
    const int *entries;
    const size_t *start;
    int stride;
} CellLists;

/* All ranks call it together. Gives NULL without a part, or on a rank that works alone. An entry that no cell
 * lists gets no number. */
bool cell_halo_create(Arena *arena, const MeshPart *part, CellLists lists, const Halo **halo, Error *error);

#endif
