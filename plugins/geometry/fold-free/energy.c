#include "energy.h"
#include <math.h>
#include <string.h>
static const double SHAPE = 0.25, SIZE = 0.25;

typedef struct {
    double of[2][2];
} Matrix;

static double determinant_of(Matrix a)
{
    return a.of[0][0] * a.of[1][1] - a.of[0][1] * a.of[1][0];
}

/* The derivative of the determinant. */
static Matrix cofactors_of(Matrix a)
{
    return (Matrix){{{a.of[1][1], -a.of[1][0]}, {-a.of[0][1], a.of[0][0]}}};
}

/* The Jacobian by the reference coordinates. */
static inline Matrix cell_jacobian(const fem_domain_cell *cell, const Points *points, int point,
                                   const double *positions)
{
    const double *by_s = points->slopes + (size_t)point * cell->node_count;
    const double *by_t = by_s + (size_t)points->count * cell->node_count;
    const double *origin = positions + 2 * (size_t)cell->nodes[0];
    Matrix jacobian = {{{0}}};
    for (int k = 1; k < cell->node_count; k++)
        for (int axis = 0; axis < 2; axis++) {
            double offset = positions[2 * (size_t)cell->nodes[k] + axis] - origin[axis];
            jacobian.of[axis][0] += by_s[k] * offset;
            jacobian.of[axis][1] += by_t[k] * offset;
        }
    return jacobian;
}

static Site site_at(const Energy *energy, const fem_domain_cell *cell, const Points *points, int point,
                    double weight)
{
    Matrix a = cell_jacobian(cell, points, point, energy->domain->undeformed);
    double determinant = determinant_of(a), factor = energy->scale / determinant;
    return (Site){{{factor * a.of[1][1], -factor * a.of[0][1]}, {-factor * a.of[1][0], factor * a.of[0][0]}},
                  weight * determinant / energy->area};
}

/* The rule of a kind of cell. */
typedef struct {
    Points points;
    const double *weights;
} Rule;

static Rule rule_for(const fem_domain *domain, fem_domain_cell cell)
{
    Rule rule = {0};
    const double *points = NULL;
    int degree = cell.shape == FEM_TRIA && cell.degree == 1 ? 0 : 2 * cell.degree + 1;
    rule.points.count = domain->quadrature(domain, cell.shape, degree, &points, &rule.weights);
    rule.points.slopes = domain->slopes(domain, cell.kind, rule.points.count, points);
    return rule;
}

static double area_of(const fem_domain *domain, const Rule *rules, const double *positions)
{
    double area = 0;
    for (int index = 0; index < domain->cell_count; index++) {
        fem_domain_cell cell = domain->cell(domain, index);
        const Rule *rule = &rules[cell.kind];
        for (int point = 0; point < rule->points.count; point++)
            area +=
                rule->weights[point] * determinant_of(cell_jacobian(&cell, &rule->points, point, positions));
    }
    return area;
}

bool energy_create(const fem_domain *domain, const double *positions, Energy *energy)
{
    Rule *rules = domain->allocate(domain, domain->kind_count, sizeof(Rule));
    size_t site_count = 0;
    for (int index = 0; index < domain->cell_count; index++) {
        fem_domain_cell cell = domain->cell(domain, index);
        if (!rules[cell.kind].weights)
            rules[cell.kind] = rule_for(domain, cell);
        site_count += rules[cell.kind].points.count;
    }
    double before = area_of(domain, rules, domain->undeformed), after = area_of(domain, rules, positions);
    if (!(after > 0))
        return false;
    *energy = (Energy){domain, domain->allocate(domain, domain->cell_count, sizeof(Points)),
                       sqrt(before / after), .area = before};
    Site *sites = domain->allocate(domain, site_count, sizeof(Site));
    for (int index = 0; index < domain->cell_count; index++) {
        fem_domain_cell cell = domain->cell(domain, index);
        const Rule *rule = &rules[cell.kind];
        energy->points[index] = rule->points;
        energy->points[index].sites = sites;
        for (int point = 0; point < rule->points.count; point++)
            *sites++ = site_at(energy, &cell, &rule->points, point, rule->weights[point]);
    }
    return true;
}

void energy_add_point(Energy *energy, int index, const double point[3])
{
    const fem_domain *domain = energy->domain;
    fem_domain_cell cell = domain->cell(domain, index);
    Points *rule = &energy->points[index], *added = domain->allocate(domain, 1, sizeof(Points));
    *added = (Points){1, domain->slopes(domain, cell.kind, 1, point),
                      domain->allocate(domain, 1, sizeof(Site)), rule->next};
    *added->sites = site_at(energy, &cell, added, 0, 0.5 / rule->count);
    rule->next = added;
}

double softened(double determinant, double softness)
{
    double root = sqrt(determinant * determinant + softness * softness);
    return determinant >= 0 ? (determinant + root) / 2 : softness * softness / (2 * (root - determinant));
}

/* The integrand at a point, as a function of J and of det J. */
typedef struct {
    Matrix jacobian;
    double determinant, chi, value;
    double growth; /* chi' / chi */
} Density;

