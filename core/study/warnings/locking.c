/* A form locks where it resists a change of volume far more than shear: low orders have too few continuous
 * fields that keep the volume. In plane strain the ratio of the two moduli is 1 / (1 - 2 nu). */
#include "form/marked_terms.h"
#include "form/terms.h"
#include "study/warnings.h"
#include "study/warnings/rating.h"
#include <math.h>

/* From this order on the divergence is stable (Scott and Vogelius). */
enum { STABLE_ORDER = 4 };
/* By order. Beyond these, Cook's membrane on 16 x 16 cells loses a tenth of its displacement at order 1, and
 * several percent of its stress at the next two. */
static const double MOST_RATIOS[STABLE_ORDER] = {15, 15, 200, 1e4};

static double most_ratio(int order)
{
    return order < STABLE_ORDER ? MOST_RATIOS[order] : INFINITY;
}

static double rate_ratio(const Space *space, int cell, const double *ratio)
{
    return *ratio / most_ratio(space_kind(space, cell)->basis->cell.order);
}

/* The form's value for a field with this gradient. Terms with a rule of their own are the usual remedy. */
static const Expr *energy_of(const Model *model, const double gradient[JET_COUNT])
{
    const Expr *sum = number(model, 0);
    for (const Term *term = model->stiffness.terms; term < model->stiffness.terms + model->stiffness.count;
         term++)
        sum = expr_add(sum, expr_scale(gradient[term->test] * gradient[term->trial], term->coefficient));
    return expr_terms_of_rule(sum, USUAL_RULE);
}

/* The bulk modulus over the shear modulus. NULL for a form that does not resist both. */
static const Expr *ratio_of_moduli(const Model *model)
{
    double dilation[JET_COUNT] = {0}, shear[JET_COUNT] = {0};
    for (int axis = 0; axis < model->components; axis++)
        dilation[jet_of(axis, D_X + axis)] = 1. / model->components;
    shear[jet_of(0, D_Y)] = shear[jet_of(1, D_X)] = 0.5;
    const Expr *shear_modulus = energy_of(model, shear);
    return expr_is_zero(shear_modulus) ? NULL : expr_divide(energy_of(model, dilation), shear_modulus);
}

bool diagnose_locking(const System *system, const Observer *observer, Error *error)
{
    const Model *model = system->model;
    const Expr *ratio = model->factor_count == 1 && model->traction[0] && model->components > 1 &&
                                model->fields->traits.smoothness >= 0
                            ? ratio_of_moduli(model)
                            : NULL;
    double constant = 0;
    if (!ratio || (expr_is_number(ratio, &constant) && constant <= MOST_RATIOS[0]))
        return true;
    Excess excess;
    TRY(cells_rate(system->space, &(Rating){1, {ratio}, rate_ratio}, &excess, error));
    int order = excess.order;
    if (excess.count)
        observer_warn(observer, model->problem->place,
                      "order %d may lock in a nearly incompressible material: %s\n"
                      "its bulk modulus is %.4g times its shear modulus in %s\nuse order %d or more there",
                      order, order <= 1 ? "it comes out too stiff" : "the stresses oscillate",
                      excess.worst * most_ratio(order), excess.name.text, STABLE_ORDER);
    return true;
}
