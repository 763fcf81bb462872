/* The other files that a drawing or a mesh file brings in. */
#ifndef MESHIO_INCLUDES_H
#define MESHIO_INCLUDES_H

#include "base/memory.h"

typedef struct {
    int count;
    const char **paths;
} FileList;

/* The file itself, and those that it names, as far as that can be told without running it. */
FileList mesh_file_with_includes(Arena *arena, const char *path);

#endif
