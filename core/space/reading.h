/* A reading is one value or derivative at one point. Every functional is a weighted sum of readings. */
#ifndef SPACE_READING_H
#define SPACE_READING_H

#include "reference/shape.h"
#include "space/definition.h"
#include "space/jet.h"

typedef struct {
    fem_entity entity;
    int point; /* an index into the basis's points */
    fem_direction component, along[2];
} Reading;

/* A cell map near one point. */
typedef struct {
    fem_shape shape;
    fem_mapping mapping;
    double jacobian[3][2], inverse[2][3], determinant;
    double hessian[2][3]; /* [axis][ss, st, tt]; zero unless second derivatives were asked for */
    double size;          /* the length of the axes on the reading's vertex or edge */
} LocalMap;

/* That of the reference cell itself. */
LocalMap local_map_identity(fem_shape shape, fem_mapping mapping);

/* Whether the reading of a mapped function equals that of the function on the reference cell. */
bool reading_is_invariant(const Reading *reading, fem_mapping mapping);
Directional reading_directions(const Reading *reading, const LocalMap *map);
/* The reading in the jets of the function on the cell. */
JetSum reading_physical(const Reading *reading, const LocalMap *map);
/* The reading in the jets of the function before it is mapped, on a cell that fills its space. */
JetSum reading_pulled_back(const Reading *reading, const LocalMap *map);

#endif
