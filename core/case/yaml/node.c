#include "case/yaml/node.h"
#include "base/text.h"
#include <string.h>

const Pair *node_pair(const Node *map, const char *key)
{
    for (int i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (node_is_word(&map->pairs[i].key, key))
            return &map->pairs[i];
    return NULL;
}

const Node *node_get(const Node *map, const char *key)
{
    const Pair *pair = node_pair(map, key);
    return pair && !node_is_empty(&pair->value) ? &pair->value : NULL;
}

int node_count(const Node *node)
{
    if (!node)
        return 0;
    return node->kind == NODE_TEXT ? 1 : node->count;
}

const Node *node_item(const Node *node, int index)
{
    if (node->kind == NODE_MAP)
        return &node->pairs[index].value;
    return node->kind == NODE_LIST ? &node->items[index] : node;
}

const Node *node_name(const Node *node, int index)
{
    return node->kind == NODE_MAP ? &node->pairs[index].key : node_item(node, index);
}

int node_brief_length(const Node *node)
{
    enum { BRIEF = 60 };
    int length = 0;
    while (node->text[length] && node->text[length] != '\n' && length < BRIEF)
        length += utf8_character(node->text + length, NULL);
    return length;
}

bool node_is_word(const Node *node, const char *word)
{
    return node->kind == NODE_TEXT && strcmp(node->text, word) == 0;
}

int node_word(const Node *node, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (node_is_word(node, words[i]))
            return i;
    return -1;
}
