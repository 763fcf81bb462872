/* The points at which the energy looks at the cells. */
#ifndef FOLD_FREE_SITES_H
#define FOLD_FREE_SITES_H

#include <femrun/geometry.h>

/* A Jacobian, as of[direction][axis]. */
typedef struct {
    double of[2][2];
} Matrix;

static inline double determinant_of(Matrix a)
{
    return a.of[0][0] * a.of[1][1] - a.of[0][1] * a.of[1][0];
}

/* The undeformed cell at a point. */
typedef struct {
    Matrix inverse; /* of its Jacobian, scaled so that the map's determinant is 1 on average */
    double weight;  /* its share of the whole area */
} Site;

/* Sites of one cell. */
typedef struct SiteList {
    int count;
    int round;            /* in which they were added */
    const double *slopes; /* [direction][site][node] */
    Site *items;
    struct SiteList *next;
} SiteList;

typedef struct {
    const fem_domain *domain;
    SiteList *of_cell; /* a quadrature rule each, followed by the sites that were added */
    double scale, area;
    int round;
} Sites;

/* `positions` may fold. Returns false if their boundary encloses no area, so that every map folds. */
bool sites_create(const fem_domain *domain, const double *positions, Sites *sites);
void sites_add(Sites *sites, int cell, const double point[3]);

/* The Jacobian by the reference coordinates. */
static inline Matrix cell_jacobian(const fem_domain_cell *cell, const SiteList *list, int site,
                                   const double *positions)
{
    const double *by_s = list->slopes + (size_t)site * cell->node_count;
    const double *by_t = by_s + (size_t)list->count * cell->node_count;
    const double *origin = positions + 2 * (size_t)cell->nodes[0];
    Matrix jacobian = {{{0}}};
    for (int k = 1; k < cell->node_count; k++)
        for (int axis = 0; axis < 2; axis++) {
            double offset = positions[2 * (size_t)cell->nodes[k] + axis] - origin[axis];
            jacobian.of[0][axis] += by_s[k] * offset;
            jacobian.of[1][axis] += by_t[k] * offset;
        }
    return jacobian;
}

#endif
