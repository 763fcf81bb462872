#include "base/workspace.h"
#include "base/threads.h"

Workspace *workspaces_create(Arena *arena)
{
    int count = thread_count();
    Arena *arenas = arena_children(arena, count);
    Workspace *workspaces = NEW(arena, count, Workspace);
    for (int thread = 0; thread < count; thread++)
        workspaces[thread].arena = &arenas[thread];
    return workspaces;
}

/* The old block stays, since it is still in use. After a few rounds one block holds everything. */
void workspace_grow(Workspace *work, size_t bytes)
{
    work->size = 2 * work->size + bytes + 16384;
    work->block = NEW(work->arena, work->size, char);
    work->used = 0;
}
