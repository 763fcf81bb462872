#include "element/basis.h"
#include "base/dense.h"
#include "base/machine.h"
#include "element/cell_kind.h"
#include "element/coefficients.h"
#include "element/constant.h"
#include "element/enrichment.h"
#include "element/entity_dofs.h"
#include "element/facet_span.h"
#include "reference/pieces.h"
#include <math.h>
#include <string.h>

static const double SINGULAR_CONDITION = 1e13, SUPPLIED_TOLERANCE = 1e-9, REPEATED = 1e-9;
/* In all components. Deriving a basis takes the memory of several square matrices of that size. */
enum { MAX_POLYNOMIALS = 6000, MATRICES = 8 };
/* Of the values of functions whose size is about 1. */
static const double ROUND_OFF = 1e-12;

Jets basis_tabulate(Arena *arena, const Basis *basis, int derivative_order, Rule points)
{
    SCRATCH(scratch);
    size_t size = (size_t)expansion_size(&basis->expansion), functions = (size_t)basis->function_count;
    const double *table = expansion_tabulate(scratch, &basis->expansion, derivative_order, points);
    int dimension = shape_of(basis->cell.shape)->dimension,
        count = derivative_count(dimension, derivative_order);
    double *values = NEW(arena, functions * points.count * count * basis->components, double);
    Jets jets = {0};
    for (int component = 0; component < basis->components; component++)
        for (int i = 0; i < count; i++, values += functions * points.count) {
            dense_product_transposed(points.count, (int)size, (int)functions, table + i * size * points.count,
                                     basis->coefficients + component * functions * size, values);
            jets.of[jet_of(component, derivative_at(dimension, i))] = values;
        }
    return jets;
}

/* A huge coefficient on the facet would else reach the functions that have no part in it. */
Jets basis_tabulate_trace(Arena *arena, const Basis *basis, int derivative_order, Rule points)
{
    Jets jets = basis_tabulate(arena, basis, derivative_order, points);
    size_t functions = (size_t)basis->function_count, size = functions * points.count;
    for (int component = 0; component < basis->components && basis->constant; component++) {
        double *values = COPY(arena, jets.of[jet_of(component, D_VALUE)], size, double);
        for (size_t function = 0; function < functions; function++) {
            double largest = 0;
            for (size_t at = function; at < size; at += functions)
                largest = fmax(largest, fabs(values[at]));
            for (size_t at = function; at < size && largest < ROUND_OFF; at += functions)
                values[at] = 0;
        }
        jets.of[jet_of(component, D_VALUE)] = values;
    }
    return jets;
}

/* Returns values[functional][function]. At a high order each moment sums thousands of evaluations, so this is
 * left to a matrix product. */
static double *apply_functionals(Arena *arena, const Functionals *all, const Basis *basis)
{
    SCRATCH(scratch);
    size_t functions = (size_t)basis->function_count, count = (size_t)all->evaluation_count;
    Jets jets = basis_tabulate(scratch, basis, all->derivative_order, all->points);
    LocalMap identity = local_map_identity(basis->cell.shape, basis->element->mapping);
    double *evaluations = NEW(scratch, count * functions, double);
    for (size_t i = 0; i < count; i++) {
        JetSum sum = evaluation_physical(&all->evaluations[i], &identity);
        for (int k = 0; k < sum.count; k++)
            dense_add_scaled(functions, sum.weights[k],
                             jets.of[sum.jets[k]] + all->evaluations[i].point * functions,
                             evaluations + i * functions);
    }
    double *weights = NEW(scratch, all->count * count, double);
    for (int i = 0; i < all->count; i++)
        for (int k = 0; k < all->items[i].count; k++)
            weights[i * count + all->items[i].summands[k].evaluation] += all->items[i].summands[k].weight;
    double *values = NEW(arena, all->count * functions, double);
    dense_product(all->count, (int)count, (int)functions, weights, evaluations, values);
    return values;
}

static double *repeat_matrix(Arena *arena, size_t rows, size_t columns, size_t copies, const double *scalar)
{
    double *matrix = NEW(arena, rows * columns * copies * copies, double);
    for (size_t i = 0; i < rows * copies; i++)
        for (size_t j = 0; j < columns; j++)
            matrix[(i * columns + j) * copies + i % copies] = scalar[i / copies * columns + j];
    return matrix;
}

