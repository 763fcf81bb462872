/* What the readers of a Gmsh file's sections share. Each starts after the section's name, and stops before
 * the word that ends it. */
#ifndef MESH_FORMATS_GMSH_H
#define MESH_FORMATS_GMSH_H

#include "mesh/formats/readers.h"

typedef enum { MSH_1, MSH_2, MSH_4_0, MSH_4_1 } GmshVersion;

typedef struct {
    Scanner *scanner;
    Collector *collector;
    const Observer *observer;
    GmshVersion version;
    int int_width, size_width, real_width; /* all IN_DIGITS in a text file */

    /* Node numbers below near_count index an array, and the others are hashed. */
    int *near_nodes; /* the point's index plus 1, or 0 */
    size_t near_count;
    KeyMap far_nodes;

    KeyMap entity_sets; /* from (dimension, tag) to the entity's set of groups */
    KeyMap ghosts;      /* the tags of entities that copy cells of other partitions */
    bool has_entities, has_surfaces, has_volumes;
} GmshReader;

bool gmsh_read_names(GmshReader *reader);
bool gmsh_read_entities(GmshReader *reader);
bool gmsh_read_partitions(GmshReader *reader);
bool gmsh_read_nodes(GmshReader *reader);
bool gmsh_read_parametric_nodes(GmshReader *reader);
bool gmsh_read_elements(GmshReader *reader);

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
    return (uint64_t)id < reader->near_count ? reader->near_nodes[id] - 1
                                             : key_map_find(&reader->far_nodes, (uint64_t)id);
}

#endif
