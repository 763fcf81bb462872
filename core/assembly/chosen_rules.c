#include "assembly/chosen_rules.h"
#include "assembly/rules.h"
#include "element/nodal_rule.h"
#include "form/marked_terms.h"
#include <math.h>

static const Basis *scalar_basis(const Kind *kind, int factor)
{
    const Basis *basis = kind_factor(kind, factor)->basis;
    return basis->scalar ? basis->scalar : basis;
}

static bool have_same_nodes(const Space *space, int a, int b)
{
    for (const Kind *kind = space->kinds; kind < space->kinds + space->kind_count; kind++) {
        const Basis *first = scalar_basis(kind, a), *second = scalar_basis(kind, b);
        if (first->element != second->element || first->cell.order != second->cell.order ||
            first->dof_count != second->dof_count)
            return false;
    }
    return true;
}

/* The first factor that has this one's nodes. An unknown constant takes those of the first true field. */
static int node_owner(const Space *space, int factor)
{
    bool any_will_do = space_factor(space, factor)->recipe.constant;
    for (int other = 0; other < space_factor_count(space); other++)
        if (any_will_do ? !space_factor(space, other)->recipe.constant
                        : have_same_nodes(space, other, factor))
            return other;
    return factor;
}

static Rule gauss_rule(Arena *arena, const Kind *kind, int facet, const void *degree)
{
    return kind_rule(arena, kind, facet, *(const int *)degree);
}

/* Cells and facets have passed rules_check. An edge of a solid that has no nodes gets its midpoint. */
static Rule rule_at_nodes(Arena *arena, const Kind *kind, int facet, const void *factor)
{
    fem_entity entity = facet == WHOLE_CELL   ? fem_interior()
                        : facet >= FIRST_EDGE ? fem_edge(facet - FIRST_EDGE)
                                              : shape_facet(kind->shape, facet);
    Rule rule = nodal_rule(arena, scalar_basis(kind, *(const int *)factor), entity);
    return rule.count ? rule : kind_rule(arena, kind, facet, 1);
}

static const Expr **terms_of_rule(Arena *arena, int count, const Expr *const *exprs, int rule)
{
    const Expr **terms = NEW(arena, count, const Expr *);
    for (int i = 0; i < count; i++)
        terms[i] = expr_terms_of_rule(exprs[i], rule);
    return terms;
}

/* The terms at the nodes of `owner`; NULL if there are none. */
static const Expr **terms_of_owner(Arena *arena, const Space *space, int count, const Expr *const *terms,
                                   const int *factors, int owner)
{
    const Expr **own = COPY(arena, terms, count, const Expr *);
    bool any = false;
    for (int i = 0; i < count; i++) {
        if (node_owner(space, factors ? factors[i] : expr_first_factor(terms[i])) != owner)
            own[i] = expr_number(expr_algebra(terms[i]), 0);
        any |= !expr_is_zero(own[i]);
    }
    return any ? own : NULL;
}

int rules_split(Arena *arena, const Space *space, int count, const Expr *const *exprs, const int *factors,
                RulePart **parts)
{
    bool marked[RULE_AT_NODES + 1] = {0}, any = false;
    for (int i = 0; i < count; i++)
        any |= expr_find_marks(exprs[i], marked);
    int part_count = 0;
    *parts = NULL;
    *PUSH(arena, *parts, part_count) =
        (RulePart){.exprs = any ? terms_of_rule(arena, count, exprs, USUAL_RULE) : exprs};
    for (int degree = 0; degree <= MAX_RULE_DEGREE; degree++)
        if (marked[degree])
            *PUSH(arena, *parts, part_count) = (RulePart){{gauss_rule, COPY(arena, &degree, 1, int), 0},
                                                          terms_of_rule(arena, count, exprs, degree)};
    const Expr **nodal = marked[RULE_AT_NODES] ? terms_of_rule(arena, count, exprs, RULE_AT_NODES) : NULL;
    for (int owner = 0; nodal && owner < space_factor_count(space); owner++) {
        const Expr **own = terms_of_owner(arena, space, count, nodal, factors, owner);
        if (own)
            *PUSH(arena, *parts, part_count) =
                (RulePart){{rule_at_nodes, COPY(arena, &owner, 1, int), 0}, own};
    }
    return part_count;
}

