/* What an integral does at each point: it takes the reference jets of the trial function to what multiplies
 * those of the test function. That is a chain of sums of products, each of a stored factor and an earlier
 * value. */
#ifndef ASSEMBLY_PARTIAL_POINTWISE_H
#define ASSEMBLY_PARTIAL_POINTWISE_H

#include "assembly/integrals.h"

/* Where a factor lies among a batch's stored rows of lanes. It has a row for each point, or one for all. */
typedef struct {
    int row;
    bool varies;
} StoredFactor;

typedef struct {
    StoredFactor factor;
    int slot;
} Addend;

typedef struct {
    int count;
    Addend *addends;
    bool weighted; /* it is multiplied by the weights of the points */
} PointSum;

/* A few sums of the same values, or a part of them; see SmallProduct. */
typedef struct {
    int out_count, in_count;
    StoredFactor factors[SMALL_MATRIX][SMALL_MATRIX];
    int in[SMALL_MATRIX], out; /* buffers */
    bool weighted;
    LanesMode mode;
} Step;

typedef struct {
    /* The slots number the values: first the trial jets, then the sums in their order. */
    int sum_count, addend_count;
    PointSum *sums; /* the addends of each ascend by slot */
    int *test_slots;
    int row_count;
    bool stores_weights; /* in its first rows; else they are the rule's */

    /* How it runs, in buffers[buffer][point][lane], of which the first start with the trial jets. */
    int step_count, buffer_count;
    Step *steps;
    int *test_buffers;
} Chain;

/* Sets the steps and the buffers. */
void chain_schedule(Arena *arena, int trial_count, int test_count, Chain *chain);

typedef struct {
    const Integral *integral;
    const Tabulation *tables[2]; /* of the cell, and of its neighbour */
    int point_count;
    int trial_count, test_count;
    int *trials, *tests;        /* reference jets, ascending */
    bool *coupled;              /* [test][trial] */
    const double *rule_weights; /* [point][lane], as wide as the table allows */
    bool common;                /* all terms have one coefficient, which goes with the weights */

    /* The form as it is written: the push-forward, the coefficients, and the push-forward's transpose. */
    Chain natural;
    int source_count;
    struct FactorSource *sources; /* of its factors */
    /* Where it is cheaper: one sum for each test jet, with the coefficients pulled back. Else NULL. */
    const Chain *pulled_back;
    StoredFactor *pairs; /* [test][trial]: its factors */
} Pointwise;

Pointwise pointwise_create(Arena *arena, const Integral *integral, int table_index);

static inline const Chain *pointwise_chain(const Pointwise *pointwise)
{
    return pointwise->pulled_back ? pointwise->pulled_back : &pointwise->natural;
}

static inline const Tabulation *pointwise_table(const Pointwise *pointwise, int part)
{
    return tabulation_factor(pointwise->tables[part / MAX_FACTORS], part % MAX_FACTORS);
}

/* Fills stored[row][lane] for a batch, from coefficients[term][point][lane], which have one point if they are
 * uniform. */
void pointwise_store(const Pointwise *pointwise, Batch *batch, const double *coefficients, double *stored);

double *pointwise_buffers(const Pointwise *pointwise, Workspace *work, int width);
/* Finds the sums, in buffers that have the trial jets. */
void pointwise_run(const Pointwise *pointwise, const double *stored, int width, double *buffers);
/* Likewise where one trial jet is 1 and the others are 0. */
void pointwise_run_unit(const Pointwise *pointwise, const double *stored, int width, int trial,
                        double *buffers);

/* A factor of the push-forward, or with `reference` NO_TRIAL the coefficient of the term `jet`. */
typedef struct FactorSource {
    int jet, reference;
    StoredFactor factor;
} FactorSource;

#endif
