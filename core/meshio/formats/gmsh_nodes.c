/* The nodes of a Gmsh file. */
#include "meshio/formats/gmsh.h"

/* Reads a node's position and skips its parameters. A node may be listed again, but only in the same place.
 */
static bool read_position(GmshReader *reader, int64_t id, int parameter_count)
{
    Collector *collector = reader->collector;
    double *point = collector_reserve_points(collector, 1);
    TRY(scan_reals(reader->scanner, reader->real_width, 3, point));
    reader->highest_node = id > reader->highest_node ? id : reader->highest_node;
    int index = gmsh_find_node(reader, id);
    if (index >= 0) {
        const double *earlier = collector->points + 3 * (size_t)index;
        if (earlier[0] != point[0] || earlier[1] != point[1] || earlier[2] != point[2])
            return SCAN_FAIL(reader->scanner, "node %lld is defined twice, in different places",
                             (long long)id);
    } else if (reader->nodes_in_order == collector->point_count &&
               (uint64_t)id - 1 == collector->point_count) {
        reader->nodes_in_order = ++collector->point_count;
    } else if ((uint64_t)id < reader->near_count) {
        reader->near_nodes[id] = (int)++collector->point_count;
    } else {
        key_map_insert(&reader->far_nodes, (uint64_t)id, (int)collector->point_count++);
    }
    return scan_skip(reader->scanner, reader->real_width, parameter_count);
}

/* `ids` is the reader's own scanner where each number stands before its position. */
static bool read_run(GmshReader *reader, Scanner *ids, int count, int parameter_count)
{
    for (int i = 0; i < count; i++) {
        int64_t id = 0;
        TRY(scan_integer(ids, gmsh_id_width(reader), &id) && read_position(reader, id, parameter_count));
    }
    return true;
}

static bool read_node_block(GmshReader *reader)
{
    GmshBlock block = {0};
    TRY(gmsh_read_block(reader, &block));
    int parameter_count = block.type ? block.dimension : 0;
    if (reader->version == MSH_4_0)
        return read_run(reader, reader->scanner, block.count, parameter_count);
    Scanner ids = *reader->scanner;
    TRY(scan_skip(reader->scanner, reader->size_width, block.count));
    return read_run(reader, &ids, block.count, parameter_count);
}

bool gmsh_read_nodes(GmshReader *reader)
{
    int block_count = 0, count = 0;
    bool listed = reader->version < MSH_4_0;
    TRY(listed ? gmsh_begin_list(reader, &count) : gmsh_begin_blocks(reader, &block_count, &count));
    collector_reserve_points(reader->collector, (size_t)count);
    for (int i = 0; i < block_count; i++)
        TRY(read_node_block(reader));
    return !listed || read_run(reader, reader->scanner, count, 0);
}

bool gmsh_read_parametric_nodes(GmshReader *reader)
{
    int count = 0, dimension = 0;
    TRY(gmsh_begin_list(reader, &count));
    for (int i = 0; i < count; i++) {
        TRY(read_run(reader, reader->scanner, 1, 0));
        TRY(scan_int(reader->scanner, reader->int_width, &dimension) &&
            scan_skip(reader->scanner, reader->int_width, 1));
        TRY(scan_skip(reader->scanner, reader->real_width, dimension == 1 || dimension == 2 ? dimension : 0));
    }
    return true;
}
