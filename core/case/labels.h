/* Naming the variants of a study. */
#ifndef CASE_LABELS_H
#define CASE_LABELS_H

#include "case/yaml/node.h"
#include "study/study.h"

/* `entries` are the items of `compare`, and `applied` is the case with each of them applied. A variant
 * without a label is named after its element, its own order, and if need be what else sets it apart:
 * "ELEMENT 2 shape=quad". */
bool label_variants(Arena *arena, const Node *entries, const Node *applied, Variant *variants,
                    int variant_count, Error *error);

#endif
