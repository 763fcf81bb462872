/* Estimating what a quadrature rule misses of a formula, at a cost that hardly grows with the mesh. */
#ifndef STUDY_WARNINGS_QUADRATURE_ERROR_H
#define STUDY_WARNINGS_QUADRATURE_ERROR_H

#include "space/cell_loop.h"

/* As parts of the integral of the formula's absolute value. */
typedef struct {
    double net;    /* the error of the whole integral */
    double gross;  /* the sum of the sides' errors, without their signs */
    CellName cell; /* that adds most to it */
} QuadratureError;

/* The expression may use the variables up to VARIABLE_REGION. The sides are cells or facets, as their
 * `dimension` says. Ranks call it together. */
QuadratureError quadrature_error(const Space *space, Sides sides, int dimension, Points points,
                                 const Expr *expr);

#endif
