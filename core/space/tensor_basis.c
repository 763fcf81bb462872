#include "space/tensor_basis.h"
#include "base/dense.h"
#include <math.h>
#include <string.h>

/* Relative to a jet's largest value: a product may differ from the table by the round-off of deriving it. */
static const double TOLERANCE = 1e-11;
/* Of the factors at the points, if derivatives are to be found from values. */
static const double WORST_CONDITION = 100;

typedef struct {
    const Jets *jets;
    int component, point_count;
    int *peaks;       /* by function: the point where it is largest */
    int *examples[3]; /* by axis and factor: a function that has it */
    TensorBasis basis;
} Search;

int jet_order_along(int jet, int axis)
{
    static const char ORDERS[DERIVATIVE_COUNT][3] = {
        [D_X] = {1, 0, 0},  [D_Y] = {0, 1, 0},  [D_Z] = {0, 0, 1},  [D_XX] = {2, 0, 0}, [D_XY] = {1, 1, 0},
        [D_YY] = {0, 2, 0}, [D_XZ] = {1, 0, 1}, [D_YZ] = {0, 1, 1}, [D_ZZ] = {0, 0, 2}};
    return ORDERS[jet_derivative(jet)][axis];
}

const double *tensor_factors(const TensorBasis *basis, int jet, int axis)
{
    return basis->factors[axis] + (size_t)jet_order_along(jet, axis) * basis->counts[axis] * basis->side;
}

static double tabulated(const Search *search, int derivative, int function, int point)
{
    return search->jets
        ->of[jet_of(search->component, derivative)][(size_t)point * search->basis.count + function];
}

/* Point i of the grid line along `axis` through the function's peak. */
static int point_along(const Search *search, int function, int axis, int i)
{
    int side = search->basis.side, step = axis == 0 ? 1 : axis == 1 ? side : side * side;
    return search->peaks[function] + (i - search->peaks[function] / step % side) * step;
}

static int peak_of(const Search *search, int function)
{
    int peak = 0;
    for (int point = 1; point < search->point_count; point++)
        if (fabs(tabulated(search, D_VALUE, function, point)) >
            fabs(tabulated(search, D_VALUE, function, peak)))
            peak = point;
    return peak;
}

/* Whether two functions are multiples of each other along the grid lines through their peaks. */
static bool share_factor(const Search *search, int axis, int first, int second)
{
    double mixed = 0, first_square = 0, second_square = 0;
    for (int i = 0; i < search->basis.side; i++) {
        double a = tabulated(search, D_VALUE, first, point_along(search, first, axis, i));
        double b = tabulated(search, D_VALUE, second, point_along(search, second, axis, i));
        mixed += a * b, first_square += a * a, second_square += b * b;
    }
    return mixed * mixed > (1 - TOLERANCE) * first_square * second_square;
}

/* Numbers the factors along an axis, and adds each function's, times `step`, to its place among the products.
 */
static void number_factors(Search *search, int axis, int step, int *products)
{
    int *examples = search->examples[axis], *count = &search->basis.counts[axis];
    for (int function = 0; function < search->basis.count; function++) {
        int factor = 0;
        while (factor < *count && !share_factor(search, axis, function, examples[factor]))
            factor++;
        if (factor == *count)
            examples[(*count)++] = function;
        products[function] += factor * step;
    }
}

/* Each is read off a function that has it, and scaled to 1 at that one's peak. */
static const double *read_factors(Arena *arena, const Search *search, int axis)
{
    static const Derivative PURE[3][3] = {{D_VALUE, D_X, D_XX}, {D_VALUE, D_Y, D_YY}, {D_VALUE, D_Z, D_ZZ}};
    int count = search->basis.counts[axis], side = search->basis.side;
    double *factors = NEW(arena, 3 * count * side, double), *next = factors;
    for (int order = 0; order < 3 && search->jets->of[jet_of(search->component, PURE[axis][order])]; order++)
        for (const int *function = search->examples[axis]; function < search->examples[axis] + count;
             function++)
            for (int i = 0; i < side; i++)
                *next++ =
                    tabulated(search, PURE[axis][order], *function, point_along(search, *function, axis, i)) /
                    tabulated(search, D_VALUE, *function, search->peaks[*function]);
    return factors;
}

/* A jet of one product at all points. */
static void multiply_out(const TensorBasis *basis, int jet, int product, double *values)
{
    values[0] = 1;
    for (int axis = 0, done = 1; axis < basis->dimension;
         product /= basis->counts[axis++], done *= basis->side) {
        const double *factor = tensor_factors(basis, jet, axis) + product % basis->counts[axis] * basis->side;
        for (int i = basis->side - 1; i >= 0; i--)
            for (int k = 0; k < done; k++)
                values[i * done + k] = factor[i] * values[k];
    }
}

