/* Partial assembly: an operator that is to be applied many times keeps what does not depend on the vector. */
#ifndef ASSEMBLY_PARTIAL_H
#define ASSEMBLY_PARTIAL_H

#include "assembly/operator.h"

typedef struct PartialOperator PartialOperator;

/* For a bilinear operator, which must outlive it. The state is read now, and never again. */
bool partial_create(Arena *arena, const Operator *op, PartialOperator **partial, Error *error);
/* Sets `result`, which is not `vector`. It knows nothing of constraints. One call runs at a time, and all
 * ranks make it together; see parallel/halo.h. */
bool partial_apply(const PartialOperator *partial, const double *vector, double *result, Error *error);
/* Sets the diagonal of the matrix, by DOF. */
bool partial_diagonal(const PartialOperator *partial, double *diagonal, Error *error);

/* For a preconditioner: `lean` has fewer points, where variable coefficients or curved cells have raised the
 * rules. It is `exact` itself unless that saves much, and hardly changes the `diagonal`, as a jump within a
 * cell would. The state is read again. */
bool partial_create_lean(Arena *arena, const PartialOperator *exact, const double *diagonal,
                         const PartialOperator **lean, Error *error);

/* Forecasts for this rank: the memory that it would keep, and the floating-point operations of a product. */
double partial_bytes(const Operator *op);
double partial_flops(const Operator *op);

#endif
