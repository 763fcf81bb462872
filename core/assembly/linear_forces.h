/* Forces that are wanted at many states. Where they are linear and do not change with time, they are a sum of
 * operators times the solution and its rates, such as K u + M du/dt, and those are partially assembled. */
#ifndef ASSEMBLY_LINEAR_FORCES_H
#define ASSEMBLY_LINEAR_FORCES_H

#include "assembly/operator.h"

typedef struct LinearForces LinearForces;

/* NULL for other forces, or if memory is short. */
LinearForces *linear_forces_create(Arena *arena, const Operator *forces);
/* Sets `rest` to the load less the forces at the space's state. */
bool linear_forces_subtract(const LinearForces *forces, const double *load, double *rest, Error *error);

#endif
