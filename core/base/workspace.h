/* Memory for the temporaries of a hot loop: taken by moving a pointer, and given back all at once. */
#ifndef BASE_WORKSPACE_H
#define BASE_WORKSPACE_H

#include "base/memory.h"

typedef struct {
    _Alignas(64) Arena *arena; /* each thread's lies in a cache line of its own */
    char *block;
    size_t used, size;
} Workspace;

/* One for each thread. */
Workspace *workspaces_create(Arena *arena);
void workspace_grow(Workspace *work, size_t bytes);

/* Aligned, but not zeroed. */
static inline void *workspace_take(Workspace *work, size_t bytes)
{
    bytes = (bytes + 63) / 64 * 64;
    if (!work->block || work->used + bytes > work->size)
        workspace_grow(work, bytes);
    work->used += bytes;
    return work->block + work->used - bytes;
}

static inline void workspace_reset(Workspace *work)
{
    work->used = 0;
}

/* Gives back what was taken since `used` had that value. */
static inline void workspace_rewind(Workspace *work, size_t used)
{
    work->used = used;
}

#define TAKE(work, count, type) ((type *)workspace_take(work, (size_t)(count) * sizeof(type)))

#endif
