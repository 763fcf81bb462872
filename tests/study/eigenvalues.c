#include "base/random.h"
#include "run/field_values.h"
#include "support/runs.h"

#define SQUARE "mesh: {rectangle: {cells: 3}}\norder: 8\n"
#define DRUM SQUARE "boundary: [{at: all, value: 0}]\n"
#define LIST(...) COUNT_OF(((double[]){__VA_ARGS__})), ((double[]){__VA_ARGS__})

static const double PI2 = M_PI * M_PI;

/* The eigenvalues must be offset + unit * wanted. Without an offset, zeros must be exact. */
static void assert_spectrum(const Run *run, double offset, double unit, double tolerance, int count,
                            const double *wanted)
{
    cr_assert_eq(run->eigenvalue_count, count);
    for (int i = 0; i < count; i++)
        ASSERT_NEAR((run->eigenvalues[i] - offset) / unit, wanted[i],
                    tolerance * (fabs(wanted[i]) + (offset != 0)));
}

Test(eigenvalues, the_lowest_include_zero_and_repeats_whatever_c_adds)
{
    SCRATCH(arena);
    static const double REACTIONS[] = {0, -1000, 1e7};
    for (int i = 0; i < COUNT_OF(REACTIONS); i++)
        assert_spectrum(RUN(arena, SQUARE "problem: {eigenvalues: 6, c: %g}", REACTIONS[i]), REACTIONS[i],
                        PI2, 1e-8, LIST(0, 1, 1, 2, 4, 4));
}

Test(eigenvalues, random_boxes_in_random_units_match_separation_of_variables)
{
    SCRATCH(arena);
    Random random = {7};
    for (int trial = 0; trial < 6; trial++) {
        double length = pow(10, random_between(&random, -9, 9)),
               a = pow(10, random_between(&random, -30, 30));
        double ratio = random_between(&random, 0.5, 1), square = ratio * ratio;
        const Run *run =
            RUN(arena,
                "mesh: {rectangle: {x: [0, %.17g], y: [0, %.17g], cells: 2, shape: quad}}\norder: 8\n"
                "problem: {eigenvalues: 3, a: %.17g}",
                length, length * ratio, a);
        assert_spectrum(run, 0, a * PI2 / (length * length), 1e-10, LIST(0, 1, 1 / square));
    }
}

Test(eigenvalues, wells_and_negative_robin_terms_are_not_missed)
{
    SCRATCH(arena);
    const char *line = "mesh: {interval: {x: [-8, 8], cells: 100}}\norder: 8\n";
    assert_spectrum(RUN(arena, "%sproblem: {eigenvalues: 4, c: x^2 - 100}", line), -100, 1, 1e-10,
                    LIST(1, 3, 5, 7));
    const Run *run =
        RUN(arena, "%sproblem: {eigenvalues: 2}\nboundary: [{at: left, robin: -9}, {at: right, robin: -2}]",
            line);
    assert_spectrum(run, 0, 1, 1e-10, LIST(-81, -4));
}

Test(eigenvalues, a_long_strip_has_a_crowded_spectrum)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {rectangle: {x: [0, 2000], cells: [40, 1], shape: quad}}\norder: 10\n"
                                "problem: {eigenvalues: 3}\nboundary: [{at: all, value: 0}]");
    assert_spectrum(run, PI2, PI2 / 4e6, 1e-6, LIST(1, 4, 9));
}

Test(eigenvalues, a_shift_picks_the_nearest_even_if_it_hits_one)
{
    SCRATCH(arena);
    assert_spectrum(RUN(arena, DRUM "problem: {eigenvalues: 3, shift: 8.5*pi^2}"), 0, PI2, 1e-6,
                    LIST(8, 10, 10));
    assert_spectrum(RUN(arena, DRUM "problem: {eigenvalues: 3, shift: -1e9}"), 0, PI2, 1e-8, LIST(2, 5, 5));
    double hit = RUN(arena, DRUM "problem: {eigenvalues: 1}")->eigenvalues[0];
    assert_spectrum(RUN(arena, DRUM "problem: {eigenvalues: 3, shift: %.17g}", hit), 0, PI2, 1e-8,
                    LIST(2, 5, 5));
    assert_spectrum(RUN(arena, SQUARE "problem: {eigenvalues: 3, shift: 0}"), 0, PI2, 1e-9, LIST(0, 1, 1));
    const Run *run = RUN(arena, "mesh: {interval: {cells: 2}}\nproblem: {eigenvalues: 3, shift: 12}");
    assert_spectrum(run, 0, 1, 1e-13, LIST(0, 12, 48));
}

