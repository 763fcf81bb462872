/* Planning the chain of sums for one integral on one table. */
#include "assembly/partial/pointwise.h"
#include "space/push.h"
#include <stdlib.h>

/* To fetch a number from memory takes about as long as these many products in the cache. */
enum { PRODUCTS_PER_FETCH = 10 };

static int by_value(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static int index_of(int count, const int *jets, int jet)
{
    int index = 0;
    while (index < count && jets[index] != jet)
        index++;
    return index;
}

static bool involves(const Pointwise *pointwise, int jet, int reference)
{
    return jet_part(jet) == jet_part(reference) &&
           push_involves(pointwise_table(pointwise, jet_part(jet)), jet_local(jet), jet_local(reference));
}

/* Of the test or of the trial function; returns how many there are. */
static int list_reference_jets(Arena *arena, const Pointwise *pointwise, bool of_test, int **jets)
{
    const Form *form = &pointwise->integral->form;
    int count = 0;
    for (const Term *term = form->terms; term < form->terms + form->count; term++) {
        int jet = of_test ? term->test : term->trial, first = jet - jet_local(jet);
        int end = first + jet_of(pointwise_table(pointwise, jet_part(jet))->kind->basis->components, 0);
        for (int reference = first; reference < end; reference++)
            if (involves(pointwise, jet, reference) && index_of(count, *jets, reference) == count)
                *PUSH(arena, *jets, count) = reference;
    }
    if (count > 1)
        qsort(*jets, (size_t)count, sizeof **jets, by_value);
    return count;
}

static StoredFactor new_factor(const Pointwise *pointwise, Chain *chain, bool varies)
{
    StoredFactor factor = {chain->row_count, varies};
    chain->row_count += varies ? pointwise->point_count : 1;
    return factor;
}

static bool has_piola_map(const Pointwise *pointwise, int jet)
{
    return mapping_is_piola(pointwise_table(pointwise, jet_part(jet))->kind->basis->element->mapping);
}

/* The chain rule is the same for all components of all fields. */
static bool same_source(const Pointwise *pointwise, FactorSource a, FactorSource b)
{
    const Term *terms = pointwise->integral->form.terms;
    if (a.reference == NO_TRIAL || b.reference == NO_TRIAL)
        return a.reference == b.reference && terms[a.jet].coefficient == terms[b.jet].coefficient;
    if (has_piola_map(pointwise, a.jet) || has_piola_map(pointwise, b.jet))
        return a.jet == b.jet && a.reference == b.reference;
    return jet_side(a.jet) == jet_side(b.jet) && jet_derivative(a.jet) == jet_derivative(b.jet) &&
           jet_derivative(a.reference) == jet_derivative(b.reference);
}

/* The arguments are those of a FactorSource. */
static StoredFactor factor_from(Arena *arena, Pointwise *pointwise, int jet, int reference)
{
    FactorSource source = {jet, reference, {0}};
    for (int i = 0; i < pointwise->source_count; i++)
        if (same_source(pointwise, source, pointwise->sources[i]))
            return pointwise->sources[i].factor;
    bool varies = reference == NO_TRIAL ? !pointwise->integral->uniform && !pointwise->common
                                        : !pointwise->tables[jet_side(jet)]->kind->map->affine;
    source.factor = new_factor(pointwise, &pointwise->natural, varies);
    *PUSH(arena, pointwise->sources, pointwise->source_count) = source;
    return source.factor;
}

static int by_slot(const void *a, const void *b)
{
    return ((const Addend *)a)->slot - ((const Addend *)b)->slot;
}

static bool same_sum(PointSum a, PointSum b)
{
    TRY(a.count == b.count && a.weighted == b.weighted);
    for (int k = 0; k < a.count; k++)
        TRY(a.addends[k].slot == b.addends[k].slot && a.addends[k].factor.row == b.addends[k].factor.row);
    return true;
}

/* Returns its slot. Equal sums, as in a symmetric stress, share one. */
static int add_sum(Arena *arena, const Pointwise *pointwise, Chain *chain, PointSum sum)
{
    qsort(sum.addends, (size_t)sum.count, sizeof *sum.addends, by_slot);
    int index = 0;
    while (index < chain->sum_count && !same_sum(sum, chain->sums[index]))
        index++;
    if (index == chain->sum_count) {
        sum.addends = COPY(arena, sum.addends, sum.count, Addend);
        *PUSH(arena, chain->sums, chain->sum_count) = sum;
        chain->addend_count += sum.count;
    }
    return pointwise->trial_count + index;
}

static bool is_unmapped(const Pointwise *pointwise, int jet)
{
    return push_is_identity(pointwise_table(pointwise, jet_part(jet)), jet_local(jet));
}

/* The following return slots. */
static int push_trial(Arena *arena, Pointwise *pointwise, int jet)
{
    if (is_unmapped(pointwise, jet))
        return index_of(pointwise->trial_count, pointwise->trials, jet);
    Addend addends[JET_COUNT];
    int count = 0;
    for (int slot = 0; slot < pointwise->trial_count; slot++)
        if (involves(pointwise, jet, pointwise->trials[slot]))
            addends[count++] = (Addend){factor_from(arena, pointwise, jet, pointwise->trials[slot]), slot};
    return add_sum(arena, pointwise, &pointwise->natural, (PointSum){count, addends, false});
}

static int sum_flux(Arena *arena, Pointwise *pointwise, int test)
{
    SCRATCH(scratch);
    const Form *form = &pointwise->integral->form;
    Addend *addends = NEW(scratch, form->count, Addend);
    int count = 0;
    for (int term = 0; term < form->count; term++)
        if (form->terms[term].test == test) {
            addends[count].factor = factor_from(arena, pointwise, term, NO_TRIAL);
            addends[count++].slot = push_trial(arena, pointwise, form->terms[term].trial);
        }
    return add_sum(arena, pointwise, &pointwise->natural, (PointSum){count, addends, true});
}

/* `fluxes` are the slots of the integral's test jets. */
static int pull_fluxes(Arena *arena, Pointwise *pointwise, const int *fluxes, int reference)
{
    const Integral *integral = pointwise->integral;
    if (is_unmapped(pointwise, reference))
        return fluxes[index_of(integral->jet_count, integral->jets, reference)];
    Addend addends[JET_COUNT];
    int count = 0;
    for (int k = 0; k < integral->jet_count; k++)
        if (involves(pointwise, integral->jets[k], reference))
            addends[count++] =
                (Addend){factor_from(arena, pointwise, integral->jets[k], reference), fluxes[k]};
    return add_sum(arena, pointwise, &pointwise->natural, (PointSum){count, addends, false});
}

static void plan_natural(Arena *arena, Pointwise *pointwise)
{
    SCRATCH(scratch);
    const Integral *integral = pointwise->integral;
    Chain *chain = &pointwise->natural;
    chain->stores_weights = pointwise->common || !pointwise->tables[0]->kind->map->affine;
    chain->row_count = chain->stores_weights ? pointwise->point_count : 0;
    int *fluxes = NEW(scratch, integral->jet_count, int);
    for (int k = 0; k < integral->jet_count; k++)
        fluxes[k] = sum_flux(arena, pointwise, integral->jets[k]);
    chain->test_slots = NEW(arena, pointwise->test_count, int);
    for (int test = 0; test < pointwise->test_count; test++)
        chain->test_slots[test] = pull_fluxes(arena, pointwise, fluxes, pointwise->tests[test]);
}

static void find_coupled(Arena *arena, Pointwise *pointwise)
{
    SCRATCH(scratch);
    const Chain *chain = &pointwise->natural;
    int trials = pointwise->trial_count;
    bool *reached = NEW(scratch, trials + chain->sum_count, bool);
    pointwise->coupled = NEW(arena, pointwise->test_count * trials, bool);
    for (int trial = 0; trial < trials; trial++) {
        for (int slot = 0; slot < trials + chain->sum_count; slot++) {
            reached[slot] = slot == trial;
            for (int k = 0; slot >= trials && k < chain->sums[slot - trials].count; k++)
                reached[slot] |= reached[chain->sums[slot - trials].addends[k].slot];
        }
        for (int test = 0; test < pointwise->test_count; test++)
            pointwise->coupled[test * trials + trial] = reached[chain->test_slots[test]];
    }
}

/* If anything but the weights varies within a cell, they are multiplied in. */
static Chain plan_pulled_back(Arena *arena, Pointwise *pointwise)
{
    SCRATCH(scratch);
    bool varies = false, symmetric = form_is_symmetric(&pointwise->integral->form);
    for (int i = 0; i < pointwise->source_count; i++)
        varies |= pointwise->sources[i].factor.varies;
    Chain chain = {.test_slots = NEW(arena, pointwise->test_count, int),
                   .stores_weights = pointwise->natural.stores_weights && !varies};
    chain.row_count = chain.stores_weights ? pointwise->point_count : 0;
    int trials = pointwise->trial_count;
    StoredFactor *pairs = pointwise->pairs = NEW(arena, pointwise->test_count * trials, StoredFactor);
    Addend *addends = NEW(scratch, trials, Addend);
    for (int test = 0; test < pointwise->test_count; test++) {
        int count = 0;
        for (int trial = 0; trial < trials; trial++) {
            if (!pointwise->coupled[test * trials + trial])
                continue;
            pairs[test * trials + trial] = symmetric && trial < test ? pairs[trial * trials + test]
                                                                     : new_factor(pointwise, &chain, varies);
            addends[count++] = (Addend){pairs[test * trials + trial], trial};
        }
        chain.test_slots[test] = add_sum(arena, pointwise, &chain, (PointSum){count, addends, !varies});
    }
    return chain;
}

static double cost(const Pointwise *pointwise, const Chain *chain)
{
    return (double)pointwise->point_count * (chain->addend_count + chain->sum_count) +
           (double)PRODUCTS_PER_FETCH * chain->row_count;
}

static bool has_common_coefficient(const Integral *integral)
{
    for (int i = 1; i < integral->form.count; i++)
        TRY(integral->form.terms[i].coefficient == integral->form.terms[0].coefficient);
    return !integral->uniform;
}

static const double *spread_weights(Arena *arena, const Tabulation *table)
{
    double *weights = NEW(arena, table->rule.count * table->width, double);
    for (int i = 0; i < table->rule.count * table->width; i++)
        weights[i] = table->rule.weights[i / table->width];
    return weights;
}

Pointwise pointwise_create(Arena *arena, const Integral *integral, int table_index)
{
    const CellLoop *loop = integral->loop;
    const Tabulation *table = loop->tables[table_index];
    Pointwise pointwise = {integral,
                           {table, loop->neighbour_tables ? loop->neighbour_tables[table_index] : NULL},
                           table->rule.count,
                           .rule_weights = spread_weights(arena, table),
                           .common = has_common_coefficient(integral)};
    pointwise.trial_count = list_reference_jets(arena, &pointwise, false, &pointwise.trials);
    pointwise.test_count = list_reference_jets(arena, &pointwise, true, &pointwise.tests);
    plan_natural(arena, &pointwise);
    find_coupled(arena, &pointwise);
    Chain pulled_back = plan_pulled_back(arena, &pointwise);
    chain_schedule(arena, pointwise.trial_count, pointwise.test_count, &pointwise.natural);
    if (cost(&pointwise, &pulled_back) < cost(&pointwise, &pointwise.natural)) {
        chain_schedule(arena, pointwise.trial_count, pointwise.test_count, &pulled_back);
        pointwise.pulled_back = COPY(arena, &pulled_back, 1, Chain);
    }
    return pointwise;
}
