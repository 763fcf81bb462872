#include "meshio/includes.h"
#include "base/file.h"
#include "meshio/drawings/drawing.h"
#include "meshio/formats/foreign.h"
#include <sys/stat.h>

enum { MOST_FILES = 1000 };
static const size_t LARGEST_SEARCHED = (size_t)4 << 30;

typedef struct {
    Arena *arena;
    FileList files;
} Search;

static bool is_plain_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static void add(Search *search, const char *from, const char *name, size_t size)
{
    SCRATCH(scratch);
    const char *path = path_beside(scratch, from, arena_print(scratch, "%.*s", (int)size, name));
    bool wanted = search->files.count < MOST_FILES && is_plain_file(path);
    for (int i = 0; wanted && i < search->files.count; i++)
        wanted = strcmp(search->files.paths[i], path) != 0;
    if (wanted)
        *PUSH(search->arena, search->files.paths, search->files.count) =
            arena_print(search->arena, "%s", path);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *after(const char *text, const char *end)
{
    const char *found = strstr(text, end);
    return found ? found + strlen(end) : text + strlen(text);
}

/* A name may reach Include, Merge or ShapeFromFile through a variable. So any quoted name of a file counts,
 * but for those that the script writes. Gmsh also reads the options in NAME.opt. */
static void search_script(Search *search, const char *path, const char *at)
{
    SCRATCH(scratch);
    const char *options = arena_print(scratch, "%s.opt", path);
    add(search, "", options, strlen(options));
    for (bool writes = false; *at;) {
        writes = *at != ';' && (writes || starts_with(at, "Save ") || starts_with(at, "Save\"") ||
                                starts_with(at, "Print"));
        if (*at == '"' && !writes)
            add(search, path, at + 1, strcspn(at + 1, "\"\n"));
        at = *at == '"'              ? after(at + 1, "\"")
             : starts_with(at, "//") ? after(at, "\n")
             : starts_with(at, "/*") ? after(at + 2, "*/")
                                     : at + 1;
    }
}

/* In the files of Abaqus, many keywords have a parameter that names a file. */
static void search_keywords(Search *search, const char *path, const char *at)
{
    for (at = strchr(at, '='); at; at = strchr(at + 1, '=')) {
        const char *name = at + 1 + strspn(at + 1, " \t\"");
        size_t size = strcspn(name, ",\"\r\n");
        while (size > 0 && is_blank(name[size - 1]))
            size--;
        if (memchr(name, '.', size))
            add(search, path, name, size);
    }
}

FileList mesh_file_with_includes(Arena *arena, const char *path)
{
    Search search = {.arena = arena};
    *PUSH(arena, search.files.paths, search.files.count) = path;
    bool keywords = has_extension_among(path, " inp ");
    for (int i = 0; i < search.files.count; i++) {
        SCRATCH(scratch);
        const char *file = search.files.paths[i];
        Bytes text = {0};
        if ((keywords || has_script_name(file)) && is_plain_file(file) &&
            file_read(scratch, file, LARGEST_SEARCHED, &text, &(Error){0}))
            (keywords ? search_keywords : search_script)(&search, file, text.data);
    }
    return search.files;
}
