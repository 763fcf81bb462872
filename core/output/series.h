/* The files of a run in time, which are written as it goes: a VTK file for each saved state, the list of
 * those for ParaView, and history.csv. Each appears whole, and no list names a file that is not there.
 * Ranks that share the run add its states together. */
#ifndef OUTPUT_SERIES_H
#define OUTPUT_SERIES_H

#include "output/folder.h"
#include "output/ownership.h"
#include "run/keeper.h"

typedef struct Series Series;

/* Refuses a run whose series would write over files that must stay. `suffix` is that of its names. */
bool series_check(const EarlierFiles *earlier, const Variant *variant, const char *suffix, Error *error);

/* For the run's first state, which must then be added. It lives as long as the folder. */
Series *series_begin(Folder *folder, const char *suffix, const SavedState *first);
bool series_add(Series *series, const SavedState *state, Error *error);
/* Brings the lists up to date, and enters all files in the folder as those of this run, or of WHOLE_STUDY. */
bool series_end(Series *series, int run, Error *error);

#endif
