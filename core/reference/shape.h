/* The reference cells that <femrun/plugin.h> describes. Points always have three coordinates. */
#ifndef REFERENCE_SHAPE_H
#define REFERENCE_SHAPE_H

#include <femrun/plugin.h>

enum { MAX_CORNERS = 4 };

typedef struct {
    const char *name; /* "tria", as in plugin names */
    const char *noun; /* "triangle" */
    int dimension;
    int vertex_count; /* and as many facets: a line's ends, a polygon's edges */
    int edge_count;   /* a line has none: it is its own interior */
    bool simplex;
    double measure;
    double vertices[MAX_CORNERS][3];
    double centre[3];
} Shape;

const Shape *shape_of(fem_shape shape);

/* The point at parameter t in [0, 1] along a facet. For a line that is vertex `facet`, whatever t. */
void shape_facet_point(fem_shape shape, int facet, double t, double point[3]);
/* How far a point lies outside the cell, in reference lengths; negative inside. */
double shape_distance(fem_shape shape, const double point[3]);

#endif
