/* Telling edges and faces by their vertices. */
#ifndef MESH_BUILDER_ENTITY_KEYS_H
#define MESH_BUILDER_ENTITY_KEYS_H

#include "mesh/builder/stages.h"

/* The functions that take a dimension are inlined for each, so that their loops unroll. */
#define UNROLLED static inline __attribute__((always_inline))

/* An entity's vertices in the order on which its cells agree, filled up with -1. */
typedef struct {
    int vertices[MAX_FACET_CORNERS];
} Key;

struct Filed {
    Key key;
    int number;
    int older; /* the next in its chain, or -1 */
};

Key key_of_quadrilateral(const Entity *entity, const int *numbers, bool *reversed);

/* `numbers` are those of the cell's vertices. `reversed` says whether the key runs against the cell's order.
 */
UNROLLED Key key_of(int dimension, const Entity *entity, const int *numbers, bool *reversed)
{
    int a = numbers[entity->vertices[0]], b = numbers[entity->vertices[1]];
    int low = a < b ? a : b, high = a ^ b ^ low;
    *reversed = a > b;
    if (dimension == 1)
        return (Key){{low, high, -1, -1}};
    if (entity->vertex_count == 4)
        return key_of_quadrilateral(entity, numbers, reversed);
    int c = numbers[entity->vertices[2]], lowest = c < low ? c : low, highest = c > high ? c : high;
    *reversed = (a > b) ^ (a > c) ^ (b > c);
    return (Key){{lowest, a ^ b ^ c ^ lowest ^ highest, highest, -1}};
}

/* Its high bits are the good ones. */
UNROLLED uint32_t key_hash(int dimension, Key key)
{
    uint32_t hash = (uint32_t)key.vertices[0] * 0x9E3779B1U + (uint32_t)key.vertices[1] * 0x7FEB352DU;
    hash += dimension == 2 ? (uint32_t)key.vertices[2] * 0x846CA68BU : 0;
    return (hash ^ hash >> 15) * 0x2C1B3C6DU;
}

static inline bool keys_agree(const Key *a, const Key *b)
{
    return __builtin_memcmp(a, b, sizeof *a) == 0;
}

/* Returns the number under which the entity is filed. If it is not, files it with this one and returns -1. */
int file_entity(Build *build, int dimension, const Key *key, int number);

#endif
