#include "case/datum.h"

typedef struct {
    const Reader *reader;
    const Key *key;
    unsigned uses;
} Context;

static bool read_entry(Context context, const Node *node, bool in_list, Entry *entry, Error *error)
{
    unsigned takes = context.key->takes;
    *entry = (Entry){.formula = {.text = node->text, .place = node->place}};
    if (node_is_word(node, "exact") && (takes & TAKES_EXACT))
        entry->kind = ENTRY_EXACT;
    else if (node_is_word(node, "free") && (takes & TAKES_FREE) && in_list)
        entry->kind = ENTRY_FREE;
    else
        return read_formula(context.reader, node, context.uses, &entry->formula, error);
    return true;
}

static bool check_square(const Node *list, int rank, const char *name, Error *error)
{
    for (const Node *row = list->items; row < list->items + list->count; row++)
        if (rank == 2 ? row->kind != NODE_LIST || row->count != list->count : row->kind == NODE_LIST)
            return FAIL_AT(error, STATUS_BAD_INPUT, row->place,
                           "%s: expected a square matrix, such as [[1, 0], [0, 1]]", name);
    return true;
}

static bool read_tensor(Context context, const Node *node, Tensor *tensor, Error *error)
{
    tensor->place = node->place;
    tensor->size = node_count(node);
    if (node->kind == NODE_LIST) {
        tensor->rank = node->items[0].kind == NODE_LIST ? 2 : 1;
        TRY(check_square(node, tensor->rank, context.key->name, error));
    }
    int columns = tensor->rank == 2 ? tensor->size : 1;
    Entry *entries = NEW(context.reader->arena, tensor->size * columns, Entry);
    tensor->entries = entries;
    for (int row = 0; row < tensor->size; row++)
        for (int column = 0; column < columns; column++)
            TRY(read_entry(context, node_item(node_item(node, row), column), tensor->rank > 0, entries++,
                           error));
    return true;
}

bool read_datum(const Reader *reader, const Node *node, const Key *key, unsigned uses, Datum *datum,
                Error *error)
{
    *datum = (Datum){.key = key, .place = node->place};
    if (key->words) {
        datum->word = node_word(node, key->words);
        return true;
    }
    bool by_region = node->kind == NODE_MAP;
    datum->count = by_region ? node->count : 1;
    if (datum->count == 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, node->place, "%s: this map names no region", key->name);
    Tensor *values = NEW(reader->arena, datum->count, Tensor);
    datum->values = values;
    for (int i = 0; i < datum->count; i++) {
        if (by_region)
            values[i].region = read_name(node_name(node, i));
        TRY(read_tensor((Context){reader, key, uses}, by_region ? node_item(node, i) : node, &values[i],
                        error));
    }
    return true;
}
