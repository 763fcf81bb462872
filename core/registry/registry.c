#include "registry/registry.h"
#include "reference/shape.h"
#include "registry/folders.h"
#include "registry/load.h"
#include <ctype.h>
#include <femrun/element.h>
#include <string.h>

struct Registry {
    Arena *arena;
    Strings folders, preconditioner_folders;
    PluginList loaded;
    bool warned; /* of the files that do not load */
};

Registry *registry_create(Arena *arena, const char *const *folders, int folder_count)
{
    Registry *registry = NEW(arena, 1, Registry);
    registry->arena = arena;
    registry->folders = folders_to_search(arena, folders, folder_count);
    Strings *below = &registry->preconditioner_folders;
    for (int i = 0; i < registry->folders.count; i++)
        *PUSH(arena, below->items, below->count) =
            arena_print(arena, "%s/preconditioners", registry->folders.items[i]);
    return registry;
}

static Strings folders_of(const Registry *registry, fem_plugin_kind kind)
{
    return kind == FEM_KIND_PRECONDITIONER ? registry->preconditioner_folders : registry->folders;
}

const char *registry_first_preconditioner(Registry *registry)
{
    SCRATCH(scratch);
    for (int i = 0; i < registry->preconditioner_folders.count; i++) {
        Strings folder = {1, &registry->preconditioner_folders.items[i]};
        Strings names = folders_names(scratch, folder, ".so");
        if (names.count > 0)
            return folders_find(registry->arena, folder, names.items[0]);
    }
    return NULL;
}

static bool load_once(Registry *registry, const char *path, const Plugin **plugin, Error *error)
{
    for (int i = 0; i < registry->loaded.count; i++) {
        *plugin = registry->loaded.items[i];
        if (strcmp((*plugin)->file, path) == 0)
            return true;
    }
    Plugin *loaded = NEW(registry->arena, 1, Plugin);
    TRY(plugin_load(registry->arena, path, loaded, error));
    *plugin = *PUSH(registry->arena, registry->loaded.items, registry->loaded.count) = loaded;
    return true;
}

/* Leaves `plugin` NULL if no folder has such a file. */
static bool load_named(Registry *registry, fem_plugin_kind kind, const char *name, const Plugin **plugin,
                       Error *error)
{
    *plugin = NULL;
    const char *path = folders_find(registry->arena, folders_of(registry, kind), name);
    if (!path)
        return true;
    TRY(load_once(registry, path, plugin, error));
    if (strcmp((*plugin)->name, name) != 0)
        return FAIL(error, STATUS_BAD_INPUT,
                    "the plugin in %s calls itself '%s'\nset its `name` to \"%s\", or rename the file", path,
                    (*plugin)->name, name);
    return true;
}

PluginList registry_all(Registry *registry, fem_plugin_kind kind, const Observer *observer)
{
    SCRATCH(scratch);
    Strings names = folders_names(scratch, folders_of(registry, kind), ".so");
    PluginList list = {0};
    for (int i = 0; i < names.count; i++) {
        const Plugin *plugin = NULL;
        Error error;
        if (!load_named(registry, kind, names.items[i], &plugin, &error)) {
            if (!registry->warned)
                observer_warn(observer, (Place){0}, "left out: %s", error.what);
        } else if (plugin && plugin->kind == kind)
            *PUSH(registry->arena, list.items, list.count) = plugin;
    }
    registry->warned = registry->warned || observer;
    return list;
}

const char *plugin_family(Arena *arena, const Plugin *plugin)
{
    const char *dash = strrchr(plugin->name, '-');
    for (int i = 0; dash && i < CELL_SHAPE_COUNT; i++)
        if (strcmp(dash + 1, shape_of(FEM_LINE << i)->name) == 0)
            return arena_print(arena, "%.*s", (int)(dash - plugin->name), plugin->name);
    return plugin->name;
}

static void add_once(Arena *arena, const char *name, Strings *names)
{
    for (int known = 0; known < names->count; known++)
        if (strcmp(names->items[known], name) == 0)
            return;
    *PUSH(arena, names->items, names->count) = name;
}

