/* Minimising the energy over the inner nodes: Newton's method, while the softness falls to zero. */
#ifndef FOLD_FREE_DESCENT_H
#define FOLD_FREE_DESCENT_H

#include "energy.h"

typedef struct {
    Energy energy;
    double *positions;
    Level level;    /* at the positions */
    int steps_left; /* so that a shape without a valid map is given up */
    bool whole_hessian;
    double *direction, *trial;
} Descent;

/* It works on a copy of `start`. */
Descent descent_create(Sites sites, const double *start);

/* Removes the folds at the sites, if it can, and then minimises. Returns false if the host fails. */
bool descent_run(Descent *descent);

#endif
