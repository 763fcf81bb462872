#include "mesh/folds.h"
#include "base/limits.h"
#include "base/threads.h"
#include "mesh/determinants.h"
#include "mesh/geometry.h"

enum { CELLS_PER_TASK = 32768 };

/* Cells that cannot lower the worst ratio to this part of it are not examined closely. */
static const double CLOSE_ENOUGH = 0.99;

struct FoldTest {
    Arena *arena;
    CurvedKind *kinds[FEM_QUAD + 1][MAX_ORDER + 1];
};

FoldTest *fold_test_create(Arena *arena)
{
    FoldTest *test = NEW(arena, 1, FoldTest);
    test->arena = arena;
    return test;
}

static CurvedKind *kind_for(FoldTest *test, fem_shape shape, int degree)
{
    if (!test->kinds[shape][degree])
        test->kinds[shape][degree] = curved_kind_create(test->arena, shape, degree);
    return test->kinds[shape][degree];
}

static double ratio_of(double least, double greatest)
{
    double ratio = least / greater(fabs(least), fabs(greatest));
    return isnan(ratio) ? 0 : ratio;
}

/* det J is linear, so it is extreme at the corners. */
static double straight_ratio(fem_shape shape, int size, const double *nodes, Vector *worst)
{
    double flat[2 * MAX_CORNERS] = {0}, least = INFINITY, greatest = -INFINITY;
    Corners corners = {.count = corner_count(shape)};
    flatten_nodes(shape, corners.count, size, nodes, 1, flat);
    if (shape == FEM_LINE)
        return ratio_of(flat[1], flat[1]);
    for (size_t k = 0; k < (size_t)corners.count; k++)
        corners.at[k] = vector_load(flat + 2 * k, 2);
    for (int k = 0; k < (shape == FEM_QUAD ? 4 : 1); k++) {
        double determinant = corners_normal(&corners, k).x[2];
        if (shape == FEM_QUAD && determinant < least)
            *worst = vector_load(shape_of(shape)->vertices[k], 3);
        least = lesser(least, determinant);
        greatest = greater(greatest, determinant);
    }
    return ratio_of(least, greatest);
}

static double curved_ratio(const CurvedKind *kind, int size, const double *nodes, Vector *worst)
{
    SCRATCH(scratch);
    double *flat = NEW(scratch, kind->node_count * kind->dimension, double);
    flatten_nodes(kind->shape, kind->node_count, size, nodes, 1, flat);
    curved_kind_evaluate(kind, 1, flat);
    Minimum least = chebyshev_minimum(&kind->grid, kind->determinants);
    for (int i = 0; i < kind->point_count; i++)
        kind->determinants[i] = -kind->determinants[i];
    double greatest = -chebyshev_minimum(&kind->grid, kind->determinants).value;
    *worst = from_square(kind->shape, least.point[0], least.point[1]);
    return ratio_of(least.bound > 0 ? least.value : lesser(least.value, 0), greatest);
}

double fold_test_ratio(FoldTest *test, fem_shape shape, int degree, int space_dimension, const double *nodes,
                       double worst[3])
{
    Vector point = vector_load(shape_of(shape)->centre, 3);
    double ratio = degree == 1 ? straight_ratio(shape, space_dimension, nodes, &point)
                               : curved_ratio(kind_for(test, shape, degree), space_dimension, nodes, &point);
    if (worst)
        vector_store(point, 3, worst);
    return ratio;
}

typedef struct {
    double ratio;
    int cell;
    Vector point;
} Worst;

typedef struct {
    const Mesh *mesh;
    Arena *arenas;    /* [thread] */
    FoldTest **tests; /* [thread] */
    Worst *worst;     /* [task] */
} Check;

static void examine(FoldTest *test, const Mesh *mesh, int cell, Worst *worst)
{
    double corners[3 * MAX_CORNERS];
    int degree = mesh_degree(mesh, cell);
    if (degree == 1)
        mesh_cell_nodes(mesh, cell, corners);
    Worst own = {.cell = cell};
    own.ratio = fold_test_ratio(test, mesh->shapes[cell], degree, mesh->space_dimension,
                                degree == 1 ? corners : mesh->nodes + mesh->node_start[cell], own.point.x);
    if (own.ratio < worst->ratio)
        *worst = own;
}

