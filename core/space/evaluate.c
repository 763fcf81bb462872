#include "space/evaluate.h"
#include "base/dense.h"
#include "mesh/vectors.h"
#include "space/push.h"
#include "space/slack.h"
#include "space/state.h"
#include "space/transform.h"
#include <string.h>

Evaluator evaluator_create(Arena *arena, const Expr *const *exprs, int count)
{
    Evaluator evaluator = {count, .program = program_compile(arena, exprs, count)};
    int *variables = NULL;
    evaluator.variable_count = program_variables(arena, evaluator.program, &variables);
    evaluator.variables = variables;
    for (int i = 0; i < evaluator.variable_count; i++)
        if (variables[i] >= VARIABLE_JET &&
            jet_order(jet_of_variable(variables[i])) > evaluator.derivative_order)
            evaluator.derivative_order = jet_order(jet_of_variable(variables[i]));
    return evaluator;
}

bool expr_is_uniform(const Expr *expr, bool flat)
{
    return !expr_uses(expr, VARIABLE_X, flat ? VARIABLE_Z : VARIABLE_NZ) &&
           !expr_uses(expr, VARIABLE_CURVATURE, VARIABLE_CURVATURE) &&
           !expr_uses(expr, VARIABLE_OFFSET, VARIABLE_PROJECTOR - 1) &&
           !expr_uses(expr, flat ? VARIABLE_PARAMETER : VARIABLE_PROJECTOR, VARIABLE_COUNT - 1);
}

static void load_factor(Batch *batch, const double *vector)
{
    int count = batch->table->kind->basis->dof_count;
    const int *dofs[MAX_WIDTH];
    for (int lane = 0; lane < batch->width; lane++)
        dofs[lane] = space_dofs(batch->space, batch->cells[lane]);
    double *values = TAKE(batch->work, (size_t)count * batch->width, double);
    lanes_gather(count, batch->width, dofs, vector, values);
    batch->coefficients = transform_dofs(batch, values);
    for (int jet = 0; jet < jet_of(batch->space->components, 0); jet++)
        batch->jets[jet].reference = batch->jets[jet].mapped = NULL;
}

void batch_load(Batch *batch, const double *vector)
{
    for (Batch *side = batch; side; side = side->neighbour)
        for (int i = 0; i < space_factor_count(side->space); i++)
            load_factor(batch_part(side, i),
                        vector + (side->factors ? side->space->factors[i].first_dof : 0));
}

/* Finds the reference jets of a push that are still missing; those of one block and order together. */
static void find_reference_jets(Batch *batch, const Push *push)
{
    const BasisBlocks *blocks = &batch->table->blocks;
    for (const int *first = push->jets, *end = first + push->count; first < end; first++) {
        const BasisBlock *block = blocks_find(blocks, *first);
        int jets[JET_COUNT], count = 0;
        double *values[JET_COUNT];
        for (const int *jet = first; jet < end; jet++)
            if (!batch->jets[*jet].reference && block->jets.of[*jet] &&
                jet_order(*jet) == jet_order(*first)) {
                batch->jets[*jet].reference = values[count] = TAKE(batch->work, batch_size(batch), double);
                jets[count++] = *jet;
            }
        if (count)
            block_evaluate(block, jet_order(*first) ? batch->table->kind->basis->constant : NULL, batch->work,
                           batch->width, batch->coefficients, &(JetValues){count, jets, values});
    }
}

/* A sum of products of a factor and an array, which is found a few addends at a time. */
static void sum_start(SmallProduct *sum, const Batch *batch, Rows scale, double *out)
{
    sum->rows = batch->point_count, sum->width = batch->width, sum->out_count = 1, sum->in_count = 0;
    sum->scale = scale, sum->mode = LANES_SET, sum->out = out;
}

/* Returns whether it has any addend. */
static bool sum_finish(SmallProduct *sum)
{
    if (sum->in_count > 0) {
        lanes_small_product(sum);
        sum->in_count = 0, sum->mode = LANES_ADD;
    }
    return sum->mode == LANES_ADD;
}

