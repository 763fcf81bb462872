/* A space's linear system: its matrices, its load and its solution. */
#include "analysis/steady.h"
#include "api/objects.h"
#include "assembly/sparse.h"
#include "run/run.h"
#include <stdlib.h>

typedef struct {
    femrun_matrix matrix; /* first, so that the caller's pointer leads here */
    Arena *arena;
} OwnedMatrix;

typedef struct {
    int column;
    double value;
} RowEntry;

static int by_column(const void *a, const void *b)
{
    return ((const RowEntry *)a)->column - ((const RowEntry *)b)->column;
}

static size_t *renumber_row_starts(Arena *arena, const SparseMatrix *matrix, const int *numbers)
{
    size_t *start = NEW(arena, matrix->size + 1, size_t);
    for (int row = 0; row < matrix->size; row++)
        start[numbers[row] + 1] = matrix->row_start[row + 1] - matrix->row_start[row];
    for (int row = 0; row < matrix->size; row++)
        start[row + 1] += start[row];
    return start;
}

static femrun_matrix renumber_matrix(Arena *arena, const SparseMatrix *matrix, const int *numbers)
{
    SCRATCH(scratch);
    size_t *start = renumber_row_starts(arena, matrix, numbers);
    int *columns = NEW(arena, start[matrix->size], int);
    double *values = NEW(arena, start[matrix->size], double);
    RowEntry *entries = NEW(scratch, matrix->size, RowEntry);
    for (int row = 0; row < matrix->size; row++) {
        size_t from = matrix->row_start[row], to = start[numbers[row]],
               count = matrix->row_start[row + 1] - from;
        for (size_t i = 0; i < count; i++)
            entries[i] = (RowEntry){numbers[matrix->columns[from + i]], matrix->values[from + i]};
        qsort(entries, count, sizeof *entries, by_column);
        for (size_t i = 0; i < count; i++) {
            columns[to + i] = entries[i].column;
            values[to + i] = entries[i].value;
        }
    }
    return (femrun_matrix){matrix->size, start, columns, values};
}

typedef struct {
    const femrun_space *space;
    femrun_form form;
    Arena *arena;
    OwnedMatrix *owned;
} MatrixRequest;

static bool assemble_matrix(void *data, Error *error)
{
    SCRATCH(scratch);
    MatrixRequest *request = data;
    const System *system = &request->space->setup.system;
    if (request->form != FEMRUN_STIFFNESS && request->form != FEMRUN_MASS)
        return FAIL(error, STATUS_BAD_INPUT, "there is no form %d\nuse FEMRUN_STIFFNESS or FEMRUN_MASS",
                    (int)request->form);
    const Operator *sum =
        request->form == FEMRUN_MASS ? system_mass(scratch, system) : system_stiffness(scratch, system, 0);
    CellMatrices cells = operator_matrices(sum, NULL);
    SparseMatrix matrix;
    TRY(sparse_assemble(scratch, &cells, &matrix, error));
    Arena *arena = request->arena = own_arena_create();
    request->owned = NEW(arena, 1, OwnedMatrix);
    *request->owned = (OwnedMatrix){renumber_matrix(arena, &matrix, request->space->numbers), arena};
    return true;
}

femrun_matrix *femrun_space_matrix(femrun_space *space, femrun_form form, femrun_error *error)
{
    MatrixRequest request = {space, .form = form};
    if (api_enter(assemble_matrix, &request, error))
        return &request.owned->matrix;
    own_arena_free(request.arena);
    return NULL;
}

void femrun_matrix_free(femrun_matrix *matrix)
{
    own_arena_free(matrix ? ((OwnedMatrix *)matrix)->arena : NULL);
}

typedef struct {
    const femrun_space *space;
    double *vector;
} VectorRequest;

static bool assemble_load(void *data, Error *error)
{
    SCRATCH(scratch);
    const VectorRequest *request = data;
    double *load = NULL;
    TRY(system_load(scratch, &request->space->setup.system, 0, &load, error));
    api_export_vector(request->space, load, request->vector);
    return true;
}

bool femrun_space_load(femrun_space *space, double *load, femrun_error *error)
{
    return api_enter(assemble_load, &(VectorRequest){space, load}, error);
}

static bool solve_system(void *data, Error *error)
{
    SCRATCH(scratch);
    const VectorRequest *request = data;
    const Setup *setup = &request->space->setup;
    const Problem *problem = &setup->variant->problem;
    if (problem->eigenvalues || !equation_has_forms(problem->equation))
        return FAIL_AT(error, STATUS_BAD_INPUT, problem->place, "this problem has no load to solve for\n%s",
                       problem->eigenvalues ? "run the case to get its eigenvalues"
                                            : "interpolate a formula instead");
    LinearSolver solver = setup_solver(scratch, setup);
    const System *system = &setup->system;
    TRY(!system->state || (system_restart(system, error) && system_update_essential(system, error)));
    Equilibrium equilibrium = {0};
    const double *solution = NULL;
    if (problem->time.given)
        TRY(run_solve(scratch, scratch, setup, &solver, &(Run){0}, &solution, error));
    else
        TRY(steady_solve(scratch, system, &solver, NULL, &equilibrium, error));
    api_export_vector(request->space, solution ? solution : equilibrium.solution, request->vector);
    return true;
}

bool femrun_space_solve(femrun_space *space, double *dofs, femrun_error *error)
{
    return api_enter_alone(solve_system, &(VectorRequest){space, dofs}, error);
}
