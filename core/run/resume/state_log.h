/* The log of a run in time: a record of each saved time, and what the run needs to go on from the last.
 * Ranks that share a problem call the functions with a StateLog together, and the first has the file. */
#ifndef RUN_RESUME_STATE_LOG_H
#define RUN_RESUME_STATE_LOG_H

#include "analysis/transient.h"
#include "run/resume/store.h"

typedef struct StateLog StateLog;

/* What a log must agree with. */
typedef struct {
    const TimeSpan *span;
    const System *system;
    Checkpoint checkpoint; /* for its sizes */
} StateLayout;

/* Refuses a log that is damaged, or that the case as it is now cannot continue. */
bool state_log_check(LogPlace place, Error *error);

/* Whether the variant is to resume a log that only the numbering of a serial run can read. */
bool state_logs_need_whole_mesh(LogStore *store, const Variant *variant);

/* Changes no file. If the place's log is to be resumed, its records up to the last checkpoint count. */
bool state_log_open(Arena *arena, LogPlace place, StateLayout layout, StateLog **log, Error *error);

int state_log_count(const StateLog *log);
double state_log_time(const StateLog *log, int record);

typedef struct {
    double time;
    int count;
    double *measured;
    bool has_state;
    State *state; /* of which the DOFs count */
    int warning_count;
    const char **warnings; /* since the record before */
} StateRecord;

/* Of a log that is resumed, before anything is added. The record comes with room for its state, and gets
 * the rest from `arena`. */
bool state_log_read(Arena *arena, StateLog *log, int index, StateRecord *record, Error *error);
bool state_log_recall(StateLog *log, Checkpoint checkpoint, Error *error);

/* A record counts once a checkpoint has followed it. */
bool state_log_append(StateLog *log, const StateRecord *record, Error *error);
bool state_log_keep(StateLog *log, Checkpoint checkpoint, Error *error);

#endif
