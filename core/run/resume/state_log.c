/* Opening a log of states, and writing it. */
#include "mesh/part.h"
#include "parallel/funnel.h"
#include "run/resume/state_format.h"
#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

/* How far another machine or release may differ on the witness. */
static const double SAME_WITNESS = 1e-9;

uint32_t states_header_checksum(const StatesHeader *header)
{
    size_t skip = offsetof(StatesHeader, version);
    return (uint32_t)crc32_z(0, (const Bytef *)header + skip, sizeof *header - skip);
}

uint32_t entry_head_checksum(const EntryHead *head)
{
    size_t skip = offsetof(EntryHead, count);
    return (uint32_t)crc32_z(0, (const Bytef *)head + skip, sizeof *head - skip);
}

off_t states_offset(const StateLog *log, int checkpoint)
{
    uint64_t table = log->table_size ? sizeof(EntryHead) + log->table_size * sizeof(double) : 0;
    return (off_t)(sizeof log->header + table +
                   checkpoint * (sizeof(EntryHead) + log->header.checkpoint_size * sizeof(double)));
}

double span_step(const TimeSpan *span)
{
    return span->steps ? (span->end - span->start) / span->steps : 0;
}

static StatesHeader make_header(LogPlace place, StateLayout layout)
{
    const Space *space = layout.system->space;
    uint64_t dofs = (uint64_t)halo_total(space->halo, space->dof_count);
    StatesHeader header = {STATES_SIGNATURE, .version = STATES_SERIAL, .fingerprint = place.fingerprint,
                           .step = span_step(layout.span),
                           .state_size = dofs * (layout.system->state->highest_rate + 1)};
    for (int i = 0; i < layout.checkpoint.count; i++)
        header.checkpoint_size += layout.checkpoint.parts[i].by_dof ? dofs : layout.checkpoint.parts[i].count;
    return header;
}

/* Tells the other ranks what the first has found in the file. */
static bool find_earlier(StateLog *log, const TimeSpan *span, Error *error)
{
    if (rank_is_first())
        TRY(log->place.resume && access(log->place.path, F_OK) == 0 ? state_log_recover(log, span, error)
                                                                    : store_check_place(log->place, error));
    TRY(funnel_tell(sizeof log->count, &log->count, error));
    if (log->count == 0)
        return true;
    if (!rank_is_first())
        log->sites = NEW(log->arena, log->count, RecordSite);
    return funnel_tell(sizeof log->header, &log->header, error) &&
           funnel_tell(sizeof log->table_size, &log->table_size, error) &&
           funnel_tell(log->count * sizeof *log->sites, log->sites, error);
}

bool state_log_open(Arena *arena, LogPlace place, StateLayout layout, StateLog **opened, Error *error)
{
    StatesHeader own = make_header(place, layout);
    StateLog *log = *opened = NEW(arena, 1, StateLog);
    *log = (StateLog){arena, place, own, .order = {arena, .space = layout.system->space}, .newest = 1};
    TRY(find_earlier(log, layout.span, error));
    if (log->count == 0) {
        if (layout.system->space->mesh->part)
            state_log_make_table(log);
        return state_log_find_witness(log, layout.system, &log->header.witness, error);
    }
    /* The fingerprint does not cover the program and its plugins. */
    bool fits =
        log->header.checkpoint_size == own.checkpoint_size && log->header.state_size == own.state_size;
    TRY(!fits || state_log_read_table(log, &fits, error));
    TRY(!fits || state_log_find_witness(log, layout.system, &own.witness, error));
    TRY(ranks_agree(true, error));
    return (fits && fabs(log->header.witness - own.witness) <= SAME_WITNESS * own.witness) ||
           FAIL(error, STATUS_BAD_INPUT,
                "cannot resume %s: its DOFs are no longer those of the case\n"
                "a plugin or femrun itself may have changed\n" START_AFRESH,
                place.path);
}

int state_log_count(const StateLog *log)
{
    return log->count;
}

double state_log_time(const StateLog *log, int record)
{
    return log->sites[record].time;
}

static void close_stream(void *stream)
{
    fclose(stream);
}

