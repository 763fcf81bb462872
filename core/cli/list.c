/* femrun list: the plugins and equations that can be found. */
#include "case/equations.h"
#include "cli/command.h"
#include "cli/list_dofs.h"
#include "cli/list_equations.h"
#include "element/order_limit.h"
#include "output/format.h"
#include "output/sheet.h"
#include "reference/shape.h"
#include "registry/registry.h"
#include <femrun/element.h>
#include <stdio.h>
#include <string.h>

static const struct {
    fem_plugin_kind kind;
    const char *title, *key;
} KINDS[] = {{FEM_KIND_ELEMENT, "Elements", "elements"},
             {FEM_KIND_CELL_MAP, "Cell maps", "cell_maps"},
             {FEM_KIND_DOMAIN_MAP, "Domain maps", "domain_maps"},
             {FEM_KIND_SOLVER, "Solvers", "solvers"},
             {FEM_KIND_PRECONDITIONER, "Preconditioners", "preconditioners"}};

typedef struct {
    int count;
    const char *items[CELL_SHAPE_COUNT];
} Words;

static Words shapes_of(const fem_element *element)
{
    Words words = {0};
    for (unsigned shape = FEM_LINE; shape <= FEM_PYRAMID; shape *= 2)
        if (element->shape & shape)
            words.items[words.count++] = shape_of((fem_shape)shape)->name;
    return words;
}

static Words spaces_of(const fem_element *element)
{
    static const char *const SPACES[] = {"H1", "H2", "H(curl)", "H(div)", "Korn"};
    Words words = {0};
    for (int bit = 0; bit < COUNT_OF(SPACES); bit++)
        if (element->serves & (1U << bit))
            words.items[words.count++] = SPACES[bit];
    return words;
}

static const char *continuity_of(const fem_element *element)
{
    static const char *const NAMES[] = {[FEM_DISCONTINUOUS] = "none",
                                        [FEM_C0] = "C0",
                                        [FEM_C1] = "C1",
                                        [FEM_TANGENTIAL_PART] = "tangential",
                                        [FEM_NORMAL_PART] = "normal",
                                        [FEM_NORMAL_NORMAL] = "normal-normal",
                                        [FEM_TANGENTIAL_TANGENTIAL] = "tangential-tangential",
                                        [FEM_TANGENTIAL_NORMAL] = "tangential-normal"};
    return (unsigned)element->continuity < COUNT_OF(NAMES) ? NAMES[element->continuity] : "unknown";
}

/* On whichever of its shapes goes furthest. */
static int highest_order(const fem_element *element)
{
    int highest = 0;
    for (unsigned shape = FEM_LINE; shape <= FEM_PYRAMID; shape *= 2)
        if (element->shape & shape && element_highest_order(element, (fem_shape)shape) > highest)
            highest = element_highest_order(element, (fem_shape)shape);
    return highest;
}

static void add_words(cJSON *parent, const char *key, Words words)
{
    cJSON *list = json_array(parent, key);
    for (int i = 0; i < words.count; i++)
        json_text(list, NULL, words.items[i]);
}

static void add_plugin(const Invocation *invocation, cJSON *entry, const Plugin *plugin)
{
    json_text(entry, "name", plugin->name);
    json_text(entry, "summary", plugin->summary);
    if (plugin->kind == FEM_KIND_ELEMENT) {
        const fem_element *element = plugin->vtable;
        json_text(entry, "family", plugin_family(invocation->arena, plugin));
        add_words(entry, "shapes", shapes_of(element));
        json_numbers(entry, "orders", 2, (double[]){element->orders[0], highest_order(element)});
        json_text(entry, "continuity", continuity_of(element));
        add_words(entry, "serves", spaces_of(element));
        if (argument(invocation->arguments, "--dofs"))
            dofs_add_json(entry, element, invocation->observer);
    }
    json_text(entry, "file", plugin->file);
}

static void put_text(Sheet *sheet, int row, const char *heading, const char *text)
{
    sheet_put(sheet, row, heading, format_line(sheet->arena, text ? text : ""));
}

static void put_words(Sheet *sheet, int row, const char *heading, Words words)
{
    const char *text = words.count > 0 ? words.items[0] : "-";
    for (int i = 1; i < words.count; i++)
        text = arena_print(sheet->arena, "%s %s", text, words.items[i]);
    put_text(sheet, row, heading, text);
}

static bool is_shipped(Arena *arena, const Plugin *plugin)
{
    const char *below = plugin->kind == FEM_KIND_PRECONDITIONER ? "preconditioners/" : "";
    const char *shipped =
        folders_find(arena, folders_shipped(arena), arena_print(arena, "%s%s", below, plugin->name));
    return shipped && strcmp(shipped, plugin->file) == 0;
}

