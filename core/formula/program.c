/* A program is a list of operations on registers, each of which holds a chunk of points. */
#include "formula/program.h"
#include "base/dense.h"
#include "base/lanes.h"
#include "formula/domain.h"
#include <string.h>

/* A chunk is long enough to hide the cost of an instruction, and short enough for the first-level cache. */
enum { LONGEST_CHUNK = 256, STACK_DOUBLES = 8192 };

typedef struct {
    Operation operation;
    int operands[MAX_OPERANDS], out; /* registers */
} Instruction;

struct Program {
    int instruction_count, register_count, result_count;
    Instruction *instructions;
    int *result_registers;
    Traversal traversal; /* for intervals */
    bool meets_domains;
};

/* For each step, the last one that reads it. Results are read after all steps. */
static int *last_readers(Arena *arena, const Traversal *traversal, int result_count)
{
    int *last = NEW(arena, traversal->count, int);
    for (int i = 0; i < traversal->count; i++)
        for (int k = 0; k < operand_count(traversal->steps[i].node); k++)
            last[traversal->steps[i].operands[k]] = i;
    for (int i = 0; i < result_count; i++)
        last[traversal->roots[i]] = traversal->count;
    return last;
}

static void assign_registers(Program *program, const Traversal *traversal)
{
    SCRATCH(scratch);
    int *last = last_readers(scratch, traversal, program->result_count);
    int *idle = NEW(scratch, traversal->count, int), idle_count = 0;
    for (int i = 0; i < traversal->count; i++) {
        Instruction *instruction = &program->instructions[i];
        instruction->out = idle_count > 0 ? idle[--idle_count] : program->register_count++;
        for (int k = 0; k < operand_count(traversal->steps[i].node); k++) {
            int operand = traversal->steps[i].operands[k];
            instruction->operands[k] = program->instructions[operand].out;
            if (last[operand] == i) {
                idle[idle_count++] = instruction->operands[k];
                last[operand] = -1;
            }
        }
    }
}

Program *program_compile(Arena *arena, const Expr *const *exprs, int count)
{
    SCRATCH(scratch);
    Traversal traversal = traversal_create(scratch, exprs, count);
    Program *program = NEW(arena, 1, Program);
    *program = (Program){.instruction_count = traversal.count,
                         .register_count = 1, /* register 0 stands in for operands that are not taken */
                         .result_count = count,
                         .instructions = NEW(arena, traversal.count, Instruction),
                         .result_registers = NEW(arena, count, int)};
    for (int i = 0; i < traversal.count; i++)
        program->instructions[i].operation = traversal.steps[i].node->operation;
    assign_registers(program, &traversal);
    program->meets_domains = traversal_meets_domains(&traversal);
    program->traversal = (Traversal){traversal.count, COPY(arena, traversal.steps, traversal.count, Step),
                                     COPY(arena, traversal.roots, count, int)};
    for (int i = 0; i < count; i++)
        program->result_registers[i] = program->instructions[traversal.roots[i]].out;
    return program;
}

int program_variables(Arena *arena, const Program *program, int **variables)
{
    int count = 0;
    *variables = NULL;
    for (int i = 0; i < program->instruction_count; i++)
        if (program->instructions[i].operation.code == OP_VARIABLE)
            *PUSH(arena, *variables, count) = program->instructions[i].operation.variable;
    return count;
}

/* The last point fills the lanes that are left, so every point takes the same vector path. */
static void load(const double *values, int count, double *out)
{
    memcpy(out, values, count * sizeof(double));
    for (int i = count; i < lanes_round_up(count); i++)
        out[i] = values[count - 1];
}

static void run_chunk(const Program *program, const double *const *variables, size_t first, int count,
                      double *registers)
{
    int width = lanes_round_up(count);
    for (int i = 0; i < program->instruction_count; i++) {
        const Instruction *instruction = &program->instructions[i];
        double *out = registers + (size_t)instruction->out * width;
        const double *operands[MAX_OPERANDS];
        for (int k = 0; k < MAX_OPERANDS; k++)
            operands[k] = registers + (size_t)instruction->operands[k] * width;
        if (instruction->operation.code == OP_VARIABLE)
            load(variables[instruction->operation.variable] + first, count, out);
        else
            operation_apply_lanes(&instruction->operation, width, operands, out);
    }
}

bool program_meets_domains(const Program *program)
{
    return program->meets_domains;
}

void program_run_near(const Program *program, size_t point_count, const double *const *variables,
                      size_t point, double slack, bool all, double *results)
{
    bool needed = all;
    for (int i = 0; i < program->result_count; i++)
        needed = needed || isnan(results[i * point_count + point]);
    if (!needed)
        return;
    SCRATCH(scratch);
    const Traversal *traversal = &program->traversal;
    double *values = NEW(scratch, traversal->count, double);
    traversal_evaluate_near(traversal, variables, point, slack, NEW(scratch, traversal->count, Interval),
                            values);
    for (int i = 0; i < program->result_count; i++)
        if (all || isnan(results[i * point_count + point]))
            results[i * point_count + point] = values[traversal->roots[i]];
}

Interval program_bounds(const Program *program, const Interval *variables)
{
    SCRATCH(scratch);
    Interval *steps = NEW(scratch, program->traversal.count, Interval);
    intervals_find(&program->traversal, variables, steps);
    return steps[program->traversal.roots[0]];
}

Interval program_round_off(const Program *program, const double *const *variables, size_t point)
{
    SCRATCH(scratch);
    const Traversal *traversal = &program->traversal;
    Interval *steps = NEW(scratch, traversal->count, Interval);
    traversal_evaluate_near(traversal, variables, point, 0, steps, NEW(scratch, traversal->count, double));
    return steps[traversal->roots[0]];
}

void program_run(const Program *program, size_t point_count, const double *const *variables, double *results)
{
    SCRATCH(scratch);
    _Alignas(LANES * sizeof(double)) double stack[STACK_DOUBLES];
    double *registers = stack;
    int chunk = STACK_DOUBLES / program->register_count / LANES * LANES;
    if (chunk > LONGEST_CHUNK)
        chunk = LONGEST_CHUNK;
    if (chunk < 2 * LANES) {
        chunk = 2 * LANES;
        registers = NEW(scratch, (size_t)program->register_count * chunk, double);
    }
    for (size_t first = 0; first < point_count; first += chunk) {
        int count = point_count - first < (size_t)chunk ? (int)(point_count - first) : chunk;
        run_chunk(program, variables, first, count, registers);
        for (int i = 0; i < program->result_count; i++)
            memcpy(results + i * point_count + first,
                   registers + (size_t)program->result_registers[i] * lanes_round_up(count),
                   count * sizeof(double));
    }
    if (program_meets_domains(program) && !dense_all_finite(program->result_count * point_count, results))
        for (size_t point = 0; point < point_count; point++)
            program_run_near(program, point_count, variables, point, 0, false, results);
}
