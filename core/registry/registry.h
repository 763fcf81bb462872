/* Finding and loading plugins. They stay loaded until the registry's arena is freed. */
#ifndef REGISTRY_REGISTRY_H
#define REGISTRY_REGISTRY_H

#include "base/memory.h"
#include "base/observer.h"
#include <femrun/plugin.h>

typedef struct {
    fem_plugin_kind kind;
    const char *name, *summary, *file;
    const void *vtable; /* a copy of today's size, with zeros in the slots that the plugin does not know */
} Plugin;

typedef struct {
    int count;
    const Plugin **items;
} PluginList;

typedef struct Registry Registry;

/* Searches `folders`, then FEMRUN_PLUGIN_PATH, then the folder installed with femrun. */
Registry *registry_create(Arena *arena, const char *const *folders, int folder_count);

/* Appends to `list`, which starts zeroed, what `name` stands for: the file, if it has a slash or ends in
 * ".so"; else whichever of NAME.so, NAME-line.so, NAME-tria.so, ... NAME-pyramid.so exist. A NAME.so for
 * lines or polygons is joined only by those for solids. Fails if there is none. The list grows in the
 * registry's arena. */
bool registry_find(Registry *registry, fem_plugin_kind kind, Name name, PluginList *list, Error *error);

/* Every plugin of a kind, by name. Files that do not load are left out, with a warning the first time. */
PluginList registry_all(Registry *registry, fem_plugin_kind kind, const Observer *observer);

/* The file of the preconditioner that the search meets first, or NULL. Nothing is loaded. */
const char *registry_first_preconditioner(Registry *registry);

/* Its name less any suffix that names a shape: NAME for NAME-tet. */
const char *plugin_family(Arena *arena, const Plugin *plugin);

/* "element", "cell map", "domain map" or "solver". */
const char *plugin_kind_name(fem_plugin_kind kind);

#endif