double *basis_interpolate(Arena *arena, const Basis *from, const Basis *to)
{
    SCRATCH(scratch);
    if (to->scalar)
        return repeat_matrix(arena, (size_t)to->scalar->dof_count, (size_t)from->scalar->function_count,
                             (size_t)to->components, basis_interpolate(scratch, from->scalar, to->scalar));
    double *values = apply_functionals(to->from_functionals ? scratch : arena, &to->functionals, from);
    if (!to->from_functionals)
        return values;
    double *coefficients = NEW(arena, to->dof_count * from->function_count, double);
    dense_product(to->dof_count, to->dof_count, from->function_count, to->from_functionals, values,
                  coefficients);
    return coefficients;
}

/* Takes the functions from rows[function][component][function of the expansion]. */
static void set_functions(Arena *arena, Basis *basis, int count, const double *rows)
{
    size_t size = (size_t)expansion_size(&basis->expansion);
    double *coefficients = NEW(arena, size * count * basis->components, double);
    for (size_t function = 0; function < (size_t)count; function++)
        for (size_t component = 0; component < (size_t)basis->components; component++)
            memcpy(coefficients + (component * count + function) * size,
                   rows + (function * basis->components + component) * size, size * sizeof(double));
    basis->function_count = count;
    basis->coefficients = coefficients;
}

/* Names the functional that most clearly repeats the others. */
static bool fail_unisolvence(const Basis *basis, const double *values, Error *error)
{
    SCRATCH(scratch);
    int count = basis->function_count, worst = 0;
    double *transposed = NEW(scratch, count * count, double), *vectors = NEW(scratch, count * count, double);
    dense_transpose(count, count, values, transposed);
    dense_row_space(count, count, transposed, 0, vectors);
    const double *dependence = vectors + (size_t)(count - 1) * count;
    for (int i = 0; i < count; i++)
        if (fabs(dependence[i]) > 0.999 * fabs(dependence[worst]))
            worst = i;
    bool dof = worst < basis->dof_count;
    return FAIL(error, STATUS_BAD_INPUT,
                "its DOFs are not unisolvent: %s %d, on %s, is zero on the space or follows from the others\n"
                "look for a functional that is added twice, or a space that lacks a function",
                dof ? "DOF" : "constraint", dof ? worst : worst - basis->dof_count,
                entity_name(scratch, basis->functionals.items[worst].entity));
}

/* Keeps of the constraints, in the values[functional][function] too, as many as are independent. Those of two
 * lowered faces, for one, both lower the edge between them. */
static void drop_repeated_constraints(Basis *basis, double *values)
{
    SCRATCH(scratch);
    Functionals *all = &basis->functionals;
    size_t width = (size_t)basis->function_count;
    int count = all->count - all->dof_count;
    double *rows = values + all->dof_count * width, *rests = COPY(scratch, rows, count * width, double);
    bool *kept = NEW(scratch, count, bool);
    for (double longest = 0;;) {
        int best = 0;
        double length = 0;
        for (int i = 0; i < count; i++) {
            double own = kept[i] ? 0 : sqrt(dense_dot(width, rests + i * width, rests + i * width));
            best = own > length ? i : best, length = fmax(length, own);
        }
        longest = fmax(longest, length);
        if (!(length > REPEATED * longest))
            break;
        kept[best] = true;
        const double *row = rests + best * width;
        for (int i = 0; i < count; i++)
            if (!kept[i])
                dense_add_scaled(width, -dense_dot(width, row, rests + i * width) / (length * length), row,
                                 rests + i * width);
    }
    all->count = all->dof_count;
    for (int i = 0; i < count; i++)
        if (kept[i]) {
            memmove(values + all->count * width, rows + i * width, width * sizeof *values);
            all->items[all->count++] = all->items[all->dof_count + i];
        }
}

