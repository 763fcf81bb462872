/* One variant: its short sections, and the order in which all are read. */
#include "base/limits.h"
#include "case/bounds.h"
#include "case/grammar.h"
#include "case/reader.h"

static void read_plugin_choices(const Reader *reader, const Node *node, Variant *variant)
{
    const Node *solver = node_get(node, "solver");
    Strings folders = read_plugin_folders(reader, node);
    variant->plugin_folder_count = folders.count;
    variant->plugin_folders = folders.items;
    variant->cell_maps = read_plugins(reader, node_get(node, "geometry"), DEFAULT_CELL_MAPS);
    variant->solver = solver ? read_plugin(reader, solver) : (Name){0};
}

static bool read_probes(const Reader *reader, const Node *map, Variant *variant, Error *error)
{
    Probe *probes = NEW(reader->arena, node_count(map), Probe);
    variant->probe_count = node_count(map);
    variant->probes = probes;
    for (int i = 0; i < variant->probe_count; i++) {
        const Node *point = node_item(map, i);
        probes[i] =
            (Probe){.name = node_name(map, i)->text, .place = point->place, .dimension = node_count(point)};
        TRY(read_numbers(reader, point, probes[i].point, error));
    }
    return true;
}

static bool read_study(const Reader *reader, const Node *node, Variant *variant, Error *error)
{
    variant->levels = 1;
    if (!node)
        return true;
    const Node *list = node_get(node, "orders");
    int *orders = NEW(reader->arena, node_count(list), int);
    variant->study_place = node->place;
    variant->order_count = node_count(list);
    variant->orders = orders;
    for (int i = 0; i < variant->order_count; i++) {
        TRY(read_int(reader, &list->items[i], "orders", 0, MAX_ORDER, &orders[i], error));
        for (int k = 0; k < i; k++)
            if (orders[k] == orders[i])
                return FAIL_AT(error, STATUS_BAD_INPUT, list->items[i].place, "orders: %d is listed twice",
                               orders[i]);
    }
    return read_count(reader, node, "levels", 1, MAX_LEVELS, &variant->levels, error);
}

static bool read_sampling(const Reader *reader, const Node *node, Variant *variant, Error *error)
{
    const double largest_seed = 0x1p53 - 1; /* beyond it, a formula's value would be rounded */
    if (!node)
        return true;
    if (variant->deformation.parameter_count == 0)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, node->place,
            "sampling has no parameters to draw\n"
            "add a 'deform' with a Fourier radius, such as {radius: {cos: [0.1]}}, or with 'parameters'");
    const Node *method = node_get(node, "method");
    Sampling *sampling = &variant->sampling;
    sampling->place = node->place;
    sampling->method =
        method ? (SamplingMethod)(SAMPLING_NONE + 1 + node_word(method, METHOD_WORDS)) : SAMPLING_SOBOL;
    double seed = 0;
    TRY(read_whole(reader, node_get(node, "seed"), "seed", 0, largest_seed, &seed, error));
    sampling->seed = (uint64_t)seed;
    return read_count(reader, node, "samples", 1, MAX_SAMPLES, &sampling->samples, error);
}

static bool read_diagnostics(const Node *list, const Equation *equation, Diagnostics *wanted, Error *error)
{
    bool *flags[] = {&wanted->inf_sup, &wanted->condition};
    for (int i = 0; i < node_count(list); i++)
        *flags[node_word(node_item(list, i), DIAGNOSTIC_WORDS)] = true;
    if (!wanted->inf_sup && !wanted->condition)
        return true;
    wanted->place = list->place;
    if (!equation_has_forms(equation))
        return FAIL_AT(error, STATUS_BAD_INPUT, list->place,
                       "diagnostics: the equation %s has no matrix\nleave the key out", equation->name);
    if (wanted->inf_sup && equation->field_count < 2)
        return FAIL_AT(error, STATUS_BAD_INPUT, list->place,
                       "diagnostics: inf-sup needs two fields, such as a velocity and a pressure, and the "
                       "problem has one\nleave it out, or ask for it only in the variants that have two");
    return true;
}

static OutputChoice read_output(const Node *node)
{
    const Node *vtk = node_get(node, "vtk");
    return (OutputChoice){.vtk = vtk ? (VtkFormat)node_word(vtk, VTK_WORDS) : VTK_VTU,
                          .report = read_flag(node_get(node, "report"), true),
                          .matrices = read_flag(node_get(node, "matrices"), false)};
}

bool read_variant(const Reader *reader, const Node *node, const Equation *equation, Variant *variant,
                  Error *error)
{
    variant->scope = reader->scope;
    read_plugin_choices(reader, node, variant);
    variant->output = read_output(node_get(node, "output"));
    TRY(read_mesh(reader, node, &variant->mesh, error));
    TRY(read_deformation(reader, node, &variant->deformation, error));
    TRY(read_problem(reader, node, equation, &variant->problem, error));
    for (int i = 0; i < variant->problem.condition_count; i++)
        variant->mesh.tied |= variant->problem.conditions[i].opposite_count > 0;
    TRY(read_probes(reader, node_get(node, "probes"), variant, error));
    TRY(read_study(reader, node_get(node, "study"), variant, error));
    TRY(read_diagnostics(node_get(node, "diagnostics"), variant->problem.equation, &variant->diagnostics,
                         error));
    return read_sampling(reader, node_get(node, "sampling"), variant, error) &&
           read_adaptivity(reader, node_get(node, "study"), variant, error);
}
