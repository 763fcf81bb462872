/* Periodic conditions, against closed forms. */
#include "support/runs.h"

#define RING "boundary: [{at: left, periodic: right}]\n"
#define TORUS "boundary: [{at: left, periodic: right}, {at: top, periodic: bottom}]\n"

Test(periodic, a_ring_has_the_eigenvalues_of_a_circulant)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {interval: {cells: 8}}\nproblem: {eigenvalues: 3}\n" RING);
    cr_assert(run->dofs == 9 && run->unknowns == 8);
    ASSERT_NEAR(run->eigenvalues[0], 0, 1e-9);
    for (int i = 1; i < 3; i++)
        ASSERT_CLOSE(run->eigenvalues[i], 6 * 64 * (1 - M_SQRT1_2) / (2 + M_SQRT1_2), 1e-9);
}

Test(periodic, levels_converge_where_a_coefficient_jumps_at_the_tie)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {rectangle: {cells: 4}}\norder: 2\nstudy: {levels: 3}\n"
                                "problem: {a: 1 + x, c: 1, exact: sin(2*pi*x)*cos(2*pi*y)}\n" TORUS);
    ASSERT_NEAR(run->errors[0].rate, 3, 0.15);
}

/* On the one facet, jump(x) is 1 in size, and avg(x) is a half wherever it stands. */
Test(periodic, each_side_of_a_tie_has_its_own_position)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {interval: {cells: 1}}\nproblem:\n  weak: u*v + dot(grad(u), grad(v))\n"
                   "  facets: 0 = (jump(x)^2 + avg(x*avg(x)) + avg(if(x > 0.5, 8, 2)))*v\n" RING);
    ASSERT_CLOSE(run->integral.values[0], 1 + 0.25 + 5, 1e-9);
}

Test(periodic, tied_sides_are_no_boundary)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {rectangle: {cells: [1, 2], x: [0, 3]}}\norder: 2\nproblem: {f: 2}\n"
                                "boundary: [{at: all, value: 0}, {at: left, periodic: right}]\n"
                                "integrals: {length: {of: 1, at: all}}");
    ASSERT_CLOSE(run->integral.values[0], 0.5, 1e-12);
    ASSERT_CLOSE(run->integrals[0].values[0], 6, 1e-12);
    ASSERT_CLOSE(flux_through(run, "top"), -3, 1e-12);
    cr_assert(isnan(flux_through(run, "left")));
}

Test(periodic, a_value_holds_on_both_sides_and_a_later_one_wins)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {rectangle: {cells: 2}}\norder: 2\nproblem: {f: 2}\nprobes: {p: [0.75, 0]}\n"
                   "boundary: [{at: left, periodic: right}, {at: right, value: 1}]");
    ASSERT_CLOSE(probed(run, "u")[0], 1 + 0.75 * 0.25, 1e-12);
    ASSERT_CLOSE(flux_through(run, "right"), -2, 1e-12);
    for (int i = 0; i < 2; i++) {
        run = RUN(
            arena,
            "mesh: {rectangle: {cells: 2}}\nprobes: {p: [%d, 0]}\nboundary: [{at: left, periodic: right},\n"
            "  {at: bottom, value: 1}, {where: x > 0.5 and y < 0.1, value: 7}]",
            i);
        ASSERT_CLOSE(probed(run, "u")[0], 7, 1e-12);
    }
}

Test(periodic, data_that_are_not_periodic_get_a_warning)
{
    SCRATCH(arena);
    for (int i = 0; i < 2; i++) {
        Results results = RUN_ALL(arena,
                                  "mesh: {rectangle: {cells: 2}}\n"
                                  "boundary: [{at: left, periodic: right}, {at: bottom, value: %s}]",
                                  i ? "x" : "sin(2*pi*x)");
        cr_assert_eq(has_warning(&results, "two points that are tied"), i);
    }
}

Test(periodic, supports_bear_what_crosses_a_tie)
{
    SCRATCH(arena);
    const Run *run =
        RUN(arena, "mesh: {rectangle: {cells: 2}}\norder: 2\nproblem: {equation: elasticity, f: [x, -3]}\n"
                   "boundary: [{at: left, periodic: right}, {at: left, value: [0, 0]}]");
    ASSERT_CLOSE(reaction_of(run, "left")[0], -0.5, 1e-11);
    ASSERT_CLOSE(reaction_of(run, "left")[1], 3, 1e-11);
}

/* A wall that took the tie for a corner would hold the node there, and change with the place of the cut. */
Test(periodic, a_curved_wall_slides_through_a_tie)
{
    SCRATCH(arena);
    double energies[2];
    for (int i = 0; i < 2; i++)
        energies[i] =
            RUN(arena,
                "mesh: {rectangle: {cells: 4, x: [%d/4, 1 + %d/4]}}\norder: 2\n"
                "deform: {displacement: [0, 0.05*sin(2*pi*x + 1)]}\n"
                "problem: {equation: elasticity, f: [1, -1]}\n"
                "boundary: [{at: left, periodic: right}, {at: bottom, normal: 0}, {at: top, value: [0, 0]}]",
                i, i)
                ->energy;
    ASSERT_CLOSE(energies[0], energies[1], 1e-3); /* the inner nodes differ a little */
}

