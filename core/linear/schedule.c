/* Dealing the fronts out to threads: whole subtrees, and one by one those above them. */
#include "base/threads.h"
#include "linear/dissection.h"

enum {
    JOBS_PER_THREAD = 4,
    JOB_CELL_DOFS = 8192, /* less is not worth waking a thread for */
};

typedef struct {
    const Front *fronts;
    int subtree_count, count;
    int *roots;              /* of the jobs: the subtrees, and then each front after its children */
    Prerequisites *children; /* their jobs */
    VisitOrder order;
    FrontJob *job;
    void *data;
} Schedule;

static int levels_above_subtrees(const Dissection *dissection)
{
    long wanted = thread_count() > 1 ? (long)JOBS_PER_THREAD * thread_count() : 1;
    int levels = 0;
    while (1L << levels < wanted && dissection->own_cell_dof_count >> (levels + 1) >= JOB_CELL_DOFS)
        levels++;
    return levels;
}

/* A long border makes for much work. With those subtrees first, the threads finish together. */
static void add_subtrees(Schedule *schedule, int index, int levels)
{
    const Front *fronts = schedule->fronts;
    if (levels > 0 && !front_is_leaf(&fronts[index])) {
        add_subtrees(schedule, fronts[index].left, levels - 1);
        add_subtrees(schedule, fronts[index].right, levels - 1);
        return;
    }
    int job = schedule->count++;
    for (; job > 0 && fronts[schedule->roots[job - 1]].size < fronts[index].size; job--)
        schedule->roots[job] = schedule->roots[job - 1];
    schedule->roots[job] = index;
}

/* In the order in which they are likely to be ready. */
static void add_parents(Schedule *schedule)
{
    for (int job = 1; job < schedule->count; job++) {
        int parent = schedule->fronts[schedule->roots[job]].parent;
        for (int sibling = 0; sibling < job; sibling++)
            if (schedule->fronts[schedule->roots[sibling]].parent == parent) {
                schedule->children[schedule->count] = (Prerequisites){2, {sibling, job}};
                schedule->roots[schedule->count++] = parent;
            }
    }
}

static bool run_job(const Schedule *schedule, int job, int thread, Error *error)
{
    int root = schedule->roots[job], first = root;
    while (job < schedule->subtree_count && !front_is_leaf(&schedule->fronts[first]))
        first = schedule->fronts[first].left;
    return schedule->job(schedule->data, first, root, thread, error);
}

/* The tasks are all jobs but the last, forwards or backwards. */
static bool run_task(void *data, int task, int thread, Error *error)
{
    const Schedule *schedule = data;
    return run_job(schedule, schedule->order == CHILDREN_FIRST ? task : schedule->count - 2 - task, thread,
                   error);
}

static const Prerequisites *parents_of_tasks(Arena *arena, const Schedule *schedule)
{
    int last = schedule->count - 2;
    Prerequisites *parents = NEW(arena, schedule->count, Prerequisites);
    for (int job = schedule->subtree_count; job <= last; job++)
        for (int i = 0; i < 2; i++)
            parents[last - schedule->children[job].tasks[i]] = (Prerequisites){1, {last - job}};
    return parents;
}

/* The highest job runs alone, so that BLAS has all the threads. */
bool dissection_visit(const Dissection *dissection, VisitOrder order, FrontJob *job, void *data, Error *error)
{
    SCRATCH(scratch);
    int top = dissection->front_count - 1, levels = levels_above_subtrees(dissection);
    top = dissection->fronts[top].shared ? dissection->fronts[top].left : top;
    if (top < 0)
        return true;
    Schedule schedule = {dissection->fronts,
                         .roots = NEW(scratch, 2 << levels, int),
                         NEW(scratch, 2 << levels, Prerequisites),
                         order,
                         job,
                         data};
    add_subtrees(&schedule, top, levels);
    schedule.subtree_count = schedule.count;
    add_parents(&schedule);
    int last = schedule.count - 1;
    if (order == CHILDREN_FIRST)
        return parallel_for_after(last, schedule.children, run_task, &schedule, error) &&
               run_job(&schedule, last, 0, error);
    return run_job(&schedule, last, 0, error) &&
           parallel_for_after(last, parents_of_tasks(scratch, &schedule), run_task, &schedule, error);
}
