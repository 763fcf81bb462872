/* Running a study: each variant of a case, or of its sweep, at each of its orders and levels. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "measure/results.h"
#include "run/keeper.h"
#include "run/variant.h"

typedef struct {
    Observer observer;
    /* Unless NULL, gets each run that succeeds, while its solution still exists. `index` is the run's place
     * in the results, and `last` marks the last run that its variant has planned. */
    bool (*finished)(void *data, const Variant *variant, const Run *run, int index, bool last,
                     const Solution *solution, Error *error);
    void *data;
    LogStore *store; /* where runs keep their logs; NULL if nowhere */
    /* Must be set with the store, and then on the other ranks too. Gets each state that a run in time saves.
     */
    bool (*saved)(void *data, const SavedState *state, Error *error);
} StudyHooks;

/* Runs every variant. One that fails is recorded in the results, and the others go on; the first such error
 * is also the error of the whole. The results are valid either way. */
bool study_run(Arena *arena, const Study *study, const StudyHooks *hooks, Results *results, Error *error);

/* A variant's first mesh as it would be solved on, curved and deformed, with the order of each cell. */
bool study_mesh(Arena *arena, const Variant *variant, const Observer *observer, const Mesh **mesh,
                const uint8_t **orders, Error *error);

#endif
