/* The saved states of a run in time, as those who store or draw them see them. */
#ifndef RUN_KEEPER_H
#define RUN_KEEPER_H

#include "run/resume/store.h"
#include "run/solution.h"

/* The report shows the states at the start and at up to so many later times. */
enum { MOST_FRAMES = 40 };

typedef struct {
    const Variant *variant;
    const Run *run; /* its history ends with this state */
    bool last;      /* the run is the last that its variant has planned */
    int number;     /* among the states that the run has ever saved */
    bool replayed;  /* from the log of an earlier run */
    const Mesh *mesh;
    const Solution *solution; /* NULL if no file needs it, or the log lacks it */
} SavedState;

/* Where the saved states of a run go. */
typedef struct Keeper {
    LogStore *store; /* NULL on all ranks but the first */
    bool (*saved)(void *data, const SavedState *state, Error *error);
    void *data;
    const Variant *variant; /* as the study has it */
    const Results *results; /* for the warnings so far */
    bool last;
    double seconds; /* that keeping has taken */
} Keeper;

/* Whether the state at `time` is among about `count` that are spread over the span. `latest` is the time of
 * the one chosen before it, at first -INFINITY, and is brought up to date. */
bool is_frame(const TimeSpan *span, int count, double time, double *latest);

#endif
