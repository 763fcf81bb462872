#include "linear/skeleton.h"
#include "base/dense.h"
#include "linear/equilibration.h"
#include "linear/frontal.h"
#include <math.h>
#include <string.h>

/* What this rank's condensation has left, which decides the pattern. */
typedef struct {
    bool *condensed; /* by front; NULL if none is */
    int *delayed_start,
        *delayed; /* the patch of front i delays delayed[delayed_start[i] .. delayed_start[i + 1]) */
} Outline;

struct Skeleton {
    const Dissection *dissection;
    const fem_solver *solver;
    void *instance;
    bool wants_inertia;

    Arena *pattern; /* holds all that follows */
    Outline outline;
    fem_matrix matrix;
    /* The matrix's rows are those that each rank has alone, rank after rank, and then the interface. */
    int count, *unknowns, *rows; /* of those that this rank has */
    size_t value_count;
    double *values;  /* NULL until there is a pattern */
    double *weights; /* this rank's share */
    Scales scales;
    double *vector;
};

bool skeleton_create(Arena *arena, const Dissection *dissection, const fem_solver *solver,
                     Skeleton **skeleton, Error *error)
{
    *skeleton = NEW(arena, 1, Skeleton);
    **skeleton = (Skeleton){dissection, solver, .pattern = arena_children(arena, 1)};
    (*skeleton)->instance = solver->create();
    if (!(*skeleton)->instance)
        return FAIL(error, STATUS_FAILED, "the solver '%s' could not start", solver->name);
    ranks_defer(arena, solver->destroy, (*skeleton)->instance);
    return true;
}

static void list_delayed(Skeleton *skeleton, int front)
{
    const Outline *outline = &skeleton->outline;
    for (int i = outline->delayed_start[front]; i < outline->delayed_start[front + 1]; i++)
        skeleton->unknowns[skeleton->count++] = outline->delayed[i];
}

static bool number_rows(Skeleton *skeleton, bool symmetric, Error *error)
{
    const Interface *interface = &skeleton->dissection->interface;
    int alone = skeleton->count - interface->count;
    int64_t before = 0, total = 0;
    TRY(ranks_line_up(alone, &before, &total, error));
    skeleton->rows = NEW(skeleton->pattern, skeleton->count, int);
    for (int i = 0; i < skeleton->count; i++)
        skeleton->rows[i] = (int)(i < alone ? before + i : total + interface->numbers[i - alone]);
    int size = (int)total + interface->total;
    skeleton->matrix = (fem_matrix){size, symmetric, .wants_inertia = skeleton->wants_inertia};
    skeleton->weights = NEW(skeleton->pattern, size, double);
    skeleton->scales = (Scales){NEW(skeleton->pattern, size, double), NEW(skeleton->pattern, size, double)};
    skeleton->vector = NEW(skeleton->pattern, size, double);
    return true;
}

/* Starts a pattern. Each front that is not condensed gives it its pivots, and then those delayed to it. */
static bool list_unknowns(Skeleton *skeleton, bool symmetric, Error *error)
{
    const Front *fronts = skeleton->dissection->fronts;
    const bool *condensed = skeleton->outline.condensed;
    int front_count = skeleton->dissection->front_count,
        size = condensed ? skeleton->outline.delayed_start[front_count] : 0;
    for (int i = 0; i < front_count; i++)
        size += condensed && condensed[i] ? 0 : fronts[i].pivot_count;
    skeleton->count = 0;
    skeleton->unknowns = NEW(skeleton->pattern, size, int);
    for (int i = 0; i < front_count; i++) {
        if (condensed && condensed[i])
            continue;
        if (condensed && fronts[i].shared && fronts[i].left >= 0)
            list_delayed(skeleton, fronts[i].left);
        for (int k = 0; k < fronts[i].pivot_count; k++)
            skeleton->unknowns[skeleton->count++] = fronts[i].first_pivot + k;
        if (condensed && !fronts[i].shared && !front_is_leaf(&fronts[i])) {
            list_delayed(skeleton, fronts[i].left);
            list_delayed(skeleton, fronts[i].right);
        }
    }
    if (condensed && condensed[front_count - 1])
        list_delayed(skeleton, front_count - 1);
    return number_rows(skeleton, symmetric, error);
}

static void allocate_values(Skeleton *skeleton, size_t count)
{
    skeleton->value_count = count;
    skeleton->matrix.values = skeleton->values = NEW(skeleton->pattern, count, double);
}

static size_t block_value_count(int size, bool symmetric)
{
    return symmetric ? packed_size(size, size) : (size_t)size * size;
}

