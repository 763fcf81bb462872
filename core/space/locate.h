/* Finding a point in the cells of a space, whose maps need not be the polynomials through the mesh's nodes.
 */
#ifndef SPACE_LOCATE_H
#define SPACE_LOCATE_H

#include "mesh/geometry.h"
#include "space/space.h"

/* As locator_find, with a locator of the space's mesh. */
int space_locate(const Space *space, Locator *locator, const double point[3], Location *found, int capacity);

#endif
