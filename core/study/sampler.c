#include "study/sampler.h"
#include "base/threads.h"
#include "space/evaluate.h"
#include "study/fields.h"

enum { MOST_CHUNKS = 32, CHUNK_UNIT = 256 };

/* Successive fields of the same function. */
typedef struct {
    const double *vector;
    Evaluator evaluator;
} FieldGroup;

typedef struct {
    const Solution *solution;
    const Tour *tour;
    const Sweep *sweep;
    int group_count, derivative_order;
    FieldGroup *groups;
} Sampler;

int tour_chunk_size(int count)
{
    return (count / (MOST_CHUNKS * CHUNK_UNIT) + 1) * CHUNK_UNIT;
}

int tour_chunk_count(int count)
{
    return (count - 1) / tour_chunk_size(count) + 1;
}

static void compile_fields(Arena *arena, Sampler *sampler)
{
    int count = sampler->tour->field_count;
    const FieldSource *fields = sampler->solution->source->fields;
    Observable *observables = NEW(arena, count, Observable);
    for (int first = 0, end = 0; first < count; first = end) {
        for (; end < count && fields[end].vector == fields[first].vector; end++)
            observables[end] = fields[end].observable;
        Evaluator evaluator = observables_compile(arena, observables + first, end - first);
        *PUSH(arena, sampler->groups, sampler->group_count) = (FieldGroup){fields[first].vector, evaluator};
        if (evaluator.derivative_order > sampler->derivative_order)
            sampler->derivative_order = evaluator.derivative_order;
    }
}

/* Cells of one kind have one degree. */
static Rule points_of_kind(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)facet;
    const Sampler *sampler = data;
    const Space *space = sampler->solution->source->system->space;
    for (int cell = 0; cell < space->mesh->cell_count; cell++)
        if (space_kind(space, cell) == kind)
            return sampler->tour->points(arena, kind->shape, sampler->solution->degrees[cell],
                                         sampler->tour->data);
    return (Rule){0};
}

static Sides sides_of_tour(Arena *arena, const Tour *tour)
{
    Side *sides = tour->cells ? NEW(arena, tour->count, Side) : NULL;
    for (int item = 0; sides && item < tour->count; item++)
        sides[item] = (Side){tour->cells[item], WHOLE_CELL};
    return (Sides){tour->count, sides};
}

static bool sample_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    const Sampler *sampler = data;
    const double **components = TAKE(batch->work, sampler->solution->component_count, const double *);
    FieldSamples samples = {batch->items[0] / tour_chunk_size(sampler->tour->count),
                            batch->count,
                            batch->width,
                            batch->point_count,
                            batch->cells,
                            batch->items,
                            .components = components};
    for (int axis = 0; axis < 3; axis++)
        samples.positions[axis] = batch_position(batch, axis);
    for (int i = 0; i < sampler->group_count; i++) {
        const FieldGroup *group = &sampler->groups[i];
        batch_load(batch, group->vector);
        const double *values = batch_evaluate(batch, &group->evaluator);
        for (int k = 0; k < group->evaluator.count; k++)
            *components++ = values + k * batch_size(batch);
    }
    sampler->tour->visit(sampler->tour->data, &samples);
    return true;
}

static bool sample_chunk(void *data, int chunk, int thread, Error *error)
{
    const Sampler *sampler = data;
    int count = sampler->tour->count, size = tour_chunk_size(count), first = chunk * size;
    return sweep_range(sampler->sweep, first, count - first < size ? count : first + size, thread,
                       sample_batch, data, error);
}

bool solution_tour(const Solution *solution, const Tour *tour, Error *error)
{
    SCRATCH(scratch);
    Sampler sampler = {.solution = solution, .tour = tour};
    compile_fields(scratch, &sampler);
    sampler.sweep = sweep_create(scratch, solution->source->system->space, sides_of_tour(scratch, tour),
                                 (Points){points_of_kind, &sampler, sampler.derivative_order});
    return parallel_for(tour_chunk_count(tour->count), sample_chunk, &sampler, error);
}