/* The beam's wave numbers are the roots of cos k cosh k = 1. The plates' here and below are from Ritz's
 * method, in tests/configs/test_references.py. */
Test(eigenvalues, free_bodies_have_a_zero_for_each_rigid_motion)
{
    SCRATCH(arena);
    const Run *run = RUN(arena, "mesh: {interval: {cells: 1500}}\nelement: hermite\n"
                                "problem: {equation: plate, eigenvalues: 4}");
    assert_spectrum(run, 0, 1, 1e-9, LIST(0, 0, pow(4.730040744862704, 4), pow(7.853204624095838, 4)));
    run = RUN(arena,
              "mesh: {rectangle: {cells: 4}}\nelement: argyris\nproblem: {equation: plate, eigenvalues: 6}");
    assert_spectrum(run, 0, 1, 2e-4, LIST(0, 0, 0, pow(13.468, 2), pow(19.596, 2), pow(24.270, 2)));
    /* A free square has Lame's mode of pure shear, at 2 pi^2 mu. */
    run = RUN(arena, SQUARE "problem: {equation: elasticity, young: 2.6e11, eigenvalues: 7}");
    cr_assert(run->eigenvalues[0] == 0 && run->eigenvalues[2] == 0 && run->eigenvalues[3] > 1e11);
    ASSERT_CLOSE(run->eigenvalues[6], 2 * PI2 * 1e11, 1e-10);
}

Test(eigenvalues, a_clamped_plate_has_the_tone_of_ritzs_method)
{
    SCRATCH(arena);
    const Run *run = RUN(
        arena, "mesh: {rectangle: {cells: 8}}\nelement: argyris\nproblem: {equation: plate, eigenvalues: 1}\n"
               "boundary: [{at: all, value: 0, slope: 0}]");
    assert_spectrum(run, 0, 1, 1e-5, LIST(1294.93398));
}

/* The squares of the first zeros of J0 and J1, and of the derivatives of J1 and J2. */
Test(eigenvalues, a_disk_has_bessels_zeros)
{
    SCRATCH(arena);
    const char *disk = "mesh: {disk: {rings: 3}}\norder: 6\n";
    const Run *run = RUN(arena, "%sproblem: {eigenvalues: 3}\nboundary: [{at: rim, value: 0}]", disk);
    assert_spectrum(run, 0, 1, 1e-8, LIST(5.783185962946785, 14.68197064212389, 14.68197064212389));
    run = RUN(arena,
              "%selement: nedelec\nproblem: {equation: curl-curl, eigenvalues: 4, shift: 6}\n"
              "boundary: [{at: rim, value: [0, 0]}]",
              disk);
    assert_spectrum(run, 0, 1, 1e-8,
                    LIST(3.389957716671889, 3.389957716671889, 9.328363213746358, 9.328363213746358));
}

Test(eigenvalues, the_null_space_of_the_divergence_is_counted_and_explained)
{
    SCRATCH(arena);
    const char *start = "mesh: {rectangle: {cells: 4}}\nelement: raviart-thomas\norder: 4\n"
                        "boundary: [{at: all, value: [0, 0]}]\nproblem: {equation: grad-div, ";
    Results results = RUN_ALL(arena, "%seigenvalues: 5}", start);
    assert_spectrum(results.runs, 0, 1, 0, LIST(0, 0, 0, 0, 0));
    cr_assert(has_warning(&results, "have no div"));
    results = RUN_ALL(arena, "%seigenvalues: 5, shift: 1.2*pi^2}", start);
    assert_spectrum(results.runs, 0, PI2, 1e-6, LIST(0, 0, 1, 1, 2));
    results = RUN_ALL(arena, "%seigenvalues: 3, shift: 1.2*pi^2}", start);
    assert_spectrum(results.runs, 0, PI2, 1e-6, LIST(1, 1, 2));
    cr_assert_eq(results.warning_count, 0);
}

