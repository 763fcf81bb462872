#include "space/evaluate.h"
#include "study/fields.h"

/* Successive fields of the same function. */
typedef struct {
    const double *vector;
    Evaluator evaluator;
} FieldGroup;

struct Sampler {
    fem_shape shape;
    Rule points;
    Sweep *sweep;
    int group_count, component_count;
    FieldGroup *groups;
    double *positions, *values; /* of the request at hand */
};

static Rule points_of_shape(Arena *arena, const Kind *kind, int facet, const void *data)
{
    (void)arena, (void)facet;
    const Sampler *sampler = data;
    return kind->shape == sampler->shape ? sampler->points : (Rule){0};
}

Sampler *sampler_create(Arena *arena, const Solution *solution, int field_count, fem_shape shape,
                        int point_count, const double *points)
{
    SCRATCH(scratch);
    Sampler *sampler = NEW(arena, 1, Sampler);
    *sampler = (Sampler){shape, .points = {point_count, COPY(arena, points, 3 * point_count, double), NULL}};
    const FieldSource *fields = solution->source->fields;
    Observable *observables = NEW(scratch, field_count, Observable);
    int derivative_order = 0;
    for (int first = 0, end = 0; first < field_count; first = end) {
        for (; end < field_count && fields[end].vector == fields[first].vector; end++)
            observables[end] = fields[end].observable;
        Evaluator evaluator = observables_compile(arena, observables + first, end - first);
        *PUSH(arena, sampler->groups, sampler->group_count) = (FieldGroup){fields[first].vector, evaluator};
        sampler->component_count += evaluator.count;
        derivative_order =
            evaluator.derivative_order > derivative_order ? evaluator.derivative_order : derivative_order;
    }
    const Space *space = solution->source->system->space;
    sampler->sweep =
        sweep_create(arena, space, all_cells(space), (Points){points_of_shape, sampler, derivative_order});
    return sampler;
}

/* From values[point][lane] to out[item][point][stride]. */
static void spread(const Batch *batch, const double *values, size_t stride, double *out)
{
    for (int lane = 0; lane < batch->count; lane++) {
        double *own = out + batch->items[lane] * stride * batch->point_count;
        for (size_t point = 0; point < (size_t)batch->point_count; point++)
            own[point * stride] = values[point * batch->width + lane];
    }
}

static bool sample_batch(void *data, Batch *batch, Error *error)
{
    (void)error;
    const Sampler *sampler = data;
    for (int axis = 0; axis < 3; axis++)
        spread(batch, batch_position(batch, axis), 3, sampler->positions + axis);
    double *out = sampler->values;
    for (int i = 0; i < sampler->group_count; i++) {
        const FieldGroup *group = &sampler->groups[i];
        batch_load(batch, group->vector);
        const double *values = batch_evaluate(batch, &group->evaluator);
        for (int k = 0; k < group->evaluator.count; k++)
            spread(batch, values + k * batch_size(batch), (size_t)sampler->component_count, out++);
    }
    return true;
}

void sampler_run(Sampler *sampler, const int *cells, int cell_count, double *positions, double *values)
{
    enum { BLOCK = 1024 };
    Side sides[BLOCK];
    Sweep sweep = *sampler->sweep;
    for (int first = 0; first < cell_count; first += BLOCK) {
        sweep.sides = (Sides){cell_count - first < BLOCK ? cell_count - first : BLOCK, sides};
        for (int i = 0; i < sweep.sides.count; i++)
            sides[i] = (Side){cells[first + i], WHOLE_CELL};
        sampler->positions = positions + (size_t)first * sampler->points.count * 3;
        sampler->values = values + (size_t)first * sampler->points.count * sampler->component_count;
        sweep_range(&sweep, 0, sweep.sides.count, 0, sample_batch, sampler, NULL); /* cannot fail */
    }
}
