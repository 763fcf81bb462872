#include "reference/quadrature.h"
#include "reference/symmetric.h"
#include <math.h>

/* The Jacobi polynomial P_n of the weight (1 - x)^alpha (1 + x)^beta. The extra digits of a long double
 * leave points and weights correctly rounded. */
static long double jacobi(int n, int alpha, int beta, long double x)
{
    long double before = 1, value = n > 0 ? ((alpha + beta + 2) * x + alpha - beta) / 2 : 1;
    for (int k = 2; k <= n; k++) {
        long double sum = 2 * k + alpha + beta;
        long double next = (sum - 1) * (sum * (sum - 2) * x + alpha * alpha - beta * beta) * value -
                           2 * sum * (k + alpha - 1) * (k + beta - 1) * before;
        before = value;
        value = next / ((sum - 2) * 2 * k * (k + alpha + beta));
    }
    return value;
}

double jacobi_polynomial(int degree, int alpha, int beta, double x)
{
    return (double)jacobi(degree, alpha, beta, x);
}

static long double jacobi_slope(int n, int alpha, int beta, long double x)
{
    return (n + alpha + beta + 1) * jacobi(n - 1, alpha + 1, beta + 1, x) / 2;
}

/* Root k of P_n, ascending, by Newton's method from its asymptotic position. */
static long double jacobi_root(int n, int alpha, int beta, int k)
{
    long double x = -cos(M_PI * (k + 0.75 + beta / 2.) / (n + (alpha + beta + 1) / 2.)), step = 1;
    for (int iteration = 0; iteration < 50 && fabsl(step) > 1e-14L; iteration++) {
        step = jacobi(n, alpha, beta, x) / jacobi_slope(n, alpha, beta, x);
        x -= step;
    }
    return x;
}

/* Gauss's rule on [0, 1] for the weight (1 - t)^alpha. */
static Rule gauss_rule(Arena *arena, int degree, int alpha)
{
    int count = degree / 2 + 1;
    double *points = NEW(arena, 3 * count, double), *weights = NEW(arena, count, double);
    for (int k = 0; k < count; k++) {
        long double x = jacobi_root(count, alpha, 0, k), slope = jacobi_slope(count, alpha, 0, x);
        points[3 * k] = (double)((1 + x) / 2);
        weights[k] = (double)(1 / ((1 - x * x) * slope * slope));
    }
    return (Rule){count, points, weights};
}

/* A product of Gauss rules; on a triangle the square's top edge is collapsed to a vertex. */
static Rule product_rule(Arena *arena, int degree, bool collapsed)
{
    SCRATCH(scratch);
    Rule along_x = gauss_rule(scratch, degree, 0), along_y = gauss_rule(scratch, degree, collapsed);
    int count = along_x.count * along_y.count;
    double *points = NEW(arena, 3 * count, double), *weights = NEW(arena, count, double);
    for (int point = 0; point < count; point++) {
        int i = point % along_x.count, j = point / along_x.count;
        double y = along_y.points[3 * j];
        points[3 * point] = along_x.points[3 * i] * (collapsed ? 1 - y : 1);
        points[3 * point + 1] = y;
        weights[point] = along_x.weights[i] * along_y.weights[j];
    }
    return (Rule){count, points, weights};
}

static Rule triangle_rule(Arena *arena, int degree)
{
    Rule rule = symmetric_triangle_rule(arena, degree);
    return rule.count && rule.count <= (degree / 2 + 1) * (degree / 2 + 1)
               ? rule
               : product_rule(arena, degree, true);
}

Rule quadrature_rule(Arena *arena, fem_shape shape, int degree)
{
    if (shape == FEM_TRIA)
        return triangle_rule(arena, degree);
    if (shape == FEM_QUAD)
        return product_rule(arena, degree, false);
    if (shape == FEM_LINE)
        return gauss_rule(arena, degree, 0);
    return (Rule){1, NEW(arena, 3, double), COPY(arena, &(double){1}, 1, double)};
}

Rule quadrature_facet_rule(Arena *arena, fem_shape shape, int facet, int degree)
{
    Rule rule = quadrature_rule(arena, shape == FEM_LINE ? FEM_POINT : FEM_LINE, degree);
    double *points = NEW(arena, 3 * rule.count, double);
    for (int point = 0; point < rule.count; point++)
        shape_facet_point(shape, facet, rule.points[3 * point], &points[3 * point]);
    rule.points = points;
    return rule;
}

void lobatto_points(int degree, double *points)
{
    points[0] = 0;
    for (int k = 1; k < degree; k++)
        points[k] = (double)((1 + jacobi_root(degree - 1, 1, 1, k - 1)) / 2);
    points[degree] = 1;
}
