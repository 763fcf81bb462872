/* Reading a log of states, which may end anywhere. */
#include "parallel/funnel.h"
#include "run/resume/state_format.h"
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

/* Times and steps that differ by less than this part are equal but for round-off. */
static const double SAME = 1e-9;

static void close_stream(void *stream)
{
    fclose(stream);
}

static bool cannot_read(const StateLog *log, Error *error)
{
    return FAIL(error, STATUS_FAILED, "cannot read %s: %s", log->place.path, strerror(errno));
}

bool state_log_is_damaged(const StateLog *log, Error *error)
{
    return FAIL(error, STATUS_BAD_INPUT,
                "cannot resume %s: the file is damaged\n"
                "remove it, and --resume solves that run alone again; or " START_AFRESH,
                log->place.path);
}

static bool read_header(StateLog *log, Error *error)
{
    StatesHeader *header = &log->header;
    const char *path = log->place.path;
    struct stat status;
    if (fread(header, sizeof *header, 1, log->stream) != 1 ||
        memcmp(header->signature, STATES_SIGNATURE, sizeof STATES_SIGNATURE) != 0)
        return state_log_is_damaged(log, error);
    if (header->version != STATES_SERIAL && header->version != STATES_WITH_TABLE)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s has the format %u, and this femrun knows only those up to %d\nuse a later release; "
                    "or " START_AFRESH,
                    path, header->version, STATES_WITH_TABLE);
    uint64_t size = fstat(fileno(log->stream), &status) ? 0 : (uint64_t)status.st_size / sizeof(double);
    if (header->checksum != states_header_checksum(header) || header->checkpoint_size < 2 ||
        header->checkpoint_size > size || header->state_size > size || header->measured_size > size)
        return state_log_is_damaged(log, error);
    return header->fingerprint == log->place.fingerprint ||
           FAIL(error, STATUS_BAD_INPUT,
                "cannot resume %s: the case has changed since\n"
                "that includes its mesh file, its equation file, its tables and --set; only `time.end`, "
                "`time.steps`, `time.save`, `title` and `output` may differ\n" START_AFRESH,
                path);
}

/* Passes over the numbers that follow a head, and tells whether all is intact. */
static bool scan(FILE *stream, EntryHead head, uint64_t count, double *first)
{
    enum { BLOCK = 2048 };
    double block[BLOCK];
    uLong sum = entry_head_checksum(&head);
    for (uint64_t done = 0; done < count; done += BLOCK) {
        size_t size = (count - done < BLOCK ? count - done : BLOCK) * sizeof(double);
        TRY(fread(block, size, 1, stream) == 1);
        sum = crc32_z(sum, (const Bytef *)block, size);
        *first = done ? *first : block[0];
    }
    return sum == head.checksum;
}

/* It follows the header. */
static bool find_table(StateLog *log, Error *error)
{
    EntryHead head;
    if (log->header.version == STATES_SERIAL)
        return true;
    if (fread(&head, sizeof head, 1, log->stream) != 1 || head.text_size == 0 ||
        !scan(log->stream, head, head.text_size, &(double){0}))
        return state_log_is_damaged(log, error);
    log->table_size = head.text_size;
    return true;
}

/* Up to the first that is torn or damaged. A last site marks their end. */
static void find_records(StateLog *log)
{
    EntryHead head;
    bool intact = fseeko(log->stream, states_offset(log, 2), SEEK_SET) == 0;
    int count = 0;
    do {
        RecordSite *site = PUSH(log->arena, log->sites, count);
        site->offset = ftello(log->stream);
        intact = intact && fread(&head, sizeof head, 1, log->stream) == 1 && head.count <= 1 &&
                 head.text_size <= INT32_MAX &&
                 scan(log->stream, head,
                      1 + log->header.measured_size + head.count * log->header.state_size + head.text_size,
                      &site->time);
    } while (intact);
    log->count = count - 1;
}

/* The latest that is intact, with all its records. `time` is that of its state. */
static bool find_checkpoint(StateLog *log, double *time)
{
    int found = log->count;
    log->count = 0;
    for (int i = 0; i < 2; i++) {
        EntryHead head;
        double first = 0;
        if (fseeko(log->stream, states_offset(log, i), SEEK_SET) == 0 &&
            fread(&head, sizeof head, 1, log->stream) == 1 && head.count <= (uint32_t)found &&
            (int)head.count > log->count && scan(log->stream, head, log->header.checkpoint_size, &first))
            log->count = (int)head.count, log->newest = i, *time = first;
    }
    log->end = log->sites[log->count].offset;
    return log->count > 0;
}

