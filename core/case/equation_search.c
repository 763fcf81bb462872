#include "base/text.h"
#include "case/bounds.h"
#include "case/defaults.h"
#include "case/equations.h"
#include "case/yaml/document.h"
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A folder of plugins may hold other YAML files, and a case may have the name of its equation. `root` stays
 * blank for one that is no YAML, whose mistake is reported if it looks like an equation. */
static bool is_equation_file(Arena *arena, const char *path, Node *root)
{
    struct stat status;
    Bytes text;
    Error ignored;
    TRY(stat(path, &status) == 0 && S_ISREG(status.st_mode));
    TRY(text_read(arena, path, MAX_CASE_BYTES, TEXT_UNICODE_ONLY, &text, &ignored));
    if (document_parse(&(YamlWorkspace){arena, arena, NULL}, text.data, (Place){path, 1, 1, text.data}, root,
                       &ignored))
        return !is_case_document(root) && (node_pair(root, "fields") || node_pair(root, "weak"));
    *root = (Node){0};
    return strncmp(text.data, "fields:", strlen("fields:")) == 0 || strstr(text.data, "\nfields:");
}

static const char *file_in(Arena *arena, const char *folder, const char *name)
{
    return arena_print(arena, "%s/%s.yaml", folder, name);
}

static const char *search(Arena *arena, Strings folders, const char *name)
{
    for (int i = 0; i < folders.count; i++) {
        SCRATCH(scratch);
        const char *path = file_in(arena, folders.items[i], name);
        if (is_equation_file(scratch, path, &(Node){0}))
            return path;
    }
    return NULL;
}

static Strings list_names(Arena *arena, Strings folders)
{
    Strings all = folders_names(arena, folders, ".yaml"), names = {0};
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < all.count; i++)
            if ((strcmp(all.items[i], DEFAULT_EQUATION) == 0) == (pass == 0) &&
                search(arena, folders, all.items[i]))
                *PUSH(arena, names.items, names.count) = all.items[i];
    return names;
}

/* The equation whose file lists the word among its `synonyms`, or else the word. */
static const char *name_for_synonym(Strings folders, Strings names, const char *word)
{
    for (int i = 0; i < names.count; i++) {
        SCRATCH(scratch);
        Node root = {0};
        const char *path = search(scratch, folders, names.items[i]);
        const Node *list =
            path && is_equation_file(scratch, path, &root) ? node_get(&root, "synonyms") : NULL;
        for (int k = 0; k < node_count(list); k++)
            if (node_item(list, k)->kind == NODE_TEXT && strcasecmp(node_item(list, k)->text, word) == 0)
                return names.items[i];
    }
    return word;
}

/* It is false. */
static bool refuse_name(Strings folders, Name name, Error *error)
{
    SCRATCH(scratch);
    Strings names = list_names(scratch, folders);
    if (strcmp(name.text, DEFAULT_EQUATION) == 0)
        error_set(error, STATUS_BAD_INPUT, name.place,
                  "the file of the default equation, %s.yaml, is not among the plugins", name.text);
    else
        error_set(error, STATUS_BAD_INPUT, name.place, "equation: expected an equation, not '%.80s'",
                  name.text);
    error_suggest(error, name_for_synonym(folders, names, name.text), names.items, names.count,
                  "choose from");
    for (int i = 0; i < folders.count; i++)
        if (access(file_in(scratch, folders.items[i], name.text), F_OK) == 0)
            error_hint(error,
                       "%s was passed over: an equation file has the keys `fields` and `weak`, and no `mesh`",
                       file_in(scratch, folders.items[i], name.text));
    error_hint(error, "or give the path of an equation file, as in ./%.80s.yaml", name.text);
    return false;
}

bool equation_locate(Arena *arena, Strings folders, Name name, const char **path, Error *error)
{
    bool is_path = strchr(name.text, '/') || has_suffix(name.text, ".yaml") || has_suffix(name.text, ".yml");
    *path = is_path ? name.text : search(arena, folders, name.text);
    return *path || refuse_name(folders, name, error);
}

Equations equations_all(Arena *arena, Strings folders, const Observer *observer)
{
    Equations all = {0};
    Strings names = list_names(arena, folders);
    for (int i = 0; i < names.count; i++) {
        const Equation *equation = NULL;
        Error error;
        if (equation_read(arena, search(arena, folders, names.items[i]), &equation, &error))
            *PUSH(arena, all.items, all.count) = equation;
        else
            observer_warn(observer, (Place){0}, "left out: %s: %s", error.where, error.what);
    }
    return all;
}