static void sum_add(SmallProduct *sum, const Batch *batch, const double *factor, const double *values)
{
    sum->matrix[0][sum->in_count] = batch_map_rows(batch, factor);
    sum->in[sum->in_count++] = values;
    if (sum->in_count == SMALL_MATRIX)
        sum_finish(sum);
}

static const double *find_jet(Batch *batch, int jet)
{
    if (batch->jets[jet].mapped)
        return batch->jets[jet].mapped;
    const Push *push = batch_push(batch, jet);
    find_reference_jets(batch, push);
    if (push_is_identity(batch->table, jet))
        return batch->jets[jet].mapped = batch->jets[jet].reference;
    SmallProduct sum;
    sum_start(&sum, batch, (Rows){0}, TAKE(batch->work, batch_size(batch), double));
    for (int k = 0; k < push->count; k++)
        sum_add(&sum, batch, push->factors[k], batch->jets[push->jets[k]].reference);
    sum_finish(&sum);
    return batch->jets[jet].mapped = sum.out;
}

static void find_projector(const Batch *batch, int row, int column, double *values)
{
    for (int k = 0; k < 3 && batch->jacobian[row][k] && batch->inverse[k][column]; k++)
        lanes_multiply(batch->point_count, batch->width, 1, batch_map_rows(batch, batch->jacobian[row][k]),
                       batch_map_rows(batch, batch->inverse[k][column]), LANES_ADD, values);
}

static void find_tangents(const Batch *batch, int index, double *values)
{
    for (int i = 0; batch->normal[0] && i < (int)batch_size(batch); i++) {
        double tangents[2][3];
        if (batch->map_points == 1 && i >= batch->width) {
            values[i] = values[i - batch->width];
            continue;
        }
        batch_tangents(batch, i / batch->width, i % batch->width, tangents);
        values[i] = tangents[index / 3][index % 3];
    }
}

static void repeat_rows(const Batch *batch, Rows rows, double *values)
{
    for (size_t point = 0; point < (size_t)batch->point_count; point++)
        memcpy(values + point * batch->width, rows.at + point * rows.step, batch->width * sizeof *values);
}

static const double *regions_of(const Batch *batch)
{
    double *regions = TAKE(batch->work, batch->width, double);
    for (int lane = 0; lane < batch->width; lane++)
        regions[lane] = mesh_region(batch->space->mesh, batch->cells[lane]);
    return regions;
}

/* The greatest distance between two vertices. */
static double cell_diameter(const Mesh *mesh, int cell)
{
    const int *vertices = mesh_vertices_of(mesh, cell);
    double longest = 0;
    for (int i = corner_count(mesh->shapes[cell]) - 1; i > 0; i--)
        for (int k = 0; k < i; k++) {
            Vector chord = vector_minus(mesh_position(mesh, vertices[i]), mesh_position(mesh, vertices[k]));
            longest = greater(longest, vector_dot(chord, chord));
        }
    return sqrt(longest);
}

static const double *sizes_of(const Batch *batch)
{
    const Mesh *mesh = batch->space->mesh;
    double *sizes = TAKE(batch->work, batch->width, double);
    for (int lane = 0; lane < batch->width; lane++) {
        sizes[lane] = cell_diameter(mesh, batch->cells[lane]);
        if (batch->neighbour)
            sizes[lane] = (sizes[lane] + cell_diameter(mesh, batch->neighbour->cells[lane])) / 2;
    }
    return sizes;
}

/* What a batch does not have, such as a normal inside a cell, is zero. */
static void find_offset(Batch *batch, int axis, double *values)
{
    const double *own = batch_position(batch, axis), *other = batch_position(batch->neighbour, axis);
    for (size_t i = 0; i < batch_size(batch); i++)
        values[i] = other[i] - own[i];
}

static const double *ones(const Batch *batch)
{
    double *values = TAKE(batch->work, batch_size(batch), double);
    for (size_t i = 0; i < batch_size(batch); i++)
        values[i] = 1;
    return values;
}

