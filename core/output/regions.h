/* Files and pictures name a region by the first group that its cells are in. */
#ifndef OUTPUT_REGIONS_H
#define OUTPUT_REGIONS_H

#include "mesh/mesh.h"

/* NULL if they are in none. */
static inline const Group *region_group(const Mesh *mesh, int region)
{
    bool grouped = region < mesh->region_count && mesh->regions[region].group_count;
    return grouped ? &mesh->groups[mesh->regions[region].groups[0]] : NULL;
}

#endif
