#include "case/yaml/map.h"
#include "case/bounds.h"
#include <stdlib.h>
#include <string.h>

typedef struct {
    Pair pair;
    int position;
    bool merged, hidden;
} Candidate;

typedef struct {
    Arena *arena;
    int count;
    Candidate *items;
} Candidates;

static int by_position(const void *a, const void *b)
{
    return ((const Candidate *)a)->position - ((const Candidate *)b)->position;
}

/* Of equal keys, the one that counts comes first. */
static int by_key(const void *first, const void *second)
{
    const Candidate *a = first, *b = second;
    int order = strcmp(a->pair.key.text, b->pair.key.text);
    if (order == 0)
        order = a->merged - b->merged;
    return order ? order : by_position(a, b);
}

static bool add(Candidates *candidates, Pair pair, bool merged, Error *error)
{
    int position = candidates->count;
    if (position == MAX_ENTRIES)
        return FAIL_AT(error, STATUS_BAD_INPUT, pair.key.place, "this map passes the limit of %d keys",
                       MAX_ENTRIES);
    *PUSH(candidates->arena, candidates->items, candidates->count) =
        (Candidate){pair, position, merged, false};
    return true;
}

static bool add_merged(Candidates *candidates, const Node *value, Error *error)
{
    const Node *sources = value->kind == NODE_LIST ? value->items : value;
    int count = value->kind == NODE_LIST ? value->count : 1;
    for (int i = 0; i < count; i++) {
        if (sources[i].kind != NODE_MAP)
            return FAIL_AT(error, STATUS_BAD_INPUT, value->place,
                           "'<<' merges a map, or a list of maps, as in <<: *name");
        for (int k = 0; k < sources[i].count; k++)
            TRY(add(candidates, sources[i].pairs[k], true, error));
    }
    return true;
}

static bool gather(Candidates *candidates, const Node *values, int count, Error *error)
{
    for (int i = 0; i + 1 < count; i += 2) {
        Pair pair = {values[i], values[i + 1]};
        if (pair.key.kind == NODE_NULL)
            pair.key.kind = NODE_TEXT;
        if (pair.key.kind != NODE_TEXT)
            return FAIL_AT(error, STATUS_BAD_INPUT, pair.key.place,
                           "expected a word as the key\ncheck for doubled braces, or a stray colon");
        if (node_is_word(&pair.key, "<<") && !pair.key.quoted)
            TRY(add_merged(candidates, &pair.value, error));
        else
            TRY(add(candidates, pair, false, error));
    }
    return true;
}

static bool refuse_repeat(const Node *first, const Node *again, Error *error)
{
    error_set(error, STATUS_BAD_INPUT, again->place, "the key '%s' is repeated", again->text);
    if (first->place.line != again->place.line)
        error_hint(error, "it is first given on line %d", first->place.line);
    error_hint(error, "keep one of the two");
    return false;
}

static bool hide_repeats(Candidate *items, int count, Error *error)
{
    qsort(items, (size_t)count, sizeof *items, by_key);
    for (int i = 1; i < count; i++) {
        items[i].hidden = node_is_word(&items[i].pair.key, items[i - 1].pair.key.text);
        if (items[i].hidden && !items[i].merged)
            return refuse_repeat(&items[i - 1].pair.key, &items[i].pair.key, error);
    }
    qsort(items, (size_t)count, sizeof *items, by_position);
    return true;
}

bool map_assemble(Arena *arena, const Node *values, int count, Node *map, Error *error)
{
    SCRATCH(scratch);
    Candidates candidates = {.arena = scratch};
    TRY(gather(&candidates, values, count, error));
    if (candidates.count == 0)
        return true;
    TRY(hide_repeats(candidates.items, candidates.count, error));
    Pair *pairs = NEW(arena, candidates.count, Pair);
    for (int i = 0; i < candidates.count; i++)
        if (!candidates.items[i].hidden)
            pairs[map->count++] = candidates.items[i].pair;
    map->pairs = pairs;
    return true;
}
