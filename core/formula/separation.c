#include "formula/separation.h"
#include "formula/traversal.h"

enum { USES_VARIABLE = 1, USES_OTHERS = 2, USES_BOTH = 3 };

static bool add_product(Separation *sum, const Expr *of_variable, const Expr *of_others)
{
    int k = 0;
    while (k < sum->count && sum->of_variable[k] != of_variable)
        k++;
    if (expr_is_zero(of_variable) || expr_is_zero(of_others))
        return true;
    TRY(k < MOST_PRODUCTS);
    sum->of_variable[k] = of_variable;
    sum->of_others[k] = k < sum->count ? expr_add(sum->of_others[k], of_others) : of_others;
    sum->count += k == sum->count;
    return true;
}

static bool add_scaled(Separation *sum, double factor, const Separation *a)
{
    for (int i = 0; i < a->count; i++)
        TRY(add_product(sum, a->of_variable[i], expr_scale(factor, a->of_others[i])));
    return true;
}

/* For a product, or a quotient by a single product. */
static bool add_pairs(Separation *sum, Opcode code, const Separation *a, const Separation *b)
{
    for (int i = 0; i < a->count; i++)
        for (int j = 0; j < b->count; j++)
            TRY(add_product(sum, expr_binary(code, a->of_variable[i], b->of_variable[j]),
                            expr_binary(code, a->of_others[i], b->of_others[j])));
    return true;
}

/* A travelling wave is two standing ones. */
static bool add_wave(Separation *sum, Opcode code, Algebra *algebra, const Separation *phase)
{
    const Expr *own = expr_number(algebra, 0), *others = own;
    for (int i = 0; i < phase->count; i++) {
        const Expr **part = expr_is_number(phase->of_variable[i], NULL) ? &others : &own;
        TRY(part == &others || expr_is_number(phase->of_others[i], NULL));
        *part = expr_add(*part, expr_multiply(phase->of_variable[i], phase->of_others[i]));
    }
    const Expr *slope =
        code == OP_SIN ? expr_unary(OP_COS, others) : expr_scale(-1, expr_unary(OP_SIN, others));
    return add_product(sum, expr_unary(OP_COS, own), expr_unary(code, others)) &&
           add_product(sum, expr_unary(OP_SIN, own), slope);
}

/* The condition goes into the factors that have its variables. */
static bool add_branches(Separation *sum, const Expr *condition, int uses, const Separation *branches[2])
{
    const Expr *zero = expr_number(condition->algebra, 0);
    for (int branch = 0; branch < 2; branch++)
        for (int i = 0; i < branches[branch]->count; i++) {
            const Expr *factors[] = {branches[branch]->of_variable[i], branches[branch]->of_others[i]},
                       **factor = &factors[uses != USES_VARIABLE];
            *factor = branch == 0 ? expr_if(condition, *factor, zero) : expr_if(condition, zero, *factor);
            TRY(add_product(sum, factors[0], factors[1]));
        }
    return true;
}

/* Of a node that uses both, from the sums of the steps before it. */
static bool separate_step(const Step *step, const int *uses, const Separation *sums, Separation *sum)
{
    const Operation *operation = &step->node->operation;
    const Separation *a = &sums[step->operands[0]], *b = &sums[step->operands[1]];
    switch (operation->code) {
    case OP_SCALE:
        return add_scaled(sum, operation->number, a);
    case OP_ADD:
    case OP_SUBTRACT:
        return add_scaled(sum, 1, a) && add_scaled(sum, operation->code == OP_ADD ? 1 : -1, b);
    case OP_MULTIPLY: /* multiplied out, (x - t)*(x - t + 1) would lose its digits far from the origin */
        return (a->count <= 1 || b->count <= 1) && add_pairs(sum, OP_MULTIPLY, a, b);
    case OP_DIVIDE:
        return b->count == 1 && add_pairs(sum, OP_DIVIDE, a, b);
    case OP_SIN:
    case OP_COS:
        return add_wave(sum, operation->code, step->node->algebra, a);
    case OP_IF:
        return uses[step->operands[0]] != USES_BOTH &&
               add_branches(sum, step->node->operands[0], uses[step->operands[0]],
                            (const Separation *[]){b, &sums[step->operands[2]]});
    default:
        return false;
    }
}

bool expr_separate(const Expr *expr, int variable, Separation *separation)
{
    SCRATCH(scratch);
    Traversal traversal = traversal_create(scratch, &expr, 1);
    Separation *sums = NEW(scratch, traversal.count, Separation);
    int *uses = NEW(scratch, traversal.count, int);
    const Expr *one = expr_number(expr->algebra, 1);
    for (int i = 0; i < traversal.count; i++) {
        const Step *step = &traversal.steps[i];
        if (step->node->operation.code == OP_VARIABLE)
            uses[i] = step->node->operation.variable == variable ? USES_VARIABLE : USES_OTHERS;
        for (int k = 0; k < operand_count(step->node); k++)
            uses[i] |= uses[step->operands[k]];
        TRY(uses[i] == USES_BOTH       ? separate_step(step, uses, sums, &sums[i])
            : uses[i] == USES_VARIABLE ? add_product(&sums[i], step->node, one)
                                       : add_product(&sums[i], one, step->node));
    }
    *separation = sums[traversal.count - 1];
    return true;
}