static void put_plugin(const Invocation *invocation, Sheet *sheet, int row, const Plugin *plugin)
{
    const fem_element *element = plugin->kind == FEM_KIND_ELEMENT ? plugin->vtable : NULL;
    put_text(sheet, row, "name", plugin->name);
    if (element) {
        int lowest = element->orders[0], highest = highest_order(element);
        Words shapes = shapes_of(element);
        put_words(sheet, row, "shapes", shapes.count == CELL_SHAPE_COUNT ? (Words){1, {"all"}} : shapes);
        put_text(sheet, row, "orders",
                 lowest == highest ? arena_print(sheet->arena, "%d", lowest)
                                   : arena_print(sheet->arena, "%d-%d", lowest, highest));
        put_words(sheet, row, "serves", spaces_of(element));
    }
    if (element && argument(invocation->arguments, "--dofs"))
        put_text(sheet, row, "DOFs at the lowest orders",
                 dofs_text(sheet->arena, element, invocation->observer));
    else
        put_text(sheet, row, "summary", plugin->summary);
    if (!is_shipped(sheet->arena, plugin))
        put_text(sheet, row, "file", plugin->file);
}

static void print_plugins(const Invocation *invocation, const char *title, PluginList plugins)
{
    Sheet sheet = {.arena = invocation->arena, .row_count = plugins.count};
    for (int i = 0; i < plugins.count; i++)
        put_plugin(invocation, &sheet, i, plugins.items[i]);
    printf("%s%s\n", title, plugins.count > 0 ? "" : ": none found");
    if (plugins.count > 0)
        print_columns(&sheet);
    putchar('\n');
}

/* A table for each continuity, with those that have none last. */
static void print_elements(const Invocation *invocation, PluginList elements)
{
    for (unsigned continuity = 1; continuity <= FEM_TANGENTIAL_NORMAL + 1; continuity++) {
        PluginList group = {0};
        for (int i = 0; i < elements.count; i++) {
            unsigned own = ((const fem_element *)elements.items[i]->vtable)->continuity;
            if (own == continuity ||
                (continuity > FEM_TANGENTIAL_NORMAL && (own == FEM_DISCONTINUOUS || own > continuity)))
                *PUSH(invocation->arena, group.items, group.count) = elements.items[i];
        }
        if (group.count)
            print_plugins(invocation,
                          continuity > FEM_TANGENTIAL_NORMAL
                              ? "Elements, nonconforming or discontinuous"
                              : arena_print(invocation->arena, "Elements, with %s continuity",
                                            continuity_of(group.items[0]->vtable)),
                          group);
    }
}

static bool list(const Invocation *invocation, Error *error)
{
    Arena *arena = invocation->arena;
    const char **folders;
    int folder_count = argument_list(arena, invocation->arguments, "--plugins", &folders);
    Registry *registry = registry_create(arena, folders, folder_count);
    cJSON *tree = argument(invocation->arguments, "--json") ? json_create(arena) : NULL;
    for (int i = 0; i < COUNT_OF(KINDS); i++) {
        PluginList plugins = registry_all(registry, KINDS[i].kind, invocation->observer);
        if (!tree) {
            if (KINDS[i].kind == FEM_KIND_ELEMENT && plugins.count)
                print_elements(invocation, plugins);
            else
                print_plugins(invocation, KINDS[i].title, plugins);
            continue;
        }
        cJSON *entries = json_array(tree, KINDS[i].key);
        for (int k = 0; k < plugins.count; k++)
            add_plugin(invocation, json_object(entries, NULL), plugins.items[k]);
    }
    Equations equations =
        equations_all(arena, folders_to_search(arena, folders, folder_count), invocation->observer);
    if (tree) {
        equations_add_json(json_array(tree, "equations"), equations);
        if (argument(invocation->arguments, "--dofs"))
            shapes_add_json(tree);
        return print_json(arena, tree, error);
    }
    equations_print(equations);
    return true;
}

static const Option OPTIONS[] = {
    {"--plugins", NULL, "DIR", "search this folder first; may be repeated"},
    {"--dofs", NULL, NULL, "show the DOFs of each element at its three lowest orders"},
    {"--json", NULL, NULL, "print the list as JSON"},
    {0},
};

const Command LIST_COMMAND = {
    .name = "list",
    .summary = "show the elements, equations and other plugins found",
    .description =
        "Lists the plugins in the folders of FEMRUN_PLUGIN_PATH and in the one installed with femrun.\n"
        "An element serves the equations posed in the spaces named, and interpolation.\n"
        "An equation shows its keys under `problem` with their defaults, and its keys under `boundary`.",
    .syntax = {NULL, OPTIONS},
    .run = list,
};
