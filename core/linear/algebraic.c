#include "linear/algebraic.h"
#include "assembly/sparse.h"
#include "base/machine.h"
#include "form/motions.h"
#include "parallel/halo.h"
#include <string.h>

/* What a plugin is expected to take. hypre ends the process if it runs out of memory. */
static const double BYTES_OF_AN_ENTRY = 36, BYTES_OF_A_ROW = 150;

enum { THREADED_ROWS = 1 << 16 };

struct Algebraic {
    const fem_preconditioner *plugin;
    void *preconditioner;
    SparseMatrix matrix; /* by DOF; the rows of ghosts are empty */
    const bool *fixed;
    const Halo *halo;
    int count;                     /* of the plugin's rows */
    int *dofs;                     /* by row: this rank's own */
    double *residual, *correction; /* by row; without a halo, the second is the caller's */
};

bool algebraic_find(Registry *registry, const fem_preconditioner **plugin, Error *error)
{
    const char *path = registry_first_preconditioner(registry);
    if (!path)
        return FAIL(error, STATUS_BAD_INPUT,
                    "multigrid needs the plugin hypre for a mesh of this size, and it is not installed\n"
                    "install the package femrun-hypre, or install libhypre-dev and build femrun again");
    PluginList found = {0};
    TRY(registry_find(registry, FEM_KIND_PRECONDITIONER, (Name){.text = path}, &found, error));
    *plugin = found.items[0]->vtable;
    return true;
}

/* Enough cells to reach every DOF. */
static Sides covering_cells(Arena *arena, const Space *space)
{
    SCRATCH(scratch);
    bool *reached = NEW(scratch, space->dof_count, bool);
    Side *cells = NEW(arena, space->dof_count, Side);
    int count = 0;
    for (int cell = 0; cell < space->mesh->cell_count; cell++) {
        bool all = true;
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++) {
            all &= reached[space->dofs[i]];
            reached[space->dofs[i]] = true;
        }
        if (!all)
            cells[count++] = (Side){cell, WHOLE_CELL};
    }
    return (Sides){count, .items = cells};
}

static void rearrange(int count, const int *places, double *vector)
{
    SCRATCH(scratch);
    const double *given = COPY(scratch, vector, count, double);
    for (int i = 0; i < count; i++)
        vector[places[i]] = given[i];
}

/* `places` says where the plugin has each DOF, unless it is NULL. */
static bool find_near_null_space(Arena *arena, const System *system, const int *places, fem_rows *rows,
                                 Error *error)
{
    SCRATCH(scratch);
    const Model *model = system->model;
    Motions *motions = NEW(scratch, model->field_count, Motions);
    int *constants = NEW(scratch, model->field_count, int), linear_count = 0;
    for (int i = 0; i < model->field_count; i++) {
        motions_of_constants(model, &model->fields[i], &motions[i]);
        rows->constant_count += constants[i] = motions[i].count;
        motions_add_linear(model, &motions[i]);
        rows->near_null_count += motions[i].count;
    }
    double **vectors = NEW(arena, rows->near_null_count, double *);
    rows->near_null = (const double *const *)vectors;
    Sides cells = covering_cells(scratch, system->space);
    for (int i = 0, constant_count = 0; i < model->field_count; i++)
        for (int k = 0; k < motions[i].count; k++) {
            int slot = k < constants[i] ? constant_count++ : rows->constant_count + linear_count++;
            vectors[slot] = NEW(arena, system->space->dof_count, double);
            TRY(system_interpolate(system, motions[i].items[k].components, cells, vectors[slot], error));
            if (places)
                rearrange(system->space->dof_count, places, vectors[slot]);
        }
    return true;
}

static void drop_ghost_rows(const Halo *halo, SparseMatrix *matrix)
{
    size_t from = 0, to = 0;
    for (int dof = 0; dof < matrix->size; dof++) {
        size_t count = halo_owns(halo, dof) ? matrix->row_start[dof + 1] - from : 0;
        memmove(matrix->columns + to, matrix->columns + from, count * sizeof *matrix->columns);
        memmove(matrix->values + to, matrix->values + from, count * sizeof *matrix->values);
        from = matrix->row_start[dof + 1];
        matrix->row_start[dof + 1] = to += count;
    }
}

/* The plugin counts the rank's own DOFs first, and then the ghosts. Returns the place of each. */
static const int *distribute_rows(Arena *arena, Algebraic *algebraic, fem_rows *rows)
{
    const Halo *halo = algebraic->halo;
    SparseMatrix *matrix = &algebraic->matrix;
    drop_ghost_rows(halo, matrix);
    size_t *start = NEW(arena, rows->count + 1, size_t), entries = matrix->row_start[matrix->size];
    int64_t *ghosts = NEW(arena, matrix->size - rows->count, int64_t);
    int *places = NEW(arena, matrix->size, int), *columns = NEW(arena, entries, int);
    for (int dof = 0, row = 0; dof < matrix->size; dof++)
        if (halo_owns(halo, dof)) {
            places[dof] = row++;
            start[row] = matrix->row_start[dof + 1];
        } else {
            places[dof] = rows->count + dof - row;
            ghosts[dof - row] = halo->numbers[dof];
        }
    for (size_t i = 0; i < entries; i++)
        columns[i] = places[matrix->columns[i]];
    rows->distributed = true, rows->first = halo->first;
    rows->start = start, rows->columns = columns, rows->halo = ghosts;
    rows->halo_count = matrix->size - rows->count;
    return places;
}

