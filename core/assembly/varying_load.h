/* A load that is wanted at many times. Most are short sums of products f(t) * g(x), and then the vector of
 * each g is integrated only once. */
#ifndef ASSEMBLY_VARYING_LOAD_H
#define ASSEMBLY_VARYING_LOAD_H

#include "assembly/operator.h"

typedef struct VaryingLoad VaryingLoad;

/* The operator must outlive it. */
VaryingLoad *varying_load_create(Arena *arena, const Operator *loads);
/* Sets the vector for the time of the space's state. */
bool varying_load_find(const VaryingLoad *load, double *vector, Error *error);

#endif