/* As ABC has those of alpha-beta-charlie. */
static bool has_initials(const char *initials, const char *name)
{
    for (const char *letter = name; *letter; letter++)
        if ((letter == name || letter[-1] == '-') && tolower((unsigned char)*initials++) != *letter)
            return false;
    return !*initials && strchr(name, '-');
}

static bool fail_missing(Registry *registry, fem_plugin_kind kind, const char *name, Error *error)
{
    SCRATCH(scratch);
    PluginList installed = registry_all(registry, kind, NULL);
    Strings names = {0};
    for (int i = 0; i < installed.count; i++) {
        add_once(scratch, plugin_family(scratch, installed.items[i]), &names);
        add_once(scratch, installed.items[i]->name, &names);
    }
    error_set(error, STATUS_BAD_INPUT, (Place){0}, "no %s plugin is named '%.200s'", plugin_kind_name(kind),
              name);
    int spelled = 0;
    while (spelled < names.count && !has_initials(name, names.items[spelled]))
        spelled++;
    bool many = kind == FEM_KIND_ELEMENT;
    error_suggest(error, spelled < names.count ? names.items[spelled] : name, names.items, names.count,
                  many ? NULL : "there are");
    if (many)
        error_hint(error, "`femrun list` shows those that are installed");
    for (int i = 0; i < registry->folders.count; i++)
        error_hint(error, "looked in %s", registry->folders.items[i]);
    error_hint(error, "add folders with 'plugins' in the case, or with FEMRUN_PLUGIN_PATH");
    return false;
}

static bool append(Registry *registry, fem_plugin_kind kind, const Plugin *plugin, PluginList *list,
                   Error *error)
{
    if (plugin->kind != kind)
        return FAIL(error, STATUS_BAD_INPUT, "'%s' is no %s: %s holds a plugin of the kind '%s'",
                    plugin->name, plugin_kind_name(kind), plugin->file, plugin_kind_name(plugin->kind));
    *PUSH(registry->arena, list->items, list->count) = plugin;
    return true;
}

/* The shapes for which NAME-SHAPE.so joins NAME.so. An element for the plane stands alone there, so that a
 * user's own NAME.so is never mixed with a NAME-quad.so that came with femrun. */
static unsigned shapes_beside(const Plugin *head)
{
    if (head && head->kind != FEM_KIND_ELEMENT)
        return 0;
    bool flat = head && ((const fem_element *)head->vtable)->shape & FLAT_SHAPES;
    return flat ? SOLID_SHAPES : FLAT_SHAPES | SOLID_SHAPES;
}

static bool find_family(Registry *registry, fem_plugin_kind kind, const char *family, PluginList *list,
                        Error *error)
{
    SCRATCH(scratch);
    int count_before = list->count;
    const Plugin *head = NULL, *member = NULL;
    TRY(load_named(registry, kind, family, &head, error));
    TRY(!head || append(registry, kind, head, list, error));
    for (int i = 0; i < CELL_SHAPE_COUNT; i++) {
        fem_shape shape = FEM_LINE << i;
        if (!(shape & shapes_beside(head)))
            continue;
        TRY(load_named(registry, kind, arena_print(scratch, "%s-%s", family, shape_of(shape)->name), &member,
                       error));
        TRY(!member || append(registry, kind, member, list, error));
    }
    return list->count > count_before || fail_missing(registry, kind, family, error);
}

static bool find(Registry *registry, fem_plugin_kind kind, const char *name, PluginList *list, Error *error)
{
    if (!strchr(name, '/') && !has_suffix(name, ".so"))
        return find_family(registry, kind, name, list, error);
    const Plugin *plugin = NULL;
    /* Without a slash, dlopen would search the system's libraries. */
    TRY(load_once(registry, arena_print(registry->arena, "%s%s", strchr(name, '/') ? "" : "./", name),
                  &plugin, error));
    return append(registry, kind, plugin, list, error);
}

bool registry_find(Registry *registry, fem_plugin_kind kind, Name name, PluginList *list, Error *error)
{
    TRY_AT(find(registry, kind, name.text, list, error), error, name.place);
    return true;
}
