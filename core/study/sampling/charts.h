/* What a report shows of the samples. */
#ifndef STUDY_SAMPLING_CHARTS_H
#define STUDY_SAMPLING_CHARTS_H

#include "study/sampling/experiment.h"

/* Sets the charts, in `arena`, and the shapes, in `work`. It reads the samples back from the log, since
 * the bins of a histogram depend on all of them. */
bool charts_create(Arena *arena, Arena *work, const Experiment *experiment, Statistics *statistics,
                   Error *error);

#endif
