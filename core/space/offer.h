/* Offering a cell to the listed plugins, and saying what would help where none accepts it. */
#ifndef SPACE_OFFER_H
#define SPACE_OFFER_H

#include "space/space.h"

typedef struct {
    const SpaceRecipe *recipe;
    const Mesh *mesh;
    int cell;
    fem_cell_kind kind;
    unsigned traits;
} Offer;

/* `straighten` tells whether the element takes the cell only once the mesh is straight. */
bool offer_to_elements(const Offer *offer, const fem_element **element, bool *straighten, Error *error);
bool offer_to_maps(const Offer *offer, const fem_cell_map **map, Error *error);

#endif
