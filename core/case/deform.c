/* The `deform` section. */
#include "case/bounds.h"
#include "case/reader.h"
#include "formula/program.h"
#include <math.h>

/* Fills values[count] from a list of that length, or from a formula in j. */
static bool read_series(const Reader *reader, const Node *node, int count, double *values, Error *error)
{
    if (!node || node->kind == NODE_LIST)
        return read_numbers(reader, node, values, error);
    SCRATCH(scratch);
    Formula formula;
    TRY(read_formula(reader, node, USES_J, &formula, error));
    double *indices = NEW(scratch, count, double);
    for (int i = 0; i < count; i++)
        indices[i] = i + 1;
    const double *variables[VARIABLE_PARAMETER] = {[VARIABLE_ARGUMENT] = indices};
    program_run(program_compile(scratch, &formula.expr, 1), (size_t)count, variables, values);
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return FAIL_AT(error, STATUS_BAD_INPUT, node->place, "'%.*s' is not a finite number for j = %d",
                           node_brief_length(node), node->text, i + 1);
    return true;
}

static bool is_formula(const Node *node)
{
    return node && node->kind == NODE_TEXT;
}

static bool read_terms(const Reader *reader, const Node *radius, int *terms, Error *error)
{
    const Node *cosines = node_get(radius, "cos"), *sines = node_get(radius, "sin"),
               *given = node_get(radius, "terms");
    const Node *formula = is_formula(cosines) ? cosines : sines;
    if (is_formula(formula) && !given)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, formula->place,
            "a formula in j needs a number of terms\nadd it, as in terms: 20, or write a list in [...]");
    if (given && !is_formula(formula))
        return FAIL_AT(
            error, STATUS_BAD_INPUT, given->place,
            "'terms' applies where cos or sin is a formula in j\nremove it: a list has its own length");
    return read_count(reader, radius, "terms", 1, MAX_TERMS, terms, error);
}

static bool read_amplitudes(const Reader *reader, const Node *node, int terms, int *count,
                            const double **amplitudes, Error *error)
{
    *count = is_formula(node) ? terms : node_count(node);
    double *values = NEW(reader->arena, *count, double);
    *amplitudes = values;
    return read_series(reader, node, *count, values, error);
}

/* Names and values of y or z. */
static bool read_factors(const Reader *reader, const Node *radius, const char *key, int count,
                         const char **names, double *values, Error *error)
{
    const Node *node = node_get(radius, key);
    if (node && (node->kind == NODE_LIST ? node->count != count : count == 0))
        return FAIL_AT(error, STATUS_BAD_INPUT, node->place,
                       "%s: expected %d factors, one for each term, not %d", key, count, node_count(node));
    for (int i = 0; i < count; i++) {
        names[i] = arena_print(reader->arena, "%s%d", key, i + 1);
        values[i] = 1;
    }
    return read_series(reader, node, count, values, error);
}

static bool read_fourier(const Reader *reader, const Node *radius, Deformation *deformation, Error *error)
{
    int terms = 0;
    TRY(read_terms(reader, radius, &terms, error));
    TRY(read_amplitudes(reader, node_get(radius, "cos"), terms, &deformation->cos_count, &deformation->cos,
                        error));
    TRY(read_amplitudes(reader, node_get(radius, "sin"), terms, &deformation->sin_count, &deformation->sin,
                        error));
    int cosines = deformation->cos_count, sines = deformation->sin_count;
    const char **names = NEW(reader->arena, cosines + sines, const char *);
    double *values = NEW(reader->arena, cosines + sines, double);
    deformation->kind = DEFORM_FOURIER;
    deformation->parameter_count = cosines + sines;
    deformation->parameter_names = names;
    deformation->parameters = values;
    return read_factors(reader, radius, "y", cosines, names, values, error) &&
           read_factors(reader, radius, "z", sines, names + cosines, values + cosines, error);
}

static bool read_parameters(const Reader *reader, const Node *node, Deformation *deformation, Error *error)
{
    int count = deformation->parameter_count = node_count(node);
    const char **names = NEW(reader->arena, count, const char *);
    double *values = NEW(reader->arena, count, double);
    deformation->parameter_names = names;
    deformation->parameters = values;
    for (int i = 0; i < count; i++) {
        names[i] = node_name(node, i)->text;
        values[i] = 1;
    }
    return count == 0 || node->kind != NODE_MAP || read_numbers(reader, node, values, error);
}

static bool read_displacement(const Reader *reader, const Node *list, Deformation *deformation, Error *error)
{
    deformation->kind = DEFORM_DISPLACEMENT;
    deformation->displacement_count = list->count;
    for (int i = 0; i < list->count; i++)
        TRY(read_formula(reader, &list->items[i], USES_POSITION | USES_NORMAL | USES_PARAMETERS,
                         &deformation->displacement[i], error));
    return true;
}

static bool read_shape(const Reader *reader, const Node *node, Deformation *deformation, Error *error)
{
    const Node *radius = node_get(node, "radius"), *displacement = node_get(node, "displacement");
    const Node *parameters = node_get(node, "parameters");
    TRY(refuse_both(node, "radius", "displacement", error));
    TRY(read_parameters(reader, parameters, deformation, error));
    if (displacement)
        return read_displacement(reader, displacement, deformation, error);
    if (!radius)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, node->place,
            "deform: no shape is given\nadd a 'radius' for a disk, or a 'displacement' for any mesh");
    if (radius->kind == NODE_TEXT) {
        deformation->kind = DEFORM_RADIUS;
        return read_formula(reader, radius, USES_PHI | USES_PARAMETERS, &deformation->radius, error);
    }
    if (parameters)
        return FAIL_AT(error, STATUS_BAD_INPUT, parameters->place,
                       "a Fourier series has the parameters y and z, and no others\n"
                       "remove these, or write the radius as a formula in phi");
    return read_fourier(reader, radius, deformation, error);
}

bool read_deformation(const Reader *reader, const Node *variant, Deformation *deformation, Error *error)
{
    const Node *node = node_get(variant, "deform"), *map = node_get(node, "map");
    if (node_count(node) == 0)
        return true;
    deformation->place = node->place;
    deformation->map = map ? read_plugin(reader, map) : (Name){"harmonic", node->place};
    return read_shape(reader, node, deformation, error);
}