static bool derive_dual_basis(Arena *arena, Basis *basis, const Span *span, Error *error)
{
    SCRATCH(scratch);
    set_functions(scratch, basis, span->dimension, span->rows);
    double *values = span->dimension ? apply_functionals(scratch, &basis->functionals, basis) : NULL;
    for (int i = 0; span->facets && values && i < basis->functionals.count * span->dimension; i++)
        values[i] *=
            basis->functionals.items[i / span->dimension].entity.index == span->facets[i % span->dimension];
    if (span->enrichment_count)
        enrichments_set_apart(&basis->functionals, span, values);
    if (basis->cell.shape & SOLID_SHAPES && values && basis->functionals.count > span->dimension)
        drop_repeated_constraints(basis, values);
    int count = basis->functionals.count, width = expansion_size(&span->expansion) * basis->components;
    if (span->dimension != count)
        return FAIL(error, STATUS_BAD_INPUT,
                    "its space has dimension %d, but it has %d DOFs and %d constraints\n"
                    "together they must be as many as the dimension",
                    span->dimension, basis->dof_count, count - basis->dof_count);
    double *dual = NEW(scratch, count * count, double), *rows = NEW(scratch, count * width, double);
    dense_transpose(count, count, values, dual);
    basis->condition = dense_invert(count, dual);
    if (!(basis->condition < SINGULAR_CONDITION))
        return fail_unisolvence(basis, values, error);
    dense_product(count, count, width, dual, span->rows, rows);
    set_functions(arena, basis, basis->functionals.invariant ? basis->dof_count : count, rows);
    return true;
}

/* Asks the plugin for its basis at the points of a rule, and returns values[function][component][point]. */
static double *ask_for_basis(Arena *arena, const Basis *basis, Rule rule)
{
    int columns = basis->dof_count * basis->components;
    double *values = NEW(arena, rule.count * columns, double),
           *transposed = NEW(arena, rule.count * columns, double);
    basis->element->tabulate(
        &(fem_tabulation){&ELEMENT_HOST, &basis->cell, rule.count, basis->dof_count, rule.points, values});
    dense_transpose(rule.count, columns, values, transposed);
    return transposed;
}

/* A supplied function must be the combination of the dual basis that its DOFs name. */
static bool check_in_space(const Basis *dual, Rule rule, const double *supplied, const double *dof_values,
                           Error *error)
{
    SCRATCH(scratch);
    Jets jets = basis_tabulate(scratch, dual, 0, rule);
    size_t count = (size_t)dual->dof_count;
    double *values = NEW(scratch, rule.count * count, double);
    for (int component = 0; component < dual->components; component++) {
        dense_product(rule.count, dual->function_count, (int)count, jets.of[jet_of(component, D_VALUE)],
                      dof_values, values);
        for (size_t i = 0; i < rule.count * count; i++) {
            const double *function = supplied + (i % count * dual->components + component) * rule.count;
            if (!(fabs(values[i] - function[i / count]) <= SUPPLIED_TOLERANCE * fmax(1, fabs(values[i]))))
                return FAIL(error, STATUS_BAD_INPUT,
                            "function %zu of `tabulate` is not in the space of `define`", i % count);
        }
    }
    return true;
}

static bool check_shared_dofs(const Basis *basis, const double *dof_values, Error *error)
{
    SCRATCH(scratch);
    int count = basis->dof_count;
    for (int i = 0; i < count * count; i++) {
        int dof = i / count, function = i % count;
        fem_entity entity = basis->functionals.items[dof].entity;
        if (entity.dimension != INTERIOR && fabs(dof_values[i] - (dof == function)) > SUPPLIED_TOLERANCE)
            return FAIL(error, STATUS_BAD_INPUT,
                        "function %d of `tabulate` gives %.6g for DOF %d, on %s, instead of %d\n"
                        "list the functions in the order of the DOFs, and mind their scale and sign",
                        function, dof_values[i], dof, entity_name(scratch, entity), dof == function);
    }
    return true;
}

static bool adopt_supplied_basis(Arena *arena, Basis *basis, Error *error)
{
    if (!basis->functionals.invariant)
        return FAIL(error, STATUS_BAD_INPUT,
                    "it has `tabulate`, but its DOFs change with the cell, and so must its basis\n"
                    "leave `tabulate` out, or use values and tangential derivatives only");
    SCRATCH(scratch);
    int count = basis->dof_count, size = expansion_size(&basis->expansion);
    Rule rule = expansion_rule(scratch, &basis->expansion, -1, 2 * basis->expansion.degree + 4);
    const double *supplied = ask_for_basis(scratch, basis, rule);
    double *rows = NEW(scratch, count * basis->components * size, double);
    dense_product_transposed(count * basis->components, rule.count, size, supplied,
                             expansion_projector(scratch, &basis->expansion, rule), rows);
    Basis dual = *basis;
    set_functions(arena, basis, count, rows);
    double *dof_values =
        COPY(arena, apply_functionals(scratch, &basis->functionals, basis), count * count, double);
    TRY(check_in_space(&dual, rule, supplied, dof_values, error));
    TRY(check_shared_dofs(basis, dof_values, error));
    if (!(dense_invert(count, dof_values) < SINGULAR_CONDITION))
        return FAIL(error, STATUS_BAD_INPUT, "the functions of `tabulate` are not independent");
    basis->from_functionals = dof_values;
    return true;
}

