#include "linear/field_sizes.h"
#include "base/random.h"
#include "mesh/part.h"
#include <math.h>

static double largest_in(const Space *space, int index, const double *vector)
{
    const Space *factor = space_factor(space, index);
    return halo_max_norm(factor->halo, (size_t)factor->dof_count, vector + factor->first_dof);
}

void field_sizes_find(const FieldSizes *sizes, const double *solution, double scales[MAX_FACTORS])
{
    const Space *space = operator_space(sizes->matrix);
    int count = space_factor_count(space);
    for (int i = 0; i < count; i++)
        scales[i] = largest_in(space, i, solution);
    /* The second sweep reaches a vanishing factor that is coupled only to another such. */
    for (int sweep = 0; sizes->coupled && sweep < 2; sweep++)
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++)
                if (sizes->rates[i][j] * scales[j] > scales[i])
                    scales[i] = sizes->rates[i][j] * scales[j];
}

double field_sizes_largest(const Space *space, const double scales[MAX_FACTORS], const double *change)
{
    double worst = 0;
    for (int i = 0; i < space_factor_count(space) && !isnan(worst); i++) {
        double largest = largest_in(space, i, change), part = largest == 0 ? 0 : largest / scales[i];
        worst = part <= worst ? worst : part;
    }
    return worst;
}

double field_sizes_mean(const Space *space, const double scales[MAX_FACTORS], const double *change)
{
    double sum = 0;
    for (int i = 0; i < space_factor_count(space); i++) {
        const Space *factor = space_factor(space, i);
        double squares = 0, unit = scales[i] > 0 ? 1 / scales[i] : 0;
        const double *entries = change + factor->first_dof;
        for (int dof = 0; dof < factor->dof_count; dof++)
            squares += halo_owns(factor->halo, dof) ? (entries[dof] * unit) * (entries[dof] * unit) : 0;
        sum += mesh_sum(space->mesh, squares) / (double)halo_total(factor->halo, factor->dof_count);
    }
    return sqrt(sum);
}

double field_sizes_compare(const FieldSizes *sizes, const double *change, const double *solution)
{
    double scales[MAX_FACTORS] = {0};
    field_sizes_find(sizes, solution, scales);
    return field_sizes_largest(operator_space(sizes->matrix), scales, change);
}

/* By row and column: the largest force of a rough function of size 1. */
typedef double Blocks[MAX_FACTORS][MAX_FACTORS];

static bool measure_column(const Operator *matrix, int column, Blocks blocks, Error *error)
{
    SCRATCH(scratch);
    const Space *space = operator_space(matrix), *factor = space_factor(space, column);
    double *rough = NEW(scratch, space->dof_count, double), *forces = NEW(scratch, space->dof_count, double);
    Random random = {0};
    for (int dof = 0; dof < factor->dof_count; dof++)
        rough[factor->first_dof + dof] = random_between(&random, -1, 1);
    TRY(halo_update(space->halo, rough, error) && operator_apply(matrix, rough, forces, error));
    for (int row = 0; row < space_factor_count(space); row++)
        blocks[row][column] = largest_in(space, row, forces);
    return true;
}

/* The equations in which to compare the forces of two factors. Those of a multiplier will not do, since its
 * own term may be missing or tiny. It is known by its fewer DOFs. */
static int common_row(const Space *space, Blocks blocks, int i, int j)
{
    if (blocks[j][i] == 0 || blocks[j][j] == 0)
        return i;
    const Space *first = space_factor(space, i), *second = space_factor(space, j);
    int64_t surplus = halo_total(second->halo, second->dof_count) - halo_total(first->halo, first->dof_count);
    return blocks[i][i] == 0 || surplus > 0 || (surplus == 0 && j < i) ? j : i;
}

bool field_sizes_couple(FieldSizes *sizes, Error *error)
{
    const Space *space = operator_space(sizes->matrix);
    int count = space_factor_count(space);
    if (sizes->coupled || count == 1)
        return true;
    Blocks blocks = {{0}};
    for (int column = 0; column < count; column++)
        TRY(measure_column(sizes->matrix, column, blocks, error));
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            const double *row = blocks[common_row(space, blocks, i, j)];
            sizes->rates[i][j] = blocks[i][j] > 0 && row[i] > 0 ? row[j] / row[i] : 0;
        }
    sizes->coupled = true;
    return true;
}
