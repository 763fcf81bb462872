/* One V-cycle of hypre's algebraic multigrid, BoomerAMG. */
#include "lone_mpi.h"
#include "matrix.h"
#include <HYPRE_parcsr_ls.h>
#include <_hypre_utilities.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROTATIONS = 3 };

/* hypre's numbers for its options. */
enum { DOWN = 1, UP, COARSEST };
enum { SYMMETRIC_GAUSS_SEIDEL = 8, FORWARD_GAUSS_SEIDEL = 13, BACKWARD_GAUSS_SEIDEL = 14 };
enum { ROW_SUM_NORM = 4, SECOND_GLOBAL_MATRIX_APPROACH = 2 };

typedef struct {
    const char *failure;
    Matrix matrix;
    HYPRE_IJVector residual, correction;
    HYPRE_Solver solver;
    int rotation_count;
    HYPRE_IJVector rotations[MOST_ROTATIONS];
    HYPRE_ParVector rotation_objects[MOST_ROTATIONS];
} Multigrid;

/* hypre has global state, and MPI is started for one thread at a time. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void name_components(const Multigrid *multigrid)
{
    const Matrix *matrix = &multigrid->matrix;
    HYPRE_BoomerAMGSetNumFunctions(multigrid->solver, matrix->component_count);
    if (matrix->nodal)
        return;
    HYPRE_Int *copy = hypre_TAlloc(HYPRE_Int, matrix->count + 1, HYPRE_MEMORY_HOST); /* hypre frees it */
    memcpy(copy, matrix->components, (size_t)matrix->count * sizeof *copy);
    HYPRE_BoomerAMGSetDofFunc(multigrid->solver, copy);
}

static void add_rotations(Multigrid *multigrid, const fem_rows *rows)
{
    const double *scales = multigrid->matrix.scales;
    for (int k = rows->constant_count; k < rows->near_null_count; k++) {
        HYPRE_IJVector vector = multigrid->rotations[multigrid->rotation_count] =
            vector_create(&multigrid->matrix);
        for (int row = 0; row < rows->count; row++) {
            bool fixed = rows->start[row] == rows->start[row + 1];
            double value = fixed ? 0 : rows->near_null[k][row] / (scales ? scales[row] : 1);
            HYPRE_IJVectorSetValues(vector, 1, &(HYPRE_BigInt){multigrid->matrix.first + row}, &value);
        }
        multigrid->rotation_objects[multigrid->rotation_count++] = vector_object(vector);
    }
    HYPRE_BoomerAMGSetInterpVectors(multigrid->solver, multigrid->rotation_count,
                                    multigrid->rotation_objects);
}

/* Whole nodes are coarsened, and the coarse ones get an unknown for each rotation. */
static void choose_for_solids(Multigrid *multigrid, const fem_rows *rows)
{
    HYPRE_BoomerAMGSetNodal(multigrid->solver, ROW_SUM_NORM);
    HYPRE_BoomerAMGSetNodalDiag(multigrid->solver, 1);
    HYPRE_BoomerAMGSetStrongThreshold(multigrid->solver, 0.25);
    HYPRE_BoomerAMGSetAggNumLevels(multigrid->solver, 1);
    HYPRE_BoomerAMGSetInterpVecQMax(multigrid->solver, 4);
    HYPRE_BoomerAMGSetInterpVecVariant(multigrid->solver, SECOND_GLOBAL_MATRIX_APPROACH);
    add_rotations(multigrid, rows);
}

static void choose_options(Multigrid *multigrid, const fem_rows *rows)
{
    HYPRE_Solver solver = multigrid->solver;
    HYPRE_BoomerAMGSetMaxIter(solver, 1);
    HYPRE_BoomerAMGSetTol(solver, 0);
    /* In thin quadrilaterals and hexahedra, couplings up to half the largest lead across the weak direction.
     */
    HYPRE_BoomerAMGSetStrongThreshold(solver, 0.55);
    /* Plain coarse levels would cost more than the finest. Coarsening faster takes few more iterations. */
    HYPRE_BoomerAMGSetAggNumLevels(solver, 2);
    HYPRE_BoomerAMGSetNumPaths(solver, 2);
    /* The coarsest matrix may be singular, or large if its diagonal dominates, so it is only smoothed. */
    HYPRE_BoomerAMGSetMaxCoarseSize(solver, 1);
    HYPRE_BoomerAMGSetCycleRelaxType(solver, SYMMETRIC_GAUSS_SEIDEL, COARSEST);
    HYPRE_BoomerAMGSetCycleRelaxType(solver, FORWARD_GAUSS_SEIDEL, DOWN);
    HYPRE_BoomerAMGSetCycleRelaxType(solver, BACKWARD_GAUSS_SEIDEL, UP);
    if (multigrid->matrix.component_count > 1)
        name_components(multigrid);
    int axes = rows->constant_count, rotations = rows->near_null_count - axes;
    if (multigrid->matrix.nodal && axes <= 3 && rotations == axes * (axes - 1) / 2)
        choose_for_solids(multigrid, rows);
}