static bool describe_rows(Arena *arena, Algebraic *algebraic, const System *system, fem_rows *rows,
                          Error *error)
{
    const SparseMatrix *matrix = &algebraic->matrix;
    *rows = (fem_rows){.symmetric = matrix->symmetric,
                       .dimension = system->space->mesh->dimension,
                       .total = halo_total(algebraic->halo, matrix->size),
                       .count = algebraic->count,
                       .start = matrix->row_start,
                       .columns = matrix->columns,
                       .values = matrix->values};
    const int *places = algebraic->halo ? distribute_rows(arena, algebraic, rows) : NULL;
    TRY(find_near_null_space(arena, system, places, rows, error));
    return memory_require(BYTES_OF_AN_ENTRY * (double)rows->start[rows->count] + BYTES_OF_A_ROW * rows->count,
                          "the algebraic multigrid", error);
}

static bool agree(const Algebraic *algebraic, bool ok, Error *error)
{
    return algebraic->halo ? ranks_agree(ok, error) : ok;
}

static bool check(const Algebraic *algebraic, fem_outcome outcome, Error *error)
{
    const fem_preconditioner *plugin = algebraic->plugin;
    if (outcome == FEM_SOLVED)
        return true;
    const char *cause = outcome == FEM_OUT_OF_MEMORY || !algebraic->preconditioner ? "it ran out of memory"
                        : plugin->explain ? plugin->explain(algebraic->preconditioner)
                                          : "it does not say why";
    return FAIL(error, outcome == FEM_SINGULAR ? STATUS_UNSOLVABLE : STATUS_FAILED,
                "the preconditioner %s failed: %s\n`solver: mumps` does without it", plugin->name, cause);
}

static void destroy(void *data)
{
    const Algebraic *algebraic = data;
    if (algebraic->preconditioner)
        algebraic->plugin->destroy(algebraic->preconditioner);
}

static Algebraic *allocate(Arena *arena, const fem_preconditioner *plugin, const Space *space,
                           const bool *fixed)
{
    Algebraic *algebraic = NEW(arena, 1, Algebraic);
    *algebraic =
        (Algebraic){plugin, .fixed = fixed, .halo = space->halo, .dofs = NEW(arena, space->dof_count, int)};
    for (int dof = 0; dof < space->dof_count; dof++)
        if (halo_owns(space->halo, dof))
            algebraic->dofs[algebraic->count++] = dof;
    algebraic->residual = NEW(arena, algebraic->count, double);
    algebraic->correction = space->halo ? NEW(arena, algebraic->count, double) : NULL;
    arena_defer(arena, destroy, algebraic);
    return algebraic;
}

bool algebraic_create(Arena *arena, const fem_preconditioner *plugin, const System *system,
                      const Operator *op, const Constraints *constraints, Algebraic **result, Error *error)
{
    SCRATCH(scratch);
    Algebraic *algebraic = *result = allocate(arena, plugin, system->space, constraints->fixed);
    CellMatrices cells = operator_matrices(op, constraints);
    bool one_unit = space_factor_count(system->space) == 1;
    fem_rows rows;
    TRY(agree(algebraic,
              sparse_assemble_free(arena, &cells, one_unit, &algebraic->matrix, error) &&
                  describe_rows(scratch, algebraic, system, &rows, error),
              error));
    return agree(algebraic, check(algebraic, plugin->create(&rows, &algebraic->preconditioner), error),
                 error);
}

bool algebraic_cycle(Algebraic *algebraic, const double *residual, double *correction, Error *error)
{
    const int *dofs = algebraic->dofs;
#pragma omp parallel for if (algebraic->count > THREADED_ROWS)
    for (int row = 0; row < algebraic->count; row++)
        algebraic->residual[row] = algebraic->fixed[dofs[row]] ? 0 : residual[dofs[row]];
    TRY(agree(algebraic, true, error));
    fem_outcome outcome = algebraic->plugin->apply(algebraic->preconditioner, algebraic->residual,
                                                   algebraic->halo ? algebraic->correction : correction);
    TRY(agree(algebraic, check(algebraic, outcome, error), error));
    for (int row = 0; algebraic->halo && row < algebraic->count; row++)
        correction[dofs[row]] = algebraic->correction[row];
    return halo_update(algebraic->halo, correction, error);
}

bool algebraic_multiply(const Algebraic *algebraic, const double *vector, double *result, Error *error)
{
    sparse_multiply(&algebraic->matrix, vector, result);
    return halo_update(algebraic->halo, result, error);
}
