#include "assembly/partial.h"
#include "assembly/cell_stream.h"
#include "assembly/integrals.h"
#include <string.h>

struct PartialOperator {
    const Operator *op;
};

bool partial_create(Arena *arena, const Operator *op, PartialOperator **partial, Error *error)
{
    (void)error;
    *partial = COPY(arena, &(PartialOperator){op}, 1, PartialOperator);
    return true;
}

bool partial_apply(const PartialOperator *partial, const double *vector, double *result, Error *error)
{
    memset(result, 0, (size_t)partial->op->space->dof_count * sizeof *result);
    return operator_apply(partial->op, vector, result, error);
}

bool partial_diagonal(const PartialOperator *partial, double *diagonal, Error *error)
{
    SCRATCH(scratch);
    CellMatrices cells = operator_matrices(partial->op, NULL);
    double *found = NULL;
    TRY(cell_stream_diagonal(scratch, &cells, &found, error));
    memcpy(diagonal, found, (size_t)cells.dof_count * sizeof *found);
    return true;
}

double partial_bytes(const Operator *op)
{
    return 20. * (double)op->space->dof_start[op->space->mesh->cell_count];
}

double partial_flops(const Operator *op)
{
    return 200. * (double)op->space->dof_start[op->space->mesh->cell_count];
}
