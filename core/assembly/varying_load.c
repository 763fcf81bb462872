#include "assembly/varying_load.h"
#include "assembly/integrals.h"
#include "base/dense.h"
#include "formula/program.h"
#include "formula/separation.h"
#include "parallel/halo.h"
#include "space/state.h"
#include <math.h>
#include <string.h>

/* A sum that is a smaller part of its terms has lost too many digits. */
static const double CANCELLED = 1e-2;
enum { STRETCH = 512 }; /* entries of the sum that stay in the cache */

struct VaryingLoad {
    const Operator *loads;
    int count; /* of products; 0 if the load is no such sum */
    const Expr *amplitudes[MOST_PRODUCTS];
    double *vectors[MOST_PRODUCTS], sizes[MOST_PRODUCTS];
    const Program *program; /* of the amplitudes */
};

/* Adds a term to the form of each amplitude. */
static bool separate_term(Arena *arena, Term term, VaryingLoad *load, Form *forms)
{
    Separation sum;
    TRY(expr_separate(term.coefficient, VARIABLE_TIME, &sum));
    for (int i = 0; i < sum.count; i++) {
        int k = 0;
        while (k < load->count && load->amplitudes[k] != sum.of_variable[i])
            k++;
        TRY(k < MOST_PRODUCTS);
        load->amplitudes[k] = sum.of_variable[i];
        load->count += k == load->count;
        form_add(arena, &forms[k], term.test, NO_TRIAL, sum.of_others[i]);
    }
    return true;
}

static bool separate(Arena *arena, VaryingLoad *load, Operator **parts)
{
    const Operator *loads = load->loads;
    for (int k = 0; k < MOST_PRODUCTS; k++)
        parts[k] = operator_create(arena, loads->space, loads->suspects, loads->extra_degree);
    for (int i = 0; i < loads->count; i++) {
        const Integral *integral = &loads->integrals[i];
        Form forms[MOST_PRODUCTS] = {{0}};
        for (int k = 0; k < integral->form.count; k++)
            TRY(separate_term(arena, integral->form.terms[k], load, forms));
        for (int k = 0; k < load->count; k++)
            operator_add_like(parts[k], forms[k], integral);
    }
    return true;
}

/* What is no number may lie in a branch that is never taken. If not, the whole load will tell. */
bool varying_load_create(Arena *arena, const Operator *loads, VaryingLoad **load, Error *error)
{
    SCRATCH(scratch);
    const Space *space = loads->space;
    VaryingLoad sum = {.loads = loads};
    Operator *parts[MOST_PRODUCTS];
    *load = COPY(arena, &sum, 1, VaryingLoad);
    if (!separate(scratch, &sum, parts) || sum.count == 0)
        return true;
    for (int k = 0; k < sum.count; k++) {
        sum.vectors[k] = NEW(arena, space->dof_count, double);
        if (!operator_apply(parts[k], NULL, sum.vectors[k], error))
            return error->status == STATUS_UNSOLVABLE;
        sum.sizes[k] = halo_max_norm(space->halo, (size_t)space->dof_count, sum.vectors[k]);
    }
    sum.program = program_compile(arena, sum.amplitudes, sum.count);
    **load = sum;
    return true;
}

/* Returns whether the sum can be trusted. */
static bool add_up(const VaryingLoad *load, double *vector)
{
    const Space *space = load->loads->space;
    double amplitudes[MOST_PRODUCTS], bound = 0;
    program_run(load->program, 1, (const double *[]){[VARIABLE_TIME] = &space->state->time}, amplitudes);
    for (int k = 0; k < load->count; k++)
        bound += fabs(amplitudes[k]) * load->sizes[k];
    double largest = 0;
    for (size_t first = 0, size = (size_t)space->dof_count; first < size; first += STRETCH) {
        size_t count = size - first < STRETCH ? size - first : STRETCH;
        memset(vector + first, 0, count * sizeof *vector);
        for (int k = 0; k < load->count; k++)
            dense_add_scaled(count, amplitudes[k], load->vectors[k] + first, vector + first);
        if (largest < CANCELLED * bound)
            largest = fmax(largest, dense_max_norm(count, vector + first));
    }
    return isfinite(bound) && halo_max_norm(space->halo, 1, &largest) >= CANCELLED * bound;
}

bool varying_load_find(const VaryingLoad *load, double *vector, Error *error)
{
    size_t bytes = (size_t)load->loads->space->dof_count * sizeof *vector;
    return (load->count > 0 && add_up(load, vector)) ||
           operator_apply(load->loads, NULL, memset(vector, 0, bytes), error);
}