Test(eigenvalues, what_has_none_is_refused_and_loads_are_ignored_aloud)
{
    SCRATCH(arena);
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "symmetric", DRUM "problem: {eigenvalues: 1, b: [1, 0]}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "symmetric",
                   DRUM "problem: {eigenvalues: 1, a: [[1, x], [0, 1]]}");
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "that is 3",
                   "mesh: {interval: {cells: 2}}\nproblem: {eigenvalues: 4}");
    ASSERT_REFUSED(arena, STATUS_UNSOLVABLE, "finite", DRUM "problem: {eigenvalues: 1, c: log(x - 0.5)}");
    Results results = RUN_ALL(arena, SQUARE "problem: {eigenvalues: 1}\nboundary: [{at: all, value: 3}]");
    assert_spectrum(results.runs, 0, PI2, 1e-10, LIST(2));
    cr_assert(has_warning(&results, "taken as 0"));
}

static Rule centre_of(Arena *arena, fem_shape shape, int degree, const void *data)
{
    (void)arena, (void)degree, (void)data;
    return (Rule){1, shape_of(shape)->centre, NULL};
}

/* On [0, 2] x [0, 1], mode k is sqrt(2) sin(k pi x / 2) sin(pi y). */
static void compare_with_sines(void *data, const FieldSamples *samples)
{
    double *worst = data;
    for (int lane = 0; lane < samples->count; lane++)
        for (int k = 0; k < 2; k++) {
            double x = samples->positions[0][lane], y = samples->positions[1][lane];
            double wanted = M_SQRT2 * sin((k + 1) * M_PI_2 * x) * sin(M_PI * y);
            *worst = fmax(*worst, fabs(samples->components[k][lane] - wanted));
        }
}

static bool check_modes(void *data, const Variant *variant, const Run *run, int index, bool last,
                        const Solution *solution, Error *error)
{
    (void)variant, (void)index, (void)last;
    double worst = -1;
    cr_assert_eq(solution->field_count, 2);
    cr_assert_str_eq(solution->fields[1].name, "mode_2");
    TRY(solution_tour(solution, &(Tour){run->cells, NULL, 2, centre_of, compare_with_sines, &worst}, error));
    ASSERT_NEAR(worst, 0, 1e-3);
    ASSERT_CLOSE(probed(run, "u")[0], M_SQRT2, 1e-3);
    ++*(int *)data;
    return true;
}

Test(eigenvalues, modes_have_one_sign_and_scale_with_every_element)
{
    SCRATCH(arena);
    const Study *study =
        parse_case(arena, "mesh: {rectangle: {x: [0, 2], cells: 4}}\nproblem: {eigenvalues: 2}\n"
                          "boundary: [{at: all, value: 0}]\nprobes: {p: [1, 0.5]}\n"
                          "compare: [{order: 6}, {element: argyris}, {element: hierarchical, order: 5}]");
    int checked = 0;
    Results results;
    ASSERT_OK(
        study_run(arena, study, &(StudyHooks){.finished = check_modes, .data = &checked}, &results, &error));
    cr_assert_eq(checked, 3);
}

Test(eigenvalues, a_study_shows_each_converge_at_its_own_rate)
{
    SCRATCH(arena);
    Results results = RUN_ALL(
        arena, "mesh: {lshape: {cells: 3}}\norder: 2\nproblem: {eigenvalues: 3}\n"
               "boundary: [{at: all, value: 0}]\nstudy: {levels: 3}\n"
               "compare: [{}, {order: 10, mesh: {lshape: {cells: 4, shape: quad}}, study: {levels: 1}}]");
    const Run *run = &results.runs[2];
    cr_assert(run->errors_estimated && !results.runs[3].eigenvalue_errors);
    ASSERT_CLOSE(run->eigenvalue_errors[2].error, run->eigenvalues[2] - 2 * PI2, 1e-8);
    ASSERT_NEAR(run->eigenvalue_errors[0].rate, 4. / 3, 0.2);
    ASSERT_NEAR(run->eigenvalue_errors[2].rate, 4, 0.1);
    ASSERT_CLOSE(run->errors[0].error, run->eigenvalues[0] / 9.639723844 - 1, 0.2);
}

