/* What the vtable of each kind of plugin must hold. */
#ifndef REGISTRY_KINDS_H
#define REGISTRY_KINDS_H

#include <femrun/plugin.h>

/* How every vtable starts. */
typedef struct {
    const char *name, *summary;
} VtableHead;

typedef struct {
    const char *name;
    size_t vtable_size;
    /* What is wrong with a vtable, as in "has no `define`", or NULL. */
    const char *(*fault)(const void *vtable);
} PluginKind;

/* NULL for a kind that this version does not know. */
const PluginKind *plugin_kind(fem_plugin_kind kind);

#endif
