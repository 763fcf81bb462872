/* The harmonic map where that is valid and well shaped; otherwise the map of least distortion. */
#include "descent.h"
#include <string.h>

/* The harmonic map is kept unless it makes a cell's Jacobian ratio or a corner's shape this much worse. */
static const double LEAST_RATIO = 0.05, MOST_DISTORTION = 10;

/* Jacobian ratios: below the first a cell gets another site, above the second the repair is done. */
static const double WEAK_RATIO = 0.1, FAIR_RATIO = 0.02;
/* Rounds after which any valid map will do. */
enum { POLISHING_ROUNDS = 4 };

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

/* The energy sees nothing between its sites, so the certain test shows it where to look. */
static void add_weak_points(Sites *sites, const double *positions)
{
    const fem_domain *domain = sites->domain;
    sites->round++;
    for (int cell = 0; cell < domain->cell_count; cell++) {
        double worst[3];
        if (domain->cell_ratio(domain, positions, cell, worst) < WEAK_RATIO)
            sites_add(sites, cell, worst);
    }
}

/* Never replaces valid positions by folded ones. */
static bool repair(Sites sites, bool valid, double *positions)
{
    const fem_domain *domain = sites.domain;
    Descent descent = descent_create(sites, positions);
    while (descent_run(&descent)) {
        double ratio = domain->least_ratio(domain, descent.positions);
        if (ratio > 0 || !valid)
            memcpy(positions, descent.positions, 2 * (size_t)domain->node_count * sizeof *positions);
        valid |= ratio > 0;
        if (ratio > FAIR_RATIO || (ratio > 0 && descent.energy.sites.round >= POLISHING_ROUNDS) ||
            descent.level.least <= 0 || descent.steps_left == 0)
            return true;
        add_weak_points(&descent.energy.sites, descent.positions);
    }
    return false;
}

/* On a line the harmonic map folds only if every map does. A surface keeps it too. */
static bool move(const fem_domain *domain, double *positions)
{
    if (!domain->harmonic(domain, positions))
        return false;
    if (domain->dimension != 2 || domain->axis_count != 2)
        return true;
    double ratio = domain->least_ratio(domain, positions);
    Sites sites;
    if (is_well_shaped(domain, positions, ratio) || !sites_create(domain, positions, &sites))
        return true;
    return repair(sites, ratio > 0, positions);
}

FEM_DOMAIN_MAP(.name = "fold-free", .summary = "the harmonic map, repaired if it folds or distorts badly",
               .untangles = true, .move = move)