static void own_jets(Batch *part)
{
    int count = jet_of(part->space->components, 0);
    part->jets = memcpy(TAKE(part->work, count, JetCache), part->jets, count * sizeof *part->jets);
}

/* It can load another function. */
static Batch *batch_copy(const Batch *batch)
{
    Batch *copy = memcpy(TAKE(batch->work, 1, Batch), batch, sizeof *batch);
    if (batch->factors)
        copy->factors = memcpy(TAKE(batch->work, batch->space->factor_count, Batch), batch->factors,
                               batch->space->factor_count * sizeof *batch);
    for (int i = 0; i < space_factor_count(batch->space); i++)
        own_jets(batch_part(copy, i));
    copy->neighbour = batch->neighbour ? batch_copy(batch->neighbour) : NULL;
    return copy;
}

static Batch *open_borrowed_state(const Batch *batch)
{
    Batch *state = TAKE(batch->work, 1, Batch);
    batch_open(state, batch->space->state->space, batch->table->of_state, batch->work, batch->cells,
               batch->count);
    state->neighbour = batch->neighbour ? open_borrowed_state(batch->neighbour) : NULL;
    return state;
}

static const double *field_variable(Batch *batch, int variable)
{
    int jet = jet_of_variable(variable), rate = rate_of_variable(variable);
    if (variable >= VARIABLE_STATE && !batch->states[rate]) {
        batch->states[rate] = batch->table->of_state ? open_borrowed_state(batch) : batch_copy(batch);
        batch_load(batch->states[rate], batch->space->state->dofs[rate]);
    }
    return find_jet(batch_part(variable >= VARIABLE_STATE ? batch->states[rate] : batch, jet_part(jet)),
                    jet_local(jet));
}

static void find_clock(const Batch *batch, int variable, double *values)
{
    const State *state = batch->space->state;
    for (size_t i = 0; state && i < batch_size(batch); i++)
        values[i] = variable == VARIABLE_TIME ? state->time : state->rate_factor;
}

const double *batch_variable(Batch *batch, int variable)
{
    if (variable >= VARIABLE_JET)
        return field_variable(batch, variable);
    if (variable >= VARIABLE_RULE)
        return ones(batch);
    if (batch->variables[variable])
        return batch->variables[variable];
    if (variable <= VARIABLE_Z)
        return batch_position(batch, variable - VARIABLE_X);
    double *values =
        memset(TAKE(batch->work, batch_size(batch), double), 0, batch_size(batch) * sizeof(double));
    if (variable >= VARIABLE_TANGENT)
        find_tangents(batch, variable - VARIABLE_TANGENT, values);
    else if (variable >= VARIABLE_PROJECTOR)
        find_projector(batch, (variable - VARIABLE_PROJECTOR) / 3, (variable - VARIABLE_PROJECTOR) % 3,
                       values);
    else if (variable >= VARIABLE_OFFSET + 3 && batch->neighbour)
        find_offset(batch, variable - VARIABLE_OFFSET - 3, values);
    else if (variable == VARIABLE_REGION || (variable == VARIABLE_NEIGHBOUR_REGION && batch->neighbour))
        repeat_rows(batch, (Rows){regions_of(variable == VARIABLE_REGION ? batch : batch->neighbour), 0},
                    values);
    else if (variable == VARIABLE_TIME || variable == VARIABLE_RATE_FACTOR)
        find_clock(batch, variable, values);
    else if (variable == VARIABLE_SIZE)
        repeat_rows(batch, (Rows){sizes_of(batch), 0}, values);
    else if (variable <= VARIABLE_NZ && batch->normal[0])
        repeat_rows(batch, batch_map_rows(batch, batch->normal[variable - VARIABLE_NX]), values);
    return batch->variables[variable] = values;
}

/* Sets only those that the evaluator reads. */
static void gather_variables(Batch *batch, const Evaluator *evaluator, const double *variables[VARIABLE_TEST])
{
    for (int i = 0; i < evaluator->variable_count; i++)
        variables[evaluator->variables[i]] = batch_variable(batch, evaluator->variables[i]);
}

