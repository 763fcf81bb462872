#include "linear/factors.h"
#include "base/machine.h"
#include "linear/skeleton.h"

/* The plain path's memory over the fast one's: the solver's factors are looser, and entries have indices. */
static const double PLAIN_MEMORY_RATIO = 2;

struct Factors {
    SolvePath path;
    Dissection dissection;
    Condensation *condensation; /* on the plain path it condenses nothing */
    Skeleton *skeleton;
    double *work;        /* by unknown */
    double bytes;        /* foreseen for all of it */
    double solver_bytes; /* what the solver was granted for fronts that could not be condensed */
};

bool factors_analyse(Arena *arena, const CellMatrices *cells, const fem_solver *solver, SolvePath path,
                     Factors **factors, Error *error)
{
    Factors *made = *factors = NEW(arena, 1, Factors);
    made->path = path;
    TRY(dissection_order(arena, cells, &made->dissection, error));
    TRY(dissection_find_borders(arena, cells, &made->dissection, error));
    double bytes = condensation_bytes(&made->dissection, cells->symmetric);
    made->bytes = path == PATH_PLAIN ? PLAIN_MEMORY_RATIO * bytes : bytes;
    TRY(memory_require(made->bytes, "factorising the matrix", error));
    made->condensation = condensation_create(arena, &made->dissection, cells->symmetric);
    made->work = NEW(arena, made->dissection.unknown_count, double);
    return skeleton_create(arena, &made->dissection, solver, &made->skeleton, error);
}

double factors_bytes(const Factors *factors)
{
    return factors->bytes;
}

static bool assemble_skeleton(Factors *factors, const CellMatrices *cells, double *assembly_seconds,
                              Error *error)
{
    SCRATCH(scratch);
    SparseMatrix sparse;
    double start = clock_seconds();
    TRY(sparse_assemble(scratch, cells, &sparse, error));
    *assembly_seconds += clock_seconds() - start;
    return skeleton_set_entries(factors->skeleton, &sparse, error);
}

static bool condense(Factors *factors, const CellMatrices *cells, const Observer *observer,
                     double *assembly_seconds, Error *error)
{
    TRY(condensation_compute(factors->condensation, cells, observer, assembly_seconds, error));
    double bytes = PLAIN_MEMORY_RATIO * condensation_bytes_left(factors->condensation);
    if (bytes > factors->solver_bytes) {
        TRY(memory_require(bytes - factors->solver_bytes, "factorising the matrix with pivoting", error));
        factors->solver_bytes = bytes;
    }
    return true;
}

bool factors_compute(Factors *factors, const CellMatrices *cells, const Observer *observer,
                     double *assembly_seconds, Error *error)
{
    if (factors->path == PATH_PLAIN) {
        TRY(assemble_skeleton(factors, cells, assembly_seconds, error));
    } else {
        TRY(ranks_agree(condense(factors, cells, observer, assembly_seconds, error), error));
        TRY(skeleton_set_patches(factors->skeleton, factors->condensation, error));
        condensation_drop_updates(factors->condensation);
    }
    observer_progress(observer, "factorising", -1);
    return skeleton_factorise(factors->skeleton, error);
}

bool factors_solve(Factors *factors, double *vector, Error *error)
{
    const Dissection *dissection = &factors->dissection;
    const Interface *interface = &dissection->interface;
    double *shared = factors->work + dissection->unknown_count - interface->count;
    for (int i = 0; i < interface->count; i++) /* the skeleton adds up the ranks' right-hand sides */
        shared[i] = halo_owns(interface->halo, interface->dofs[i]) ? vector[interface->dofs[i]] : 0;
    TRY(condensation_forward(factors->condensation, vector, factors->work, error));
    TRY(skeleton_solve(factors->skeleton, factors->work, error));
    TRY(condensation_backward(factors->condensation, factors->work, vector, error));
    for (int i = dissection->unknown_count; i < dissection->dof_count; i++)
        vector[dissection->dofs[i]] = 0;
    for (int i = 0; i < interface->count; i++)
        vector[interface->dofs[i]] = shared[i];
    return halo_update(interface->halo, vector, error);
}

bool factors_want_inertia(Factors *factors, Error *error)
{
    return skeleton_want_inertia(factors->skeleton, error);
}

bool factors_count_negative(const Factors *factors, int *count, Error *error)
{
    double condensed = condensation_negative_count(factors->condensation);
    TRY(ranks_combine(FEM_SUM, 1, &condensed, error));
    *count = (int)condensed + skeleton_negative_count(factors->skeleton);
    return true;
}
