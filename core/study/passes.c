/* Solve, estimate, mark, refine. A pass is finished only once the next is solved, since that tells whether it
 * is the last. */
#include "analysis/marking.h"
#include "mesh/local_refinement.h"
#include "meshio/formats/formats.h"
#include "parallel/ranks.h"
#include "study/adaptability.h"
#include "study/forecast.h"
#include "study/stopping.h"
#include <math.h>
#include <string.h>

/* Factors by which the DOFs may still grow, and by which a forecast of them may be too high. */
static const double ROOM_WORTH_A_PASS = 1.35, SURELY_BEYOND = 1.3;
static const double RESTRAINTS[] = {0.2, 0.45, 0.7};

typedef struct {
    Step step;
    const Mesh *mesh; /* before any split or deformation */
    double *squares, *expected;
    Ending ending;
} Pass;

typedef struct {
    Runner *runner;
    const Adaptivity *wanted;
    int highest_order;
    Headway headway;
    Pass pass, next;
} Passes;

/* The cells of a barycentric split were listed by their parents. */
static int whole_cell_of(const Mesh *split, const Mesh *whole, int cell)
{
    return split->cell_count == whole->cell_count ? cell : split->cell_origins[cell] / (split->dimension + 1);
}

static double *by_whole_cells(Arena *arena, const Mesh *split, const Mesh *whole, double *squares)
{
    if (split->cell_count == whole->cell_count)
        return squares;
    double *sums = NEW(arena, whole->cell_count, double);
    for (int cell = 0; cell < split->cell_count; cell++)
        sums[whole_cell_of(split, whole, cell)] += squares[cell];
    return sums;
}

static bool solve_and_judge(Passes *passes, Pass *pass, Error *error)
{
    Step *step = &pass->step;
    Run *run = &step->run;
    TRY(step_solve(passes->runner, step, error));
    double start = clock_seconds(), *squares = NULL;
    TRY(run->unsolved || step_estimate(step, &squares, error));
    pass->squares = squares ? by_whole_cells(step->arena, step->setup->mesh, pass->mesh, squares) : NULL;
    TRY(stopping_judge(&passes->headway, step, &pass->ending, error));
    run->seconds.estimate = clock_seconds() - start;
    run->seconds.total += run->seconds.estimate;
    return true;
}

static const uint8_t *inherit_raise(Arena *arena, const uint8_t *before, Marking marks, int count,
                                    const int *parents)
{
    uint8_t *raise = NEW(arena, count, uint8_t);
    for (int cell = 0; cell < count; cell++)
        raise[cell] = (uint8_t)((before ? before[parents[cell]] : 0) + marks.raised[parents[cell]]);
    return raise;
}

/* A cell of order 0 has DOFs too. */
static double cell_dofs(const Mesh *mesh, int cell, int order)
{
    return forecast_cell_dofs(mesh, cell, order ? order : 1);
}

static double foresee_growth(Estimates estimates, Marking marks, const Mesh *fine, const int *parents)
{
    double before = 0, after = 0;
    for (int cell = 0; cell < estimates.mesh->cell_count; cell++)
        before += cell_dofs(estimates.mesh, cell, estimates.orders[cell]);
    for (int cell = 0; cell < fine->cell_count; cell++)
        after += cell_dofs(fine, cell, estimates.orders[parents[cell]] + marks.raised[parents[cell]]);
    return after / before;
}

/* `growth` is the factor by which the DOFs will rise, roughly; 0 if there was nothing left to improve. */
static bool refine(Passes *passes, double restraint, double *growth, Error *error)
{
    SCRATCH(scratch);
    const Pass *pass = &passes->pass;
    Pass *next = &passes->next;
    const Setup *setup = pass->step.setup;
    Estimates estimates = {pass->mesh,     pass->squares,         setup->orders,
                           pass->expected, passes->highest_order, restraint};
    Marking marks = marks_choose(scratch, estimates);
    const int *parents = NULL;
    Mesh *fine = NULL;
    observer_progress(setup->observer, "refining", -1);
    TRY(mesh_refine_locally(next->step.mesh_arena, pass->mesh,
                            setup->undeformed->periodicity ? setup->undeformed : pass->mesh, marks.cuts,
                            &fine, &parents, error));
    next->mesh = fine;
    bool changed = fine->cell_count > pass->mesh->cell_count ||
                   memchr(marks.raised, true, (size_t)pass->mesh->cell_count);
    *growth = changed ? foresee_growth(estimates, marks, fine, parents) : 0;
    if (pass->expected) {
        next->expected = marks_expect(next->step.arena, estimates, marks, fine, parents);
        next->step.raise =
            inherit_raise(next->step.arena, pass->step.raise, marks, fine->cell_count, parents);
    }
    return true;
}