/* In the cell, or on any of its facets. NaN if there is no rule. */
static double least_weight(const Basis *basis, bool on_facets)
{
    SCRATCH(scratch);
    fem_shape shape = basis->cell.shape;
    if (on_facets && shape == FEM_LINE)
        return 1;
    double least = INFINITY;
    for (int facet = 0; facet < (on_facets ? shape_of(shape)->facet_count : 1); facet++) {
        Rule rule = nodal_rule(scratch, basis, on_facets ? shape_facet(shape, facet) : fem_interior());
        if (rule.count == 0)
            return NAN;
        for (int i = 0; i < rule.count; i++)
            least = fmin(least, rule.weights[i]);
    }
    return least;
}

#define POSITIVE_WEIGHTS                                                                                     \
    "the default element has positive weights at order 1, and at any order on lines, quadrilaterals and "    \
    "hexahedra"

static bool check_nodes(const Basis *basis, const RuleUse *use, const Observer *observer, Error *error)
{
    double least = least_weight(basis, use->on_facets);
    const char *name = basis->element->name, *where = use->on_facets ? " on a facet" : "";
    if (isnan(least))
        return FAIL_AT(
            error, STATUS_BAD_INPUT, use->place,
            "`%s` of order %d has no rule at its `nodes`%s, since its DOFs are not just values at points%s\n"
            "give `quadrature` a degree, or choose a nodal element",
            name, basis->cell.order, where, use->on_facets ? " there" : "");
    if (least < 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, use->place,
                       "`%s` of order %d gives some `nodes`%s a negative weight, and so would a negative "
                       "mass\n" POSITIVE_WEIGHTS,
                       name, basis->cell.order, where);
    if (least == 0)
        observer_warn(observer, use->place,
                      "`%s` of order %d gives some `nodes`%s the weight 0, so a lumped mass is "
                      "singular\n" POSITIVE_WEIGHTS,
                      name, basis->cell.order, where);
    return true;
}

/* Each equation takes the nodes of its own test function. */
static bool check_symmetry(const Model *model, const Space *space, const RuleUse *use, Error *error)
{
    for (int factor = 0; factor < model->factor_count; factor++)
        if (use->factors >> factor & 1 && node_owner(space, factor) != node_owner(space, use->factor))
            return FAIL_AT(
                error, STATUS_BAD_INPUT, use->place,
                "'%s' and '%s' have different `nodes`, so this form is not symmetric, as eigenvalues need\n"
                "give `quadrature` a degree for the terms that join them",
                model_field_of(model, use->factor)->unknown->name.text,
                model_field_of(model, factor)->unknown->name.text);
    return true;
}

bool rules_check(const Model *model, const Space *space, const Observer *observer, Error *error)
{
    bool checked[MAX_FACTORS][2] = {{0}};
    for (int i = 0; i < model->rule_use_count; i++) {
        const RuleUse *use = &model->rule_uses[i];
        if (use->rule != RULE_AT_NODES)
            continue;
        TRY(!model->problem->eigenvalues || check_symmetry(model, space, use, error));
        int owner = node_owner(space, use->factor);
        for (int kind = 0; kind < space->kind_count && !checked[owner][use->on_facets]; kind++)
            TRY(check_nodes(scalar_basis(&space->kinds[kind], owner), use, observer, error));
        checked[owner][use->on_facets] = true;
    }
    return true;
}

const RuleUse *rules_find_reduced(const Model *model, const Space *space)
{
    for (int i = 0; i < model->rule_use_count; i++) {
        const RuleUse *use = &model->rule_uses[i];
        if (use->factors && use->rule < RULE_AT_NODES &&
            use->rule < 2 * scalar_basis(space->kinds, use->factor)->expansion.degree)
            return use;
    }
    return NULL;
}
