/* Forward and backward substitution with the factors of the condensed fronts. Loads pass from child to
 * parent as the updates did, so no two threads add to the same number. */
#include "linear/condensation.h"
#include "linear/triangular.h"
#include <string.h>

typedef struct {
    const Condensation *condensation;
    const double *right_side;
    double *work, *solution;
} Substitution;

static void add_load(const Front *front, const double *load, const int *places, double *target)
{
#pragma GCC unroll 4
    for (int i = 0, end = front_border(front); i < end; i++)
        target[places[i]] += load[i];
}

/* The right-hand side of a candidate waits in `work` while it is delayed. No other subtree touches it. */
static void forward_exchanged(const Front *front, const FrontValues *values, double *work, double *x)
{
    int count = values->candidate_count;
    memcpy(work + front->first_pivot, x, (size_t)front->pivot_count * sizeof(double));
    memmove(x + count, x + front->pivot_count, (size_t)front_border(front) * sizeof(double));
    for (int i = 0; i < count; i++)
        x[i] = work[values->candidates[i]];
    triangular_forward(count + front_border(front), values->pivot_count, values->factors, x);
    for (int i = 0; i < count; i++)
        work[values->candidates[i]] = x[i];
}

static void forward_front(const Substitution *substitution, int index, double *x)
{
    const Dissection *dissection = substitution->condensation->dissection;
    const Front *fronts = dissection->fronts, *front = &fronts[index];
    const FrontValues *all = substitution->condensation->values, *values = &all[index];
    size_t border_bytes = (size_t)front_border(front) * sizeof(double);
    for (int i = 0; i < front->pivot_count; i++)
        x[i] = substitution->right_side[dissection->dofs[front->first_pivot + i]];
    if (values->condensed) {
        memset(x + front->pivot_count, 0, border_bytes);
        if (!front_is_leaf(front)) {
            add_load(&fronts[front->left], all[front->left].load, fronts[front->left].slots, x);
            add_load(&fronts[front->right], all[front->right].load, fronts[front->right].slots, x);
        }
        if (values->candidates)
            forward_exchanged(front, values, substitution->work, x);
        else
            triangular_forward(front->size, front->pivot_count, values->factors, x);
        memcpy(values->load, x + values->candidate_count, border_bytes);
    }
    if (!values->candidates)
        memcpy(substitution->work + front->first_pivot, x, (size_t)front->pivot_count * sizeof(double));
}

static void solve_pivots(const Front *front, const FrontValues *values, int side_count, double *work,
                         double *x)
{
    const int *candidates = values->candidates ? values->candidates : front->unknowns;
    int count = values->candidate_count, size = count + front_border(front);
    double *own = x + (count - front->pivot_count); /* after those that the children delayed */
#pragma GCC unroll 4
    for (int i = 0, end = front->size; i < end; i++)
        own[i] = work[front->unknowns[i]];
    for (int i = 0; values->candidates && i < count; i++)
        x[i] = work[candidates[i]];
    triangular_backward(size, values->pivot_count,
                        values->factors + (side_count - 1) * packed_size(size, values->pivot_count), x);
    for (int i = 0; i < values->pivot_count; i++)
        work[candidates[i]] = x[i];
}

static void backward_front(const Substitution *substitution, int index, double *x)
{
    const Condensation *condensation = substitution->condensation;
    const Front *front = &condensation->dissection->fronts[index];
    const double *pivots = substitution->work + front->first_pivot;
    if (condensation->values[index].condensed)
        solve_pivots(front, &condensation->values[index], condensation->side_count, substitution->work, x);
    for (int i = 0; i < front->pivot_count; i++)
        substitution->solution[condensation->dissection->dofs[front->first_pivot + i]] = pivots[i];
}

static double *front_vector(Arena *arena, const Substitution *substitution)
{
    return NEW(arena, substitution->condensation->largest_front + GROUP, double);
}

static bool forward_fronts(void *substitution, int first, int root, int thread, Error *error)
{
    (void)thread, (void)error;
    SCRATCH(scratch);
    double *x = front_vector(scratch, substitution);
    for (int index = first; index <= root; index++)
        forward_front(substitution, index, x);
    return true;
}

static bool backward_fronts(void *substitution, int first, int root, int thread, Error *error)
{
    (void)thread, (void)error;
    SCRATCH(scratch);
    double *x = front_vector(scratch, substitution);
    for (int index = root; index >= first; index--)
        backward_front(substitution, index, x);
    return true;
}

/* Adds the loads of the highest condensed fronts in a subtree to the skeleton. */
static void load_skeleton(const Condensation *condensation, int index, double *work)
{
    const Front *front = &condensation->dissection->fronts[index];
    if (condensation->values[index].condensed) {
        add_load(front, condensation->values[index].load, front->unknowns + front->pivot_count, work);
    } else if (!front_is_leaf(front)) {
        load_skeleton(condensation, front->left, work);
        if (!front->shared)
            load_skeleton(condensation, front->right, work);
    }
}

bool condensation_forward(const Condensation *condensation, const double *vector, double *work, Error *error)
{
    Substitution substitution = {condensation, .right_side = vector, .work = work};
    TRY(dissection_visit(condensation->dissection, CHILDREN_FIRST, forward_fronts, &substitution, error));
    load_skeleton(condensation, condensation->dissection->front_count - 1, work);
    return true;
}

bool condensation_backward(const Condensation *condensation, double *work, double *vector, Error *error)
{
    Substitution substitution = {condensation, .work = work, .solution = vector};
    return dissection_visit(condensation->dissection, PARENTS_FIRST, backward_fronts, &substitution, error);
}