static bool check_step(const StateLog *log, const TimeSpan *span, Error *error)
{
    double step = log->header.step, now = span_step(span);
    if (fabs(now - step) <= SAME * step)
        return true;
    if (step == 0 || now == 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, span->place,
                       "cannot resume %s: it took %s\ngo back to that; or " START_AFRESH, log->place.path,
                       step == 0 ? "steps under error control, without `steps`" : "equal `steps`");
    double steps = fmax(1, round((span->end - span->start) / step));
    return FAIL_AT(error, STATUS_BAD_INPUT, span->place,
                   "cannot resume %s: its steps were %.9g long, and now they are %.9g\n"
                   "keep their length, as with end: %.12g and steps: %.0f\n" START_AFRESH,
                   log->place.path, step, now, span->start + steps * step, steps);
}

bool state_log_recover(StateLog *log, const TimeSpan *span, Error *error)
{
    log->stream = fopen(log->place.path, "rbe");
    if (!log->stream)
        return cannot_read(log, error);
    arena_defer(log->arena, close_stream, log->stream);
    TRY(read_header(log, error) && check_step(log, span, error) && find_table(log, error));
    find_records(log);
    double reached = 0;
    if (!find_checkpoint(log, &reached))
        return ferror(log->stream) ? cannot_read(log, error) : state_log_is_damaged(log, error);
    return reached - span->end <= SAME * (span->end - span->start) ||
           FAIL_AT(error, STATUS_BAD_INPUT, span->place,
                   "cannot resume %s: it has reached t = %.9g, and the case ends at %.9g\n"
                   "choose a later `end`; or " START_AFRESH,
                   log->place.path, reached, span->end);
}

bool state_log_check(LogPlace place, Error *error)
{
    SCRATCH(scratch);
    /* A log without a variant in time is of another case, and is refused before the span is looked at. */
    return state_log_recover(&(StateLog){scratch, .place = place},
                             place.variant ? &place.variant->problem.time : &(TimeSpan){0}, error);
}

bool state_logs_need_whole_mesh(LogStore *store, const Variant *variant)
{
    SCRATCH(scratch);
    LogPlace *logs = NULL;
    for (int i = 0, count = store_find_logs(scratch, store, &logs); i < count; i++) {
        Bytes head;
        if (logs[i].resume && logs[i].kind == LOG_OF_STATES && logs[i].variant == variant &&
            file_peek(scratch, logs[i].path, sizeof(StatesHeader), &head) &&
            head.size == sizeof(StatesHeader) && ((const StatesHeader *)head.data)->version == STATES_SERIAL)
            return true;
    }
    return false;
}

static bool read_numbers(const StateLog *log, size_t count, double *numbers, Error *error)
{
    return state_log_read_part(log, (CheckpointPart){count, numbers, false}, error);
}

bool state_log_read(Arena *arena, StateLog *log, int index, StateRecord *record, Error *error)
{
    EntryHead head = {0};
    if (rank_is_first() && (fseeko(log->stream, log->sites[index].offset, SEEK_SET) ||
                            fread(&head, sizeof head, 1, log->stream) != 1))
        return state_log_is_damaged(log, error);
    TRY(funnel_tell(sizeof head, &head, error));
    record->count = (int)log->header.measured_size;
    record->measured = NEW(arena, record->count, double);
    record->has_state = head.count;
    TRY(read_numbers(log, 1, &record->time, error) &&
        read_numbers(log, (size_t)record->count, record->measured, error));
    const State *state = record->state;
    for (int rate = 0; record->has_state && rate <= state->highest_rate; rate++)
        TRY(state_log_read_part(log, (CheckpointPart){(size_t)state->dof_count, state->dofs[rate], true},
                                error));
    double *text = NEW(arena, head.text_size + 1, double);
    TRY(read_numbers(log, head.text_size, text, error));
    for (const char *at = (const char *)text; at < (const char *)(text + head.text_size) && *at;
         at += strlen(at) + 1)
        *PUSH(arena, record->warnings, record->warning_count) = at;
    return true;
}

bool state_log_recall(StateLog *log, Checkpoint checkpoint, Error *error)
{
    if (rank_is_first() &&
        fseeko(log->stream, states_offset(log, log->newest) + (off_t)sizeof(EntryHead), SEEK_SET))
        return cannot_read(log, error);
    for (int i = 0; i < checkpoint.count; i++)
        TRY(state_log_read_part(log, checkpoint.parts[i], error));
    return true;
}
