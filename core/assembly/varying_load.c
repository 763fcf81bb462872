#include "assembly/varying_load.h"
#include "assembly/integrals.h"
#include "base/dense.h"
#include "formula/program.h"
#include "formula/separation.h"
#include "space/state.h"
#include <math.h>
#include <string.h>

/* A sum that is a smaller part of its terms has lost too many digits. */
static const double CANCELLED = 1e-2;
enum { STRETCH = 512 }; /* entries of the sum that stay in the cache */

/* Of this rank's own cells. Another rank may have other boundaries, and so other products. */
struct VaryingLoad {
    const Operator *loads;
    int count; /* of products */
    const Expr *amplitudes[MOST_PRODUCTS];
    double *vectors[MOST_PRODUCTS], sizes[MOST_PRODUCTS];
    const Program *program; /* of the amplitudes; NULL if the load is no such sum */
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
VaryingLoad *varying_load_create(Arena *arena, const Operator *loads)
{
    SCRATCH(scratch);
    size_t size = (size_t)loads->space->dof_count;
    VaryingLoad sum = {.loads = loads};
    Operator *parts[MOST_PRODUCTS];
    bool separated = separate(scratch, &sum, parts) && sum.count > 0;
    for (int k = 0; separated && k < sum.count; k++) {
        sum.vectors[k] = NEW(arena, size, double);
        separated = operator_apply_own(parts[k], NULL, NULL, sum.vectors[k], &(Error){0});
        sum.sizes[k] = dense_max_norm(size, sum.vectors[k]);
    }
    sum.program = separated ? program_compile(arena, sum.amplitudes, sum.count) : NULL;
    return COPY(arena, &sum, 1, VaryingLoad);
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
    return isfinite(bound) && largest >= CANCELLED * bound;
}

bool varying_load_find(const VaryingLoad *load, double *vector, Error *error)
{
    size_t bytes = (size_t)load->loads->space->dof_count * sizeof *vector;
    bool found = (load->program && add_up(load, vector)) ||
                 operator_apply_own(load->loads, NULL, NULL, memset(vector, 0, bytes), error);
    return operator_sum_ranks(load->loads, found, vector, error);
}
