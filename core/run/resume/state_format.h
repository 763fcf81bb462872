/* The bytes of a log of states, as docs/resuming.md describes them. Later releases must read them too: any
 * change needs a new version, and a reader for this one.
 *
 * A log is a header, perhaps a table of its DOFs, two checkpoints, and a record for each saved time. Each of
 * these starts with the CRC-32 of its other bytes, the header after its signature. */
#ifndef RUN_RESUME_STATE_FORMAT_H
#define RUN_RESUME_STATE_FORMAT_H

#include "base/file.h"
#include "run/resume/dof_order.h"
#include "run/resume/state_log.h"
#include <stdint.h>

/* Without a table, the DOFs are numbered as in a serial run. */
enum { STATES_SERIAL = 1, STATES_WITH_TABLE = 2 };

typedef struct {
    char signature[16];
    uint32_t checksum, version;
    uint64_t fingerprint;
    double step, witness;
    uint64_t checkpoint_size, state_size, measured_size; /* in numbers */
} StatesHeader;

/* It starts the table, a checkpoint and a record alike. Then come numbers. */
typedef struct {
    uint32_t checksum;
    uint32_t count;     /* of the records that a checkpoint covers, or of the states in a record: 0 or 1 */
    uint64_t text_size; /* of the table, or of the warnings that end a record, in numbers' worth of bytes */
} EntryHead;

_Static_assert(sizeof(StatesHeader) == 72 && sizeof(EntryHead) == 16, "no padding");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are written as they lie in memory");

typedef struct {
    off_t offset;
    double time;
} RecordSite;

struct StateLog {
    Arena *arena;
    LogPlace place;
    StatesHeader header;
    uint64_t table_size; /* in numbers; 0 if there is none */
    DofOrder order;      /* it has its space even then */
    FILE *stream;        /* NULL until the file exists, and on all ranks but the first */
    PendingFile *unborn; /* the file, until it has its first checkpoint */
    int count;           /* of the records */
    RecordSite *sites;   /* of those that were found */
    off_t end;
    int newest; /* of the two checkpoints */
    bool writes;
};

uint32_t states_header_checksum(const StatesHeader *header);
/* Of the head's own bytes; those of the numbers are to be added. */
uint32_t entry_head_checksum(const EntryHead *head);
/* The records follow the two checkpoints, as if they were a third. */
off_t states_offset(const StateLog *log, int checkpoint);
/* 0 under error control. */
double span_step(const TimeSpan *span);

/* Opens the place's file, and finds what is intact of it. */
bool state_log_recover(StateLog *log, const TimeSpan *span, Error *error);
bool state_log_is_damaged(const StateLog *log, Error *error);
bool state_log_cannot_write(const StateLog *log, Error *error);

/* state_numbers.c. Ranks call these together. */

/* Both go on from where the stream is. A part by DOF that has no numbers stands for the table. */
bool state_log_write_part(const StateLog *log, CheckpointPart part, uint32_t *checksum, Error *error);
bool state_log_read_part(const StateLog *log, CheckpointPart part, Error *error);
/* These set the order. A stored one `fits` if the space has just those DOFs. */
void state_log_make_table(StateLog *log);
bool state_log_read_table(StateLog *log, bool *fits, Error *error);
/* From the integrals of a function whose DOFs in the log are arbitrary. It changes with their meaning. */
bool state_log_find_witness(const StateLog *log, const System *system, double *witness, Error *error);

#endif
