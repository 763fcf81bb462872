#include "assembly/sparse.h"
#include "base/dense.h"
#include "base/threads.h"
#include "linear/dissection.h"
#include "linear/factors.h"
#include "linear/saddles.h"
#include "linear/synthetic.h"
#include "support/checks.h"
#include "support/meshes.h"

static const Flow FLOWS[] = {
    {0},
    {.pressure_first = true},
    {.skew = true},
    {.negated = true},
    {.enclosed = true, .mean = true},
    {.enclosed = true, .mean = true, .skew = true, .pressure_first = true},
    {.compressibility = 1e-4},
    {.compressibility = 1e-9, .pressure_first = true},
    {.compressibility = 1e-20, .enclosed = true, .mean = true},
    {.compressibility = 1e-12, .skew = true},
    {.compressibility = 1e-12, .negated = true},
    {.wind = 30},
    {.wind = 300, .enclosed = true, .mean = true},
};

static int skeleton_size;

static fem_outcome record_size(void *solver, const fem_matrix *matrix)
{
    skeleton_size = matrix->size;
    return load_mumps()->factorise(solver, matrix);
}

/* Solves for a known solution, without refinement, and returns the error of each DOF without its unit. */
static double *solve_known(Arena *arena, const Saddle *saddle)
{
    const CellMatrices *cells = &saddle->cells;
    double *known = NEW(arena, cells->dof_count, double), *x = NEW(arena, cells->dof_count, double);
    for (int dof = 0; dof < cells->dof_count; dof++)
        known[dof] = cells->fixed[dof] ? 0 : sin(dof + 1.0) / saddle_column_unit(saddle, dof);
    SparseMatrix matrix;
    ASSERT_OK(sparse_assemble(arena, cells, &matrix, &error));
    sparse_multiply(&matrix, known, x);
    fem_solver *recorder = COPY(arena, load_mumps(), 1, fem_solver);
    recorder->factorise = record_size;
    Factors *factors = NULL;
    ASSERT_OK(factors_analyse(arena, cells, recorder, PATH_FAST, &factors, &error));
    ASSERT_OK(factors_compute(factors, cells, NULL, &(double){0}, &error));
    ASSERT_OK(factors_solve(factors, x, &error));
    for (int dof = 0; dof < cells->dof_count; dof++)
        x[dof] = (x[dof] - known[dof]) * saddle_column_unit(saddle, dof);
    return x;
}

/* The pivots of the root, which is the most that a positive definite matrix leaves. */
static int cut_size(const CellMatrices *cells)
{
    SCRATCH(scratch);
    Dissection dissection;
    cr_assert(dissection_order(scratch, cells, &dissection, &(Error){0}));
    return dissection.fronts[dissection.front_count - 1].pivot_count;
}

Test(pivoting, saddle_points_are_condensed_and_accurate_whatever_the_units)
{
    threads_use(1);
    Random random = {1};
    for (int i = 0; i < PAIR_COUNT * COUNT_OF(FLOWS); i++) {
        SCRATCH(scratch);
        const Mesh *mesh = random_mesh(scratch, &random, FEM_TRIA, 3 + random_below(&random, 16));
        Saddle *saddle = saddle_create(scratch, mesh, i % PAIR_COUNT, FLOWS[i / PAIR_COUNT]);
        /* A cut through a split triangle leaves pressures that only its border determines. */
        bool many_delays =
            saddle->pair == SCOTT_VOGELIUS || (saddle->flow.negated && saddle->flow.compressibility > 0);
        for (int spread = 0; spread <= 25; spread += 25) {
            saddle->flow.unit_spread = spread;
            ASSERT_NEAR(dense_max_norm((size_t)saddle->cells.dof_count, solve_known(scratch, saddle)), 0,
                        saddle->flow.wind > 100 || saddle->pair == SCOTT_VOGELIUS ? 1e-8 : 1e-10);
            cr_assert_leq(skeleton_size, (many_delays ? 2 : 1) * cut_size(&saddle->cells) + 12, "case %d", i);
        }
    }
}

Test(pivoting, a_long_cut_is_mostly_condensed_too)
{
    threads_use(1);
    Random random = {7};
    for (int i = 0; i < COUNT_OF(FLOWS); i++) {
        SCRATCH(scratch);
        const Mesh *mesh = random_mesh(scratch, &random, FEM_TRIA, 52);
        Saddle *saddle = saddle_create(scratch, mesh, i % 2 ? TAYLOR_HOOD : QUADRATIC_CONSTANT, FLOWS[i]);
        saddle->flow.unit_spread = 25;
        ASSERT_NEAR(dense_max_norm((size_t)saddle->cells.dof_count, solve_known(scratch, saddle)), 0,
                    saddle->flow.wind > 100 ? 1e-8 : 1e-9);
        cr_assert_lt(skeleton_size, cut_size(&saddle->cells), "case %d", i);
    }
}

Test(pivoting, takes_the_same_pivots_on_any_number_of_threads)
{
    Random random = {2};
    for (Pair pair = 0; pair < PAIR_COUNT; pair++) {
        SCRATCH(scratch);
        const Mesh *mesh = random_mesh(scratch, &random, FEM_TRIA,
                                       pair == RAVIART_THOMAS   ? 70
                                       : pair == SCOTT_VOGELIUS ? 24
                                                                : 48);
        Saddle *saddle =
            saddle_create(scratch, mesh, pair, (Flow){.skew = pair % 2, .enclosed = true, .mean = true});
        size_t size = (size_t)saddle->cells.dof_count;
        double tolerance = pair == SCOTT_VOGELIUS ? 1e-8 : 1e-9;
        threads_use(1);
        const double *serial = solve_known(scratch, saddle);
        int serial_size = skeleton_size;
        ASSERT_NEAR(dense_max_norm(size, serial), 0, tolerance);
        threads_use(3);
        ASSERT_NEAR(dense_max_norm(size, solve_known(scratch, saddle)), 0, tolerance);
        cr_assert_eq(skeleton_size, serial_size);
    }
}

/* The first three are indefinite or negative definite. The last has no pivot on its diagonal at all. */
Test(pivoting, leaves_the_solver_only_what_cannot_be_condensed)
{
    static const Recipe recipes[] = {
        {.shift = -0.03}, {.shift = -1, .unit_spread = 12}, {.shift = -100}, {.hollow = 1}};
    SCRATCH(scratch);
    Random random = {3};
    const Mesh *mesh = random_mesh(scratch, &random, FEM_TRIA, 24);
    fem_solver recorder = *load_mumps();
    recorder.factorise = record_size;
    for (int i = 0; i < COUNT_OF(recipes); i++) {
        const CellMatrices *cells =
            &synthetic_create(scratch, &random, mesh, (int[]){1, 1, 0}, 0, recipes[i])->cells;
        Factors *factors = NULL;
        ASSERT_OK(factors_analyse(scratch, cells, &recorder, PATH_FAST, &factors, &error));
        ASSERT_OK(factors_compute(factors, cells, NULL, &(double){0}, &error));
        if (recipes[i].hollow > 0)
            cr_assert_eq(skeleton_size, cells->dof_count);
        else
            cr_assert_leq(skeleton_size, cut_size(cells) + 16);
    }
}