static void list_blocks(Skeleton *skeleton, const Condensation *condensation)
{
    SCRATCH(scratch);
    fem_matrix *matrix = &skeleton->matrix;
    int *rows = NEW(scratch, skeleton->dissection->unknown_count, int);
    for (int i = 0; i < skeleton->count; i++)
        rows[skeleton->unknowns[i]] = skeleton->rows[i];
    int *start = NEW(skeleton->pattern, skeleton->dissection->front_count + 1, int), count = 0;
    int *unknowns = NEW(skeleton->pattern, 0, int);
    size_t value_count = 0;
    for (int front = 0; front < skeleton->dissection->front_count; front++) {
        Patch patch = condensation_patch(condensation, front);
        for (int i = 0; i < patch.size; i++)
            *PUSH(skeleton->pattern, unknowns, count) =
                rows[i < patch.delayed_count ? patch.delayed[i] : patch.border[i - patch.delayed_count]];
        if (patch.size > 0)
            start[++matrix->block_count] = count;
        value_count += block_value_count(patch.size, matrix->symmetric);
    }
    matrix->block_start = start;
    matrix->block_unknowns = unknowns;
    allocate_values(skeleton, value_count);
}

static void unpack_sides(Patch patch, double *block)
{
    size_t size = (size_t)patch.size;
    const double *lower = patch.update, *upper = lower + packed_size(patch.size, patch.size);
    for (size_t j = 0; j < size; j++)
        for (size_t i = j; i < size; i++) {
            block[i * size + j] = *upper++;
            block[j * size + i] = *lower++;
        }
}

static Outline find_outline(Arena *arena, const Condensation *condensation)
{
    int front_count = condensation->dissection->front_count, count = 0;
    Outline outline = {NEW(arena, front_count, bool), NEW(arena, front_count + 1, int), NEW(arena, 0, int)};
    for (int front = 0; front < front_count; front++) {
        Patch patch = condensation_patch(condensation, front);
        outline.condensed[front] = condensation->values[front].condensed;
        for (int i = 0; i < patch.delayed_count; i++)
            *PUSH(arena, outline.delayed, count) = patch.delayed[i];
        outline.delayed_start[front + 1] = count;
    }
    return outline;
}

static bool same_outline(size_t front_count, const Outline *a, const Outline *b)
{
    return memcmp(a->condensed, b->condensed, front_count * sizeof(bool)) == 0 &&
           memcmp(a->delayed_start, b->delayed_start, (front_count + 1) * sizeof(int)) == 0 &&
           memcmp(a->delayed, b->delayed, (size_t)a->delayed_start[front_count] * sizeof(int)) == 0;
}

/* Keeps the pattern if it still serves. */
static bool update_pattern(Skeleton *skeleton, const Condensation *condensation, Error *error)
{
    SCRATCH(scratch);
    size_t front_count = (size_t)skeleton->dissection->front_count;
    Outline outline = find_outline(scratch, condensation);
    double changed = !skeleton->values || !same_outline(front_count, &outline, &skeleton->outline);
    TRY(ranks_combine(FEM_LARGEST, 1, &changed, error));
    if (changed == 0)
        return true;
    skeleton->values = NULL;
    arena_free(skeleton->pattern);
    skeleton->outline =
        (Outline){COPY(skeleton->pattern, outline.condensed, front_count, bool),
                  COPY(skeleton->pattern, outline.delayed_start, front_count + 1, int),
                  COPY(skeleton->pattern, outline.delayed, outline.delayed_start[front_count], int)};
    TRY(list_unknowns(skeleton, condensation->side_count == 1, error));
    list_blocks(skeleton, condensation);
    return true;
}

bool skeleton_set_patches(Skeleton *skeleton, const Condensation *condensation, Error *error)
{
    TRY(update_pattern(skeleton, condensation, error));
    bool symmetric = skeleton->matrix.symmetric;
    double *block = skeleton->values;
    const int *start = skeleton->matrix.block_start;
    memset(skeleton->weights, 0, (size_t)skeleton->matrix.size * sizeof(double));
    for (int front = 0; front < skeleton->dissection->front_count; front++) {
        Patch patch = condensation_patch(condensation, front);
        if (patch.size == 0)
            continue;
        if (symmetric)
            memcpy(block, patch.update, packed_size(patch.size, patch.size) * sizeof(double));
        else
            unpack_sides(patch, block);
        block += block_value_count(patch.size, symmetric);
        const double *weights = patch.update + condensation->side_count * packed_size(patch.size, patch.size);
        for (int i = 0; i < patch.size; i++)
            skeleton->weights[skeleton->matrix.block_unknowns[*start + i]] += weights[i];
        start++;
    }
    return true;
}

