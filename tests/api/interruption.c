/* Wherever a call is interrupted, it says so, leaves no files, and its objects serve as before. */
#include "objects.h"
#include <math.h>
#include <omp.h>
#include <unistd.h>

typedef struct {
    int reports_left;
    volatile int flag;
} Countdown;

static void count_down(void *data, const char *task, double fraction)
{
    (void)task, (void)fraction;
    Countdown *countdown = data;
    cr_assert(!countdown->flag, "the work went on");
    countdown->flag = --countdown->reports_left == 0;
}

static void assert_interrupted(const femrun_error *error)
{
    cr_assert_eq(error->status, FEMRUN_FAILED);
    cr_assert_str_eq(error->message, "interrupted");
}

/* At the first report of progress, the second, the fourth, and so on. Returns how often it interrupted. */
static int interrupt_runs(const char *text)
{
    SCRATCH(scratch);
    femrun_case *input = open_test_case(scratch, text);
    const char *folder = arena_print(scratch, "%s/interrupted-%d", BUILD_DIR, getpid());
    Countdown countdown;
    femrun_case_watch(input, count_down, &countdown);
    femrun_interrupt_on(&countdown.flag);
    for (int round = 0;; round++) {
        femrun_results *results = NULL;
        femrun_error error;
        countdown = (Countdown){.reports_left = 1 << round};
        if (femrun_run(input, round < 2 ? folder : NULL, &results, &error)) {
            cr_assert(!countdown.flag);
            femrun_results_free(results);
            femrun_interrupt_on(NULL);
            return round;
        }
        assert_interrupted(&error);
        cr_assert_null(results);
        cr_assert_neq(access(folder, F_OK), 0);
    }
}

Test(interruption, ends_all_variants_and_passes)
{
    cr_assert_gt(
        interrupt_runs("{mesh: {rectangle: {cells: 2}}, problem: {exact: sin(x*y)}, study: {levels: 2},"
                       " compare: [{order: 1}, {order: 2}]}"),
        3);
    cr_assert_gt(interrupt_runs("{mesh: {rectangle: {cells: 2}}, problem: {exact: sin(x*y)},"
                                " study: {adapt: h, dofs: 60}}"),
                 3);
}

Test(interruption, ends_all_threads)
{
    omp_set_num_threads(2);
    cr_assert_gt(interrupt_runs("{mesh: {rectangle: {cells: 75}}, order: 2, problem: {f: 1},"
                                " boundary: [{at: all, value: 0}]}"),
                 3);
}

Test(interruption, leaves_a_space_as_good_as_new)
{
    SCRATCH(scratch);
    femrun_case *input = open_test_case(
        scratch, "{mesh: {rectangle: {cells: 3}}, time: {end: 1, steps: 6}, boundary: [{at: all, value: t}],"
                 " problem: {weak: 'ddt(u)*v + (1 + u^2)*dot(grad(u), grad(v)) = v'}}");
    femrun_space *space = femrun_space_create(input, 0, NULL);
    int count = femrun_space_dof_count(space), interruptions = 0;
    double *dofs = NEW(scratch, count, double);
    Countdown countdown = {.reports_left = 1};
    femrun_case_watch(input, count_down, &countdown);
    femrun_interrupt_on(&countdown.flag);
    for (femrun_error error; !femrun_space_solve(space, dofs, &error);
         countdown = (Countdown){.reports_left = ++interruptions})
        assert_interrupted(&error);
    femrun_interrupt_on(NULL);
    femrun_space_free(space);
    cr_assert_gt(interruptions, 6);
    for (int dof = 0; dof < count; dof++)
        cr_assert_lt(fabs(dofs[dof] - 1), 1e-9); /* u = t */
}