/* Whatever follows the records that count is cut off. */
static bool reopen(StateLog *log, Error *error)
{
    log->stream = fopen(log->place.path, "r+be");
    if (log->stream)
        arena_defer(log->arena, close_stream, log->stream);
    return (log->stream && ftruncate(fileno(log->stream), log->end) == 0) ||
           state_log_cannot_write(log, error);
}

static bool begin_file(StateLog *log, const StateRecord *first, Error *error)
{
    TRY(store_claim(log->place.store, error));
    if (log->count > 0)
        return reopen(log, error);
    TRY(file_begin(log->arena, log->place.path, &log->unborn, error));
    log->stream = file_stream(log->unborn);
    log->header.measured_size = (uint64_t)first->count;
    log->header.checksum = states_header_checksum(&log->header);
    fwrite(&log->header, sizeof log->header, 1, log->stream);
    return true;
}

static bool write_head(const StateLog *log, off_t offset, EntryHead head, Error *error)
{
    off_t end = ftello(log->stream);
    return (fseeko(log->stream, offset, SEEK_SET) == 0 && fwrite(&head, sizeof head, 1, log->stream) &&
            fflush(log->stream) == 0 && fseeko(log->stream, end, SEEK_SET) == 0) ||
           state_log_cannot_write(log, error);
}

/* The head comes last, when its checksum is known. */
static bool write_entry(const StateLog *log, off_t offset, EntryHead head, Checkpoint entry, Error *error)
{
    if (rank_is_first() && fseeko(log->stream, offset + (off_t)sizeof head, SEEK_SET))
        return state_log_cannot_write(log, error);
    head.checksum = entry_head_checksum(&head);
    for (int i = 0; i < entry.count; i++)
        TRY(state_log_write_part(log, entry.parts[i], &head.checksum, error));
    return !rank_is_first() || write_head(log, offset, head, error);
}

static bool begin_writing(StateLog *log, const StateRecord *first, Error *error)
{
    log->writes = true;
    TRY(!rank_is_first() || begin_file(log, first, error));
    if (log->count > 0)
        return true;
    log->end = states_offset(log, 2);
    return !log->table_size || write_entry(log, sizeof log->header, (EntryHead){.text_size = log->table_size},
                                           (Checkpoint){1, &(CheckpointPart){.by_dof = true}}, error);
}

static CheckpointPart pack_warnings(Arena *arena, const StateRecord *record)
{
    size_t size = 0;
    for (int i = 0; i < record->warning_count; i++)
        size += strlen(record->warnings[i]) + 1;
    size_t count = (size + sizeof(double) - 1) / sizeof(double);
    CheckpointPart text = {count, NEW(arena, count, double), false};
    char *end = (char *)text.numbers;
    for (int i = 0; i < record->warning_count; i++)
        end = stpcpy(end, record->warnings[i]) + 1;
    return text;
}

bool state_log_append(StateLog *log, const StateRecord *record, Error *error)
{
    SCRATCH(scratch);
    TRY(log->writes || begin_writing(log, record, error));
    CheckpointPart parts[MAX_RATE + 4] = {{1, &(double){record->time}, false},
                                          {(size_t)record->count, record->measured, false}};
    int count = 2;
    for (int rate = 0; record->has_state && rate <= record->state->highest_rate; rate++)
        parts[count++] = (CheckpointPart){(size_t)record->state->dof_count, record->state->dofs[rate], true};
    parts[count] = pack_warnings(scratch, record);
    EntryHead head = {0, record->has_state, parts[count++].count};
    TRY(write_entry(log, log->end, head, (Checkpoint){count, parts}, error));
    log->end = log->stream ? ftello(log->stream) : 0;
    log->count++;
    return true;
}

/* It overwrites the older of the two, so a kill meanwhile leaves the newer. */
bool state_log_keep(StateLog *log, Checkpoint checkpoint, Error *error)
{
    TRY(write_entry(log, states_offset(log, !log->newest), (EntryHead){.count = (uint32_t)log->count},
                    checkpoint, error));
    log->newest = !log->newest;
    PendingFile *unborn = log->unborn;
    log->unborn = NULL;
    return !unborn || (file_commit(unborn, error) && reopen(log, error));
}