static const double *find_scales(Arena *arena, const Search *search, double *values)
{
    double *scales = NEW(arena, search->basis.count, double);
    for (int product = 0; product < search->basis.count; product++) {
        int function = search->basis.functions[product], peak = search->peaks[function];
        multiply_out(&search->basis, D_VALUE, product, values);
        scales[product] = tabulated(search, D_VALUE, function, peak) / values[peak];
    }
    return scales;
}

static bool reproduces(const Search *search, int derivative, double *values)
{
    const TensorBasis *basis = &search->basis;
    double largest = 0, worst = 0;
    for (int product = 0; product < basis->count; product++) {
        multiply_out(basis, derivative, product, values);
        for (int point = 0; point < search->point_count; point++) {
            double value = tabulated(search, derivative, basis->functions[product], point);
            double miss = fabs(value - basis->scales[product] * values[point]);
            if (!isfinite(miss))
                return false;
            largest = fabs(value) > largest ? fabs(value) : largest;
            worst = miss > worst ? miss : worst;
        }
    }
    return worst <= TOLERANCE * largest;
}

/* False unless each product of factors is one of the functions. */
static bool match_products(Arena *arena, Search *search)
{
    SCRATCH(scratch);
    TensorBasis *basis = &search->basis;
    int *products = NEW(scratch, basis->count, int), *functions = NEW(arena, basis->count, int), total = 1;
    for (int axis = 0; axis < basis->dimension && total <= basis->count; total *= basis->counts[axis++])
        number_factors(search, axis, total, products);
    if (total != basis->count)
        return false;
    for (int function = 0; function < total; function++)
        functions[products[function]] = function;
    basis->functions = functions;
    for (int function = 0; function < total; function++)
        if (functions[products[function]] != function)
            return false;
    return true;
}

static void find_slopes(Arena *arena, TensorBasis *basis)
{
    SCRATCH(scratch);
    int side = basis->side;
    const double *found[3];
    for (int axis = 0; axis < 3; axis++) {
        if (basis->counts[axis] != side)
            return;
        double *inverse = COPY(scratch, basis->factors[axis], side * side, double),
               *slopes = NEW(arena, side * side, double);
        if (!(dense_invert(side, inverse) < WORST_CONDITION))
            return;
        dense_product(side, side, side, inverse, tensor_factors(basis, D_X + axis, axis), slopes);
        found[axis] = slopes;
    }
    memcpy(basis->slopes, found, sizeof found);
}

const TensorBasis *tensor_basis_find(Arena *arena, const Jets *jets, int count, int dimension,
                                     int point_count)
{
    SCRATCH(scratch);
    int side = (int)lround(pow(point_count, 1. / dimension));
    if (side < 2 || lround(pow(side, dimension)) != point_count)
        return NULL;
    Search search = {jets, 0, point_count, NEW(scratch, count, int),
                     .basis = {dimension, side, .count = count}};
    while (!jets->of[jet_of(search.component, D_VALUE)])
        search.component++;
    for (int function = 0; function < count; function++)
        search.peaks[function] = peak_of(&search, function);
    for (int axis = 0; axis < dimension; axis++)
        search.examples[axis] = NEW(scratch, count, int);
    if (!match_products(arena, &search))
        return NULL;
    for (int axis = 0; axis < dimension; axis++)
        search.basis.factors[axis] = read_factors(arena, &search, axis);
    double *values = NEW(scratch, point_count, double);
    search.basis.scales = find_scales(arena, &search, values);
    for (int derivative = 0; derivative < DERIVATIVE_COUNT; derivative++)
        if (jets->of[jet_of(search.component, derivative)] && !reproduces(&search, derivative, values))
            return NULL;
    find_slopes(arena, &search.basis);
    return COPY(arena, &search.basis, 1, TensorBasis);
}

/* The sums along one axis take arrays [line][factor][row] to arrays [line][point][row]. A row has the points
 * of the earlier axes, and a line is a product of the later ones. */
typedef struct {
    const TensorBasis *basis;
    Workspace *work;
    const JetValues *jets;
    int axis, lines, row;
    unsigned chosen; /* a bit for each of the jets that these arrays serve */
} Sweep;

static Sweep first_sweep(const TensorBasis *basis, Workspace *work, int width, const JetValues *jets)
{
    return (Sweep){basis, work, jets, 0, basis->count / basis->counts[0], width, (1U << jets->count) - 1};
}

