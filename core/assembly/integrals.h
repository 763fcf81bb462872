/* The inside of an operator, for this folder alone. */
#ifndef ASSEMBLY_INTEGRALS_H
#define ASSEMBLY_INTEGRALS_H

#include "assembly/kernels/kernel.h"
#include "assembly/operator.h"
#include "space/evaluate.h"

/* One form over one set of sides. */
typedef struct {
    Form form; /* its forces, if it has any, decide the rule */
    bool uniform;
    const CellLoop *loop;
    Points points;          /* of the loop */
    Points chosen;          /* without a `rule`, unless the user or the caller has asked for one */
    Evaluator coefficients; /* of the terms */
    int jet_count, *jets;   /* ascending, so those of a part come together */
    Evaluator fluxes;       /* what multiplies each of those test jets, given the trial function */
    const Kernel **kernels; /* by table, once matrices are asked for */
} Integral;

struct Operator {
    Arena *arena;
    const Space *space;
    const Formulas *suspects;
    int extra_degree, count;
    Integral *integrals;
};

/* Adds a form that is a part of an integral's, or a derivative of it, on the same sides and by the same rule.
 */
void operator_add_like(Operator *op, Form form, const Integral *integral);

/* The same integrals at their lean_points, unless their rules were chosen. NULL if those are their points
 * anyway. `op` must outlive the result. */
Operator *operator_lean(Arena *arena, const Operator *op);

/* The halves of operator_apply_on, into zeros. Ranks that share the cells each take their own, alone. Then
 * they add up what they have found, if all have `applied` it. */
bool operator_apply_own(const Operator *op, const bool *wanted, const double *vector, double *result,
                        Error *error);
bool operator_sum_ranks(const Operator *op, bool applied, double *result, Error *error);

/* Sets coefficients[term][point][lane], with one point if they are uniform. They must be finite. */
bool integral_coefficients(const Operator *op, const Integral *integral, Batch *batch,
                           const double **coefficients, Error *error);

#endif
