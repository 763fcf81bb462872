/* Disjoint sets as a forest: each member has a parent, and a set's root is its own. */
#ifndef BASE_SETS_H
#define BASE_SETS_H

/* Halves the path that it walks. */
static inline int set_root(int *parents, int member)
{
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

#endif