static void repeat(Arena *arena, Basis *basis, int copies)
{
    size_t size = (size_t)expansion_size(&basis->expansion), scalars = (size_t)basis->function_count;
    size_t count = scalars * copies;
    basis->scalar = COPY(arena, basis, 1, Basis);
    double *coefficients = NEW(arena, copies * count * size, double);
    for (size_t function = 0; function < count; function++)
        memcpy(coefficients + (function % copies * count + function) * size,
               basis->coefficients + function / copies * size, size * sizeof(double));
    if (basis->from_functionals)
        basis->from_functionals =
            repeat_matrix(arena, scalars, scalars, (size_t)copies, basis->from_functionals);
    if (basis->constant) {
        ConstantPart *parts = NEW(arena, count, ConstantPart);
        for (int i = 0; i < (int)count; i++) {
            parts[i] = basis->constant[i / copies];
            parts[i].anchor = parts[i].anchor * copies + i % copies;
        }
        basis->constant = parts;
    }
    basis->coefficients = coefficients;
    basis->functionals = functionals_repeat(arena, &basis->functionals, copies);
    basis->components = copies;
    basis->dof_count *= copies;
    basis->function_count *= copies;
}

static bool check_size(const Definition *definition, Error *error)
{
    double size = polynomial_count(definition->shape, span_degree(definition)) * definition->components *
                  fmax(definition->splines.piece_count, 1);
    if (size > MAX_POLYNOMIALS)
        return FAIL(error, STATUS_BAD_INPUT,
                    "its space needs more polynomials than the limit of %d\nuse a lower order",
                    MAX_POLYNOMIALS);
    return memory_require(MATRICES * size * size * sizeof(double), "its basis", error);
}

static bool derive(Arena *arena, Basis *basis, int copies, Error *error)
{
    SCRATCH(scratch);
    Definition definition;
    TRY(definition_read(scratch, basis->element, &basis->cell, &definition, error));
    TRY(!(basis->cell.shape & SOLID_SHAPES) || check_size(&definition, error));
    TRY(!basis->element->on_facets || facet_definition_check(&definition, basis->element, error));
    Span span = span_create(scratch, &definition);
    if (basis->element->on_facets)
        span_restrict_to_facets(scratch, &span);
    TRY(!definition.coefficients ||
        coefficients_declare(&definition, basis->element, &basis->cell, &span, error));
    basis->components = definition.components;
    basis->dof_count = definition.dof_count;
    basis->expansion = span.expansion;
    basis->expansion.corners = COPY(arena, span.expansion.corners,
                                    piece_size(basis->cell.shape) * span.expansion.piece_count, double);
    basis->functionals = functionals_create(arena, &definition, &basis->expansion, basis->element->mapping);
    TRY(derive_dual_basis(arena, basis, &span, error));
    TRY(span.enrichment_count == 0 || basis_find_overlap(arena, basis, error));
    TRY(basis_describe_entities(arena, basis, &definition, copies, error));
    return !basis->element->tabulate || adopt_supplied_basis(arena, basis, error);
}

bool basis_create(Arena *arena, const fem_element *element, const fem_cell_kind *cell, int copies,
                  Basis **created, Error *error)
{
    Basis *basis = *created = NEW(arena, 1, Basis);
    basis->element = element;
    basis->cell = cell_kind_create(arena, cell->shape, cell->order, cell->edge_orders, cell->face_orders);
    if (!derive(arena, basis, copies, error)) {
        error_context(error, "the element %s, on a %s of order %d", element->name,
                      shape_of(cell->shape)->noun, cell->order);
        return false;
    }
    basis->constant = element->on_facets ? NULL : basis_find_constant(arena, basis);
    if (copies > 1)
        repeat(arena, basis, copies);
    return true;
}