/* Takes out the jets that differentiate along the axis as often as `first` does, for the next sweep. */
static Sweep branch_off(Sweep *sweep, int first)
{
    const TensorBasis *basis = sweep->basis;
    const int *jets = sweep->jets->jets;
    Sweep next = {basis, sweep->work, sweep->jets, sweep->axis + 1, .row = sweep->row * basis->side};
    next.lines = next.axis < basis->dimension ? sweep->lines / basis->counts[next.axis] : 0;
    for (int k = first; k < sweep->jets->count; k++)
        if (jet_order_along(jets[k], sweep->axis) == jet_order_along(jets[first], sweep->axis))
            next.chosen |= sweep->chosen & 1U << k;
    sweep->chosen &= ~next.chosen;
    return next;
}

static double *room_after(const Sweep *sweep)
{
    bool last = sweep->axis + 1 == sweep->basis->dimension;
    return last ? NULL : TAKE(sweep->work, (size_t)sweep->lines * sweep->basis->side * sweep->row, double);
}

static void sweep_forward(Sweep sweep, const double *in)
{
    const TensorBasis *basis = sweep.basis;
    size_t used = sweep.work->used;
    double *room = room_after(&sweep);
    while (sweep.chosen) {
        int first = __builtin_ctz(sweep.chosen);
        Strided matrix = {tensor_factors(basis, sweep.jets->jets[first], sweep.axis), 1, (size_t)basis->side};
        lanes_product_along(sweep.lines, basis->side, basis->counts[sweep.axis], sweep.row, matrix, in,
                            LANES_SET, room ? room : sweep.jets->values[first]);
        Sweep next = branch_off(&sweep, first);
        if (room)
            sweep_forward(next, room);
    }
    workspace_rewind(sweep.work, used);
}

static void sweep_back(Sweep sweep, double *out)
{
    const TensorBasis *basis = sweep.basis;
    size_t used = sweep.work->used;
    double *room = room_after(&sweep);
    for (LanesMode mode = LANES_SET; sweep.chosen; mode = LANES_ADD) {
        int first = __builtin_ctz(sweep.chosen);
        Sweep next = branch_off(&sweep, first);
        if (room)
            sweep_back(next, room);
        Strided matrix = {tensor_factors(basis, sweep.jets->jets[first], sweep.axis), (size_t)basis->side, 1};
        lanes_product_along(sweep.lines, basis->counts[sweep.axis], basis->side, sweep.row, matrix,
                            room ? room : sweep.jets->values[first], mode, out);
    }
    workspace_rewind(sweep.work, used);
}

/* By way of the values, a whole gradient takes six sums instead of eight. */
static bool takes_slopes(const TensorBasis *basis, const JetValues *jets)
{
    bool takes = basis->slopes[0] && jets->count >= 3;
    for (int k = 0; k < jets->count; k++)
        takes &= jet_order(jets->jets[k]) <= 1;
    return takes;
}

/* From the values to a first derivative, or with `back` the transpose. */
static void apply_slopes(const TensorBasis *basis, int jet, int width, bool back, const double *in,
                         LanesMode mode, double *out)
{
    int axis = jet_axis(jet, 0), side = basis->side, steps[] = {1, side, side * side};
    Strided matrix = {basis->slopes[axis], back ? (size_t)side : 1, back ? 1 : (size_t)side};
    lanes_product_along(steps[2 - axis], side, side, steps[axis] * width, matrix, in, mode, out);
}

void tensor_evaluate(const TensorBasis *basis, Workspace *work, int width, const double *coefficients,
                     const JetValues *jets)
{
    if (!takes_slopes(basis, jets)) {
        sweep_forward(first_sweep(basis, work, width, jets), coefficients);
        return;
    }
    size_t size = (size_t)basis->count * width;
    double *values = TAKE(work, size, double);
    sweep_forward(first_sweep(basis, work, width, &(JetValues){1, &(int){D_VALUE}, &values}), coefficients);
    for (int k = 0; k < jets->count; k++)
        if (jet_order(jets->jets[k]))
            apply_slopes(basis, jets->jets[k], width, false, values, LANES_SET, jets->values[k]);
        else
            memcpy(jets->values[k], values, size * sizeof *values);
}

void tensor_integrate(const TensorBasis *basis, Workspace *work, int width, const JetValues *jets,
                      double *sums)
{
    if (!takes_slopes(basis, jets)) {
        sweep_back(first_sweep(basis, work, width, jets), sums);
        return;
    }
    size_t size = (size_t)basis->count * width;
    double *values = TAKE(work, size, double);
    for (int k = 0; k < jets->count; k++)
        if (jet_order(jets->jets[k]))
            apply_slopes(basis, jets->jets[k], width, true, jets->values[k], k ? LANES_ADD : LANES_SET,
                         values);
        else
            memcpy(values, jets->values[k], size * sizeof *values);
    sweep_back(first_sweep(basis, work, width, &(JetValues){1, &(int){D_VALUE}, &values}), sums);
}
