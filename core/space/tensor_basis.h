/* A basis whose functions are multiples of X_a(s) Y_b(t) Z_c(u), at points that form a grid. It is recognised
 * from its values alone, so any element that has this form gets sum factorisation. */
#ifndef SPACE_TENSOR_BASIS_H
#define SPACE_TENSOR_BASIS_H

#include "base/lanes.h"
#include "base/workspace.h"
#include "element/basis.h"

/* Points and products are both listed with the first axis running fastest. */
typedef struct {
    int dimension, side; /* the grid has side^dimension points */
    int count, counts[3];
    const double *factors[3]; /* by axis: [derivative order][factor][point] */
    const int *functions;     /* by product: which function is a multiple of it */
    const double *scales;     /* and what multiple */
    /* In a solid with as many points as functions, the values at the points give the derivatives there, by
     * these matrices [point of the value][point of the derivative] along each axis. Else NULL. */
    const double *slopes[3];
} TensorBasis;

/* For `count` functions of a single component. NULL unless they and the points have that form. */
const TensorBasis *tensor_basis_find(Arena *arena, const Jets *jets, int count, int dimension,
                                     int point_count);

/* How often a jet differentiates along an axis. */
int jet_order_along(int jet, int axis);
/* What one axis contributes to a jet: [factor][point]. */
const double *tensor_factors(const TensorBasis *basis, int jet, int axis);

/* Some jets, ascending, each with its values[point][lane]. */
typedef struct {
    int count;
    const int *jets;
    double *const *values;
} JetValues;

/* From coefficients[product][lane] to jets of one component, one axis after the other. Jets share the sums
 * along the axes that they differentiate alike. */
void tensor_evaluate(const TensorBasis *basis, Workspace *work, int width, const double *coefficients,
                     const JetValues *jets);
/* The transpose, which sets sums[product][lane]. */
void tensor_integrate(const TensorBasis *basis, Workspace *work, int width, const JetValues *jets,
                      double *sums);

#endif
