#include "case/sweep.h"
#include "case/bounds.h"
#include <ctype.h>
#include <string.h>

const Node *sweep_of(const Node *variant)
{
    const Node *sweep = node_get(node_get(variant, "study"), "sweep");
    return node_count(sweep) > 0 ? sweep : NULL;
}

static bool refuse_name(const Node *defines, const Node *name, Error *error)
{
    SCRATCH(scratch);
    const char **names = NEW(scratch, node_count(defines), const char *);
    int count = 0;
    for (int i = 0; i < node_count(defines); i++) {
        const char *head = node_name(defines, i)->text;
        if (!strchr(head, '('))
            names[count++] = head;
        else if (strcmp(head_name(scratch, head), head_name(scratch, name->text)) == 0)
            return FAIL_AT(error, STATUS_BAD_INPUT, name->place,
                           "sweep: '%.80s' is a function, and a sweep gives numbers\n"
                           "define a number above it, use that in the function, and sweep the number",
                           name->text);
    }
    error_set(error, STATUS_BAD_INPUT, name->place, "sweep: '%.80s' is not a name under 'define'",
              name->text);
    if (count > 0)
        error_suggest(error, name->text, names, count, "the names are");
    error_hint(error, "define a name, as in define: {L: 1}, and use it in the keys that are to vary");
    return false;
}

bool sweep_count(const Node *variant, int room, int *count, Error *error)
{
    const Node *sweep = sweep_of(variant), *defines = node_get(variant, "define");
    if (node_count(sweep) > MAX_SWEPT_NAMES)
        return FAIL_AT(error, STATUS_BAD_INPUT, sweep->place, "the sweep passes the limit of %d names",
                       MAX_SWEPT_NAMES);
    double points = 1;
    for (int i = 0; i < node_count(sweep); i++) {
        const Node *name = node_name(sweep, i);
        TRY((node_pair(defines, name->text) && !strchr(name->text, '(')) ||
            refuse_name(defines, name, error));
        points *= node_count(node_item(sweep, i));
    }
    if (points > room)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, sweep ? sweep->place : variant->place,
            "the case would have %.6g combinations of variants and swept values, above the limit of %d\n"
            "sweep fewer values, or spread them over several cases",
            points + (MAX_SWEEP_POINTS - room), MAX_SWEEP_POINTS);
    *count = (int)points;
    return true;
}

/* Makes `map` a copy of itself, and returns its pairs. */
static Pair *own_pairs(Arena *arena, Node *map)
{
    Pair *pairs = COPY(arena, map->pairs, map->count, Pair);
    map->pairs = pairs;
    return pairs;
}

Node sweep_apply(Arena *arena, const Node *variant, int point)
{
    const Node *sweep = sweep_of(variant);
    Node applied = *variant;
    if (!sweep)
        return applied;
    Node *defines = &own_pairs(arena, &applied)[node_pair(variant, "define") - variant->pairs].value;
    Pair *definitions = own_pairs(arena, defines);
    for (int i = sweep->count - 1; i >= 0; i--) {
        const Node *values = node_item(sweep, i);
        definitions[node_pair(defines, node_name(sweep, i)->text) - definitions].value =
            *node_item(values, point % values->count);
        point /= values->count;
    }
    return applied;
}

static bool is_of_name(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || (unsigned char)byte >= 0x80;
}

/* Whether a value below the node holds this name, other than those that are `spared`. */
static bool mentions(const Node *node, const char *name, const Node *const *spared)
{
    for (const Node *const *other = spared; *other; other++)
        TRY(node != *other);
    if (node->kind == NODE_TEXT) {
        for (const char *at = strstr(node->text, name); at; at = strstr(at + 1, name))
            if ((at == node->text || !is_of_name(at[-1])) && !is_of_name(at[strlen(name)]))
                return true;
        return false;
    }
    for (int i = 0; i < node->count; i++)
        if (mentions(node_item(node, i), name, spared))
            return true;
    return false;
}

/* A name reaches a key directly, or through the definitions below it. */
static bool reaches_only_size(const Node *variant, const char *name)
{
    SCRATCH(scratch);
    const Node *mesh = node_get(variant, "mesh"), *defines = node_get(variant, "define");
    TRY(node_get(mesh, "size") && node_get(mesh, "file"));
    const Node *spared[] = {node_get(mesh, "size"),     node_get(mesh, "file"),     defines,
                            node_get(variant, "study"), node_get(variant, "title"), NULL};
    const char **names = NULL;
    int count = 0;
    *PUSH(scratch, names, count) = name;
    for (int i = 0; i < node_count(defines); i++) {
        bool depends = false;
        for (int k = 0; k < count && !depends; k++)
            depends = mentions(node_item(defines, i), names[k], spared);
        if (depends)
            *PUSH(scratch, names, count) = head_name(scratch, node_name(defines, i)->text);
    }
    for (int k = 0; k < count; k++)
        TRY(!mentions(variant, names[k], spared));
    return true;
}

bool read_parameters(const Reader *reader, const Node *variant, Parameters *parameters, Error *error)
{
    const Node *sweep = sweep_of(variant);
    Parameter *items = NEW(reader->arena, node_count(sweep), Parameter);
    const char *text = "";
    for (int i = 0; i < node_count(sweep); i++) {
        items[i].name = node_name(sweep, i)->text;
        items[i].only_sizes = reaches_only_size(variant, items[i].name);
        TRY(read_number(reader, node_get(node_get(variant, "define"), items[i].name), &items[i].value,
                        error));
        text =
            arena_print(reader->arena, "%s%s%s = %.9g", text, i ? ", " : "", items[i].name, items[i].value);
    }
    *parameters = (Parameters){node_count(sweep), items, text};
    return true;
}
