/* The element and the order of each field. */
#include "base/limits.h"
#include "case/defaults.h"
#include "case/reader.h"
#include <string.h>

/* An order that varies is rounded down in each cell, but one that does not must be whole. */
static bool read_order(const Reader *reader, const Node *node, OrderMap *order, Error *error)
{
    if (!node)
        return true;
    if (node_count(node) == 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, node->place, "order: this map names no region");
    Formula *formulas = NEW(reader->arena, node_count(node), Formula);
    Name *regions = node->kind == NODE_MAP ? NEW(reader->arena, node->count, Name) : NULL;
    *order = (OrderMap){node->place, node_count(node), regions, formulas};
    for (int i = 0; i < order->count; i++) {
        double whole = 0;
        if (regions)
            regions[i] = read_name(node_name(node, i));
        TRY(read_formula(reader, node_item(node, i), USES_POSITION, &formulas[i], error));
        if (expr_uses(formulas[i].expr, VARIABLE_X, VARIABLE_Z))
            continue;
        TRY(read_whole(reader, node_item(node, i), "order", 0, MAX_ORDER, &whole, error));
        formulas[i].expr = expr_number(scope_algebra(reader->scope), whole);
    }
    return true;
}

/* "NAME" or "NAME ORDER". */
static void split_short_form(Arena *arena, const Node *node, Node *element, Node *order)
{
    size_t length = strcspn(node->text, " \t"), rest = length + strspn(node->text + length, " \t");
    *element = *order = *node;
    element->text = arena_print(arena, "%.*s", (int)length, node->text);
    order->text = node->text + rest;
    order->place.column += (int)rest;
}

static bool read_choice(const Reader *reader, const Node *node, SpaceChoice *choice, Error *error)
{
    const Node *element = node_get(node, "element"), *order = node_get(node, "order");
    Node parts[2];
    if (node->kind == NODE_TEXT) {
        split_short_form(reader->arena, node, &parts[0], &parts[1]);
        element = &parts[0], order = *parts[1].text ? &parts[1] : NULL;
    }
    choice->elements = read_plugins(reader, element, choice->elements);
    choice->has_own_element = element != NULL;
    choice->has_own_order = order != NULL;
    choice->order_is_shared = !order && (element || choice->order_is_shared);
    return read_order(reader, order, &choice->order, error);
}

static bool refuse_field(const Equation *equation, const Node *name, Error *error)
{
    const char *names[MAX_FIELDS];
    for (int i = 0; i < equation->field_count; i++)
        names[i] = equation->fields[i].name.text;
    error_set(error, STATUS_BAD_INPUT, name->place, "'%.80s' is no field of this problem", name->text);
    error_suggest(error, name->text, names, equation->field_count, "its fields are");
    return false;
}

bool read_field_name(const Equation *equation, const Node *name, int *field, Error *error)
{
    *field = field_named(equation, name->text);
    return *field >= 0 || refuse_field(equation, name, error);
}

bool read_spaces(const Reader *reader, const Node *node, bool order_is_shared, Variant *variant, Error *error)
{
    static const Name USUAL = {.text = DEFAULT_ELEMENT}, OF_MIXED_ORDERS = {.text = DEFAULT_HP_ELEMENT};
    const Equation *equation = variant->problem.equation;
    const Node *map = node_get(node, "spaces");
    SpaceChoice common = {
        read_plugins(reader, node_get(node, "element"),
                     (PluginNames){1, variant->adaptivity.kind == ADAPT_HP ? &OF_MIXED_ORDERS : &USUAL}),
        .order_is_shared = order_is_shared};
    TRY(read_order(reader, node_get(node, "order"), &common.order, error));
    SpaceChoice *spaces = NEW(reader->arena, equation->field_count, SpaceChoice);
    variant->spaces = spaces;
    for (int i = 0; i < equation->field_count; i++)
        spaces[i] = common;
    for (int i = 0, field = 0; i < node_count(map); i++) {
        TRY(read_field_name(equation, node_name(map, i), &field, error));
        if (equation->fields[field].kind == KIND_CONSTANT)
            return FAIL_AT(error, STATUS_BAD_INPUT, node_name(map, i)->place,
                           "'%s' is one number for the whole mesh, and has no element\nremove it here",
                           node_name(map, i)->text);
        TRY(read_choice(reader, node_item(map, i), &spaces[field], error));
    }
    return true;
}
