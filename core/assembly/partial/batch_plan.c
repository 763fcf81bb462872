#include "assembly/partial/stored_batch.h"

static bool has_part(int count, const int *jets, int part)
{
    bool found = false;
    for (int i = 0; i < count; i++)
        found |= jet_part(jets[i]) == part;
    return found;
}

static void list_parts(Arena *arena, BatchPlan *plan)
{
    const Pointwise *pointwise = &plan->pointwise;
    for (int part = 0; part < 2 * MAX_FACTORS; part++) {
        if (!has_part(pointwise->trial_count, pointwise->trials, part) &&
            !has_part(pointwise->test_count, pointwise->tests, part))
            continue;
        const Tabulation *table = pointwise_table(pointwise, part);
        *PUSH(arena, plan->parts, plan->part_count) =
            (PartRows){part, plan->row_count, table->kind->basis->dof_count,
                       space_factor(pointwise->integral->loop->space, part % MAX_FACTORS), table};
        plan->row_count += table->kind->basis->dof_count;
    }
}

static void group_trials(Arena *arena, BatchPlan *plan)
{
    const PartRows *rows = plan->parts;
    JetGroup *group = NULL;
    for (int i = 0; i < plan->pointwise.trial_count; i++) {
        int jet = plan->trials[i];
        while (rows->part != jet_part(plan->pointwise.trials[i]))
            rows++;
        JetGroup own = {rows, blocks_find(&rows->table->blocks, jet),
                        jet_order(jet) ? rows->table->kind->basis->constant : NULL, i, 0};
        if (!group || group->rows != rows || group->block != own.block || group->constant != own.constant)
            *(group = PUSH(arena, plan->trial_groups, plan->trial_group_count)) = own;
        group->count++;
    }
}

static void group_tests(Arena *arena, BatchPlan *plan)
{
    int next = 0;
    for (const PartRows *rows = plan->parts; rows < plan->parts + plan->part_count; rows++)
        for (int i = 0; i < rows->table->blocks.count; i++) {
            JetGroup group = {rows, &rows->table->blocks.items[i], .first = next};
            while (next < plan->pointwise.test_count && jet_part(plan->pointwise.tests[next]) == rows->part &&
                   group.block->jets.of[plan->tests[next]])
                next++, group.count++;
            *PUSH(arena, plan->test_groups, plan->test_group_count) = group;
        }
}

static int *local_jets(Arena *arena, int count, const int *jets)
{
    int *local = NEW(arena, count, int);
    for (int i = 0; i < count; i++)
        local[i] = jet_local(jets[i]);
    return local;
}

BatchPlan batch_plan_create(Arena *arena, const Integral *integral, int table_index)
{
    BatchPlan plan = {.pointwise = pointwise_create(arena, integral, table_index)};
    plan.trials = local_jets(arena, plan.pointwise.trial_count, plan.pointwise.trials);
    plan.tests = local_jets(arena, plan.pointwise.test_count, plan.pointwise.tests);
    list_parts(arena, &plan);
    group_trials(arena, &plan);
    group_tests(arena, &plan);
    return plan;
}

/* Of first derivatives, two sums along the first axis serve all, and three along the second. */
static double group_products(JetGroup group)
{
    const TensorBasis *tensor = group.block->tensor;
    if (!tensor)
        return (double)group.count * group.block->count * group.block->point_count;
    double products = 0, size = tensor->count;
    for (int axis = 0; axis < tensor->dimension; axis++) {
        products += size * tensor->side * (group.count < axis + 2 ? group.count : axis + 2);
        size *= (double)tensor->side / tensor->counts[axis];
    }
    return products;
}

double batch_plan_flops(const BatchPlan *plan)
{
    double products = (double)plan->pointwise.point_count * pointwise_chain(&plan->pointwise)->addend_count;
    for (int i = 0; i < plan->trial_group_count; i++)
        products += group_products(plan->trial_groups[i]);
    for (int i = 0; i < plan->test_group_count; i++)
        products += group_products(plan->test_groups[i]);
    return 2 * products;
}
