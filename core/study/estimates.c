#include "study/estimates.h"
#include "form/terms.h"
#include "measure/distance.h"
#include "measure/mode_pairs.h"
#include "measure/norms.h"
#include "study/same_problem.h"
#include <math.h>
#include <stdlib.h>

/* Relative changes below this are round-off. */
static const double SETTLED = 1e-12;
/* A pass is measured against a run whose estimate is at most this share of its own. */
static const double FAR_BETTER = 0.3;

typedef struct {
    int run;
    const Setup *setup;
    const double *vector;
    int domain; /* the first record of the family that has the same */
} Record;

/* The variants that pose one problem. */
typedef struct {
    int first_variant, last_variant, planned;
    Arena *arena;
    int count;
    Record *records;
} Family;

struct Archive {
    Family **families; /* by variant; NULL if it has none */
};

static bool lacks_errors(const Variant *variant)
{
    const Problem *problem = &variant->problem;
    return !variant->sampling.method && (problem->eigenvalues || !problem->exact[0]);
}

/* A value that a sweep lists twice gives the same runs again, which tell nothing about each other. */
static bool belongs_to(const Study *study, const Family *family, const Variant *variant)
{
    const Variant *first = &study->variants[family->first_variant],
                  *last = &study->variants[family->last_variant];
    if (last->entry != variant->entry)
        return same_problem(variant, first);
    return only_size_differs(variant, first) && only_size_differs(variant, last);
}

Archive *archive_create(Arena *arena, const Study *study)
{
    Archive *archive = NEW(arena, 1, Archive);
    Family **families = archive->families = NEW(arena, study->variant_count, Family *);
    for (int i = 0; i < study->variant_count; i++) {
        const Variant *variant = &study->variants[i];
        if (!lacks_errors(variant))
            continue;
        for (int k = 0; k < i && !families[i]; k++)
            if (families[k] && families[k]->first_variant == k && belongs_to(study, families[k], variant))
                families[i] = families[k];
        if (!families[i])
            families[i] = COPY(arena, (&(Family){i, .arena = arena_children(arena, 1)}), 1, Family);
        families[i]->last_variant = i;
        families[i]->planned += variant->levels * (variant->order_count ? variant->order_count : 1);
        families[i]->planned += variant->adaptivity.kind && variant->problem.eigenvalues; /* earlier passes */
    }
    return archive;
}

Arena *archive_arena(const Archive *archive, int variant)
{
    const Family *family = archive->families[variant];
    return family && family->planned > 1 ? family->arena : NULL;
}

void archive_add(Archive *archive, int variant, int run, const Setup *setup, const double *vector)
{
    Family *family = archive->families[variant];
    if (archive_arena(archive, variant))
        *PUSH(family->arena, family->records, family->count) = (Record){run, setup, .vector = vector};
}

static void group_by_domain(Family *family)
{
    Record *records = family->records;
    for (int i = 1; i < family->count; i++) {
        records[i].domain = i;
        const Setup *setup = records[i].setup;
        if (setup->variant == records[i - 1].setup->variant)
            records[i].domain = records[i - 1].domain;
        for (int k = 0; k < i && records[i].domain == i; k++)
            if (records[k].domain == k &&
                same_domain(setup->variant, setup->undeformed, records[k].setup->variant,
                            records[k].setup->undeformed))
                records[i].domain = k;
    }
}

/* At equal DOFs, a higher order is nearly always the more accurate. */
static double promise(const Run *run)
{
    double order = fmax(run->highest_order, 1);
    for (int i = 0; i < run->field_count; i++)
        order = fmax(order, run->fields[i].order);
    return run->dofs * order * order;
}

/* A number whose error is the square of the solution's. */
static double gauge(const Run *run)
{
    double sum = 0;
    for (int i = 0; i < run->eigenvalue_count; i++)
        sum += run->eigenvalues[i];
    return run->eigenvalue_count ? sum : run->energy;
}

/* The relative change that one more step of its study would bring to a run; NaN if it is the first. */
static double next_change(const Results *results, const Run *run)
{
    if (!run_follows(results, run) || run[-1].unsolved)
        return NAN;
    double change = fabs(gauge(run) - gauge(run - 1));
    if (run_follows(results, run - 1))
        change *= fmin(change / fabs(gauge(run - 1) - gauge(run - 2)), 1);
    return fmax(change / fabs(gauge(run)), SETTLED);
}

