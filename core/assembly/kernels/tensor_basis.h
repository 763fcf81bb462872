/* Recognising, from its values alone, a basis whose functions are multiples of X_a(s) Y_b(t) in one
 * component. */
#ifndef ASSEMBLY_KERNELS_TENSOR_BASIS_H
#define ASSEMBLY_KERNELS_TENSOR_BASIS_H

#include "space/tabulation.h"

/* The functions of one variable. */
typedef struct {
    int count;
    double *values; /* [derivative order][function][point] */
} LineBasis;

typedef struct {
    int component;
    int factors[2]; /* a and b */
    double scale;
} TensorFunction;

typedef struct {
    int side; /* the points are a grid of side x side, with s running fastest */
    LineBasis lines[MAX_COMPONENTS][2];
    TensorFunction *functions;
} TensorBasis;

bool tensor_basis_find(Arena *arena, const Tabulation *table, TensorBasis *basis);

/* What one direction contributes to a jet, at the points along that direction. */
const double *tensor_factor(const TensorBasis *basis, int jet, int axis, int factor);

#endif