static fem_outcome set_up(Multigrid *multigrid, const fem_rows *rows)
{
    if (rows->total > INT_MAX || rows->start[rows->count] > INT_MAX)
        multigrid->failure = "its numbers have 32 bits, which are too few for this matrix";
    else
        multigrid->failure = lone_mpi_start();
    if (multigrid->failure)
        return FEM_FAILED;
    HYPRE_Init();
    if (!matrix_create(rows, &multigrid->matrix))
        return FEM_OUT_OF_MEMORY;
    multigrid->residual = vector_create(&multigrid->matrix);
    multigrid->correction = vector_create(&multigrid->matrix);
    HYPRE_BoomerAMGCreate(&multigrid->solver);
    choose_options(multigrid, rows);
    HYPRE_ClearAllErrors();
    HYPRE_Int faults =
        HYPRE_BoomerAMGSetup(multigrid->solver, matrix_object(&multigrid->matrix),
                             vector_object(multigrid->residual), vector_object(multigrid->correction));
    if (faults & (HYPRE_ERROR_GENERIC |
                  HYPRE_ERROR_MEMORY)) /* it also objects to empty coarse rows, which do no harm */
        multigrid->failure = "it cannot coarsen the matrix";
    return multigrid->failure ? FEM_FAILED : FEM_SOLVED;
}

static fem_outcome create(const fem_rows *rows, void **preconditioner)
{
    Multigrid *multigrid = *preconditioner = calloc(1, sizeof(Multigrid));
    if (!multigrid)
        return FEM_OUT_OF_MEMORY;
    pthread_mutex_lock(&lock);
    fem_outcome outcome = set_up(multigrid, rows);
    pthread_mutex_unlock(&lock);
    return outcome;
}

static void scale(const Matrix *matrix, const double *vector, double *result)
{
    for (int row = 0; row < matrix->count; row++)
        result[row] = matrix->scales[row] * vector[row];
}

static fem_outcome apply(void *preconditioner, const double *residual, double *correction)
{
    const Multigrid *multigrid = preconditioner;
    const Matrix *matrix = &multigrid->matrix;
    if (matrix->scales)
        scale(matrix, residual, correction);
    pthread_mutex_lock(&lock);
    HYPRE_IJVectorSetValues(multigrid->residual, matrix->count, NULL, matrix->scales ? correction : residual);
    HYPRE_ParVectorSetConstantValues(vector_object(multigrid->correction), 0);
    HYPRE_BoomerAMGSolve(multigrid->solver, matrix_object(matrix), vector_object(multigrid->residual),
                         vector_object(multigrid->correction));
    HYPRE_IJVectorGetValues(multigrid->correction, matrix->count, NULL, correction);
    pthread_mutex_unlock(&lock);
    if (matrix->scales)
        scale(matrix, correction, correction);
    return FEM_SOLVED;
}

static const char *explain(void *preconditioner)
{
    return ((const Multigrid *)preconditioner)->failure;
}

static void destroy_vector(HYPRE_IJVector vector)
{
    if (vector)
        HYPRE_IJVectorDestroy(vector);
}

static void destroy(void *preconditioner)
{
    Multigrid *multigrid = preconditioner;
    pthread_mutex_lock(&lock);
    if (multigrid->solver)
        HYPRE_BoomerAMGDestroy(multigrid->solver);
    destroy_vector(multigrid->residual);
    destroy_vector(multigrid->correction);
    for (int k = 0; k < multigrid->rotation_count; k++)
        destroy_vector(multigrid->rotations[k]);
    matrix_destroy(&multigrid->matrix);
    pthread_mutex_unlock(&lock);
    free(multigrid);
}

FEM_PRECONDITIONER(.name = "hypre", .summary = "algebraic multigrid (BoomerAMG), for large meshes",
                   .create = create, .apply = apply, .explain = explain, .destroy = destroy)
