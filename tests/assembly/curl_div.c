#include "support/runs.h"

static const char *const PAIRS[] = {"element: nedelec\nproblem: {equation: curl-curl",
                                    "element: raviart-thomas\nproblem: {equation: grad-div"};

/* For u = (y^2, x y) the curl is -y and the divergence x. Both give the same load. */
Test(curl_div, a_quadratic_field_is_kept)
{
    SCRATCH(arena);
    for (int i = 0; i < 4; i++) {
        const Run *run = RUN(arena,
                             "mesh: {rectangle: {cells: 2, shape: %s}}\norder: 3\nprobes: {p: [0.3, 0.7]}\n"
                             "%s, a: 2, c: 3, exact: [y^2, x*y], f: [3*y^2 - 2, 3*x*y]}",
                             i / 2 ? "quad" : "tria", PAIRS[i % 2]);
        ASSERT_NEAR(run->errors[0].error, 0, 1e-13);
        ASSERT_CLOSE(probed(run, i % 2 ? "div" : "curl")[0], i % 2 ? 0.3 : -0.7, 1e-12);
        ASSERT_CLOSE(run->energy, 2. / 3 + 3 * (1. / 5 + 1. / 9), 1e-13);
    }
}

Test(curl_div, the_other_component_may_jump_between_regions)
{
    SCRATCH(arena);
    static const char *const FIELDS[] = {"{west: [1, x], east: [y, 0.5]}", "{west: [x, 1], east: [0.5, y]}"};
    for (int i = 0; i < 2; i++) {
        const Run *run =
            RUN(arena, "%sorder: 2\n%s, a: {west: 1, east: 4}, c: {west: 2, east: -1}, exact: %s}",
                halved_square(arena, 1), PAIRS[i], FIELDS[i]);
        ASSERT_NEAR(run->errors[0].error + run->errors[1].error, 0, 1e-12);
    }
}

Test(curl_div, curved_cells_keep_the_order)
{
    SCRATCH(arena);
    for (int i = 0; i < 2; i++) {
        const Run *run = RUN(arena,
                             "mesh: {disk: {rings: 4}}\norder: 3\nstudy: {levels: 2}\n"
                             "%s, a: 2 + x, c: 1, exact: [sin(y), x*exp(y)]}",
                             PAIRS[i]);
        cr_assert(run->errors[0].rate > 2.8 && run->errors[1].rate > 2.8);
    }
}

Test(curl_div, without_a_reaction_it_is_singular)
{
    SCRATCH(arena);
    static const char *const REACTIONS[] = {"", ", c: 0", ", c: {west: 0, east: 1}"};
    for (int i = 0; i < 2 * COUNT_OF(REACTIONS); i++)
        ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "singular",
                       "%s%s%s, f: [1, 0]}\nboundary: [{at: all, value: [0, 0]}]", halved_square(arena, 2),
                       PAIRS[i % 2], REACTIONS[i / 2]);
}
