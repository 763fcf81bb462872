#include "base/file.h"
#include "objects.h"

static double number_at(const femrun_results *results, int run, const char *path)
{
    double value = 0;
    ASSERT_DONE(femrun_results_number(results, run, path, &value, &error));
    return value;
}

Test(api, reads_the_results_by_path)
{
    SCRATCH(arena);
    femrun_case *input =
        open_test_case(arena, "{mesh: {rectangle: {cells: 2}}, order: 2, study: {levels: 2},"
                              " problem: {exact: x*y}, probes: {p: [0, 0], p.u: [0.3, 0.7]}}");
    femrun_results *results = NULL;
    ASSERT_DONE(femrun_run(input, NULL, &results, &error));
    arena_free(arena);
    cr_assert_eq(femrun_results_run_count(results), 2);
    cr_assert_eq(number_at(results, 1, "dofs"), 81);
    ASSERT_NEAR(number_at(results, 0, "integral"), 0.25, 1e-14);
    ASSERT_NEAR(number_at(results, 0, "probes.p.u.gradient.1"), 0.3, 1e-13);
    cr_assert(isnan(number_at(results, 0, "rates.l2")));
    cr_assert_str_eq(femrun_results_text(results, 0, "element", NULL), "lagrange-tria");

    double value = 0;
    ASSERT_REFUSED(femrun_results_number(results, 0, "errors.L2", &value, &error), false, FEMRUN_BAD_INPUT,
                   "did you mean 'l2'");
    ASSERT_REFUSED(femrun_results_number(results, 0, "errors", &value, &error), false, FEMRUN_BAD_INPUT,
                   "such as 'errors.l2'");
    ASSERT_REFUSED(femrun_results_number(results, 0, "label", &value, &error), false, FEMRUN_BAD_INPUT,
                   "not a number");
    ASSERT_REFUSED(femrun_results_text(results, 0, "h", &error), NULL, FEMRUN_BAD_INPUT, "not text");
    ASSERT_REFUSED(femrun_results_text(results, 2, "label", &error), NULL, FEMRUN_BAD_INPUT, "no run 2");
    femrun_results_free(results);
}

static void count_call(void *count, const char *task, double fraction)
{
    *(int *)count += task[0] && fraction <= 1;
}

Test(api, keeps_the_runs_that_succeed_and_writes_their_files)
{
    SCRATCH(arena);
    const char *folder = scratch_folder(arena), *out = arena_print(arena, "%s/out", folder);
    const char *path =
        scratch_file(arena, folder, "case.yaml",
                     "mesh: {interval: {cells: 2}}\nproblem: {f: 1}\n"
                     "compare: [{label: loose}, {label: held, boundary: [{at: all, value: 0}]}]");
    femrun_case *input = femrun_case_read(path, (const char *[]){"order=2", "compare.0.order=1", NULL}, NULL);
    cr_assert_str_eq(femrun_case_variant(input, 1), "held");
    cr_assert_null(femrun_case_variant(input, 2));
    int calls = 0;
    femrun_case_watch(input, count_call, &calls);
    femrun_results *results = NULL;
    ASSERT_REFUSED(femrun_run(input, out, &results, &error), false, FEMRUN_UNSOLVABLE, "case.yaml");
    cr_assert_gt(calls, 0);
    cr_assert_eq(femrun_results_run_count(results), 1);
    ASSERT_NEAR(number_at(results, 0, "integral"), 1. / 12, 1e-14);
    Bytes written;
    ASSERT_OK(file_read(arena, arena_print(arena, "%s/summary.json", out), 1 << 20, &written, &error));
    cr_assert_str_eq(femrun_results_json(results), written.data);
    femrun_results_free(results);
    femrun_case_free(input);
}

/* The mesh is a hexagon, and the mean of its squared radius is 1 + 1/12. */
Test(api, samples_shapes)
{
    SCRATCH(arena);
    const char *folder = scratch_folder(arena);
    femrun_case *input =
        open_test_case(arena, "{mesh: {disk: {rings: 1}}, problem: {exact: x},"
                              " deform: {radius: 1 + w/2, parameters: [w]}, sampling: {samples: 64}}");
    femrun_results *results = NULL;
    ASSERT_DONE(femrun_run(input, folder, &results, &error));
    double uncertainty = number_at(results, 0, "statistics.measure.stderr");
    cr_assert_lt(uncertainty, 0.1);
    ASSERT_NEAR(number_at(results, 0, "statistics.measure.mean"), 1.5 * sqrt(3) * (1 + 1. / 12),
                3 * uncertainty);
    cr_assert(strstr(femrun_results_json(results), "samples.csv"));
    femrun_results_free(results);
}

Test(api, collects_warnings_once)
{
    SCRATCH(arena);
    femrun_case *input = open_test_case(
        arena, "{mesh: {disk: {rings: 1}}, problem: {exact: x}, probes: {rim: [cos(0.5), sin(0.5)]}}");
    cr_assert_null(femrun_case_warning(input, 0));
    ASSERT_DONE(femrun_run(input, NULL, NULL, &error) && femrun_run(input, NULL, NULL, &error));
    cr_assert(strstr(femrun_case_warning(input, 0), "'rim' lies just outside"));
    cr_assert_null(femrun_case_warning(input, 1));
}

Test(api, says_what_is_wrong_with_a_case)
{
    SCRATCH(arena);
    ASSERT_REFUSED(femrun_case_parse("mesh: {disk: {ring: 1}}", NULL, &error), NULL, FEMRUN_BAD_INPUT,
                   "<case>:1:15");
    ASSERT_REFUSED(femrun_case_read("no such.yaml", NULL, &error), NULL, FEMRUN_BAD_INPUT, "no such.yaml");
    cr_assert_null(femrun_case_read(NULL, NULL, NULL));
    femrun_case *input = open_test_case(arena, "{mesh: {disk: {rings: 1}}, element: lagrang}");
    femrun_results *results = NULL;
    ASSERT_REFUSED(femrun_run(input, NULL, &results, &error), false, FEMRUN_BAD_INPUT, "did you mean");
    cr_assert_null(results);
    ASSERT_REFUSED(femrun_space_create(input, 0, &error), NULL, FEMRUN_BAD_INPUT, "did you mean");
    ASSERT_REFUSED(femrun_space_create(input, 1, &error), NULL, FEMRUN_BAD_INPUT, "no variant 1");
}
