#include "formula/walk.h"

enum { FIRST_SLOT_COUNT = 64 };

typedef struct {
    Walk walk;
    Arena *arena, *scratch;
    int *slots; /* a hash table of steps, counted from 1 */
    size_t slot_count;
} Walker;

static int *slot_of(const Walker *walker, const Expr *node)
{
    size_t mask = walker->slot_count - 1, slot = ((size_t)node->id * 0x9e3779b97f4a7c15U >> 32) & mask;
    while (walker->slots[slot] && walker->walk.steps[walker->slots[slot] - 1].node != node)
        slot = (slot + 1) & mask;
    return &walker->slots[slot];
}

static void grow_slots(Walker *walker)
{
    arena_release(walker->scratch, walker->slots);
    walker->slot_count = walker->slot_count ? 4 * walker->slot_count : FIRST_SLOT_COUNT;
    walker->slots = NEW(walker->scratch, walker->slot_count, int);
    for (int i = 0; i < walker->walk.count; i++)
        *slot_of(walker, walker->walk.steps[i].node) = i + 1;
}

static void add_step(Walker *walker, const Expr *node)
{
    Step step = {.node = node};
    for (int i = 0; i < operand_count(node); i++)
        step.operands[i] = *slot_of(walker, node->operands[i]) - 1;
    *PUSH(walker->arena, walker->walk.steps, walker->walk.count) = step;
    *slot_of(walker, node) = walker->walk.count;
    if (2 * (size_t)walker->walk.count > walker->slot_count)
        grow_slots(walker);
}

/* Taking the tallest operand first leaves few values waiting, so a program needs few registers. */
static const Expr *next_operand(const Walker *walker, const Expr *node)
{
    const Expr *next = NULL;
    for (int i = 0; i < operand_count(node); i++) {
        const Expr *operand = node->operands[i];
        if ((!next || operand->height > next->height) && !*slot_of(walker, operand))
            next = operand;
    }
    return next;
}

static void visit(Walker *walker, const Expr *root)
{
    const Expr **path = NEW(walker->scratch, root->height + 1, const Expr *);
    path[0] = root;
    for (int depth = 0; depth >= 0;) {
        const Expr *operand = next_operand(walker, path[depth]);
        if (operand)
            path[++depth] = operand;
        else
            add_step(walker, path[depth--]);
    }
    arena_release(walker->scratch, path);
}

Walk walk_create(Arena *arena, const Expr *const *roots, int root_count)
{
    SCRATCH(scratch);
    Walker walker = {.walk.roots = NEW(arena, root_count, int), .arena = arena, .scratch = scratch};
    grow_slots(&walker);
    for (int i = 0; i < root_count; i++) {
        if (!*slot_of(&walker, roots[i]))
            visit(&walker, roots[i]);
        walker.walk.roots[i] = *slot_of(&walker, roots[i]) - 1;
    }
    return walker.walk;
}
