/* The distortion of a plane map with the Jacobian J, from the undeformed mesh:
 *
 *     integral of ((1 - theta) |J|^2 + theta (det J^2 + 1)) / (2 chi(det J))
 *
 * The first part is Winslow's, which measures shape; the second measures size. J is scaled so that det J is 1
 * on average. With chi(d) = (d + sqrt(d^2 + softness^2)) / 2, a fold has a finite energy while the softness
 * is positive, and an infinite one once it is zero (Garanzha and Kaporin). */
#ifndef FOLD_FREE_ENERGY_H
#define FOLD_FREE_ENERGY_H

#include <femrun/geometry.h>

/* The undeformed cell at a point. */
typedef struct {
    double inverse[2][2]; /* of its Jacobian, scaled */
    double weight;        /* its share of the whole area */
} Site;

/* Points of one cell. */
typedef struct Points {
    int count;
    const double *slopes; /* [direction][point][node] */
    Site *sites;
    struct Points *next;
} Points;

typedef struct {
    const fem_domain *domain;
    Points *points; /* by cell: a quadrature rule, followed by any that were added */
    double scale, area;
    double softness;
} Energy;

typedef struct {
    double value; /* at least 1 without folds */
    double least; /* det J at the points */
} Level;

/* `positions` may fold. Returns false if their boundary encloses no area, so that every map folds. */
bool energy_create(const fem_domain *domain, const double *positions, Energy *energy);
/* Lets the energy see one more point of a cell. */
void energy_add_point(Energy *energy, int cell, const double point[3]);

/* Adds the gradient to `gradient`, unless that is NULL. */
Level energy_evaluate(const Energy *energy, const double *positions, double *gradient);
/* A positive semidefinite part of the cell's Hessian, as for fem_cell_matrix. */
void energy_hessian(const Energy *energy, const double *positions, int cell, double *matrix);

/* The chi of a determinant. */
double softened(double determinant, double softness);

#endif
