/* Opening one plugin file, and checking that femrun can use it. */
#ifndef REGISTRY_LOAD_H
#define REGISTRY_LOAD_H

#include "registry/registry.h"

/* `path` has a slash. The file stays loaded, and the plugin valid, until the arena is freed. */
bool plugin_load(Arena *arena, const char *path, Plugin *plugin, Error *error);

#endif