#define LAPLACE "weak: 'dot(grad(u), grad(v))'"

Test(eigenvalues, a_flow_has_those_of_its_velocity_whichever_sign_its_pressure_equation_has)
{
    SCRATCH(arena);
    for (int sign = -1; sign <= 1; sign += 2)
        assert_spectrum(
            RUN(arena,
                "mesh: {rectangle: {cells: 2, shape: quad}}\nspaces: {u: lagrange 8, p: lagrange 7}\n"
                "problem:\n  fields: {u: {test: v, kind: vector}, p: {test: q}}\n  eigenvalues: 4\n"
                "  weak: inner(grad(u), grad(v)) - p*div(v) + (%d)*q*div(u)\n"
                "boundary: [{at: all, normal: 0}]",
                sign),
            0, PI2, 1e-8, LIST(2, 5, 5, 8));
    const char *small = "mesh: {rectangle: {cells: 2}}\nboundary: [{at: all, value: [0, 0]}]\n"
                        "problem: {equation: stokes, eigenvalues: ";
    cr_assert_eq(RUN(arena, "%s10}", small)->eigenvalue_count, 10); /* 18 velocities, less 8 pressures */
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "only 10 eigenvalues", "%s11}", small);
}

Test(eigenvalues, mixed_and_discontinuous_forms_match_the_membrane)
{
    SCRATCH(arena);
    assert_spectrum(RUN(arena,
                        "mesh: {rectangle: {cells: 2}}\nspaces: {s: raviart-thomas 6, u: discontinuous 5}\n"
                        "problem: {fields: {s: {test: r, kind: vector}, u: {test: v}}, mass: u*v, "
                        "weak: 'dot(s, r) + u*div(r) - div(s)*v', eigenvalues: 3}"),
                    0, PI2, 1e-5, LIST(2, 5, 5));
    double first = pow(16 * sin(M_PI / 16), 2);
    assert_spectrum(RUN(arena, "mesh: {rectangle: {cells: 8, shape: quad}}\nspaces: {u: discontinuous 0}\n"
                               "problem: {facets: 8*jump(u)*jump(v), eigenvalues: 4}"),
                    0, first, 1e-10, LIST(0, 1, 1, 2));
}

Test(eigenvalues, a_mass_may_lie_on_the_boundary_or_at_a_point)
{
    SCRATCH(arena);
    assert_spectrum(RUN(arena, "mesh: {disk: {rings: 3}}\norder: 3\nproblem: {" LAPLACE
                               ", mass: 0, eigenvalues: 5}\nboundary: [{at: all, mass: u*v}]"),
                    0, 1, 1e-6, LIST(0, 1, 1, 2, 2));
    const char *string =
        "mesh: {interval: {cells: 4}}\nboundary: [{at: left, value: 0}, {point: [0.5], mass: 4*u*v}]\n"
        "problem: {" LAPLACE ", mass: 0, eigenvalues: ";
    assert_spectrum(RUN(arena, "%s1}", string), 0, 1, 1e-12, LIST(0.5));
    ASSERT_REFUSED(arena, STATUS_BAD_INPUT, "only 1 eigenvalue,", "%s2}", string);
}

Test(eigenvalues, a_mass_must_be_symmetric_and_not_negative)
{
    SCRATCH(arena);
    static const char *const MASSES[][2] = {
        {"(x - 0.5)*u*v", "negative"}, {"0", "mass is zero"}, {"grad(u)[0]*v", "symmetric mass"}};
    for (int i = 0; i < COUNT_OF(MASSES); i++)
        ASSERT_REFUSED(arena, STATUS_BAD_INPUT, MASSES[i][1],
                       "mesh: {rectangle: {cells: 2}}\nproblem: {" LAPLACE ", mass: '%s', eigenvalues: 1}",
                       MASSES[i][0]);
}