Test(periodic, faces_that_are_split_differently_are_refused)
{
    SCRATCH(arena);
    const char *path =
        scratch_file(arena, scratch_folder(arena), "five.msh",
                     "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 1 1 0\n"
                     "5 0 0 1\n6 1 0 1\n7 0 1 1\n8 1 1 1\n$EndNodes\n$Elements\n9\n"
                     "1 4 1 3 1 2 3 5\n2 4 1 3 4 2 3 8\n3 4 1 3 6 2 5 8\n4 4 1 3 7 3 5 8\n5 4 1 3 2 3 5 8\n"
                     "6 2 1 1 1 3 5\n7 2 1 1 7 3 5\n8 2 1 2 4 2 8\n9 2 1 2 6 2 8\n$EndElements\n");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "joined differently",
                   "mesh: {file: %s}\nboundary: [{at: 1, periodic: 2}]", path);
}

Test(periodic, a_periodic_file_gets_a_warning_until_it_is_tied)
{
    SCRATCH(arena);
    const char *path =
        scratch_file(arena, scratch_folder(arena), "ring.msh",
                     "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
                     "$Elements\n3\n1 1 1 3 1 2\n2 15 1 1 1\n3 15 1 2 2\n$EndElements\n"
                     "$Periodic\n1\n0 2 1\n1\n2 1\n$EndPeriodic\n");
    for (int tied = 0; tied < 2; tied++) {
        Results results = RUN_ALL(arena, "mesh: {file: %s}\nproblem: {c: 1, f: x}\nboundary: [%s]", path,
                                  tied ? "{at: 1, periodic: 2}" : "");
        cr_assert_eq(has_warning(&results, "ties no sides"), !tied);
    }
}

Test(periodic, a_tied_edge_takes_the_lowest_order_of_its_cells)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {rectangle: {cells: [2, 1], shape: quad}}\nelement: hierarchical\n"
                                "order: if(x < 0.5, 1, 2)\nproblem: {c: 1, f: 3}\n" RING);
    cr_assert_eq(run->unknowns, 4 + 2 + 1); /* vertices, free edges, and the interior */
    ASSERT_CLOSE(run->integral.values[0], 3, 1e-12);
}

Test(periodic, layers_conduct_with_their_harmonic_mean)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {rectangle: {cells: 2}}\ndefine: {k: 'if(x < 0.5, 3, 1)'}\n"
                                "problem: {weak: 'k*dot([1, 0] + grad(u), grad(v))'}\n"
                                "integrals: {k: 'k*(1 + grad(u)[0])'}\n" TORUS);
    ASSERT_CLOSE(run->integrals[0].values[0], 1.5, 1e-11);
    ASSERT_NEAR(run->integral.values[0], 0, 1e-12);
}

Test(periodic, a_deformation_may_curve_both_sides_alike)
{
    SCRATCH(arena);
    static const char CASE[] =
        "mesh: {rectangle: {cells: 4}}\norder: 4\nproblem: {c: 1, exact: sin(2*pi*x)}\n" TORUS;
    const Run *run = RUN(arena, "%sdeform: {displacement: [0.05*sin(2*pi*y), 0]}", CASE);
    cr_assert_lt(run->errors[0].error, 1e-3);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "curved differently",
                   "%sdeform: {displacement: [x*sin(4*pi*y)/99, 0]}", CASE);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "after the deformation", "%sdeform: {displacement: [x*y/9, 0]}",
                   CASE);
}

Test(periodic, what_cannot_be_tied_is_refused)
{
    static const char *const CASES[][2] = {
        {"{at: left, periodic: top}", "they have 2 and 3 edges"},
        {"{at: [left, top], periodic: [right, bottom]}", "no node lies there"},
        {"{at: left, periodic: left}", "to itself"},
        {"{at: left, periodic: rihgt}", "did you mean"},
        {"{at: left, periodic: right, value: 0}", "takes no `value`"},
        {"{where: x < 0.1, periodic: right}", "takes no `where`"},
        {"{at: left, periodic: right}, {at: top, periodic: bottom}, {at: all, value: 0}", "no boundary"}};
    SCRATCH(arena);
    for (int i = 0; i < COUNT_OF(CASES); i++)
        ASSERT_REFUSED(arena, STATUS_BAD_INPUT, CASES[i][1],
                       "mesh: {rectangle: {cells: [3, 2]}}\nboundary: [%s]", CASES[i][0]);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "inside the mesh", "%s\nboundary: [{at: left, periodic: middle}]",
                   halved_square(arena, 0));
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "group of points", "%s\nboundary: [{at: pins, periodic: tip}]",
                   halved_square(arena, 0));
}
