/* Whether `define` gives a basis, and one that round-off does not spoil. */
#include "base/dense.h"
#include "space/change.h"
#include "verify/checks.h"
#include <math.h>

/* A stiffness matrix has about the square of the condition. Derivatives raise it by their mere scale. */
static const double WORST_CONDITION = 1e6, DERIVATIVE_ALLOWANCE = 10;

bool check_definition(Trial *trial, const char **result, Error *error)
{
    for (const fem_cell_kind *cell = trial->cells; cell < trial->cells + trial->cell_count; cell++) {
        SCRATCH(scratch);
        Definition first, second;
        TRY(definition_read(scratch, trial->element, cell, &first, error));
        if (!definition_read(scratch, trial->element, cell, &second, error) ||
            first.dof_count != second.dof_count || first.sum_count != second.sum_count ||
            first.total_degree != second.total_degree || first.tensor_degree != second.tensor_degree)
            return FAIL(error, STATUS_FAILED,
                        "`define` says something else when it is called again for the same cell\n"
                        "look for a static variable, or one that is not initialised");
        if (cell == trial->cells) {
            trial->constrained = first.constraint_count > 0;
            *result = arena_print(trial->arena, "%d DOF%s", first.dof_count, first.dof_count > 1 ? "s" : "");
        }
    }
    return true;
}

/* The DOF whose basis function is the largest. */
static int wildest_dof(const Basis *basis)
{
    size_t size = (size_t)expansion_size(&basis->expansion);
    int wildest = 0;
    double largest = 0;
    for (int row = 0; row < basis->components * basis->function_count; row++) {
        double norm = dense_max_norm(size, basis->coefficients + row * size);
        if (row % basis->function_count < basis->dof_count && norm > largest)
            largest = norm, wildest = row % basis->function_count;
    }
    return wildest;
}

static bool check_reference_cell(const Trial *trial, const fem_cell_kind *cell, double *worst, Error *error)
{
    SCRATCH(scratch);
    Basis *basis = NULL;
    fem_element defined = *trial->element;
    defined.tabulate = NULL;
    TRY(trial_basis(scratch, &defined, cell, &basis, error));
    *worst = fmax(*worst, basis->condition);
    return basis->condition <
               WORST_CONDITION * pow(DERIVATIVE_ALLOWANCE, basis->functionals.derivative_order) ||
           FAIL(error, STATUS_FAILED,
                "its DOFs%s are ill-conditioned: the condition number is %.1e, and %s has the largest "
                "function\n"
                "look for points that nearly coincide, for weights far from 1, and for evenly spaced points "
                "at "
                "a high order\nfem_add_nodal_values and fem_moment suit any order",
                lowered_edges_name(scratch, cell), basis->condition,
                dof_name(scratch, basis, wildest_dof(basis)));
}

static bool check_batch(void *data, Batch *batch, Error *error)
{
    (void)data;
    const Basis *basis = batch->table->kind->basis;
    if (basis->functionals.invariant)
        return true;
    SCRATCH(scratch);
    const double *rows = change_derive(batch);
    size_t stride = (size_t)lanes_round_up(basis->function_count);
    for (int row = 0; row < batch->count * basis->dof_count; row++)
        if (!(dense_max_norm(stride, rows + row * stride) < WORST_CONDITION))
            return FAIL(
                error, STATUS_FAILED,
                "its DOFs are unisolvent on the reference cell, but not on every other: the function of "
                "%s grows without bound\n"
                "an axis may lie along an edge, or across it: there use FEM_TANGENT and FEM_NORMAL",
                dof_name(scratch, basis, row % basis->dof_count));
    return true;
}

/* A mesh that gives no space is left to the check of continuity, which can tell why. */
static bool check_physical_cells(const Trial *trial, Specimen *specimen, void *data, Error *error)
{
    return !trial_space(trial, specimen, error) || visit_cells(specimen->space, check_batch, data, error);
}

bool check_unisolvence(Trial *trial, const char **result, Error *error)
{
    double worst = 1;
    for (int i = 0; i < trial->cell_count; i++)
        TRY(check_reference_cell(trial, &trial->cells[i], &worst, error));
    /* With `tabulate` the DOFs are the same on every cell, or its own check fails. */
    TRY(trial->element->tabulate || trial_each(trial, LAYOUT_PAIRS, check_physical_cells, NULL, error));
    *result = arena_print(trial->arena, "condition %.0f", worst);
    return true;
}
