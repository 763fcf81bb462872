/* Minimising the energy over the inner nodes, by Newton's method. */
#ifndef FOLD_FREE_DESCENT_H
#define FOLD_FREE_DESCENT_H

#include "energy.h"

typedef struct {
    Energy energy;
    double *positions;
    Level level;    /* at the positions */
    int steps_left; /* so that a shape without a valid map is given up */
    double *direction, *trial;
} Descent;

void descent_create(Energy energy, double *positions, Descent *descent);

/* Removes the folds at the energy's points, if it can, and then minimises. Returns false if the host fails.
 */
bool descent_run(Descent *descent);

#endif