/* Bounds the waiting cells together, and examines the few that may be the worst. */
static void screen(FoldTest *test, const Mesh *mesh, CurvedKind *kind, Worst *worst)
{
    double lower[BATCH], upper[BATCH];
    curved_kind_evaluate(kind, BATCH, kind->batch);
    chebyshev_bounds(&kind->grid, BATCH, kind->determinants, kind->jacobians, lower, upper);
    for (int lane = 0; lane < kind->waiting; lane++)
        if (!(lower[lane] > 0 && lower[lane] > CLOSE_ENOUGH * worst->ratio * upper[lane]))
            examine(test, mesh, kind->cells[lane], worst);
    kind->waiting = 0;
}

static bool is_sound_plane_triangle(const Mesh *mesh, int cell)
{
    if (mesh->shapes[cell] != FEM_TRIA || mesh->space_dimension != 2)
        return false;
    const int *vertices = mesh_vertices_of(mesh, cell);
    const double *a = mesh_point(mesh, vertices[0]), *b = mesh_point(mesh, vertices[1]),
                 *c = mesh_point(mesh, vertices[2]);
    return (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
}

static void check_cell(FoldTest *test, const Mesh *mesh, int cell, Worst *worst)
{
    if (mesh_degree(mesh, cell) == 1) {
        if (!is_sound_plane_triangle(mesh, cell))
            examine(test, mesh, cell, worst);
        return;
    }
    CurvedKind *kind = kind_for(test, mesh->shapes[cell], mesh->degrees[cell]);
    flatten_nodes(kind->shape, kind->node_count, mesh->space_dimension, mesh->nodes + mesh->node_start[cell],
                  BATCH, kind->batch + kind->waiting);
    kind->cells[kind->waiting++] = cell;
    if (kind->waiting == BATCH)
        screen(test, mesh, kind, worst);
}

static bool check_cells(void *data, int task, int thread, Error *error)
{
    (void)error;
    const Check *check = data;
    const Mesh *mesh = check->mesh;
    if (!check->tests[thread])
        check->tests[thread] = fold_test_create(&check->arenas[thread]);
    FoldTest *test = check->tests[thread];
    Worst worst = {.ratio = 1};
    for (int cell = task * CELLS_PER_TASK; cell < mesh->cell_count && cell / CELLS_PER_TASK == task; cell++)
        check_cell(test, mesh, cell, &worst);
    for (int shape = FEM_LINE; shape <= FEM_QUAD; shape *= 2)
        for (int degree = 2; degree <= MAX_ORDER; degree++)
            if (test->kinds[shape][degree] && test->kinds[shape][degree]->waiting)
                screen(test, mesh, test->kinds[shape][degree], &worst);
    check->worst[task] = worst;
    return true;
}

bool mesh_check_folds(const Mesh *mesh, double *worst_ratio, Error *error)
{
    SCRATCH(scratch);
    int task_count = (mesh->cell_count + CELLS_PER_TASK - 1) / CELLS_PER_TASK, threads = thread_count();
    Check check = {mesh, arena_children(scratch, threads), NEW(scratch, threads, FoldTest *),
                   NEW(scratch, task_count, Worst)};
    TRY(parallel_for(task_count, check_cells, &check, error));
    Worst worst = {.ratio = 1};
    for (int task = 0; task < task_count; task++)
        if (check.worst[task].ratio < worst.ratio)
            worst = check.worst[task];
    if (worst_ratio)
        *worst_ratio = worst.ratio;
    if (worst.ratio > 0)
        return true;
    Vector position;
    mesh_cell_point(mesh, worst.cell, worst.point.x, position.x);
    return FAIL(error, STATUS_UNSOLVABLE, "%s of %s is folded near %s: its Jacobian ratio is %.3g",
                mesh_cell_name(mesh, worst.cell).text, mesh->name,
                vector_text(position, mesh->space_dimension).text, worst.ratio);
}
