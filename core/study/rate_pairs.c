#include "study/rate_pairs.h"
#include "study/same_problem.h"
#include <math.h>
#include <string.h>

static bool same_space(const Run *a, const Run *b)
{
    return a->cells == b->cells && a->dofs == b->dofs && a->h == b->h && a->level == b->level &&
           a->highest_order == b->highest_order && strcmp(a->element, b->element) == 0;
}

/* In a sweep, one name may differ: it is then the one that sets the steps. */
static bool only_steps_differ(const Variant *a, const Variant *b)
{
    const TimeSpan *first = &a->problem.time, *second = &b->problem.time;
    TRY(first->start == second->start && first->end == second->end && first->method == second->method);
    if (a->entry != b->entry)
        return same_problem(a, b);
    int differences = 0;
    for (int i = 0; i < a->parameters.count; i++)
        differences += a->parameters.items[i].value != b->parameters.items[i].value;
    return differences == 1;
}

void step_rates_pair(const Study *study, Results *results)
{
    Run *run = &results->runs[results->run_count - 1];
    const Variant *variant = &study->variants[run->variant];
    int steps = variant->problem.time.steps;
    for (int back = 1; steps && back < results->run_count && !run->history.coarser; back++) {
        const Variant *other = &study->variants[run[-back].variant];
        if (other->problem.time.steps && other->problem.time.steps < steps && same_space(run, run - back) &&
            only_steps_differ(variant, other))
            run->history.coarser = back;
    }
}

/* The largest cell of an unstructured mesh is a matter of chance, so rates go by the mean one. */
void size_rates_pair(const Study *study, Results *results, int dimension)
{
    Run *run = &results->runs[results->run_count - 1];
    const Variant *variant = &study->variants[run->variant];
    if (variant->mesh.meshing.size == 0 || run->level > 0 || run->adapt)
        return;
    for (int back = 1; back < results->run_count && !run->remeshed; back++) {
        const Run *other = run - back;
        if (other->level == 0 && other->highest_order == run->highest_order &&
            only_size_differs(variant, &study->variants[other->variant])) {
            run->remeshed = back;
            run->size_ratio = pow((double)run->cells / other->cells, 1.0 / dimension);
        }
    }
}
