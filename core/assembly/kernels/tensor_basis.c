#include "assembly/kernels/tensor_basis.h"
#include <math.h>

/* Relative to a jet's largest value: a product may differ from the table by the round-off of deriving it. */
static const double TOLERANCE = 1e-11;

typedef struct {
    const Tabulation *table;
    int count, side;
    int *peaks; /* by function: the point where it is largest */
    TensorBasis *basis;
} Search;

static double tabulated(const Search *search, int jet, int function, int point)
{
    return search->table->jets.of[jet][(size_t)point * search->count + function];
}

/* Point i of the grid line along `axis` through another point. */
static int point_along(const Search *search, int through, int axis, int i)
{
    return axis == 0 ? through - through % search->side + i : through % search->side + i * search->side;
}

static void find_peak(const Search *search, int function)
{
    double largest = 0;
    for (int component = 0; component < search->table->kind->basis->components; component++)
        for (int point = 0; point < search->table->rule.count; point++) {
            double size = fabs(tabulated(search, jet_of(component, D_VALUE), function, point));
            if (size <= largest)
                continue;
            largest = size;
            search->peaks[function] = point;
            search->basis->functions[function].component = component;
        }
}

/* Whether two functions are multiples of each other along the grid lines through their peaks. */
static bool share_factor(const Search *search, int axis, int first, int second)
{
    int component = search->basis->functions[first].component, jet = jet_of(component, D_VALUE);
    double mixed = 0, first_square = 0, second_square = 0;
    for (int i = 0; i < search->side; i++) {
        double a = tabulated(search, jet, first, point_along(search, search->peaks[first], axis, i));
        double b = tabulated(search, jet, second, point_along(search, search->peaks[second], axis, i));
        mixed += a * b, first_square += a * a, second_square += b * b;
    }
    return search->basis->functions[second].component == component &&
           mixed * mixed > (1 - TOLERANCE) * first_square * second_square;
}

static void number_factor(const Search *search, int function, int axis)
{
    TensorFunction *functions = search->basis->functions;
    int other = 0;
    while (other < function && !share_factor(search, axis, function, other))
        other++;
    functions[function].factors[axis] =
        other < function ? functions[other].factors[axis]
                         : search->basis->lines[functions[function].component][axis].count++;
}

static int order_along(int jet, int axis)
{
    int order = 0;
    for (int which = 0; which < jet_order(jet); which++)
        order += jet_axis(jet, which) == axis;
    return order;
}

static double *factor_values(const TensorBasis *basis, int jet, int axis, int factor)
{
    const LineBasis *line = &basis->lines[jet_component(jet)][axis];
    return line->values + ((size_t)order_along(jet, axis) * line->count + factor) * basis->side;
}

const double *tensor_factor(const TensorBasis *basis, int jet, int axis, int factor)
{
    return factor_values(basis, jet, axis, factor);
}

/* X_a is read off X_a Y_0 and Y_b off X_0 Y_b, on the lines through the peak of X_0 Y_0, the first function.
 */
static void read_factors(Arena *arena, const Search *search, int first, int axis)
{
    static const Derivative PURE[2][3] = {{D_VALUE, D_X, D_XX}, {D_VALUE, D_Y, D_YY}};
    const TensorFunction *functions = search->basis->functions;
    int component = functions[first].component, peak = search->peaks[first];
    LineBasis *line = &search->basis->lines[component][axis];
    line->values = NEW(arena, 3 * line->count * search->side, double);

    for (int function = 0; function < search->count; function++) {
        if (functions[function].component != component || functions[function].factors[1 - axis] != 0)
            continue;
        for (int order = 0; order <= search->table->derivative_order; order++) {
            int jet = jet_of(component, PURE[axis][order]);
            double *values = factor_values(search->basis, jet, axis, functions[function].factors[axis]);
            for (int i = 0; i < search->side; i++)
                values[i] = tabulated(search, jet, function, point_along(search, peak, axis, i));
        }
    }
}

static void find_scale(const Search *search, int function)
{
    TensorFunction *own = &search->basis->functions[function];
    int jet = jet_of(own->component, D_VALUE), peak = search->peaks[function];
    own->scale = tabulated(search, jet, function, peak) /
                 tensor_factor(search->basis, jet, 0, own->factors[0])[peak % search->side] /
                 tensor_factor(search->basis, jet, 1, own->factors[1])[peak / search->side];
}

static bool reproduces_jet(const Search *search, int jet)
{
    double largest = 0, worst = 0;
    for (int function = 0; function < search->count; function++) {
        TensorFunction own = search->basis->functions[function];
        bool present = own.component == jet_component(jet);
        const double *x = tensor_factor(search->basis, jet, 0, present ? own.factors[0] : 0);
        const double *y = tensor_factor(search->basis, jet, 1, present ? own.factors[1] : 0);
        for (int point = 0; point < search->table->rule.count; point++) {
            double value = tabulated(search, jet, function, point);
            largest = fmax(largest, fabs(value));
            worst = fmax(
                worst,
                fabs(value - (present ? own.scale * x[point % search->side] * y[point / search->side] : 0)));
        }
    }
    return worst <= TOLERANCE * largest;
}

bool tensor_basis_find(Arena *arena, const Tabulation *table, TensorBasis *basis)
{
    SCRATCH(scratch);
    int count = table->kind->basis->function_count, side = (int)lround(sqrt(table->rule.count)), products = 0;
    if (table->kind->shape != FEM_QUAD || table->facet != WHOLE_CELL || side * side != table->rule.count)
        return false;
    *basis = (TensorBasis){side, .functions = NEW(arena, count, TensorFunction)};
    Search search = {table, count, side, NEW(scratch, count, int), basis};
    for (int function = 0; function < count; function++) {
        find_peak(&search, function);
        number_factor(&search, function, 0);
        number_factor(&search, function, 1);
    }
    for (int function = 0; function < count; function++)
        for (int axis = 0; axis < 2; axis++)
            if (!basis->lines[basis->functions[function].component][axis].values)
                read_factors(arena, &search, function, axis);
    for (int component = 0; component < table->kind->basis->components; component++) {
        if (!basis->lines[component][0].values)
            return false;
        products += basis->lines[component][0].count * basis->lines[component][1].count;
    }
    for (int function = 0; function < count; function++) {
        find_scale(&search, function);
        if (!isfinite(basis->functions[function].scale))
            return false;
    }
    for (int jet = 0; jet < JET_COUNT && products == count; jet++)
        if (table->jets.of[jet] && !reproduces_jet(&search, jet))
            return false;
    return products == count;
}
