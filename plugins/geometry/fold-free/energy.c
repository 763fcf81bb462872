#include "energy.h"
#include <float.h>
#include <math.h>
#include <string.h>

double softened(double determinant, double softness)
{
    if (softness == 0)
        return determinant > 0 ? determinant : 0;
    double root = sqrt(determinant * determinant + softness * softness);
    return determinant >= 0 ? (determinant + root) / 2 : softness * softness / (2 * (root - determinant));
}

/* The derivative of the determinant. */
static Matrix cofactors_of(Matrix a)
{
    return (Matrix){{{a.of[1][1], -a.of[1][0]}, {-a.of[0][1], a.of[0][0]}}};
}

/* x a + y b */
static Matrix combine(double x, Matrix a, double y, Matrix b)
{
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            a.of[i][j] = x * a.of[i][j] + y * b.of[i][j];
    return a;
}

static double square_of(Matrix a)
{
    return a.of[0][0] * a.of[0][0] + a.of[0][1] * a.of[0][1] + a.of[1][0] * a.of[1][0] +
           a.of[1][1] * a.of[1][1];
}

/* f at a site. */
typedef struct {
    Matrix jacobian;
    double determinant, chi, value;
} Distortion;

static inline Distortion distortion_at(const Energy *energy, const fem_domain_cell *cell,
                                       const SiteList *list, int site, const double *positions)
{
    Matrix a = cell_jacobian(cell, list, site, positions), inverse = list->items[site].inverse, jacobian;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            jacobian.of[i][j] = inverse.of[i][0] * a.of[0][j] + inverse.of[i][1] * a.of[1][j];
    double determinant = determinant_of(jacobian);
    double chi = softened(determinant, list->round == energy->sites.round ? energy->softness : 0);
    return (Distortion){jacobian, determinant, chi,
                        (square_of(jacobian) + determinant * determinant + 1) / (4 * chi)};
}

/* The derivatives of f, with J and det J as independent variables. */
typedef struct {
    double growth;      /* chi' / chi */
    double by_jacobian; /* times J */
    double by_determinant;
    Matrix total; /* by J, with det J following it */
} Rates;

static inline Rates rates_of(const Distortion *f)
{
    double growth = 1 / (2 * f->chi - f->determinant), by_jacobian = 0.5 / f->chi;
    double by_determinant = by_jacobian * f->determinant - f->value * growth;
    return (Rates){growth, by_jacobian, by_determinant,
                   combine(by_jacobian, f->jacobian, by_determinant, cofactors_of(f->jacobian))};
}

/* The scaled gradient of a node's basis function on the undeformed mesh. */
static inline void basis_gradient(const fem_domain_cell *cell, const SiteList *list, int site, int node,
                                  double gradient[2])
{
    const double *by_s = list->slopes + (size_t)site * cell->node_count + node;
    const double *by_t = by_s + (size_t)list->count * cell->node_count;
    for (int i = 0; i < 2; i++)
        gradient[i] = list->items[site].inverse.of[i][0] * *by_s + list->items[site].inverse.of[i][1] * *by_t;
}

static void add_gradient(const fem_domain_cell *cell, const SiteList *list, int site, const Distortion *f,
                         double *gradient)
{
    Matrix stress = rates_of(f).total;
    double factor = 2 * f->value * list->items[site].weight;
    for (int node = 0; node < cell->node_count; node++) {
        double slope[2];
        basis_gradient(cell, list, site, node, slope);
        for (int axis = 0; axis < 2; axis++)
            gradient[2 * (size_t)cell->nodes[node] + axis] +=
                factor * (slope[0] * stress.of[0][axis] + slope[1] * stress.of[1][axis]);
    }
}

Level energy_evaluate(const Energy *energy, const double *positions, double *gradient)
{
    const fem_domain *domain = energy->sites.domain;
    Level level = {0, INFINITY};
    for (int index = 0; index < domain->cell_count; index++) {
        fem_domain_cell cell = domain->cell(domain, index);
        for (const SiteList *list = &energy->sites.of_cell[index]; list; list = list->next)
            for (int site = 0; site < list->count; site++) {
                Distortion f = distortion_at(energy, &cell, list, site, positions);
                level.value += list->items[site].weight * f.value * f.value;
                level.least = f.determinant < level.least ? f.determinant : level.least;
                if (gradient)
                    add_gradient(&cell, list, site, &f, gradient);
            }
    }
    return level;
}

