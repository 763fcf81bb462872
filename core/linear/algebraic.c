#include "linear/algebraic.h"
#include "assembly/sparse.h"
#include "form/motions.h"
#include "parallel/ranks.h"

struct Algebraic {
    const fem_preconditioner *plugin;
    void *preconditioner;
    SparseMatrix matrix;
    const bool *fixed;
    double *residual;
};

bool algebraic_available(Registry *registry)
{
    return registry_first_preconditioner(registry) != NULL;
}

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

/* `places` says where the plugin has each DOF, unless it is NULL. */
static bool find_near_null_space(Arena *arena, const System *system, const int *places, fem_rows *rows, Error *error)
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
        }
    return true;
}

static bool check(const Algebraic *algebraic, fem_outcome outcome, Error *error)
{
    const fem_preconditioner *plugin = algebraic->plugin;
    if (outcome == FEM_SOLVED)
        return true;
    if (outcome == FEM_OUT_OF_MEMORY || !algebraic->preconditioner)
        return FAIL(error, STATUS_UNSOLVABLE, "the preconditioner %s ran out of memory", plugin->name);
    return FAIL(error, STATUS_UNSOLVABLE, "the preconditioner %s failed: %s", plugin->name,
                plugin->explain(algebraic->preconditioner));
}

static void destroy(void *data)
{
    const Algebraic *algebraic = data;
    if (algebraic->preconditioner)
        algebraic->plugin->destroy(algebraic->preconditioner);
}

bool algebraic_create(Arena *arena, const fem_preconditioner *plugin, const System *system,
                      const Operator *op, const Constraints *constraints, Algebraic **result, Error *error)
{
    SCRATCH(scratch);
    Algebraic *algebraic = *result = NEW(arena, 1, Algebraic);
    const SparseMatrix *matrix = &algebraic->matrix;
    CellMatrices cells = operator_matrices(op, constraints);
    *algebraic = (Algebraic){plugin, .fixed = cells.fixed, .residual = NEW(arena, cells.dof_count, double)};
    TRY(sparse_assemble_free(arena, &cells, space_factor_count(system->space) == 1, &algebraic->matrix,
                             error));
    fem_rows rows = {.symmetric = matrix->symmetric,
                     .dimension = system->space->mesh->dimension,
                     .total = matrix->size,
                     .count = matrix->size,
                     .start = matrix->row_start,
                     .columns = matrix->columns,
                     .values = matrix->values};
    TRY(find_near_null_space(scratch, system, &rows, error));
    arena_defer(arena, destroy, algebraic);
    return check(algebraic, plugin->create(&rows, &algebraic->preconditioner), error);
}

bool algebraic_cycle(Algebraic *algebraic, const double *residual, double *correction, Error *error)
{
    const bool *fixed = algebraic->fixed;
    for (int dof = 0; dof < algebraic->matrix.size; dof++)
        algebraic->residual[dof] = fixed[dof] ? 0 : residual[dof];
    return check(algebraic,
                 algebraic->plugin->apply(algebraic->preconditioner, algebraic->residual, correction), error);
}

bool algebraic_multiply(const Algebraic *algebraic, const double *vector, double *result, Error *error)
{
    (void)error;
    sparse_multiply(&algebraic->matrix, vector, result);
    return true;
}
