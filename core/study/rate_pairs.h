/* Finding the runs whose errors give a rate in the length of the time step, or in the size of a drawing's
 * cells. */
#ifndef STUDY_RATE_PAIRS_H
#define STUDY_RATE_PAIRS_H

#include "run/variant.h"

/* Sets `history.coarser` of the latest run. */
void step_rates_pair(const Study *study, Results *results);
/* Likewise pairs it with the same run at another `size` of a drawing's cells. */
void size_rates_pair(const Study *study, Results *results, int dimension);

#endif
