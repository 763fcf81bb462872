/* What the readers of a Gmsh file's sections share. Each starts after the section's name, and stops before
 * the word that ends it. */
#ifndef MESHIO_FORMATS_GMSH_H
#define MESHIO_FORMATS_GMSH_H

#include "meshio/formats/readers.h"

typedef enum { MSH_1, MSH_2, MSH_4_0, MSH_4_1 } GmshVersion;

enum { NO_SOLE_PARTITION = -1 };

/* Partitions are numbered from 1. */
typedef struct {
    int count;           /* 0 if the file does not say */
    KeyMap of_entities;  /* from (dimension, tag), for those that lie in one */
    int sole[4];         /* by dimension: the one that holds all elements so far; 0 before the first */
    bool has_neighbours; /* some element is a ghost in another */
} GmshPartitions;

typedef struct {
    Scanner *scanner;
    Collector *collector;
    const Observer *observer;
    GmshVersion version;
    bool counts_partitions; /* an element's third tag does, since version 2.2; before, it is the partition */
    bool has_open_section;  /* an unknown one has had no end */
    int int_width, size_width, real_width; /* all IN_DIGITS in a text file */

    /* Node numbers below near_count index an array, and the others are hashed. */
    int *near_nodes; /* the point's index plus 1, or 0 */
    size_t near_count;
    KeyMap far_nodes;
    int64_t highest_node;

    KeyMap entity_sets;      /* from (dimension, tag) to the entity's set of groups */
    uint64_t nodes_in_order; /* so many points have the numbers 1, 2, ..., and need no look-up */
    KeyMap ghosts;           /* the tags of entities that copy cells of other partitions */
    GmshPartitions partitions;
    bool has_entities, has_surfaces, has_volumes;
} GmshReader;

bool gmsh_read_names(GmshReader *reader);
bool gmsh_read_entities(GmshReader *reader);
bool gmsh_read_partitions(GmshReader *reader);
bool gmsh_read_nodes(GmshReader *reader);
bool gmsh_read_parametric_nodes(GmshReader *reader);
bool gmsh_read_elements(GmshReader *reader);
/* Takes the start of the next section, up to its real tags, if it is the data with this name. */
#define GMSH_ORDERS_NAME "femrun:order"
bool gmsh_accept_orders(Scanner *scanner);
bool gmsh_read_orders(GmshReader *reader);

/* Notes where some elements lie. A `partition` below 1 stands for none. */
void gmsh_note_partition(GmshReader *reader, int dimension, int partition);
/* Once all is read: warns if the file is one part of a split partitioning. */
void gmsh_warn_of_split(const GmshReader *reader);

/* The head of a block of nodes or elements in version 4. */
typedef struct {
    int dimension, tag;
    int type; /* of the elements, or whether the nodes are parametric */
    int count;
} GmshBlock;

/* Reads the head of such a section, with its number of blocks and of items. */
bool gmsh_begin_blocks(GmshReader *reader, int *block_count, int *item_count);
bool gmsh_read_block(GmshReader *reader, GmshBlock *block);
/* Reads the count that opens a section before version 4, which is a line of text even in a binary file. */
bool gmsh_begin_list(GmshReader *reader, int *count);
/* Moves to the first of a section's numbers. */
void gmsh_begin_numbers(GmshReader *reader);

/* The width of the numbers that name nodes and elements. */
static inline int gmsh_id_width(const GmshReader *reader)
{
    return reader->version == MSH_4_1 ? reader->size_width : reader->int_width;
}

/* The index of a node's point, or -1. */
static inline int gmsh_find_node(const GmshReader *reader, int64_t id)
{
    if ((uint64_t)id - 1 < reader->nodes_in_order)
        return (int)(id - 1);
    return (uint64_t)id < reader->near_count ? reader->near_nodes[id] - 1
                                             : key_map_find(&reader->far_nodes, (uint64_t)id);
}

#endif
