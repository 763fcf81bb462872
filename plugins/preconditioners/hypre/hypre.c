/* One V-cycle of hypre's algebraic multigrid, BoomerAMG.
 *
 * BoomerAMG takes a vector of ones for the constant of each component. So each unknown is given to the
 * component whose constant is largest there, and is scaled to make that 1. */
#include "lone_mpi.h"
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <femrun/preconditioner.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct {
    const char *failure;
    MPI_Comm ranks;
    HYPRE_BigInt first;
    int count;
    HYPRE_IJMatrix matrix;
    HYPRE_IJVector residual, correction;
    HYPRE_Solver solver;
} Multigrid;

/* hypre has global state, and MPI is started for one thread at a time. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static HYPRE_ParVector parallel_vector(HYPRE_IJVector vector)
{
    void *object = NULL;
    HYPRE_IJVectorGetObject(vector, &object);
    return object;
}

static HYPRE_ParCSRMatrix parallel_matrix(HYPRE_IJMatrix matrix)
{
    void *object = NULL;
    HYPRE_IJMatrixGetObject(matrix, &object);
    return object;
}

static HYPRE_IJVector create_vector(const Multigrid *multigrid)
{
    HYPRE_IJVector vector = NULL;
    HYPRE_IJVectorCreate(multigrid->ranks, multigrid->first, multigrid->first + multigrid->count - 1,
                         &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    HYPRE_IJVectorAssemble(vector);
    return vector;
}

static bool copy_matrix(Multigrid *multigrid, const fem_rows *rows)
{
    HYPRE_Int *own = calloc(2 * (size_t)rows->count + 1, sizeof *own), *foreign = own + rows->count,
              longest = 1;
    if (!own)
        return false;
    for (int row = 0; row < rows->count; row++) {
        for (size_t i = rows->start[row]; i < rows->start[row + 1]; i++)
            (rows->columns[i] < rows->count ? own : foreign)[row]++;
        own[row] += !own[row];
        longest = own[row] + foreign[row] > longest ? own[row] + foreign[row] : longest;
    }
    HYPRE_BigInt first = multigrid->first, last = first + rows->count - 1;
    HYPRE_BigInt *columns = calloc((size_t)longest, sizeof *columns);
    HYPRE_IJMatrixCreate(multigrid->ranks, first, last, first, last, &multigrid->matrix);
    HYPRE_IJMatrixSetObjectType(multigrid->matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetDiagOffdSizes(multigrid->matrix, own, foreign);
    HYPRE_IJMatrixInitialize(multigrid->matrix);
    for (int row = 0; columns && row < rows->count; row++) {
        HYPRE_Int count = (HYPRE_Int)(rows->start[row + 1] - rows->start[row]);
        HYPRE_BigInt number = first + row;
        for (int k = 0; k < count; k++) {
            int column = rows->columns[rows->start[row] + k];
            columns[k] =
                column < rows->count ? first + column : (HYPRE_BigInt)rows->halo[column - rows->count];
        }
        if (count)
            HYPRE_IJMatrixSetValues(multigrid->matrix, 1, &count, &number, columns,
                                    rows->values + rows->start[row]);
        else
            HYPRE_IJMatrixSetValues(multigrid->matrix, 1, &(HYPRE_Int){1}, &number, &number, &(double){1});
    }
    HYPRE_IJMatrixAssemble(multigrid->matrix);
    bool done = columns != NULL;
    free(own);
    free(columns);
    return done;
}

static fem_outcome set_up(Multigrid *multigrid, const fem_rows *rows)
{
    if (rows->total > INT_MAX)
        multigrid->failure = "its numbers have 32 bits, which are too few for this matrix";
    else
        multigrid->failure = lone_mpi_start();
    if (multigrid->failure)
        return FEM_FAILED;
    HYPRE_Init();
    multigrid->ranks = rows->distributed ? MPI_COMM_WORLD : MPI_COMM_SELF;
    multigrid->first = (HYPRE_BigInt)rows->first;
    multigrid->count = rows->count;
    if (!copy_matrix(multigrid, rows))
        return FEM_OUT_OF_MEMORY;
    multigrid->residual = create_vector(multigrid);
    multigrid->correction = create_vector(multigrid);
    HYPRE_BoomerAMGCreate(&multigrid->solver);
    HYPRE_BoomerAMGSetMaxIter(multigrid->solver, 1);
    HYPRE_BoomerAMGSetTol(multigrid->solver, 0);
    if (rows->constant_count > 1 && rows->total % rows->constant_count == 0)
        HYPRE_BoomerAMGSetNumFunctions(multigrid->solver, rows->constant_count);
    else if (rows->dimension == 3)
        HYPRE_BoomerAMGSetAggNumLevels(multigrid->solver, 1);
    HYPRE_ClearAllErrors();
    if (HYPRE_BoomerAMGSetup(multigrid->solver, parallel_matrix(multigrid->matrix),
                             parallel_vector(multigrid->residual), parallel_vector(multigrid->correction)))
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

static fem_outcome apply(void *preconditioner, const double *residual, double *correction)
{
    const Multigrid *multigrid = preconditioner;
    pthread_mutex_lock(&lock);
    HYPRE_IJVectorSetValues(multigrid->residual, multigrid->count, NULL, residual);
    HYPRE_ParVectorSetConstantValues(parallel_vector(multigrid->correction), 0);
    HYPRE_BoomerAMGSolve(multigrid->solver, parallel_matrix(multigrid->matrix),
                         parallel_vector(multigrid->residual), parallel_vector(multigrid->correction));
    HYPRE_IJVectorGetValues(multigrid->correction, multigrid->count, NULL, correction);
    pthread_mutex_unlock(&lock);
    return FEM_SOLVED;
}

static const char *explain(void *preconditioner)
{
    return ((const Multigrid *)preconditioner)->failure;
}

static void destroy(void *preconditioner)
{
    Multigrid *multigrid = preconditioner;
    pthread_mutex_lock(&lock);
    if (multigrid->solver)
        HYPRE_BoomerAMGDestroy(multigrid->solver);
    if (multigrid->residual) {
        HYPRE_IJVectorDestroy(multigrid->residual);
        HYPRE_IJVectorDestroy(multigrid->correction);
    }
    if (multigrid->matrix)
        HYPRE_IJMatrixDestroy(multigrid->matrix);
    pthread_mutex_unlock(&lock);
    free(multigrid);
}

FEM_PRECONDITIONER(.name = "hypre", .summary = "algebraic multigrid (BoomerAMG), for large meshes",
                   .create = create, .apply = apply, .explain = explain, .destroy = destroy)