/* A full step could leave most of `dofs` unused, so the last ones mark less. */
static bool refine_within_dofs(Passes *passes, double *growth, Error *error)
{
    double room = passes->wanted->dofs ? (double)passes->wanted->dofs / passes->pass.step.run.dofs : INFINITY;
    TRY(refine(passes, 0, growth, error));
    for (int i = 0; i < COUNT_OF(RESTRAINTS) && *growth > room && room > ROOM_WORTH_A_PASS; i++) {
        arena_free(passes->next.step.arena);
        TRY(refine(passes, RESTRAINTS[i], growth, error));
    }
    if (*growth > SURELY_BEYOND * room)
        passes->pass.ending = END_DOFS;
    return true;
}

static bool begin(Passes *passes, Pass *pass, Error *error)
{
    Mesh *mesh = NULL;
    Step *step = &pass->step;
    TRY(step_mesh(passes->runner, step->mesh_arena, 0, &mesh, error));
    TRY_AT(mesh_check_locally_refinable(mesh, error), error, passes->wanted->place);
    pass->mesh = mesh;
    TRY(step_prepare(passes->runner, mesh, step, error) &&
        adaptability_check(step->setup, &passes->highest_order, error));
    pass->expected = passes->wanted->kind == ADAPT_HP ? NEW(step->arena, mesh->cell_count, double) : NULL;
    for (int cell = 0; pass->expected && cell < mesh->cell_count; cell++)
        pass->expected[cell] = INFINITY;
    return solve_and_judge(passes, pass, error);
}

/* Solves the next pass, or gives this one the reason why there is none. */
static bool advance(void *data, Error *error)
{
    Passes *passes = data;
    Pass *pass = &passes->pass, *next = &passes->next;
    double growth = 0;
    TRY(refine_within_dofs(passes, &growth, error));
    if (growth == 0)
        pass->ending = END_SMALLEST_CELLS;
    TRY(pass->ending || step_prepare(passes->runner, next->mesh, &next->step, error));
    if (passes->wanted->dofs && next->step.run.dofs > passes->wanted->dofs)
        pass->ending = END_DOFS;
    return pass->ending || solve_and_judge(passes, next, error);
}

/* Its orders are those of the first field, which the others follow. */
static const Mesh *mesh_to_keep(const Pass *pass)
{
    const Setup *setup = pass->step.setup;
    if (!mesh_check_gmsh(pass->mesh, "", &(Error){0})) {
        observer_warn(
            setup->observer, (Place){0},
            "the last mesh is not written, since its cells are curved to a degree that Gmsh's format lacks");
        return NULL;
    }
    Mesh *kept = COPY(pass->step.arena, pass->mesh, 1, Mesh);
    uint8_t *orders = NEW(pass->step.arena, kept->cell_count, uint8_t);
    for (int cell = 0; cell < setup->mesh->cell_count; cell++)
        orders[whole_cell_of(setup->mesh, kept, cell)] = setup->field_orders[0][cell];
    kept->orders = orders;
    return kept;
}

static bool finish(Runner *runner, Pass *pass, Error *error)
{
    Step *step = &pass->step;
    step->run.is_last_pass = pass->ending != GO_ON;
    step->last &= step->run.is_last_pass;
    if (step->run.is_last_pass) {
        step->solution.adapted = mesh_to_keep(pass);
        TRY(step_diagnose(step, error) && step_diagnose_solution(step, error));
    }
    return step_finish(runner, step, error);
}

/* What the last good pass has reached is kept, whatever becomes of the next. */
static bool run_pass(Passes *passes, Error *error)
{
    Pass *pass = &passes->pass;
    Error failure = {0};
    bool stands = pass->ending || guarded(advance, passes, &failure);
    if (!stands) {
        pass->ending = END_UNSOLVABLE;
        stands = stopping_forgives(&pass->step, &failure);
        arena_free(passes->next.step.arena);
    }
    if (stands) {
        stopping_warn(&pass->step, pass->ending, &failure);
        return finish(passes->runner, pass, error);
    }
    if (rank_among_all().count == 1) {
        TRY(finish(passes->runner, pass, error));
        error_hint(
            &failure,
            "the passes have reached a relative estimate of %.2g at %d DOFs; `dofs: %d` ends them there",
            pass->step.run.relative_estimate, pass->step.run.dofs, pass->step.run.dofs);
    }
    *error = failure;
    return false;
}

bool passes_run(Runner *runner, int order, bool last, Error *error)
{
    SCRATCH(scratch);
    Arena *arenas = arena_children(scratch, 2); /* for this pass and the next */
    Passes passes = {runner, &variant_of(runner)->adaptivity,
                     .pass.step = {order, 0, last, clock_seconds(), arenas, .mesh_arena = arenas}};
    TRY(begin(&passes, &passes.pass, error));
    for (int level = 1;; level++) {
        Arena *arena = &arenas[level % 2];
        Predecessor before = {.setup = passes.pass.step.setup, .vector = passes.pass.step.vector};
        passes.next = (Pass){.step = {order, level, last, clock_seconds(), arena, arena, .before = &before}};
        TRY(run_pass(&passes, error));
        if (passes.pass.ending)
            return true;
        arena_free(passes.pass.step.arena);
        passes.pass = passes.next;
    }
}
