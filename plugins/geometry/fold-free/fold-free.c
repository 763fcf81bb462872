/* The harmonic map where that is valid and well shaped; otherwise the map of least distortion. */
#include "descent.h"
#include <math.h>
#include <string.h>

/* The harmonic map is kept unless it makes a cell's Jacobian ratio or a corner's shape this much worse. */
static const double LEAST_RATIO = 0.05, MOST_DISTORTION = 10;

enum { MOST_ROUNDS = 30 };

/* From a corner to its two neighbours. */
static void corner_sides(const fem_domain_cell *cell, int corner, const double *positions, double sides[2][2])
{
    int count = cell->shape == FEM_QUAD ? 4 : 3;
    for (int side = 0; side < 2; side++)
        for (size_t axis = 0; axis < 2; axis++)
            sides[side][axis] =
                positions[2 * (size_t)cell->nodes[(corner + (side ? count - 1 : 1)) % count] + axis] -
                positions[2 * (size_t)cell->nodes[corner] + axis];
}

/* Judges |J|^2 / (2 det J) of the linear map between the corner's straight sides; it is 1 for a similarity.
 */
static bool keeps_its_shape(const fem_domain *domain, const fem_domain_cell *cell, int corner,
                            const double *positions)
{
    double from[2][2], to[2][2], square = 0;
    corner_sides(cell, corner, domain->undeformed, from);
    corner_sides(cell, corner, positions, to);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            double entry = to[0][i] * from[1][j] - to[1][i] * from[0][j];
            square += entry * entry;
        }
    double areas =
        (from[0][0] * from[1][1] - from[0][1] * from[1][0]) * (to[0][0] * to[1][1] - to[0][1] * to[1][0]);
    return square < 2 * MOST_DISTORTION * areas;
}

static bool is_well_shaped(const fem_domain *domain, const double *positions, double ratio)
{
    if (ratio <= 0 ||
        (ratio < LEAST_RATIO && ratio < LEAST_RATIO * domain->least_ratio(domain, domain->undeformed)))
        return false;
    for (int index = 0; index < domain->cell_count; index++) {
        fem_domain_cell cell = domain->cell(domain, index);
        for (int corner = 0; corner < (cell.shape == FEM_QUAD ? 4 : 1); corner++)
            if (!keeps_its_shape(domain, &cell, corner, positions))
                return false;
    }
    return true;
}

/* Between its points the energy sees nothing. Gives it the worst point of each cell that folds or nearly. */
static void watch_weak_points(Energy *energy, const double *positions)
{
    const fem_domain *domain = energy->domain;
    for (int cell = 0; cell < domain->cell_count; cell++) {
        double worst[3];
        if (domain->cell_ratio(domain, positions, cell, worst) < 0.1)
            energy_add_point(energy, cell, worst);
    }
}

static bool move(const fem_domain *domain, double *positions)
{
    if (!domain->harmonic(domain, positions))
        return false;
    if (domain->dimension != 2 || domain->axis_count != 2)
        return true;
    double ratio = domain->least_ratio(domain, positions);
    Energy energy;
    if (is_well_shaped(domain, positions, ratio) || !energy_create(domain, positions, &energy))
        return true;
    Descent descent;
    descent_create(energy, positions, &descent);
    int round = 0;
    for (; round < MOST_ROUNDS; round++) {
        if (!descent_run(&descent))
            return false;
        ratio = domain->least_ratio(domain, positions);
        if (ratio > 0.02 || (ratio > 0 && round > 3) || descent.level.least <= 0 || !descent.steps_left)
            break;
        watch_weak_points(&descent.energy, positions);
    }
    return true;
}

FEM_DOMAIN_MAP(.name = "fold-free", .summary = "the harmonic map, repaired where it folds or distorts badly",
               .untangles = true, .move = move)
