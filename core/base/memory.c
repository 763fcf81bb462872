#include "base/memory.h"
#include "base/interruption.h"
#include <omp.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* Stands before each allocation. */
typedef struct Block {
    _Alignas(ALIGNMENT) struct Block *older;
    struct Block *newer;
    size_t size;
    void *start; /* of what was allocated, a little before the block */
    bool mapped; /* or else from the heap */
    void (*cleanup)(void *);
    void *data;
} Block;

/* Where a failed allocation returns to. Like the scratch arenas, guards nest with the thread's calls. */
typedef struct Guard {
    jmp_buf jump;
    Arena *scratch;
    struct Guard *outer;
} Guard;

static _Thread_local Guard *innermost_guard;
static _Thread_local Arena *innermost_scratch;
static _Thread_local Interruption watched;

static _Noreturn void unwind(void)
{
    if (!innermost_guard)
        abort();
    while (innermost_scratch != innermost_guard->scratch)
        scratch_close(innermost_scratch);
    longjmp(innermost_guard->jump, 1);
}

Interruption interruption_watch(Interruption interruption)
{
    Interruption before = watched;
    watched = interruption;
    return before;
}

const volatile int *interruption_flag(void)
{
    return watched.flag;
}

static bool is_interrupted(void)
{
    return watched.flag && *watched.flag;
}

void interruption_point(void)
{
    if (is_interrupted() && omp_get_level() == watched.level)
        unwind();
}

bool guarded(bool (*work)(void *data, Error *error), void *data, Error *error)
{
    Guard guard = {.scratch = innermost_scratch, .outer = innermost_guard};
    innermost_guard = &guard;
    if (setjmp(guard.jump)) {
        innermost_guard = guard.outer;
        if (is_interrupted())
            return FAIL(error, STATUS_FAILED, "interrupted");
        return FAIL(error, STATUS_FAILED, "out of memory\nuse a coarser mesh or a lower order");
    }
    bool ok = work(data, error);
    innermost_guard = guard.outer;
    return ok;
}

/* Leaves room to start on a huge page and to end on one. */
static size_t mapping_size(size_t size)
{
    return (sizeof(Block) + size) / HUGE_PAGE * HUGE_PAGE + 2 * (size_t)HUGE_PAGE;
}

static Block *map_block(size_t size)
{
    char *mapping =
        mmap(NULL, mapping_size(size), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    madvise(mapping, mapping_size(size), MADV_HUGEPAGE);
    Block *block = (Block *)(mapping + (HUGE_PAGE - (uintptr_t)mapping % HUGE_PAGE) % HUGE_PAGE);
    block->start = mapping;
    block->mapped = true;
    return block;
}

static Block *create_block(size_t size)
{
#ifndef __SANITIZE_ADDRESS__
    if (size >= HUGE_PAGE)
        return map_block(size);
    char *start = malloc(ALIGNMENT + sizeof(Block) + size); /* many times as fast as an aligned allocation */
#else /* which guards only the heap, and only the ends of what it gave */
    (void)map_block;
    void *exact = NULL;
    char *start = posix_memalign(&exact, ALIGNMENT, sizeof(Block) + size) ? NULL : exact;
#endif
    if (!start)
        return NULL;
    Block *block = memset(start + (-(uintptr_t)start % ALIGNMENT), 0, sizeof(Block) + size);
    block->start = start;
    return block;
}

void *arena_allocate(Arena *arena, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        unwind();
    Block *block = create_block(bytes);
    if (!block)
        unwind();
    block->size = bytes;
    block->older = arena->newest;
    if (arena->newest)
        arena->newest->newer = block;
    arena->newest = block;
    return block + 1;
}

void arena_release(Arena *arena, void *memory)
{
    if (!memory)
        return;
    Block *block = (Block *)memory - 1;
    if (block->older)
        block->older->newer = block->newer;
    if (block == arena->newest)
        arena->newest = block->older;
    else
        block->newer->older = block->older;
    if (block->cleanup)
        block->cleanup(block->data);
    if (block->mapped)
        munmap(block->start, mapping_size(block->size));
    else
        free(block->start);
}

void arena_hand_over(Arena *arena, Arena *heir)
{
    Block *oldest = arena->newest;
    if (!oldest)
        return;
    while (oldest->older)
        oldest = oldest->older;
    oldest->older = heir->newest;
    if (heir->newest)
        heir->newest->newer = oldest;
    heir->newest = arena->newest;
    arena->newest = NULL;
}

void *arena_resize(Arena *arena, void *block, size_t count, size_t size)
{
    void *resized = arena_allocate(arena, count, size);
    if (block) {
        size_t old_size = ((Block *)block - 1)->size;
        memcpy(resized, block, old_size < count * size ? old_size : count * size);
        arena_release(arena, block);
    }
    return resized;
}

void *arena_make_room(Arena *arena, void *items, size_t count, size_t size)
{
    if (!items || ((Block *)items - 1)->size < (count + 1) * size)
        return arena_resize(arena, items, 2 * count + 4, size);
    memset((char *)items + count * size, 0, size);
    return items;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = arena_allocate(arena, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *arena_print(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = NEW(arena, size, char);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_defer(Arena *arena, void (*cleanup)(void *), void *data)
{
    arena_allocate(arena, 0, 1);
    arena->newest->cleanup = cleanup;
    arena->newest->data = data;
}

static void free_child(void *child)
{
    arena_free(child);
}

Arena *arena_children(Arena *arena, int count)
{
    Arena *children = NEW(arena, count, Arena);
    for (int i = 0; i < count; i++)
        arena_defer(arena, free_child, &children[i]);
    return children;
}

void arena_free(Arena *arena)
{
    while (arena->newest)
        arena_release(arena, arena->newest + 1);
}

Arena *scratch_open(Arena *arena)
{
    arena->outer_scratch = innermost_scratch;
    return innermost_scratch = arena;
}

void scratch_close(Arena *arena)
{
    innermost_scratch = arena->outer_scratch;
    arena_free(arena);
}