static bool is_finer(const Results *results, const Run *run, const Run *other)
{
    if (run->estimate < other->estimate || run->estimate > other->estimate)
        return run->estimate < other->estimate;
    double change = next_change(results, run), other_change = next_change(results, other);
    if (run->variant != other->variant && (change < other_change || change > other_change))
        return change < other_change;
    if (promise(run) == promise(other))
        return run->history.steps >= other->history.steps;
    return promise(run) > promise(other);
}

/* The best of each variant, and of those the best. */
static const Record *find_finest(const Family *family, int domain, const Results *results)
{
    const Record *finest = NULL, *best = NULL, *end = family->records + family->count;
    for (const Record *record = family->records; record < end; record++) {
        if (record->domain != domain)
            continue;
        if (!best || is_finer(results, &results->runs[record->run], &results->runs[best->run]))
            best = record;
        if (record + 1 < end && record[1].setup->variant == record->setup->variant)
            continue;
        if (!finest || is_finer(results, &results->runs[best->run], &results->runs[finest->run]))
            finest = best;
        best = NULL;
    }
    return finest;
}

/* The run's one norm is the largest relative error. An eigenvalue of 0 has none, nor has one that the finest
 * run did not find. */
static void compare_eigenvalues(Arena *arena, Run *run, const Run *finest, int offset)
{
    int count = run->eigenvalue_count;
    ErrorNorm worst = {"eigenvalue", abs(offset) < count ? 0 : NAN, NAN, NAN, LAST_DIGITS};
    run->eigenvalue_errors = NEW(arena, count, ErrorNorm);
    run->eigenvalue_offset = offset;
    for (int i = 0; i < count; i++) {
        double better = i + offset >= 0 && i + offset < count ? finest->eigenvalues[i + offset] : NAN;
        double error = fabs(run->eigenvalues[i] - better);
        run->eigenvalue_errors[i] = (ErrorNorm){worst.norm, error, NAN, NAN, LAST_DIGITS * fabs(better)};
        if (better != 0)
            worst.error = fmax(worst.error, error / fabs(better));
    }
    run->errors[0] = worst;
    run->norm_count = 1;
}

static bool can_measure(const Run *finest, const Run *run)
{
    return !run->adapt || !(finest->estimate >= FAR_BETTER * run->estimate);
}

/* The passes before the last have left only their eigenvalues. Under a shift, those cannot be paired. */
static void compare_passes(Arena *arena, Run *last, const Run *finest)
{
    for (Run *run = last - last->level; run < last; run++)
        if (can_measure(finest, run)) {
            compare_eigenvalues(arena, run, finest, 0);
            run->errors_estimated = true;
        }
}

static bool estimate(Arena *arena, const Family *family, int domain, Results *results, Error *error)
{
    SCRATCH(scratch);
    const Record *finest = find_finest(family, domain, results);
    Approximation better = {&finest->setup->system, finest->vector};
    const Run *best = &results->runs[finest->run];
    Locator *locator = NULL;
    for (const Record *record = family->records; record < family->records + family->count; record++) {
        Run *run = &results->runs[record->run];
        bool shifted = run->eigenvalue_count && record->setup->variant->problem.has_shift;
        if (record->domain == domain && run->adapt && run->eigenvalue_count && !shifted)
            compare_passes(arena, run, best);
        if (record->domain != domain || record == finest || !can_measure(best, run))
            continue;
        observer_progress(record->setup->observer, "estimating errors", -1);
        Approximation own = {&record->setup->system, record->vector};
        if (!locator && (shifted || !run->eigenvalue_count))
            locator = locator_create(scratch, better.system->space->mesh);
        int offset = 0;
        TRY(!shifted ||
            modes_pair(own, better, locator, run->eigenvalue_count, best->eigenvalues, &offset, error));
        if (run->eigenvalue_count)
            compare_eigenvalues(arena, run, best, offset);
        else
            TRY(distance_measure(own, better, locator, run, error));
        run->errors_estimated = true;
    }
    return true;
}

bool archive_close(Arena *arena, Archive *archive, int variant, Results *results, Arena *heir, Error *error)
{
    Family *family = archive->families[variant];
    if (!family || family->last_variant != variant)
        return true;
    group_by_domain(family);
    for (int i = 0; i < family->count; i++)
        TRY(family->records[i].domain != i || estimate(arena, family, i, results, error));
    rates_update(results);
    if (heir)
        arena_hand_over(family->arena, heir);
    arena_free(family->arena);
    return true;
}
