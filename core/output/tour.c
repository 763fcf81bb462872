#include "output/tour.h"
#include "base/threads.h"
#include "output/lattice.h"

enum { MOST_CHUNKS = 32, BATCH_CELLS = 256, BATCH_POINTS = 16384 };

/* The cells of one shape and lattice that a thread has gathered. */
typedef struct {
    Sampler *sampler;
    int point_count, capacity, count;
    int items[BATCH_CELLS], cells[BATCH_CELLS];
    double *positions, *values;
} Batch;

typedef struct {
    const Tour *tour;
    int kind_count;
    int kinds[FEM_QUAD + 1][UINT8_MAX + 1]; /* by shape and divisions, from 1 */
    Batch **batches;                        /* [thread][kind] */
} Work;

int tour_chunk_size(int count)
{
    return (count / (MOST_CHUNKS * BATCH_CELLS) + 1) * BATCH_CELLS;
}

int tour_chunk_count(int count)
{
    return (count - 1) / tour_chunk_size(count) + 1;
}

static int cell_of(const Tour *tour, int item)
{
    return tour->cells ? tour->cells[item] : item;
}

static int divisions_of(const Tour *tour, int cell)
{
    return tour->divisions ? tour->divisions : tour->solution->degrees[cell];
}

static int *kind_of(Work *work, int cell)
{
    return &work->kinds[work->tour->solution->mesh->shapes[cell]][divisions_of(work->tour, cell)];
}

static Batch batch_create(Arena *arena, const Tour *tour, int cell)
{
    const Solution *solution = tour->solution;
    fem_shape shape = solution->mesh->shapes[cell];
    int divisions = divisions_of(tour, cell);
    Batch batch = {.point_count = lattice_size(shape, divisions)};
    batch.capacity = BATCH_POINTS / batch.point_count + 1;
    batch.capacity = batch.capacity < BATCH_CELLS ? batch.capacity : BATCH_CELLS;
    batch.sampler = sampler_create(arena, solution, solution->field_count, shape, batch.point_count,
                                   lattice_points(arena, shape, divisions));
    size_t points = (size_t)batch.capacity * batch.point_count;
    batch.positions = NEW(arena, 3 * points, double);
    batch.values = NEW(arena, solution->component_count * points, double);
    return batch;
}

static void flush(const Tour *tour, int chunk, Batch *batch)
{
    if (batch->count)
        sampler_run(batch->sampler, batch->cells, batch->count, batch->positions, batch->values);
    for (int i = 0; i < batch->count; i++) {
        size_t first = (size_t)i * batch->point_count;
        CellSamples samples = {batch->items[i], batch->cells[i], batch->point_count,
                               batch->positions + 3 * first,
                               batch->values + tour->solution->component_count * first};
        tour->visit(tour->data, chunk, &samples);
    }
    batch->count = 0;
}

static bool tour_chunk(void *data, int chunk, int thread, Error *error)
{
    (void)error;
    Work *work = data;
    const Tour *tour = work->tour;
    int size = tour_chunk_size(tour->count);
    for (int item = chunk * size; item < (chunk + 1) * size && item < tour->count; item++) {
        int cell = cell_of(tour, item);
        Batch *batch = &work->batches[thread][*kind_of(work, cell) - 1];
        batch->items[batch->count] = item;
        batch->cells[batch->count++] = cell;
        if (batch->count == batch->capacity)
            flush(tour, chunk, batch);
    }
    for (int kind = 0; kind < work->kind_count; kind++)
        flush(tour, chunk, &work->batches[thread][kind]);
    return true;
}

bool tour_run(const Tour *tour, Error *error)
{
    SCRATCH(scratch);
    Work work = {.tour = tour};
    int *examples = NULL;
    for (int item = 0; item < tour->count; item++) {
        int cell = cell_of(tour, item), *kind = kind_of(&work, cell);
        if (!*kind) {
            *PUSH(scratch, examples, work.kind_count) = cell;
            *kind = work.kind_count;
        }
    }
    int chunk_count = tour_chunk_count(tour->count), threads = chunk_count > 1 ? thread_count() : 1;
    Arena *arenas = arena_children(scratch, threads);
    work.batches = NEW(scratch, threads, Batch *);
    for (int thread = 0; thread < threads; thread++) {
        work.batches[thread] = NEW(scratch, work.kind_count, Batch);
        for (int kind = 0; kind < work.kind_count; kind++)
            work.batches[thread][kind] = batch_create(&arenas[thread], tour, examples[kind]);
    }
    return parallel_for(chunk_count, tour_chunk, &work, error);
}
