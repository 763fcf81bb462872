/* The items of Medit's and Netgen's files. These may come before the points, and the order of the nodes of a
 * curved cell differs from one writer to the next. So they wait here until the whole file has been read. */
#ifndef MESHIO_FORMATS_CELL_LIST_H
#define MESHIO_FORMATS_CELL_LIST_H

#include "meshio/formats/collector.h"
#include "meshio/formats/scanner.h"

typedef struct {
    const char *at; /* in the file */
    int number, label;
} ListedCell;

/* Those with the same kind and number of nodes. These may be fewer than the kind has: edges without a node
 * are then straight. */
typedef struct {
    CellKind kind;
    int node_count, count;
    ListedCell *cells;
    int *nodes; /* [cell][node], counted from 1; vertices first */
} CellList;

/* Ready once it has its arena. */
typedef struct {
    Arena *arena;
    int count;
    CellList *items;
} CellLists;

/* Reads the nodes of one more item, and returns it for its number and label; NULL after a fault. */
ListedCell *cell_lists_read(CellLists *lists, Scanner *scanner, int width, CellKind kind, int node_count);
/* The highest of an item, or -1. */
int cell_lists_dimension(const CellLists *lists);

/* Gives the group of an item with that label, or -1 to leave the item out. */
typedef int GroupOfLabel(void *data, int dimension, int label);
/* Hands the items to a collector that has all the points. */
bool cell_lists_finish(const CellLists *lists, Scanner *scanner, Collector *collector, GroupOfLabel *group_of,
                       void *data);

#endif