/* The second derivatives of f^2 by two entries of J. */
typedef struct {
    Matrix of[2][2];
} Stiffness;

static inline void add_product(Stiffness *stiffness, double factor, Matrix a, Matrix b)
{
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            stiffness->of[i][j] = combine(1, stiffness->of[i][j], factor * a.of[i][j], b);
}

/* The curvature of det J, times `factor`. Short of the whole, it is the one mode that stiffens f and leaves
 * det J as it is. */
static inline void add_curvature(Stiffness *stiffness, double factor, Matrix jacobian, bool whole)
{
    if (whole) {
        for (int i = 0; i < 2; i++)
            for (int j = 0; j < 2; j++)
                stiffness->of[i][j].of[1 - i][1 - j] += i == j ? factor : -factor;
        return;
    }
    Matrix part = combine(1, jacobian, factor > 0 ? 1 : -1, cofactors_of(jacobian));
    Matrix mode = {{{-part.of[1][0], -part.of[1][1]}, {part.of[0][0], part.of[0][1]}}};
    add_product(stiffness, fabs(factor) / (square_of(mode) + DBL_EPSILON), mode, mode);
}

/* f is convex in J, det J and chi together, which gives a positive part. The curvature of chi is left out. */
static Stiffness stiffness_of(const Distortion *f, double weight, bool whole)
{
    Rates rates = rates_of(f);
    Matrix jacobian = f->jacobian, cofactors = cofactors_of(jacobian);
    double outer = 2 * weight * f->value, mixed = -rates.by_jacobian * rates.growth;
    double twice = rates.by_jacobian - 2 * rates.by_determinant * rates.growth;

    Stiffness stiffness = {0};
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            stiffness.of[i][j].of[i][j] = outer * rates.by_jacobian;
    add_product(&stiffness, outer * mixed, jacobian, cofactors);
    add_product(&stiffness, outer, cofactors, combine(mixed, jacobian, twice, cofactors));
    add_curvature(&stiffness, outer * rates.by_determinant, jacobian, whole);
    add_product(&stiffness, 2 * weight, rates.total, rates.total);
    return stiffness;
}

/* Adds to the blocks on and below the diagonal. */
static void add_hessian(const fem_domain_cell *cell, const SiteList *list, int site,
                        const Stiffness *stiffness, double *restrict matrix)
{
    size_t count = (size_t)cell->node_count;
    double slopes[count][2];
    for (size_t node = 0; node < count; node++) {
        basis_gradient(cell, list, site, (int)node, slopes[node]);
        for (int axis = 0; axis < 2; axis++, matrix += 2 * count) {
            Matrix flux =
                combine(slopes[node][0], stiffness->of[0][axis], slopes[node][1], stiffness->of[1][axis]);
            for (size_t other = 0; other <= node; other++)
                for (int j = 0; j < 2; j++)
                    matrix[2 * other + j] +=
                        flux.of[0][j] * slopes[other][0] + flux.of[1][j] * slopes[other][1];
        }
    }
}

void energy_hessian(const Energy *energy, const double *positions, int cell, bool whole, double *matrix)
{
    fem_domain_cell described = energy->sites.domain->cell(energy->sites.domain, cell);
    size_t size = 2 * (size_t)described.node_count;
    memset(matrix, 0, size * size * sizeof *matrix);
    for (const SiteList *list = &energy->sites.of_cell[cell]; list; list = list->next)
        for (int site = 0; site < list->count; site++) {
            Distortion f = distortion_at(energy, &described, list, site, positions);
            Stiffness stiffness = stiffness_of(&f, list->items[site].weight, whole);
            add_hessian(&described, list, site, &stiffness, matrix);
        }
    for (size_t row = 0; row < size; row++)
        for (size_t column = 0; column < row; column++)
            matrix[column * size + row] = matrix[row * size + column];
}
