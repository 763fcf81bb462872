#include "mesh/builder/entity_keys.h"

Key key_of_quadrilateral(const Entity *entity, const int *numbers, bool *reversed)
{
    int ring[4], first = 0;
    for (int k = 0; k < 4; k++) {
        ring[k] = numbers[entity->vertices[k]];
        first = ring[k] < ring[first] ? k : first;
    }
    int next = ring[(first + 1) & 3], last = ring[(first + 3) & 3];
    *reversed = last < next;
    return (Key){{ring[first], *reversed ? last : next, ring[(first + 2) & 3], *reversed ? next : last}};
}

static int *chain_of(const Build *build, int dimension, const Key *key)
{
    int owner = key->vertices[0];
    for (int k = 1; k < MAX_FACET_CORNERS && key->vertices[k] >= 0; k++)
        owner = chain_owner(build->chains, owner, key->vertices[k]);
    return &build->chains[owner].newest[dimension - 1];
}

static int find_in_chain(const struct Filed *items, int newest, const Key *key)
{
    for (int item = newest - 1; item >= 0; item = items[item].older)
        if (keys_agree(&items[item].key, key))
            return items[item].number;
    return -1;
}

int file_entity(Build *build, int dimension, const Key *key, int number)
{
    FiledEntities *filed = &build->filed[dimension - 1];
    int *newest = chain_of(build, dimension, key), known = find_in_chain(filed->items, *newest, key);
    if (known < 0) {
        filed->items[filed->count] = (struct Filed){*key, number, *newest - 1};
        *newest = ++filed->count;
    }
    return known;
}

int build_find_entity(const Build *build, fem_shape shape, const int *vertices)
{
    int dimension = shape_of(shape)->dimension;
    if (dimension == 0)
        return vertices[0];
    Key key = key_of(dimension, &shape_of(shape)->whole, vertices, &(bool){false});
    return find_in_chain(build->filed[dimension - 1].items, *chain_of(build, dimension, &key), &key);
}