/* See formula/domain.h. Round-off is tried first, so that the larger slack moves no more than it must. */
static void evaluate_near(Batch *batch, const Evaluator *evaluator, bool all, double *values)
{
    size_t size = batch_size(batch);
    const double *variables[VARIABLE_TEST];
    gather_variables(batch, evaluator, variables);
    for (size_t at = 0; at < size; at++) {
        int point = (int)(at / batch->width), lane = (int)(at % batch->width);
        program_run_near(evaluator->program, size, variables, at, batch_round_off(batch, lane), all, values);
        program_run_near(evaluator->program, size, variables, at, batch_geometry_error(batch, point, lane),
                         false, values);
    }
}

double *batch_evaluate(Batch *batch, const Evaluator *evaluator)
{
    const double *variables[VARIABLE_TEST];
    gather_variables(batch, evaluator, variables);
    double *values = TAKE(batch->work, evaluator->count * batch_size(batch), double);
    program_run(evaluator->program, batch_size(batch), variables, values);
    if (program_meets_domains(evaluator->program) &&
        !dense_all_finite(evaluator->count * batch_size(batch), values))
        evaluate_near(batch, evaluator, false, values);
    return values;
}

double *batch_evaluate_on_edges(Batch *batch, const Evaluator *evaluator)
{
    double *values = batch_evaluate(batch, evaluator);
    if (program_meets_domains(evaluator->program))
        evaluate_near(batch, evaluator, true, values);
    return values;
}

double *batch_evaluate_once(Batch *batch, const Evaluator *evaluator)
{
    const double *variables[VARIABLE_TEST];
    gather_variables(batch, evaluator, variables);
    double *values = TAKE(batch->work, evaluator->count * batch->width, double);
    program_run(evaluator->program, (size_t)batch->width, variables, values);
    return values;
}

/* Values at the points that are to be integrated against some jets of one part. */
typedef struct {
    Batch *part;
    int count;
    const Push **pushes; /* of the jets */
    const double *values, *weights;
} Integrands;

/* Finds what multiplies a reference jet, weights included; false if nothing does. */
static bool pull_back(const Integrands *integrands, int reference_jet, double *values)
{
    const Batch *part = integrands->part;
    SmallProduct sum;
    sum_start(&sum, part, batch_rows(part, integrands->weights), values);
    for (int k = 0; k < integrands->count; k++)
        for (int i = 0; i < integrands->pushes[k]->count; i++)
            if (integrands->pushes[k]->jets[i] == reference_jet)
                sum_add(&sum, part, integrands->pushes[k]->factors[i],
                        integrands->values + k * batch_size(part));
    return sum_finish(&sum);
}

static void integrate_block(const Integrands *integrands, const BasisBlock *block, double *integrals)
{
    const Batch *part = integrands->part;
    size_t used = part->work->used;
    int jets[JET_COUNT], tabulated = 0, count = 0;
    for (int jet = 0; jet < jet_of(part->space->components, 0); jet++)
        if (block->jets.of[jet])
            jets[tabulated++] = jet;
    double *values[JET_COUNT], *room = TAKE(part->work, tabulated * batch_size(part), double);
    for (int k = 0; k < tabulated; k++) {
        values[count] = room + count * batch_size(part);
        if (pull_back(integrands, jets[k], values[count]))
            jets[count++] = jets[k];
    }
    block_integrate(block, part->work, part->width, &(JetValues){count, jets, values}, integrals);
    workspace_rewind(part->work, used);
}

const double *batch_integrate(Batch *batch, int count, const int *jets, const double *values)
{
    const Push *pushes[JET_COUNT];
    Batch *part = batch_part(batch, jet_part(jets[0]));
    Integrands integrands = {part, count, pushes, values, batch_weights(batch)};
    for (int k = 0; k < count; k++)
        pushes[k] = batch_push(part, jet_local(jets[k]));
    double *integrals =
        TAKE(part->work, (size_t)part->table->kind->basis->function_count * part->width, double);
    for (int i = 0; i < part->table->blocks.count; i++)
        integrate_block(&integrands, &part->table->blocks.items[i], integrals);
    return transform_integrals(part, integrals);
}
