/* The solution of a problem in time. */
#ifndef ANALYSIS_TRANSIENT_H
#define ANALYSIS_TRANSIENT_H

#include "analysis/equilibrium.h"
#include "analysis/stepper.h"

typedef struct {
    size_t count;
    double *numbers;
    bool by_dof; /* else all ranks have the same numbers */
} CheckpointPart;

/* All that a run needs to go on. Its first two numbers are the time of its state, and the steps taken. */
typedef struct {
    int count;
    CheckpointPart *parts;
} Checkpoint;

typedef struct {
    /* Is called at the start, with the index 0, and at each of the saved times. The system's state is then
     * the one to save. */
    bool (*save)(void *data, int index, Error *error);
    /* Follows each of those calls. */
    bool (*keep)(void *data, Checkpoint checkpoint, Error *error);
    /* Comes before them all. It fills the checkpoint with an earlier run's last, and sets `next` to the index
     * of the first time that remains to be saved; or to 0, and changes nothing. */
    bool (*recall)(void *data, Checkpoint checkpoint, int *next, Error *error);
    void *data;
} Recorder;

/* The state, and the equilibrium, are left at the end. */
bool transient_solve(Arena *arena, const System *system, LinearSolver *solver, Recorder recorder,
                     Equilibrium *equilibrium, Error *error);

/* For the methods. */

/* The time after `index` of `count` equal parts of the span. */
double time_at(const TimeSpan *span, long index, long count);
/* Saves the initial state, with what the equations make of the rest. The stepper's state is left settled if
 * the method needs that, and else as it was given. */
bool transient_begin(Stepper *stepper, double step, bool settled, Recorder recorder, Error *error);
/* Checks the materials at the state, and records it. */
bool transient_save(const Stepper *stepper, Recorder recorder, int index, Error *error);

/* From the initial state to the end. */
bool equal_steps_take(Stepper *stepper, Recorder recorder, Error *error);
bool controlled_steps_take(Stepper *stepper, Recorder recorder, Error *error);

#endif