/* Counts the entries that the solver gets, and writes them to those arrays that are not NULL. */
static size_t copy_entries(const Dissection *dissection, const SparseMatrix *sparse, int *rows, int *columns,
                           double *values)
{
    size_t count = 0;
    for (int row = 0; row < dissection->unknown_count; row++) {
        int dof = dissection->dofs[row], end_column = sparse->symmetric ? row + 1 : dissection->unknown_count;
        for (size_t i = sparse->row_start[dof]; i < sparse->row_start[dof + 1]; i++) {
            int column = dissection->unknowns[sparse->columns[i]];
            if (column >= end_column)
                continue;
            if (rows && columns) {
                rows[count] = row;
                columns[count] = column;
            }
            if (values)
                values[count] = sparse->values[i];
            count++;
        }
    }
    return count;
}

bool skeleton_set_entries(Skeleton *skeleton, const SparseMatrix *sparse, Error *error)
{
    int *rows = NULL, *columns = NULL;
    if (!skeleton->values) {
        TRY(list_unknowns(skeleton, sparse->symmetric, error));
        size_t count = skeleton->matrix.entry_count =
            copy_entries(skeleton->dissection, sparse, NULL, NULL, NULL);
        skeleton->matrix.rows = rows = NEW(skeleton->pattern, count, int);
        skeleton->matrix.columns = columns = NEW(skeleton->pattern, count, int);
        allocate_values(skeleton, count);
    }
    copy_entries(skeleton->dissection, sparse, rows, columns, skeleton->values);
    weigh_entries(&skeleton->matrix, skeleton->weights);
    return true;
}

static bool check_outcome(const Skeleton *skeleton, fem_outcome outcome, Error *error)
{
    const fem_solver *solver = skeleton->solver;
    if (outcome == FEM_SOLVED)
        return true;
    if (outcome == FEM_SINGULAR)
        return FAIL(error, STATUS_UNSOLVABLE,
                    "the matrix is singular\ncheck the coefficients, and that the boundary conditions fix "
                    "the solution");
    if (outcome == FEM_OUT_OF_MEMORY)
        return FAIL(error, STATUS_FAILED,
                    "the solver '%s' ran out of memory\nuse a coarser mesh or a lower order", solver->name);
    const char *reason = solver->explain ? solver->explain(skeleton->instance) : NULL;
    return FAIL(error, STATUS_FAILED, "the solver '%s' failed: %s", solver->name,
                reason ? reason : "it gives no reason");
}

/* A number that is not finite is never a pivot, so it ends up here. */
static bool check_finite(const Skeleton *skeleton, Error *error)
{
    return isfinite(dense_max_norm(skeleton->value_count, skeleton->values)) ||
           FAIL(
               error, STATUS_UNSOLVABLE,
               "the matrix has entries that are not finite\ncheck the coefficients and the size of the mesh");
}

bool skeleton_factorise(Skeleton *skeleton, Error *error)
{
    if (skeleton->matrix.size == 0)
        return true;
    TRY(ranks_agree(check_finite(skeleton, error), error));
    TRY(equilibrate(&skeleton->matrix, skeleton->weights, skeleton->values, skeleton->scales, error));
    fem_outcome outcome = skeleton->solver->factorise(skeleton->instance, &skeleton->matrix);
    skeleton->matrix.same_pattern = outcome == FEM_SOLVED;
    return check_outcome(skeleton, outcome, error);
}

bool skeleton_solve(Skeleton *skeleton, double *work, Error *error)
{
    if (skeleton->matrix.size == 0)
        return true;
    const int *rows = skeleton->rows;
    memset(skeleton->vector, 0, (size_t)skeleton->matrix.size * sizeof(double));
    for (int i = 0; i < skeleton->count; i++)
        skeleton->vector[rows[i]] = skeleton->scales.rows[rows[i]] * work[skeleton->unknowns[i]];
    TRY(ranks_combine(FEM_SUM, (size_t)skeleton->matrix.size, skeleton->vector, error));
    TRY(check_outcome(skeleton, skeleton->solver->solve(skeleton->instance, 1, skeleton->vector), error));
    for (int i = 0; i < skeleton->count; i++)
        work[skeleton->unknowns[i]] = skeleton->scales.columns[rows[i]] * skeleton->vector[rows[i]];
    return true;
}

bool skeleton_want_inertia(Skeleton *skeleton, Error *error)
{
    skeleton->wants_inertia = true;
    return skeleton->solver->negative_count ||
           FAIL(error, STATUS_BAD_INPUT,
                "the solver '%s' does not count negative pivots\nleave out `solver`, or `diagnostics`",
                skeleton->solver->name);
}

int skeleton_negative_count(const Skeleton *skeleton)
{
    return skeleton->matrix.size ? skeleton->solver->negative_count(skeleton->instance) : 0;
}
