#include "reference/polynomials.h"
#include <math.h>

/* A function at a point with its derivatives, which the recurrences carry along. */
typedef struct {
    double d[6]; /* u, u_x, u_y, u_xx, u_xy, u_yy */
} Jet;

static Jet linear(double constant, double slope_x, double slope_y, const double *point)
{
    return (Jet){{constant + slope_x * point[0] + slope_y * point[1], slope_x, slope_y}};
}

static Jet times(Jet first, Jet second)
{
    const double *a = first.d, *b = second.d;
    return (Jet){{a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + a[0] * b[2],
                  a[3] * b[0] + 2 * a[1] * b[1] + a[0] * b[3],
                  a[4] * b[0] + a[1] * b[2] + a[2] * b[1] + a[0] * b[4],
                  a[5] * b[0] + 2 * a[2] * b[2] + a[0] * b[5]}};
}

static Jet combine(double a, Jet first, double b, Jet second)
{
    for (int i = 0; i < 6; i++)
        first.d[i] = a * first.d[i] + b * second.d[i];
    return first;
}

/* scale^n P_n(x / scale) for the Jacobi polynomials P_n of the weight (1 - x)^alpha, n = 0 .. degree. */
static void jacobi(int degree, double alpha, Jet x, Jet scale, Jet *out)
{
    out[0] = (Jet){{1}};
    if (degree > 0)
        out[1] = combine(alpha / 2 + 1, x, alpha / 2, scale);
    for (int n = 2; n <= degree; n++) {
        double sum = 2 * n + alpha, divisor = 2 * n * (n + alpha) * (sum - 2);
        Jet factor = combine((sum - 1) * sum * (sum - 2), x, (sum - 1) * alpha * alpha, scale);
        out[n] =
            combine(1 / divisor, times(factor, out[n - 1]), -2 * (n + alpha - 1) * (n - 1) * sum / divisor,
                    times(times(scale, scale), out[n - 2]));
    }
}

int polynomial_count(fem_shape shape, int degree)
{
    if (degree < 0)
        return 0;
    if (shape == FEM_TRIA)
        return (degree + 1) * (degree + 2) / 2;
    return shape == FEM_QUAD ? (degree + 1) * (degree + 1) : shape == FEM_LINE ? degree + 1 : 1;
}

int polynomial_index(fem_shape shape, int i, int j)
{
    if (shape == FEM_TRIA)
        return (i + j) * (i + j + 1) / 2 + j;
    if (shape == FEM_QUAD)
        return i > j ? i * i + j : j * j + j + i;
    return i;
}

/* On a triangle the first factor is Legendre's in the collapsed coordinate, scaled to stay a polynomial. */
static void evaluate(fem_shape shape, int degree, const double *point, Jet *first, Jet *second, Jet *out)
{
    const Jet one = {{1}};
    bool tria = shape == FEM_TRIA;
    jacobi(degree, 0, linear(-1, 2, tria, point), tria ? linear(1, 0, -1, point) : one, first);
    for (int i = 0; i <= degree; i++) {
        int most = tria ? degree - i : shape == FEM_QUAD ? degree : 0;
        if (tria || i == 0)
            jacobi(most, tria ? 2 * i + 1 : 0, linear(-1, 0, 2, point), one, second);
        for (int j = 0; j <= most; j++) {
            double norm = sqrt((2 * i + 1) * (tria ? i + j + 1 : 2 * j + 1));
            out[polynomial_index(shape, i, j)] = combine(norm, times(first[i], second[j]), 0, one);
        }
    }
}

double *polynomials_tabulate(Arena *arena, fem_shape shape, int degree, int derivative_order, int point_count,
                             const double *points)
{
    SCRATCH(scratch);
    int dimension = shape_of(shape)->dimension, derivatives = derivative_count(dimension, derivative_order);
    size_t count = (size_t)polynomial_count(shape, degree);
    double *table = NEW(arena, count * derivatives * point_count, double);
    Jet *first = NEW(scratch, degree + 1, Jet), *second = NEW(scratch, degree + 1, Jet);
    Jet *jets = NEW(scratch, count, Jet);
    for (size_t point = 0; point < (size_t)point_count; point++) {
        evaluate(shape, dimension ? degree : 0, points + 3 * point, first, second, jets);
        for (size_t derivative = 0; derivative < (size_t)derivatives; derivative++) {
            size_t slot = dimension == 1 && derivative == 2 ? 3 : derivative;
            for (size_t i = 0; i < count; i++)
                table[(derivative * point_count + point) * count + i] = jets[i].d[slot];
        }
    }
    return table;
}