static inline Density density_at(const Energy *energy, const fem_domain_cell *cell, const Points *points,
                                 int point, const double *positions)
{
    Matrix a = cell_jacobian(cell, points, point, positions), jacobian;
    const Site *site = &points->sites[point];
    double square = 0;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            jacobian.of[i][j] = a.of[i][0] * site->inverse[0][j] + a.of[i][1] * site->inverse[1][j];
            square += jacobian.of[i][j] * jacobian.of[i][j];
        }
    double determinant = determinant_of(jacobian), chi = softened(determinant, energy->softness);
    return (Density){jacobian, determinant, chi,
                     (SHAPE * square + SIZE * (determinant * determinant + 1)) / chi,
                     1 / (2 * chi - determinant)};
}

/* The scaled gradient of a node's basis function on the undeformed mesh. */
static inline void basis_gradient(const fem_domain_cell *cell, const Points *points, int point, int node,
                                  double gradient[2])
{
    const double *by_s = points->slopes + (size_t)point * cell->node_count + node;
    const double *by_t = by_s + (size_t)points->count * cell->node_count;
    const Site *site = &points->sites[point];
    for (int j = 0; j < 2; j++)
        gradient[j] = *by_s * site->inverse[0][j] + *by_t * site->inverse[1][j];
}

static void add_gradient(const fem_domain_cell *cell, const Points *points, int point, const Density *density,
                         double *gradient)
{
    double weight = points->sites[point].weight, by_jacobian = weight * 2 * SHAPE / density->chi;
    double by_determinant =
        weight * (2 * SIZE * density->determinant / density->chi - density->value * density->growth);
    Matrix stress = cofactors_of(density->jacobian);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            stress.of[i][j] = by_determinant * stress.of[i][j] + by_jacobian * density->jacobian.of[i][j];
    for (int node = 0; node < cell->node_count; node++) {
        double slope[2];
        basis_gradient(cell, points, point, node, slope);
        for (int i = 0; i < 2; i++)
            gradient[2 * (size_t)cell->nodes[node] + i] +=
                stress.of[i][0] * slope[0] + stress.of[i][1] * slope[1];
    }
}

Level energy_evaluate(const Energy *energy, const double *positions, double *gradient)
{
    Level level = {0, INFINITY};
    for (int index = 0; index < energy->domain->cell_count; index++) {
        fem_domain_cell cell = energy->domain->cell(energy->domain, index);
        for (const Points *points = &energy->points[index]; points; points = points->next)
            for (int point = 0; point < points->count; point++) {
                Density density = density_at(energy, &cell, points, point, positions);
                level.value += points->sites[point].weight * density.value;
                level.least = density.determinant < level.least ? density.determinant : level.least;
                if (gradient)
                    add_gradient(&cell, points, point, &density, gradient);
            }
    }
    return level;
}

/* The second derivatives by J[i][a] and J[j][b], as of[i][a][b][j]. */
typedef struct {
    double of[2][2][2][2];
} Stiffness;

/* The integrand is convex in J and chi together; only the curvature of chi(det J) is left out. */
static Stiffness stiffness_of(const Density *density, double weight)
{
    Matrix jacobian = density->jacobian, cofactors = cofactors_of(jacobian);
    double growth = density->growth, plain = 2 * SHAPE / density->chi, mixed = -plain * growth;
    double twice = 2 * SIZE * (1 - 2 * density->determinant * growth) / density->chi +
                   2 * density->value * growth * growth;
    Stiffness stiffness;
    for (int entry = 0; entry < 16; entry++) {
        int i = entry / 8, a = entry / 4 % 2, b = entry / 2 % 2, j = entry % 2;
        double cross = jacobian.of[i][a] * cofactors.of[j][b] + cofactors.of[i][a] * jacobian.of[j][b];
        stiffness.of[i][a][b][j] = weight * (plain * (i == j && a == b) + mixed * cross +
                                             twice * cofactors.of[i][a] * cofactors.of[j][b]);
    }
    return stiffness;
}

/* Adds to the blocks on and below the diagonal. */
static void add_hessian(const fem_domain_cell *cell, const Points *points, int point,
                        const Stiffness *stiffness, double *restrict matrix)
{
    size_t count = (size_t)cell->node_count;
    double slopes[count][2];
    for (size_t node = 0; node < count; node++) {
        basis_gradient(cell, points, point, (int)node, slopes[node]);
        for (int i = 0; i < 2; i++, matrix += 2 * count) {
            double flux[2][2];
            for (int b = 0; b < 2; b++)
                for (int j = 0; j < 2; j++)
                    flux[b][j] = slopes[node][0] * stiffness->of[i][0][b][j] +
                                 slopes[node][1] * stiffness->of[i][1][b][j];
            for (size_t other = 0; other <= node; other++)
                for (int j = 0; j < 2; j++)
                    matrix[2 * other + j] += flux[0][j] * slopes[other][0] + flux[1][j] * slopes[other][1];
        }
    }
}

void energy_hessian(const Energy *energy, const double *positions, int index, double *matrix)
{
    fem_domain_cell cell = energy->domain->cell(energy->domain, index);
    size_t size = 2 * (size_t)cell.node_count;
    memset(matrix, 0, size * size * sizeof *matrix);
    for (const Points *points = &energy->points[index]; points; points = points->next)
        for (int point = 0; point < points->count; point++) {
            Density density = density_at(energy, &cell, points, point, positions);
            Stiffness stiffness = stiffness_of(&density, points->sites[point].weight);
            add_hessian(&cell, points, point, &stiffness, matrix);
        }
    for (size_t row = 0; row < size; row++)
        for (size_t column = 0; column < row; column++)
            matrix[column * size + row] = matrix[row * size + column];
}
