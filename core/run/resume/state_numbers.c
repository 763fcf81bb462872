/* Moving the numbers of a log between the ranks and its file, which only the first has open. */
#include "base/random.h"
#include "measure/integrals.h"
#include "mesh/gather.h"
#include "parallel/funnel.h"
#include "run/resume/state_format.h"
#include <errno.h>
#include <string.h>
#include <zlib.h>

enum { BLOCK_DOFS = 1 << 16, ROW_NUMBERS = sizeof(DofRow) / sizeof(double) };

static int64_t total_dofs(const StateLog *log)
{
    return halo_total(log->order.space->halo, log->order.space->dof_count);
}

/* Moves on from a block, at first one of zeros. Returns whether there is another. */
static bool next_block(const StateLog *log, DofBlock *block)
{
    block->first += block->count;
    int64_t left = total_dofs(log) - block->first;
    block->count = left < BLOCK_DOFS ? (int)left : BLOCK_DOFS;
    return left > 0;
}

static double *block_room(Arena *arena, const StateLog *log, int width)
{
    return NEW(arena, width * (total_dofs(log) < BLOCK_DOFS ? total_dofs(log) : BLOCK_DOFS), double);
}

bool state_log_cannot_write(const StateLog *log, Error *error)
{
    return FAIL(error, STATUS_FAILED, "cannot write %s: %s", log->place.path, strerror(errno));
}

static bool write_numbers(const StateLog *log, size_t count, const double *numbers, uint32_t *checksum,
                          Error *error)
{
    if (!count || !rank_is_first())
        return true;
    *checksum = (uint32_t)crc32_z(*checksum, (const Bytef *)numbers, count * sizeof(double));
    return fwrite(numbers, count * sizeof(double), 1, log->stream) == 1 || state_log_cannot_write(log, error);
}

/* Writes a vector in the table's order, or without a vector the table. */
static bool write_blocks(const StateLog *log, const double *vector, uint32_t *checksum, Error *error)
{
    SCRATCH(scratch);
    int width = vector ? 1 : ROW_NUMBERS;
    double *numbers = block_room(scratch, log, width);
    for (DofBlock block = {0}; next_block(log, &block);) {
        size_t count = (size_t)block.count * width;
        memset(numbers, 0, count * sizeof *numbers);
        if (vector)
            dof_order_pack(&log->order, block, vector, numbers);
        else
            dof_order_describe(&log->order, block, (DofRow *)numbers);
        TRY(ranks_combine(FEM_SUM, count, numbers, error) &&
            write_numbers(log, count, numbers, checksum, error));
    }
    return true;
}

bool state_log_write_part(const StateLog *log, CheckpointPart part, uint32_t *checksum, Error *error)
{
    return part.by_dof && log->table_size ? write_blocks(log, part.numbers, checksum, error)
                                          : write_numbers(log, part.count, part.numbers, checksum, error);
}

static bool read_numbers(const StateLog *log, size_t count, double *numbers, Error *error)
{
    if (count && rank_is_first() && fread(numbers, count * sizeof(double), 1, log->stream) != 1)
        return state_log_is_damaged(log, error);
    return !count || funnel_tell(count * sizeof(double), numbers, error);
}

bool state_log_read_part(const StateLog *log, CheckpointPart part, Error *error)
{
    if (!part.by_dof || !log->table_size)
        return read_numbers(log, part.count, part.numbers, error);
    SCRATCH(scratch);
    double *values = block_room(scratch, log, 1);
    memset(part.numbers, 0, part.count * sizeof(double));
    for (DofBlock block = {0}; next_block(log, &block);) {
        TRY(read_numbers(log, (size_t)block.count, values, error));
        dof_order_unpack(&log->order, block, values, part.numbers);
    }
    return halo_sum(log->order.space->halo, part.numbers, error);
}

bool state_log_read_table(StateLog *log, bool *fits, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = log->order.space->mesh;
    *fits =
        log->table_size ? log->table_size == (uint64_t)total_dofs(log) * ROW_NUMBERS : !mesh_is_partial(mesh);
    if (!log->table_size || !*fits)
        return true;
    if (rank_is_first() && fseeko(log->stream, sizeof log->header + sizeof(EntryHead), SEEK_SET))
        return state_log_is_damaged(log, error);
    double *rows = block_room(scratch, log, ROW_NUMBERS);
    for (DofBlock block = {0}; next_block(log, &block);) {
        TRY(read_numbers(log, (size_t)block.count * ROW_NUMBERS, rows, error));
        dof_order_learn(&log->order, block, (const DofRow *)rows);
    }
    *fits = mesh_count(mesh, log->order.count) == total_dofs(log);
    return true;
}

void state_log_make_table(StateLog *log)
{
    log->order = dof_order_create(log->arena, log->order.space);
    log->table_size = (uint64_t)total_dofs(log) * ROW_NUMBERS;
    log->header.version = STATES_WITH_TABLE;
}

bool state_log_find_witness(const StateLog *log, const System *system, double *witness, Error *error)
{
    SCRATCH(scratch);
    double *dofs = NEW(scratch, system->space->dof_count, double), *room = block_room(scratch, log, 1);
    Random random = {0};
    for (DofBlock block = {0}; next_block(log, &block);) {
        double *values = log->table_size ? room : dofs + block.first;
        for (int i = 0; i < block.count; i++)
            values[i] = random_between(&random, 0, 1);
        dof_order_unpack(&log->order, block, values, dofs);
    }
    Run run = {.fields = NEW(scratch, system->model->field_count, FieldResult)};
    TRY((!log->table_size || halo_sum(system->space->halo, dofs, error)) &&
        fields_integrate(system, dofs, &run, error));
    *witness = 0;
    for (int i = 0; i < system->model->field_count; i++)
        for (int k = 0; k < run.fields[i].integral.count; k++)
            *witness += fabs(run.fields[i].integral.values[k]) / run.measure;
    return true;
}
